// Lets a script on real firmware use stand-ins that live in Node. The script gets a copy of their data and a stub for
// each function. A stub writes its arguments to the emulator's mailbox, rings, and runs the code that it finds there then.
import { messageOf } from "../../user-error.js";

/** As in chip.h. The first half carries calls and answers, and the second holds the code that runs at every start. */
const MAILBOX = 0x70000000;
const HALF_BYTES = 0x10000;
const BELL = MAILBOX + 2 * HALF_BYTES;
const LENGTH_BYTES = 2;
const MOST_LEVELS = 8;

const textAt = (address: number): string => `E.memoryArea(${address + LENGTH_BYTES},peek16(${address}))`;

/** The answer is copied before it runs, because it may call back into the script, and that may ring again. */
const STUB_MAKER = `function __standIn(id){return function(){
  var given=arguments,call=""+id;
  for(var at=0;at<given.length;at++)call+="\\n"+(typeof given[at]=="function"?"function":JSON.stringify(given[at]));
  poke8(${MAILBOX},E.toUint8Array(call));poke32(${BELL},call.length);
  return eval(""+${textAt(MAILBOX)})}}`;

type Callable = (...values: unknown[]) => unknown;

/** Espruino's JSON is not always valid, as for an object that holds itself. */
function parseOrSkip(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

export class StandInBridge {
  readonly mailbox = Buffer.alloc(2 * HALF_BYTES);
  readonly timers = {
    setTimeout: (...values: unknown[]): void => this.callScript("setTimeout", values),
    setInterval: (...values: unknown[]): void => this.callScript("setInterval", values),
  };
  private readonly globals: Record<string, unknown> = {};
  private readonly modules: Record<string, unknown> = {};
  /** By the number that a stub sends. */
  private readonly methods: { method: Callable; owner: unknown }[] = [];
  /** While a call is answered: the script's functions among its arguments, and what the script is to do first. */
  private call?: { callbacks: Map<unknown, string>; statements: string[] };

  provide(globals: Record<string, unknown>, modules: Record<string, unknown>): void {
    // Only a declaration replaces a built-in such as `I2C1`.
    const defineGlobals = Object.entries(Object.assign(this.globals, globals)).map(
      ([name, value]) => `var ${name}=${this.toCode(value)};`,
    );
    const addModules = Object.entries(Object.assign(this.modules, modules)).map(
      ([name, value]) => `Modules.addCached(${JSON.stringify(name)},function(){module.exports=${this.toCode(value)}});`,
    );
    // The script would otherwise replace the stand-ins with the modules that it brings.
    const keepModules = `Modules.addCached=(add=>(name,code)=>{
      if(${JSON.stringify(Object.keys(this.modules))}.indexOf(name)<0)add(name,code)})(Modules.addCached);`;
    this.write(HALF_BYTES, [STUB_MAKER, ...defineGlobals, ...addModules, keepModules].join("\n"));
  }

  /** The file that makes the stubs before the script runs, if there are any. Their code stays out of Storage. */
  bootFiles(): Record<string, string> {
    return this.mailbox.readUInt16LE(HALF_BYTES) ? { ".boot2": `eval(${textAt(MAILBOX + HALF_BYTES)})` } : {};
  }

  /** Makes the call that lies in the mailbox. What a stand-in throws is thrown in the script. */
  answer(length: number): void {
    const [id, ...given] = this.mailbox.toString("latin1", 0, length).split("\n");
    const call = (this.call = { callbacks: new Map<unknown, string>(), statements: [] });
    const values = given.map((json, index) => {
      if (json !== "function") return parseOrSkip(json);
      const callback = (...results: unknown[]): void => {
        if (this.call !== call) throw new Error("on real firmware, call back at once or by board.global.setTimeout");
        this.callScript(`given[${index}]`, results);
      };
      call.callbacks.set(callback, `given[${index}]`);
      return callback;
    });
    try {
      const { method, owner } = this.methods[Number(id)];
      const result = this.toCode(method.apply(owner, values));
      this.write(0, [...call.statements, `(${result})`].join(";"));
    } catch (error) {
      this.write(0, `throw new Error(${JSON.stringify(messageOf(error).slice(0, 200))})`);
    } finally {
      this.call = undefined;
    }
  }

  private callScript(name: string, values: unknown[]): void {
    if (!this.call) throw new Error(`on real firmware, ${name} works only while the script calls a stand-in`);
    this.call.statements.push(`${name}(${values.map((value) => this.toCode(value)).join()})`);
  }

  private toCode(value: unknown, owner?: unknown, level = 0): string {
    if (level > MOST_LEVELS)
      throw new Error(`on real firmware, a stand-in may lie at most ${MOST_LEVELS} objects deep`);
    if (typeof value === "function") return this.call?.callbacks.get(value) ?? this.stubOf(value as Callable, owner);
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value !== "object" || !value) return String(value);
    if ("then" in value) throw new Error("on real firmware, a stand-in cannot give a promise; take a callback");
    const inner = (member: unknown): string => this.toCode(member, value, level + 1);
    if (Array.isArray(value)) return `[${value.map(inner).join()}]`;
    if (ArrayBuffer.isView(value)) {
      const view = value as Uint8Array;
      return `new ${view[Symbol.toStringTag]}([${view.join()}])`;
    }
    const members = namesOf(value).map((name) => `${JSON.stringify(name)}:${inner(Reflect.get(value, name))}`);
    return `{${members.join()}}`;
  }

  private stubOf(method: Callable, owner: unknown): string {
    const known = this.methods.findIndex((entry) => entry.method === method && entry.owner === owner);
    return `__standIn(${known < 0 ? this.methods.push({ method, owner }) - 1 : known})`;
  }

  private write(offset: number, code: string): void {
    if (code.length > HALF_BYTES - LENGTH_BYTES) throw new Error("a stand-in's data is too large for real firmware");
    this.mailbox.writeUInt16LE(code.length, offset);
    this.mailbox.write(code, offset + LENGTH_BYTES, "latin1");
  }
}

/** An object's own members, and the methods of its class. */
function namesOf(object: object): string[] {
  const parent = Object.getPrototypeOf(object) as object | null;
  const isPlain = !parent || !Object.getPrototypeOf(parent);
  const names = [...Object.getOwnPropertyNames(object), ...(isPlain ? [] : namesOf(parent))];
  return [...new Set(names)].filter((name) => name !== "constructor");
}
