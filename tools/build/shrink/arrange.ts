// Makes the last changes to a joined script before it is minified.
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
      // The added newline gives the text an end to which every statement can be moved, even the last.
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
 * Orders the top level: constants, then functions with one use, then the other functions with the most used first, and
 * then the rest. Espruino searches its globals in that order. The minifier only moves a constant or a function to its use
 * if it is declared before that. `flatten` has left the functions as the only `let`s.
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
