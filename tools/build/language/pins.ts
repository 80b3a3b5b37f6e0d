// Pins that a board lacks. An app for several boards may name them in code that only runs on the others.
import type { NodePath, types as t } from "@babel/core";
import { type BoardProfile, pinsOf } from "../../../boards/index.js";

const PIN = /^([A-H]\d\d?|LED\d?|BTN\d?)$/;

/** Why a global cannot be used on this board, if it is a pin that the board lacks. */
export function pinProblem(name: string, board: BoardProfile): string | undefined {
  return PIN.test(name) && !pinsOf(board).includes(name)
    ? `the ${board.title} has no pin ${name}; it has ${board.pins}`
    : undefined;
}

/** The same for a place in the joined script, where the board's name is a constant and most other boards' code is gone. */
export function pinProblemAt(use: NodePath<t.Identifier>, board: BoardProfile): string | undefined {
  const neverRuns = (outer: NodePath) => outer.isSwitchCase() && !mayBeEntered(outer);
  const problem = pinProblem(use.node.name, board);
  if (!problem || use.parentPath.isUnaryExpression({ operator: "typeof" }) || use.find(neverRuns)) return undefined;
  return `${problem}. For another board, write name === "…" ? ${use.node.name} : …`;
}

/** The minifier leaves every case of `switch (name)`, also those for other boards. */
function mayBeEntered(label: NodePath<t.SwitchCase>): boolean {
  const owner = label.parentPath as NodePath<t.SwitchStatement>;
  const labels = owner.get("cases");
  const [given, ...tests] = [owner.get("discriminant"), ...labels.map((one) => one.get("test") as NodePath)].map(
    (value) => (value.node ? value.evaluate() : { confident: true, value: undefined }),
  );
  if (![given, ...tests].every(({ confident }) => confident)) return true;
  const match = tests.findIndex(({ value }) => value === given.value);
  // `default:` is always last.
  const first = match < 0 ? labels.findIndex(({ node }) => !node.test) : match;
  const leaves = ({ node }: NodePath<t.SwitchCase>) => /^(Break|Return|Throw)/.test(node.consequent.at(-1)?.type ?? "");
  return first >= 0 && first <= (label.key as number) && !labels.slice(first, label.key as number).some(leaves);
}
