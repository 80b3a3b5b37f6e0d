// Reads an Espruino module. Its tokens stay as they are: it may count on what Espruino does otherwise than JavaScript.
import { type NodePath, types } from "@babel/core";
import * as acorn from "acorn";
import MagicString from "magic-string";
import { UserError } from "../../user-error.js";
import { parseProgram } from "../language/babel.js";
import { needHoisting } from "../language/hoisting.js";
import { formatPlace } from "../positions.js";

export interface Requirement {
  name: string;
  /** The string that names it. */
  node: types.Node;
  /** Inside `try`, and so ready for the module's absence. */
  isOptional: boolean;
}

export interface ModuleSource {
  /** On one line of ASCII, without comments. */
  text: MagicString;
  requires: Requirement[];
  /** The names that it may read or write among the globals. */
  globals: string[];
}

/** The name in `require("name")`, if that is what a call is. */
export function requiredBy(call: NodePath<types.CallExpression>): string | undefined {
  if (!call.get("callee").isIdentifier({ name: "require" }) || call.scope.getBinding("require")) return undefined;
  const [name] = call.node.arguments;
  if (types.isTemplateLiteral(name) && !name.expressions.length) return name.quasis[0].value.cooked;
  return types.isStringLiteral(name) ? name.value : undefined;
}

export function requirementsOf(program: NodePath<types.Program>): Requirement[] {
  const found: Requirement[] = [];
  program.traverse({
    CallExpression(call) {
      const name = requiredBy(call);
      if (name === undefined) return;
      const guard = call.find((outer) => outer.isFunction() || outer.key === "block");
      found.push({ name, node: call.node.arguments[0], isOptional: guard?.key === "block" });
    },
  });
  return found;
}

export function readModule(file: string, source: string): ModuleSource {
  const text = compact(file, source);
  const program = parseProgram(source);
  // Above its `var`, a name means the global.
  const globals = Object.keys(program.scope.globals);
  program.traverse({ Function: (owner) => void globals.push(...needHoisting(owner, true)) });
  globals.push(...(source.match(/(?<=\bglobal(This)?\s*(\.|\[\s*["']))[\w$]+/g) ?? []));
  return { text, requires: requirementsOf(program), globals: [...globals, ...needHoisting(program, true)] };
}

/** Whether two tokens would be read as others with no space between them. */
const WOULD_JOIN = /^([\w$/] [\w$]|\+ \+|- -|\/ [/*]|\d \.|< !|- >)$/;

function compact(file: string, source: string): MagicString {
  const tokens: acorn.Token[] = [];
  const statementEnds = new Set<number>();
  try {
    acorn.parse(source, {
      ecmaVersion: "latest",
      allowReturnOutsideFunction: true,
      onToken: tokens,
      onInsertedSemicolon: (at) => statementEnds.add(at),
    });
  } catch (error) {
    const { loc, message } = error as SyntaxError & { loc: acorn.Position };
    const reason = /'import' and 'export'/.test(message)
      ? "a module that is required cannot have `import` or `export`; import this file, or assign to `exports`"
      : message.replace(/ \(\d+:\d+\)$/, "");
    throw new UserError(`${formatPlace(file, loc.line, loc.column + 1)}: ${reason}`);
  }

  const text = new MagicString(source);
  let done = 0;
  for (const { start, end } of tokens) {
    const isNeeded = start > done && WOULD_JOIN.test(`${source[done - 1]} ${source[start]}`);
    const gap = statementEnds.has(done) ? ";" : isNeeded ? " " : "";
    if (start > done) text.update(done, start, gap);
    const token = source.slice(start, end);
    if (/[^\t -~]/.test(token)) text.update(start, end, asAscii(token));
    done = end;
  }
  return text;
}

/** Only a string, a template or a pattern can hold what this changes. */
function asAscii(token: string): string {
  return token.replace(/\\\n|\\?([^\t -~]+)|\\./g, (piece, characters?: string) => {
    if (piece === "\\\n") return "";
    return characters ? Buffer.from(characters).toString("hex").replace(/../g, "\\x$&") : piece;
  });
}
