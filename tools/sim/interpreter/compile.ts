import { Script } from "node:vm";
import { type PluginObj, transformSync, type Visitor } from "@babel/core";
import { originalPositionFor, type SourceMapInput, TraceMap } from "@jridgewell/trace-mapping";
import { moduleParameters, refuseWhenCalled } from "./cached-modules.js";
import { reportCalls } from "./nesting.js";
import { operators } from "./operators.js";
import { type Refuse, refusals } from "./refusals.js";
import { declarationsAsGlobals, noHoisting, sharedLoopVariables } from "./scoping.js";
import { placeInSource, untokenise } from "./tokens.js";

/** A script, rewritten so that Node runs it as Espruino would. */
export interface Compiled {
  script: Script;
  /** Turns the positions in a stack trace back into those of the script as it was given. */
  restorePositions(stack: string): string;
}

/** A module's top level is its own; a script's is the global object. */
type Kind = "script" | "module";

const CACHE_SIZE = 200;
const cache = new Map<string, Compiled>();
let compiled = 0;

/** What a script gives to `eval` at its top level is another script, which may be pretokenised, as one in a slot is. */
const topLevelEval: Visitor = {
  Function: (path) => path.skip(),
  CallExpression({ node: { callee } }) {
    if (callee.type === "Identifier" && callee.name === "eval") callee.name = "__espruinoevalScript";
  },
};

function rewrite(source: string, name: string, kind: Kind, sourceMaps = false): { code: string; map: SourceMapInput } {
  let refusal: Error | undefined;
  const refuse: Refuse = (path, what) => {
    const { line, column } = path.node.loc!.start;
    const message = `Espruino cannot run ${what} as JavaScript does`;
    if (refuseWhenCalled(path, message)) return;
    refusal = new SyntaxError(`${name}:${line}:${column + 1}: ${message}`);
    throw new Error(what);
  };
  const passes = [moduleParameters, refusals(source, refuse), noHoisting(refuse), sharedLoopVariables];
  // The operators come last, so that no other pass has a node visited, and wrapped, twice.
  passes.push(...(kind === "script" ? [declarationsAsGlobals, topLevelEval] : []), operators);
  const plugin: PluginObj = {
    visitor: {
      Program(program) {
        for (const pass of passes) program.traverse(pass);
        reportCalls(program.node);
        program.stop();
      },
    },
  };
  try {
    const result = transformSync(source, {
      plugins: [plugin],
      sourceType: "script",
      sourceMaps,
      compact: true,
      comments: false,
      highlightCode: false,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
    })!;
    return { code: result.code!, map: result.map as SourceMapInput };
  } catch (error) {
    throw refusal ?? new SyntaxError((error as Error).message.split("\n")[0].replace(/^unknown( file)?/, name));
  }
}

export function compile(source: string, name: string, kind: Kind): Compiled {
  if (typeof source !== "string") throw new Error(`the ${kind} must be a string of JavaScript; got ${typeof source}`);
  const key = `${kind} ${name} ${source}`;
  const known = cache.get(key);
  if (known) {
    // To the back of the line, so that a run of small scripts does not push the driver out.
    cache.delete(key);
    cache.set(key, known);
    return known;
  }

  const plain = untokenise(source);
  const { code } = rewrite(plain.text, name, kind);
  // The number tells apart scripts of one name.
  const filename = `espruino-${++compiled}`;
  const script =
    kind === "script"
      ? new Script(code, { filename })
      : new Script(`(function (exports, module) {\n${code}\n})`, { filename, lineOffset: -1 });
  let map: TraceMap | undefined;
  const restorePositions = (stack: string): string =>
    stack.replace(new RegExp(`${filename}:(\\d+):(\\d+)`, "g"), (_, line, column) => {
      // Made only now, because few scripts ever throw.
      map ??= new TraceMap(rewrite(plain.text, name, kind, true).map);
      const found = originalPositionFor(map, {
        line: Math.max(1, Number(line)),
        column: Number(column) - 1,
      });
      return `${name}:${placeInSource(source, plain, found.line ?? 1, found.column ?? 0)}`;
    });
  if (cache.size >= CACHE_SIZE) cache.delete(cache.keys().next().value!);
  cache.set(key, { script, restorePositions });
  return cache.get(key)!;
}
