// On Espruino a script's top-level names are globals, which code in a string and `global.name` can reach. In an app they
// belong to its files, and the build renames or drops them. So an app that counts on reaching them is refused.
import ts from "../typescript.js";
import { walk } from "../syntax.js";
import { isBuiltIn, type Rule } from "./refusals.js";

/** The functions and methods that run a string as code, and which argument that is. Negative ones count from the end. */
const CODE_ARGUMENT = new Map(
  Object.entries({ setTimeout: 0, setInterval: 0, setWatch: 0, eval: 0, setBootCode: 0, Function: -1, on: 1 }),
);

/** Gives the rule for one app, which must have seen all of its files. */
export function namesRule(files: readonly ts.SourceFile[], checker: ts.TypeChecker): Rule {
  const declared = new Map(files.flatMap((file) => [...topLevelOf(file)]));
  const published = new Set<string>();
  const mentions = new Map<string, number>();
  for (const file of files) {
    walk(file, (node) => {
      if (ts.isIdentifier(node)) mentions.set(node.text, (mentions.get(node.text) ?? 0) + 1);
      for (const name of namesPublishedBy(node, checker)) published.add(name);
    });
  }
  const isHidden = (name: string) => declared.has(name) && !published.has(name);
  const hidden = (name: string) => `the build renames \`${name}\`, so`;

  return (node) => {
    if (
      node === declared.get("onInit") &&
      isHidden("onInit") &&
      (ts.isFunctionDeclaration(node) || mentions.get("onInit") === 1)
    )
      return 'the build renames functions, so Espruino would not find onInit; rename it and pass it to E.on("init", …)';
    if (node.kind === ts.SyntaxKind.ThisKeyword && !ts.findAncestor(node, ownsThis))
      return "`this` is undefined at an app's top level; write `global`";
    if (ts.isCallOrNewExpression(node)) {
      const name = variablesIn(codeGivenTo(node, checker)).find(isHidden);
      return name && `${hidden(name)} code in a string cannot see it; pass a function, or set global.${name} = ${name}`;
    }
    if (!isOnGlobal(node, checker)) return;
    const keys = keysOf(node, checker);
    const name = keys?.find(isHidden);
    if (name) return `${hidden(name)} \`global\` does not have it; use the variable, or set global.${name} = ${name}`;
    const value = assignedTo(node);
    const twin = value && keys?.find((key) => isVar(declared.get(key)) && !isSameValue(key, value));
    if (twin) return `${hidden(twin)} this would not change the variable; assign to \`${twin}\` itself`;
    // A function that nothing else mentions is there to be found by its name.
    const unused =
      !keys &&
      !value &&
      [...declared].find(([key, one]) => isHidden(key) && mentions.get(key) === 1 && holdsFunction(one));
    return unused && `${hidden(unused[0])} \`global[…]\` cannot find it; keep such functions in an object`;
  };
}

function topLevelOf(file: ts.SourceFile): Map<string, ts.Node> {
  const declared = new Map<string, ts.Node>();
  walk(file, (node) => {
    const declaration = node.parent as ts.NamedDeclaration | undefined;
    if (!ts.isIdentifier(node) || declaration?.name !== node || !DECLARATIONS.includes(declaration.kind)) return;
    const isAmbient = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient;
    const isLocal = (outer: ts.Node) => ts.isFunctionLike(outer) || (!isVar(declaration) && isBlockScope(outer));
    if (!isAmbient && !ts.findAncestor(declaration.parent, isLocal)) declared.set(node.text, declaration);
  });
  return declared;
}

const { SyntaxKind: Kind } = ts;
const DECLARATIONS = [
  Kind.VariableDeclaration,
  Kind.BindingElement,
  Kind.FunctionDeclaration,
  Kind.ClassDeclaration,
  Kind.ImportSpecifier,
  Kind.ImportClause,
  Kind.NamespaceImport,
];

const isBlockScope = (node: ts.Node) =>
  ts.isBlock(node) || ts.isIterationStatement(node, false) || ts.isCatchClause(node);
const ownsThis = (node: ts.Node) => ts.isClassLike(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node));

function isVar(node: ts.Node | undefined): boolean {
  const list = node && ts.isVariableDeclaration(node) && node.parent;
  return !!list && ts.isVariableDeclarationList(list) && !(list.flags & ts.NodeFlags.BlockScoped);
}

function holdsFunction(node: ts.Node): boolean {
  return ts.isFunctionLike(ts.isVariableDeclaration(node) ? node.initializer : node);
}

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

function isGlobal(node: ts.Expression, checker: ts.TypeChecker): boolean {
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node)) return isGlobal(node.expression, checker);
  if (!ts.isIdentifier(node)) return false;
  const value = valueOf(node, checker);
  return value
    ? ts.isIdentifier(value) && /^global(This)?$/.test(value.text)
    : /^global(This)?$/.test(node.text) && isBuiltIn(node, checker);
}

