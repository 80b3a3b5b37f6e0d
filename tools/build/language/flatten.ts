import { type BabelFile, type NodePath, parseSync, transformFromAstSync, traverse, types } from "@babel/core";
import type { Plugin } from "rollup";
import { ISOLATED, transform } from "./babel.js";
import { needHoisting } from "./hoisting.js";
import { spellOutPluses } from "./regex-repeats.js";
import { regexProblem } from "./regex.js";

/**
 * Brings Rollup's output into the form that is smallest and fastest on Espruino: `var` for `let` and `const`, since a
 * block's scope is made anew on every pass; `+` for templates, which are parsed at every use; and functions as
 * arrows at the top of their scope. Those of the top level are left as `let`, by which `arrange` knows them.
 */
export function flatten(): Plugin {
  return { name: "flatten", renderChunk: flattenChunk };
}

function flattenChunk(code: string) {
  const tree = parseSync(code, ISOLATED)!;
  const topFunctions = tree.program.body.flatMap((node) => (types.isFunctionDeclaration(node) ? node.id! : []));
  // Changes wait until every block has been looked at, because they leave the scopes out of date.
  const changes: (() => void)[] = [];
  traverse(tree, {
    RegExpLiteral({ node }) {
      // Any other fault is reported when the finished script is checked.
      if (regexProblem(`/${node.pattern}/${node.flags}`, true)) return;
      node.pattern = spellOutPluses(node.pattern, node.flags);
    },
    // A keyword on Espruino.
    Scopable: ({ scope }) => void (scope.hasOwnBinding("of") && scope.rename("of")),
    Block: { exit: (block) => void changes.push(planHoisting(block)) },
  });
  changes.forEach((change) => change());

  const markFunctions = ({ path }: BabelFile) => {
    for (const node of path.node.body) {
      const id = types.isVariableDeclaration(node) && node.declarations[0].init && node.declarations[0].id;
      if (id && topFunctions.some(({ name }) => types.isIdentifier(id, { name }))) Object.assign(node, { kind: "let" });
    }
  };
  const result = transformFromAstSync(tree, code, {
    ...ISOLATED,
    assumptions: { ignoreToPrimitiveHint: true, mutableTemplateObject: true },
    plugins: [transform("template-literals"), transform("block-scoping"), { post: markFunctions, visitor: {} }],
  })!;
  return { code: result.code!, map: result.map };
}

function planHoisting(block: NodePath<types.Block>): () => void {
  const owner = block.isProgram() ? block : block.parentPath!.isFunction() ? block.parentPath : undefined;
  const declare = (kind: "var" | "let", name: types.Identifier, value?: types.Expression) =>
    types.variableDeclaration(kind, [types.variableDeclarator(name, value)]);

  const variables = owner ? needHoisting(owner, false).map((name) => declare("var", types.identifier(name))) : [];
  const declarations = (block.get("body") as NodePath[]).filter((statement) => statement.isFunctionDeclaration());
  // The minifier hands out its shortest names first.
  declarations.sort((one, other) => usesOf(other).length - usesOf(one).length);
  const functions = declarations.map((statement) => {
    const { id, params, body } = statement.node;
    const value = canBeArrow(statement)
      ? types.arrowFunctionExpression(params, body)
      : types.functionExpression(null, params, body);
    return declare(owner ? "var" : "let", id!, types.inherits(value, statement.node));
  });
  return () => {
    block.node.body = [
      ...variables,
      ...functions,
      ...block.node.body.filter((node) => !types.isFunctionDeclaration(node)),
    ];
  };
}

function usesOf(declaration: NodePath<types.FunctionDeclaration>): NodePath[] {
  return declaration.parentPath.scope.getBinding(declaration.node.id!.name)?.referencePaths ?? [];
}

/** An arrow has no `this`, `arguments` or `prototype`, and cannot follow `new`. */
function canBeArrow(declaration: NodePath<types.FunctionDeclaration>): boolean {
  let usesContext = false;
  declaration.traverse({
    Function: (inner) => void (inner.isArrowFunctionExpression() || inner.skip()),
    ThisExpression: () => void (usesContext = true),
    Identifier: ({ node }) => void (usesContext ||= node.name === "arguments"),
  });
  const name = declaration.node.id!.name;
  const mayBeClass = (use: NodePath) =>
    use.parentPath!.isNewExpression() || use.key === "object" || (use.key !== "callee" && /^_*[A-Z]/.test(name));
  return !usesContext && !usesOf(declaration).some(mayBeClass);
}
