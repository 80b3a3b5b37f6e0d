import { types } from "node:util";
import { type Context, createContext, runInContext } from "node:vm";
import type { Callback, EventLoop } from "./event-loop.js";
import { alterBuiltIns, define, type LanguageOptions, removeMissing } from "./built-ins.js";
import { compile, type Compiled } from "./compile.js";
import { objectMethods } from "./emitter.js";
import { helpers } from "./operators.js";
import { promiseClass } from "./promise.js";
import { FRAMES, Stack } from "./stack.js";
import { toHost } from "./to-host.js";
import { Values } from "./values.js";

export interface RealmOptions extends LanguageOptions {
  stackBytes: number;
  onOverflow(): void;
}

type Members = Record<string | symbol, unknown>;

const RUN_OPTIONS = { displayErrors: false };
const EXTENSIBLE = ["Object", "Array", "String", "Number", "Function", "Promise", "Uint8Array"];

/** One board's JavaScript. It lasts through restarts, which put it back as it was: making a new one is too slow. */
export class Realm extends Values {
  readonly stack: Stack;
  /** `on`, `emit` and the like, as they are before any script has changed them. */
  readonly objectMethods: ReturnType<typeof objectMethods>;
  private readonly context: Context;
  private readonly kept = new Map<Members, Map<string | symbol, PropertyDescriptor>>();
  private readonly scripts = new Set<Compiled>();

  constructor(loop: EventLoop, options: RealmOptions) {
    const context = createContext();
    const evaluate = (code: string) => runInContext(code, context);
    super(evaluate("globalThis"));
    const { global } = this;
    this.context = context;
    this.stack = new Stack(options.stackBytes, this, options.onOverflow);
    this.objectMethods = objectMethods(this, loop, (given) => this.toCallback(given));
    removeMissing(evaluate);
    alterBuiltIns(this, options);
    define(this.objectPrototype, this.objectMethods);
    define(global, { Promise: promiseClass(this, loop, this.stack) });

    // As constants the helpers are fast to reach, and are no properties of the global object.
    const evalScript = (code: unknown) => (typeof code === "string" ? this.run(code, "eval") : code);
    const table = (global.table = { ...helpers(this, loop), ...this.stack.helpers(), evalScript });
    evaluate(
      Object.keys(table)
        .map((key) => `const __espruino${key} = table.${key};`)
        .join(""),
    );
    delete global.table;
  }

  /** Adds the firmware's globals, and takes the result as the state to which `reset` returns. */
  install(globals: object): void {
    // Defining a built-in again puts it on the context object, where `reset` can see that a script has replaced it.
    // What Node adds under a flag, such as `gc`, cannot be defined again.
    const members = Object.entries(Object.getOwnPropertyDescriptors(this.global));
    const replaceable = members.filter(([, own]) => own.writable && own.configurable);
    define(this.global, { ...Object.fromEntries(replaceable.map(([name, own]) => [name, own.value])), ...globals });
    for (const name of EXTENSIBLE) this.keep(this.keep(this.global[name]).prototype);
    this.keep(this.global.Math);
    this.keep(this.context);
  }

  /** Has `reset` undo whatever a script does to this object. */
  keep<Kept extends object>(object: Kept): Kept {
    const members = Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)!] as const);
    this.kept.set(object as Members, new Map(members));
    return object;
  }

  reset(): void {
    this.scripts.clear();
    this.zoneHours = 0;
    for (const [object, members] of this.kept) {
      const target = object === this.context ? this.global : object;
      const keys = Reflect.ownKeys(object);
      if (keys.length !== members.size)
        for (const key of keys) if (!members.has(key)) Reflect.deleteProperty(target, key);
      for (const [key, member] of members) {
        if (member.writable && !Object.is(object[key], member.value)) Object.defineProperty(target, key, member);
      }
    }
  }

  run(source: string, name: string): unknown {
    return this.load(compile(source, name, "script"));
  }

  runModule(source: string | Callback, name: string, module: { exports: unknown }): void {
    const body = typeof source === "function" ? source : (this.load(compile(source, name, "module")) as Callback);
    this.stack.within(FRAMES.require, () => body.call(module.exports, module.exports, module));
  }

  /** Espruino takes code in a string wherever it takes a function. */
  toCallback(given: unknown): Callback {
    if (typeof given === "string") return () => this.run(given, "callback");
    if (typeof given !== "function") throw this.error("Function or String not supplied!");
    return given as Callback;
  }

  /** What a script threw, as one of Node's errors whose stack has the script's own positions. */
  explain(thrown: unknown): Error {
    const error = toHost(thrown);
    if (!(error instanceof Error)) return new Error(String(thrown), { cause: error });
    for (const script of this.scripts) error.stack = script.restorePositions(error.stack ?? "");
    return error;
  }

  /** Gives an error the stack that a script would see on a board, until the function that this gives is called. */
  showAsOnBoard(thrown: unknown): () => void {
    if (!types.isNativeError(thrown)) return () => {};
    const { stack } = thrown;
    const frames = this.explain(thrown).stack!.match(/^ +at (?!.*(file|node):).*:\d+:\d+\)?$/gm) ?? [];
    thrown.stack = frames.map((frame) => `${frame}\n`).join("");
    return () => (thrown.stack = stack);
  }

  private load(compiled: Compiled): unknown {
    this.scripts.add(compiled);
    return compiled.script.runInContext(this.context, RUN_OPTIONS);
  }
}
