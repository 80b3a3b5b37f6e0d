import ts from "../typescript.js";
import { fromBytes } from "../config/source.js";
import { fileBeside, isPath } from "../modules/project.js";
import { globalProblem, isSupplied, memberProblem } from "./builtins.js";
import { planPattern } from "./regex-plan.js";

/** Gives the reason why a node of a user's source cannot be made to run, with a way round, or nothing. */
export type Rule = (node: ts.Node, checker: ts.TypeChecker) => string | false | undefined;

const syntax: Rule = (node) => {
  if (ts.isFunctionLike(node) && "asteriskToken" in node && node.asteriskToken) {
    return "Espruino has no generators; return an array, or take a callback";
  }
  if (ts.isForOfStatement(node) && node.awaitModifier) return "Espruino has no `for await`; await inside a plain loop";
  if (ts.isAwaitExpression(node) && !ts.findAncestor(node, ts.isFunctionLike)) {
    return "`await` cannot stand at the top level; put the code in an async function and call that";
  }
  if (ts.isLabeledStatement(node)) return "Espruino has no labels; move the loops into a function and return from it";
  if (ts.isDefaultClause(node) && node !== node.parent.clauses.at(-1))
    return "Espruino needs `default:` last; move it below every `case`";
  if (ts.isPrivateIdentifier(node) && ts.isClassElement(node.parent))
    return "Espruino has no #private members; use `private`";
  if (ts.isBigIntLiteral(node)) return "Espruino has no BigInt; use a number";
  if (ts.isMetaProperty(node)) return `Espruino has no ${node.getText()}; pass the value as an argument`;
  if (ts.isDecorator(node)) return "Espruino has no decorators; call the function yourself";
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using)
    return "Espruino has no `using`; use try and finally";
  if (node.kind === ts.SyntaxKind.ImportKeyword) return "a script cannot load files as it runs; use a static import";
  if (ts.isIdentifier(node) && /[\x80-\uffff]/.test(node.text) && isPropertyName(node)) {
    return `Espruino's property names are bytes; write "${node.text}" in quotes`;
  }
};

const globals: Rule = (node, checker) => {
  if (!ts.isIdentifier(node) || !isBuiltIn(node, checker) || ts.isTypeOfExpression(node.parent)) return;
  const { text, parent } = node;
  if (text === "arguments") {
    const miscounted = ts.isPropertyAccessExpression(parent) && parent.name.text === "length";
    return (
      (miscounted || ts.isArrowFunction(ts.findAncestor(node, ts.isFunctionLike) ?? node)) &&
      "Espruino's `arguments` differs here; use a rest parameter"
    );
  }
  if (ts.isExpressionWithTypeArguments(parent)) {
    return `Espruino cannot extend the built-in ${text}; make a plain ${text} and add members to it`;
  }
  if (text === "module" || text === "exports") return `a script has no \`${text}\`; use \`export\``;
  if (text === "eval")
    return "`eval` cannot see variables once they are minified; use JSON.parse or a table of functions";
  const [first] = ts.isCallExpression(parent) && parent.expression === node ? parent.arguments : [];
  if (text === "require" && first && ts.isStringLiteralLike(first))
    return requireProblem(fromBytes(first.text), node.getSourceFile().fileName);
  return globalProblem(text);
};

function requireProblem(name: string, caller: string): string | undefined {
  if (name.startsWith("node:")) return `"${name}" is Node's; a board has only Espruino's modules`;
  if (!isPath(name) || fileBeside(caller, name)) return undefined;
  return `cannot require "${name}"; there is no such .js file (a .ts file takes \`import\`)`;
}

const patterns: Rule = (node, checker) => {
  const literal = patternIn(node, checker);
  return literal && planPattern(literal).problem;
};

/** The regular expression that a node spells out: a literal, or `RegExp` of constant text. */
export function patternIn(node: ts.Node, checker: ts.TypeChecker): string | undefined {
  if (ts.isRegularExpressionLiteral(node)) return node.text;
  if (!ts.isCallOrNewExpression(node) || !ts.isIdentifier(node.expression) || node.expression.text !== "RegExp") return;
  const [source, flags] = node.arguments ?? [];
  if (!source || !ts.isStringLiteralLike(source) || !source.text || !isBuiltIn(node.expression, checker)) return;
  if (flags && !ts.isStringLiteralLike(flags)) return;
  const escaped = source.text.replace(/\\[ -~]|\/|[^ -~]/g, (part) =>
    part.length > 1 ? part : `\\x${Buffer.from(part, "latin1").toString("hex")}`,
  );
  return `/${escaped}/${flags?.text ?? ""}`;
}