function isOnGlobal(node: ts.Node, checker: ts.TypeChecker): node is Access {
  return (
    (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) && isGlobal(node.expression, checker)
  );
}

/** What a variable is first given. */
function valueOf(name: ts.Identifier, checker: ts.TypeChecker): ts.Expression | undefined {
  const declaration = checker.getSymbolAtLocation(name)?.valueDeclaration;
  return declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
}

/** The names that an access can mean, if they are known. */
function keysOf(access: Access, checker: ts.TypeChecker): string[] | undefined {
  if (ts.isPropertyAccessExpression(access)) return [access.name.text];
  const type = checker.getTypeAtLocation(access.argumentExpression);
  const parts = type.isUnion() ? type.types : [type];
  return parts.every((part) => part.isStringLiteral()) ? parts.map(({ value }) => value) : undefined;
}

function assignedTo({ parent, end }: Access): ts.Expression | undefined {
  const assigns = ts.isBinaryExpression(parent) && ["=", "??=", "||="].includes(parent.operatorToken.getText());
  return assigns && parent.left.end === end ? parent.right : undefined;
}

/** Whether `global.name = value` gives the global the value of the variable of that name, or both the same one. */
function isSameValue(name: string, value: ts.Expression): boolean {
  const holder = ts.findAncestor(value.parent.parent, (outer) => !ts.isParenthesizedExpression(outer))!;
  const names = [
    value,
    ts.isBinaryExpression(value) && value.left,
    ts.isVariableDeclaration(holder) && holder.name,
    ts.isBinaryExpression(holder) && holder.left,
  ];
  return names.some((node) => node && ts.isIdentifier(node) && node.text === name);
}

/** The globals that a node makes, as `global.name = …` or as `Object.assign(global, { name })`. */
function namesPublishedBy(node: ts.Node, checker: ts.TypeChecker): string[] {
  if (isOnGlobal(node, checker)) return (assignedTo(node) && keysOf(node, checker)) ?? [];
  if (!ts.isCallExpression(node) || !node.arguments[0] || !isGlobal(node.arguments[0], checker)) return [];
  return node.arguments.slice(1).flatMap((given) =>
    ts.isStringLiteralLike(given)
      ? given.text
      : checker
          .getTypeAtLocation(given)
          .getProperties()
          .map(({ name }) => name),
  );
}

/** The text that a call would run as code, as far as it is written out, with a 0 for each part that is not. */
function codeGivenTo(
  { expression, arguments: given }: ts.CallExpression | ts.NewExpression,
  checker: ts.TypeChecker,
): string {
  const isMethod = ts.isPropertyAccessExpression(expression);
  const callee = isMethod ? expression.name : expression;
  const place =
    ts.isIdentifier(callee) && (isMethod || isBuiltIn(callee, checker)) ? CODE_ARGUMENT.get(callee.text) : undefined;
  const code = place === undefined ? undefined : given?.at(place);
  if (!code) return "";
  // Any object may have a method `on`, so there a string counts only if it holds a call.
  const text = textOf(code, checker, []);
  if (callee.getText() === "on") return text.includes("(") ? text : "";
  const parameters = place === -1 ? given!.slice(0, -1).map((one) => textOf(one, checker, [])) : [];
  return `${parameters.map((name) => `var ${name};`).join("")}${text}`;
}

function textOf(node: ts.Expression, checker: ts.TypeChecker, seen: ts.Node[]): string {
  const inner = (part: ts.Expression) => textOf(part, checker, [...seen, node]);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node)) return inner(node.expression);
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.PlusToken)
    return inner(node.left) + inner(node.right);
  if (ts.isConditionalExpression(node)) return `${inner(node.whenTrue)};${inner(node.whenFalse)}`;
  if (ts.isTemplateExpression(node))
    return node.head.text + node.templateSpans.map((span) => inner(span.expression) + span.literal.text).join("");
  const value = ts.isIdentifier(node) && !seen.includes(node) && valueOf(node, checker);
  return value ? inner(value) : "0";
}

/** The variables that some code uses and does not declare. */
function variablesIn(code: string): string[] {
  const [used, own]: string[][] = [[], []];
  if (/[a-z_$]/i.test(code)) {
    walk(ts.createSourceFile("code.js", code, ts.ScriptTarget.Latest, true), (node) => {
      if (!ts.isIdentifier(node)) return;
      const parent = node.parent as ts.NamedDeclaration;
      if (parent.name !== node || ts.isShorthandPropertyAssignment(parent)) used.push(node.text);
      else if (ts.isParameter(parent) || DECLARATIONS.includes(parent.kind)) own.push(node.text);
    });
  }
  return used.filter((name) => !own.includes(name));
}
