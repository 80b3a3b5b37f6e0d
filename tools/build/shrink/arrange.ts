// The last changes to a joined script, before it is minified.
import type { AnyNode } from "acorn";
import MagicString from "magic-string";
import type { Plugin } from "rollup";
import { keepFactoriesApart } from "./factories.js";
import { shortenMembers } from "./members.js";
import { nodesOf, spelling } from "./tree.js";

export function arrange(): Plugin {
  return {
    name: "arrange",
    renderChunk(code) {
      // The newline marks an end behind which every statement can be moved.
      const text = new MagicString(`${code}\n`);
      const nodes = nodesOf(code);
      shortenMembers(text, nodes);
      hoistFunctions(text, nodes);
      keepFactoriesApart(text, nodes);
      return { code: text.toString(), map: text.generateMap({ hires: "boundary" }) };
    },
  };
}

/**
 * Puts the functions, which `flatten` has left as the only `let`s, at the top with the most used first. Espruino
 * searches its variables in that order, and the minifier hands out its shortest names in it. Only constants go before
 * them, and functions with one use, or the minifier would not write those in place. There such a function takes no
 * memory until it runs.
 */
function hoistFunctions(text: MagicString, nodes: AnyNode[]): void {
  const [program] = nodes;
  const uses = new Map<string | undefined, number>();
  const count = (name: AnyNode, step: number) => uses.set(spelling(name), (uses.get(spelling(name)) ?? 0) + step);
  for (const node of nodes) {
    if (node.type === "Identifier") count(node, 1);
    else if (node.type === "MemberExpression" && !node.computed) count(node.property, -1);
  }
  const rankOf = (statement: AnyNode): number => {
    if (statement.type !== "VariableDeclaration") return 0;
    const { kind, declarations } = statement;
    const mentions = uses.get(spelling(declarations[0].id))!;
    if (kind === "let") return mentions === 2 ? Number.MAX_SAFE_INTEGER - 1 : mentions;
    return kind === "const" && declarations.every(({ init }) => init?.type === "Literal") ? Number.MAX_SAFE_INTEGER : 0;
  };
  const statements = program.type === "Program" ? [...program.body] : [];
  for (const statement of statements.sort((one, other) => rankOf(other) - rankOf(one))) {
    const { start, end } = statement;
    if (statement.type === "VariableDeclaration") text.update(start, start + statement.kind.length, "var");
    text.move(start, end, text.original.length);
  }
}