const members: Rule = (node, checker) => {
  if (!ts.isPropertyAccessExpression(node)) return;
  const { name, parent } = node;
  const owners = typeNames(node.expression, checker);
  if (name.text === "length" && owners.includes("Array") && isAssigned(node)) {
    return "Espruino cannot assign an array's length; use splice";
  }
  const isCalled = ts.isCallExpression(parent) && parent.expression === node;
  const [, second] = isCalled ? parent.arguments : [];
  if (second && owners.includes("JSON") && !/^(null|undefined|0)$/.test(second.getText())) {
    return `Espruino ignores the second argument of JSON.${name.text}; change the value yourself`;
  }
  if (second && owners.includes("String")) {
    if (name.text === "split") return "Espruino ignores the limit of split; slice the result";
    if (name.text.startsWith("replace") && ts.isStringLiteralLike(second) && /\$[$&`'<]/.test(second.text)) {
      return "of the $ patterns Espruino knows only $1 to $9; pass a function";
    }
  }
  // A member that the user declared is the user's to define.
  if (isAssigned(node) || isDeclaredByUser(checker.getSymbolAtLocation(name))) return;
  return owners
    .map((owner) => !isSupplied(owner, name.text, isCalled) && memberProblem(owner, name.text))
    .find(Boolean);
};

// TypeScript reports these only in its own files.
const imports: Rule = (node, checker) => {
  if (ts.isImportDeclaration(node) && node.importClause && !checker.getSymbolAtLocation(node.moduleSpecifier)) {
    const { text } = node.moduleSpecifier as ts.StringLiteral;
    if (isPath(text) && fileBeside(node.getSourceFile().fileName, text)) return;
    return `cannot import ${node.moduleSpecifier.getText()}; a script can import espruino-hm10 and its own files, and \`require\` Espruino's modules`;
  }
  const symbol = ts.isImportSpecifier(node) && checker.getSymbolAtLocation(node.name);
  if (!symbol || !checker.isUnknownSymbol(checker.getAliasedSymbol(symbol))) return;
  const from = node.parent.parent.parent.moduleSpecifier;
  return (
    !!checker.getSymbolAtLocation(from) &&
    `"${(node.propertyName ?? node.name).text}" is not exported by ${from.getText()}`
  );
};

export const RULES = [syntax, globals, patterns, members, imports];

/** Whether an identifier is read as a value that no file of the user's declares. */
export function isBuiltIn(name: ts.Identifier, checker: ts.TypeChecker): boolean {
  const { parent } = name;
  const isShorthand = ts.isShorthandPropertyAssignment(parent);
  if (!isShorthand && (isPropertyName(name) || (parent as ts.NamedDeclaration).name === name)) return false;
  if (ts.findAncestor(name, (node) => ts.isPartOfTypeNode(node) || ts.isImportDeclaration(node))) return false;
  return !isDeclaredByUser(
    isShorthand ? checker.getShorthandAssignmentValueSymbol(parent) : checker.getSymbolAtLocation(name),
  );
}

function isDeclaredByUser(symbol: ts.Symbol | undefined): boolean {
  // In JavaScript, TypeScript takes `Math.x = 1` for a declaration of `Math`.
  return !!symbol?.declarations?.some((place) => !place.getSourceFile().isDeclarationFile && !ts.isIdentifier(place));
}

function isPropertyName(name: ts.Identifier): boolean {
  const { parent } = name;
  if (ts.isBindingElement(parent))
    return ts.isObjectBindingPattern(parent.parent) && (parent.propertyName ?? parent.name) === name;
  return (
    (ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElement(parent) || ts.isClassElement(parent)) &&
    parent.name === name
  );
}

function isAssigned(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (!ts.isBinaryExpression(parent) || parent.left !== node) return false;
  return (
    parent.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
    parent.operatorToken.kind <= ts.SyntaxKind.LastAssignment
  );
}

/** The interfaces that a value's members come from, such as `String` or `Array`. */
export function typeNames(value: ts.Expression, checker: ts.TypeChecker): string[] {
  const type = checker.getApparentType(checker.getTypeAtLocation(value));
  return (type.isUnion() ? type.types : [type]).flatMap((part) => {
    const symbol = checker.getApparentType(part).getSymbol();
    if (checker.isTupleType(part)) return "Array";
    return symbol?.declarations?.some((place) => place.getSourceFile().isDeclarationFile) ? symbol.name : [];
  });
}
