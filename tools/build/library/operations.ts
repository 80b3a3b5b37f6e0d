// A named operation keeps a field's writes in one file. As a function it would hold some 7 blocks on the board.
import ts from "../typescript.js";
import { placeOf } from "../syntax.js";
import { INTERNAL } from "../shrink/members.js";
import { InternalMembers } from "./internal-members.js";

/** Replaces each call of a function that is tagged `@inline` with its body, which must be one simple expression. */
export function inlineOperations(program: ts.Program, shorten: boolean): ts.TransformerFactory<ts.SourceFile> {
  const checker = program.getTypeChecker();
  const members = new InternalMembers(checker);
  const { factory } = ts;

  function operationOf({ expression }: ts.CallExpression): ts.FunctionDeclaration | undefined {
    let symbol = ts.isIdentifier(expression) && expression.parent ? checker.getSymbolAtLocation(expression) : undefined;
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    return symbol?.declarations
      ?.filter(ts.isFunctionDeclaration)
      .find((declaration) => ts.getJSDocTags(declaration).some((tag) => tag.tagName.text === "inline"));
  }

  function expand(call: ts.CallExpression, { parameters, body }: ts.FunctionDeclaration): ts.Expression {
    const refuse = (): never => {
      throw new Error(`${placeOf(body!)}: an @inline function must be one expression of its parameters and literals`);
    };
    const unused = call.arguments.map((argument): ts.Expression | undefined => argument);

    function copy(node: ts.Expression): ts.Expression {
      if (ts.isPropertyAccessExpression(node)) {
        const prefix = shorten && ts.isIdentifier(node.name) && members.namedBy(node.name) ? INTERNAL : "";
        return factory.createPropertyAccessExpression(copy(node.expression), prefix + node.name.text);
      }
      if (ts.isCallExpression(node))
        return factory.createCallExpression(copy(node.expression), [], node.arguments.map(copy));
      if (ts.isBinaryExpression(node))
        return factory.createBinaryExpression(copy(node.left), node.operatorToken.kind, copy(node.right));
      if (ts.isStringLiteral(node)) return factory.createStringLiteral(node.text);
      if (ts.isObjectLiteralExpression(node) && !node.properties.length) return factory.createObjectLiteralExpression();
      if (node.kind === ts.SyntaxKind.TrueKeyword) return factory.createTrue();
      if (node.kind === ts.SyntaxKind.FalseKeyword) return factory.createFalse();
      const place = parameters.findIndex(({ name }) => name.getText() === node.getText());
      const argument = unused[place] ?? refuse();
      // Only a plain variable can safely be worked out twice.
      if (!ts.isIdentifier(argument)) unused[place] = undefined;
      return argument;
    }

    const [statement, ...others] = body!.statements;
    if (!statement || others.length) refuse();
    if (ts.isReturnStatement(statement)) return copy(statement.expression ?? refuse());
    return factory.createVoidExpression(copy(ts.isExpressionStatement(statement) ? statement.expression : refuse()));
  }

  return (context) => (file) => {
    const visit = (node: ts.Node): ts.Node => {
      const visited = ts.visitEachChild(node, visit, context);
      const operation = ts.isCallExpression(visited) && operationOf(visited);
      return operation ? expand(visited, operation) : visited;
    };
    return ts.visitEachChild(file, visit, context);
  };
}
