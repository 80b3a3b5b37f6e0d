import ts from "../typescript.js";
import type { BoardProfile } from "../../../boards/index.js";
import { placeIn, walk } from "../syntax.js";
import { UserError } from "../../user-error.js";
import { namesRule } from "./names.js";
import { pinProblem } from "./pins.js";
import { isBuiltIn, type Rule, RULES } from "./refusals.js";

const MOST_SHOWN = 10;
/** TypeScript's codes for a parameter, a rest parameter and a destructured one that have no type. */
const IMPLICIT_ANY = [7006, 7019, 7031];
/** Its code for the import of a JavaScript file that it has not read, which is an Espruino module. */
const UNTYPED_IMPORT = 7016;

interface Problem {
  position: number;
  message: string;
}

/** Throws with one line for each place in a user's files that has a type error or cannot run on the board. */
export function checkSource(program: ts.Program, board: BoardProfile): void {
  const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
  const pins: Rule = (node, checker) =>
    ts.isIdentifier(node) &&
    isBuiltIn(node, checker) &&
    !ts.isTypeOfExpression(node.parent) &&
    pinProblem(node.text, board);
  // The pins of an app for several boards are checked later, once the code for the other boards is gone.
  const rules = [...(files.some(knowsItsBoard) ? [] : [pins]), ...RULES, namesRule(files, program.getTypeChecker())];
  const lines = files.flatMap((file) =>
    problemsIn(file, program, rules).map(({ position, message }) => `${placeIn(file, position)}: ${message}`),
  );
  if (lines.length > MOST_SHOWN) lines.splice(MOST_SHOWN, Infinity, `and ${lines.length - MOST_SHOWN} more`);
  if (lines.length > 0) throw new UserError(lines.join("\n"));
}

/** Whether a file may read `name` of `espruino-hm10/board`. */
function knowsItsBoard({ statements }: ts.SourceFile): boolean {
  return statements.filter(ts.isImportDeclaration).some(({ moduleSpecifier, importClause }) => {
    const names = (moduleSpecifier as ts.StringLiteral).text === "espruino-hm10/board" && importClause?.namedBindings;
    return (
      names &&
      (ts.isNamespaceImport(names) || names.elements.some((one) => (one.propertyName ?? one.name).text === "name"))
    );
  });
}

function problemsIn(file: ts.SourceFile, program: ts.Program, rules: Rule[]): Problem[] {
  const malformed = program.getSyntacticDiagnostics(file);
  if (malformed.length > 0) return [fromDiagnostic(malformed[0])];

  const refused: Problem[] = [];
  walk(file, (node) => {
    for (const rule of rules) {
      const message = rule(node, program.getTypeChecker());
      if (message) refused.push({ position: node.getStart(), message });
    }
  });
  // What the board lacks is a type error too, but TypeScript's advice for it would mislead.
  if (refused.length > 0) return refused;
  const untyped = untypedParameters(file, program.getTypeChecker());
  return program
    .getSemanticDiagnostics(file)
    .filter(({ code }) => code !== UNTYPED_IMPORT)
    .filter(
      ({ code, start }) =>
        !IMPLICIT_ANY.includes(code) || !untyped.some(({ pos, end }) => pos <= start! && start! < end),
    )
    .map(fromDiagnostic);
}

/** The parameters of callbacks that are given to a value of type `any`, such as a module. Nothing can tell their types. */
function untypedParameters(file: ts.SourceFile, checker: ts.TypeChecker): ts.TextRange[] {
  const found: ts.TextRange[] = [];
  walk(file, (node) => {
    if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) return;
    const call = ts.findAncestor(
      node.parent,
      (outer) => !ts.isObjectLiteralExpression(outer) && !ts.isPropertyAssignment(outer),
    )!;
    if (ts.isCallOrNewExpression(call) && checker.getTypeAtLocation(call.expression).flags & ts.TypeFlags.Any)
      found.push(node.parameters);
  });
  return found;
}

function fromDiagnostic({ start = 0, messageText }: ts.Diagnostic): Problem {
  return { position: start, message: ts.flattenDiagnosticMessageText(messageText, " ").replace(/\s+/g, " ") };
}
