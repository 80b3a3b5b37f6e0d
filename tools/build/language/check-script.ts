import { type NodePath, types } from "@babel/core";
import type { BoardProfile } from "../../../boards/index.js";
import { locate } from "../positions.js";
import { UserError } from "../../user-error.js";
import { parseProgram } from "./babel.js";
import { globalProblem } from "./builtins.js";
import { needHoisting } from "./hoisting.js";
import { pinProblem, pinProblemAt } from "./pins.js";
import { regexProblem } from "./regex.js";

const LACKING_SYNTAX: Partial<Record<types.Node["type"], string>> = {
  ArrayPattern: "destructuring",
  ObjectPattern: "destructuring",
  AssignmentPattern: "a default value",
  RestElement: "a rest parameter",
  SpreadElement: "spread",
  OptionalCallExpression: "`?.`",
  OptionalMemberExpression: "`?.`",
  LabeledStatement: "a label",
  TaggedTemplateExpression: "a tagged template",
  BigIntLiteral: "a BigInt",
  PrivateName: "a #private member",
  StaticBlock: "a static block",
  MetaProperty: "`new.target`",
  WithStatement: "`with`",
};

/** Checks the finished script, since the minifier or a helper can bring in what the source did not have. */
export function checkScript(script: string, map: string, program = parseProgram(script)): void {
  const guarded = new Set([...script.matchAll(/typeof (\w+)/g)].map(([, name]) => name));
  const enter = (path: NodePath) => {
    const lacking = lackingSyntax(path);
    const problem = lacking ? `Espruino cannot run ${lacking}; write it another way` : otherProblem(path, guarded);
    if (problem) refuse(path, map, problem);
  };
  enter(program);
  program.traverse({ enter });
}

/** Checks the pins of a minified app, before anything is moved in it. */
export function checkPins(program: NodePath<types.Program>, map: string, board: BoardProfile): void {
  if (!Object.keys(program.scope.globals).some((name) => pinProblem(name, board))) return;
  program.traverse({
    ReferencedIdentifier(use) {
      const problem = use.isIdentifier() && !use.scope.getBinding(use.node.name) && pinProblemAt(use, board);
      if (problem) refuse(use, map, problem);
    },
  });
}

function refuse({ node }: NodePath, map: string, problem: string): never {
  const { line, column } = node.loc!.start;
  throw new UserError(`${locate(map, line, column + 1) ?? `the script at ${line}:${column + 1}`}: ${problem}`);
}

function lackingSyntax(path: NodePath): string | undefined {
  const { node } = path;
  if (types.isFunction(node) && (node.async || node.generator)) return "an async function or a generator";
  if ((types.isProperty(node) || types.isMethod(node)) && "computed" in node && node.computed) return "a computed key";
  if ("operator" in node && /^(\*\*=?|(\?\?|\|\||&&)=)$/.test(node.operator)) return `\`${node.operator}\``;
  if (types.isSwitchCase(node) && !node.test && path.getAllNextSiblings().length > 0)
    return "`default:` above a `case`";
  if (types.isStringLiteral(node) && /[\u0100-\uffff]/.test(node.value)) return "a character above \\xff";
  if (path.isFunction() || path.isProgram()) {
    if (needHoisting(path, true).length > 0) return "a variable that is used above its `var`";
  }
  return LACKING_SYNTAX[node.type];
}

function otherProblem(path: NodePath, guarded: Set<string>): string | undefined {
  if (path.isRegExpLiteral()) return regexProblem(`/${path.node.pattern}/${path.node.flags}`);
  if (!path.isIdentifier() || !path.isReferencedIdentifier()) return undefined;
  const { name } = path.node;
  return path.scope.getBinding(name) || guarded.has(name) ? undefined : globalProblem(name);
}
