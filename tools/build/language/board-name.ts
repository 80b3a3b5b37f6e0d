// Rollup works out `name === "esp32"` and drops the code for other boards, but it cannot work out a call of a method.
import ts from "../typescript.js";

/** Writes the result of `name.startsWith("esp32")`, `["pico", "wifi"].includes(name)` and the like in their place. */
export function foldBoardName(program: ts.Program, boardName: string): ts.TransformerFactory<ts.SourceFile> {
  const checker = program.getTypeChecker();

  function isName(node: ts.Expression): boolean {
    let symbol = checker.getSymbolAtLocation(node);
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    return symbol?.name === "name" && !!symbol.valueDeclaration?.getSourceFile().fileName.endsWith("/types/board.d.ts");
  }

  function resultOf({ expression: method, arguments: [value, ...others] }: ts.CallExpression): boolean | undefined {
    if (!ts.isPropertyAccessExpression(method) || !value || others.length > 0) return undefined;
    const [owner, verb] = [method.expression, method.name.text];
    const isSearch = verb === "startsWith" || verb === "endsWith" || verb === "includes";
    if (isSearch && ts.isStringLiteralLike(value) && isName(owner)) return boardName[verb](value.text);
    if (verb !== "includes" || !ts.isArrayLiteralExpression(owner) || !isName(value)) return undefined;
    const names = [...owner.elements];
    return names.every(ts.isStringLiteralLike) ? names.some(({ text }) => text === boardName) : undefined;
  }

  return (context) => (file) => {
    const visit = (node: ts.Node): ts.Node => {
      const result = ts.isCallExpression(node) ? resultOf(node) : undefined;
      if (result === undefined) return ts.visitEachChild(node, visit, context);
      return result ? ts.factory.createTrue() : ts.factory.createFalse();
    };
    return ts.visitEachChild(file, visit, context);
  };
}
