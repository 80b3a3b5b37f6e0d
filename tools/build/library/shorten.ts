import ts from "../typescript.js";
import { placeOf, walk } from "../syntax.js";
import { INTERNAL } from "../shrink/members.js";
import { InternalMembers } from "./internal-members.js";

/** Marks every member of an `@internal` interface, so that each script's build can drop it or shorten its name. */
export function shortenInternalMembers(program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  const uses = findUses(program);

  return (context) => (file) => {
    const { factory } = context;
    const markedName = (node: ts.Node) => (uses.has(node) ? INTERNAL + uses.get(node) : undefined);
    const visit = (node: ts.Node): ts.Node => {
      if (ts.isShorthandPropertyAssignment(node) && uses.has(node.name)) {
        return factory.createPropertyAssignment(markedName(node.name)!, node.name);
      }
      if (ts.isBindingElement(node) && uses.has(node.name)) {
        const initializer = ts.visitNode(node.initializer, visit, ts.isExpression);
        return factory.updateBindingElement(
          node,
          undefined,
          factory.createIdentifier(markedName(node.name)!),
          node.name,
          initializer,
        );
      }
      const marked = markedName(node);
      if (!marked) return ts.visitEachChild(node, visit, context);
      return ts.isIdentifier(node) ? factory.createIdentifier(marked) : factory.createStringLiteral(marked);
    };
    return ts.visitEachChild(file, visit, context);
  };
}

/** Finds each use of an internal member. */
function findUses(program: ts.Program) {
  const members = new InternalMembers(program.getTypeChecker());
  const uses = new Map<ts.Node, string>();
  for (const file of program.getSourceFiles().filter((source) => !source.isDeclarationFile)) {
    walk(file, (node) => {
      if ((ts.isIdentifier(node) || ts.isStringLiteral(node)) && members.namedBy(node)) uses.set(node, node.text);
      if (
        ts.isIdentifier(node) ||
        ts.isCallExpression(node) ||
        ts.isPropertyAccessExpression(node) ||
        ts.isNewExpression(node)
      ) {
        const lost = members.mismatch(node);
        if (lost) throw new Error(`${placeOf(node)}: "${lost}" is @internal on one side only; give both the same type`);
      }
    });
  }
  return uses;
}
