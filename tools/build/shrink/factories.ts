// A closure within one function points at that function's scope. Within two, it holds a list of scopes of its own, which
// takes three more blocks. So a function that makes several lasting closures must not be moved into its only caller.
import type { AnyNode } from "acorn";
import type MagicString from "magic-string";
import { spelling } from "./tree.js";

/** With fewer closures, the function itself would take more memory than they save. */
const LEAST_CLOSURES = 3;

const isFunction = ({ type }: AnyNode) => type.endsWith("FunctionExpression");
const isWithin = (inner: AnyNode, outer: AnyNode) =>
  inner !== outer && inner.start >= outer.start && inner.end <= outer.end;

/** Marks the calls of such functions for the minifier. A closure is taken to last if it is made while the script starts. */
export function keepFactoriesApart(text: MagicString, nodes: AnyNode[]): void {
  const [program] = nodes;
  const functions = nodes.filter(isFunction);
  const calls = nodes.filter((node) => node.type === "CallExpression");
  const topFunctions = new Map<string | undefined, AnyNode>();
  for (const statement of program.type === "Program" ? program.body : []) {
    // `flatten` has left the declared functions as the only `let`s.
    if (statement.type !== "VariableDeclaration" || statement.kind !== "let") continue;
    topFunctions.set(spelling(statement.declarations[0].id), statement.declarations[0].init!);
  }

  const starters = new Set<AnyNode>([program]);
  for (const starter of starters) {
    // At the top level a callback counts too, since an app may start in one.
    const later = starter === program ? [...topFunctions.values()] : functions.filter((one) => isWithin(one, starter));
    for (const call of calls.filter((one) => isWithin(one, starter) && !later.some((inner) => isWithin(one, inner)))) {
      const callee = topFunctions.get(spelling(call.callee));
      if (!callee) continue;
      starters.add(callee);
      const closures = functions.filter((one) => isWithin(one, callee)).length;
      if (starter !== program && closures >= LEAST_CLOSURES) text.prependRight(call.start, "/*@__NOINLINE__*/");
    }
  }
}
