// The minifier moves a function that has one caller to that caller, as `((a, b) => …)(c, d)`, and mostly leaves it so.
// Without its parameters it takes fewer bytes, and on the board less time and memory.
import { type NodePath, types as t } from "@babel/core";
import type MagicString from "magic-string";
import { type Binding, bindingOf, type Call } from "./flow.js";

export interface Simplified {
  /** The variable that each removed parameter stood for. The two must get the same name. */
  aliases: Map<Binding, Binding>;
  /** The parameters and arguments that are gone from the text. */
  removed: Set<t.Node>;
}

/** Removes each parameter whose argument is a variable that keeps its value, and then each call that is not needed. */
export function simplifyImmediateCalls(text: MagicString, program: NodePath<t.Program>): Simplified {
  const { aliases, removed }: Simplified = { aliases: new Map(), removed: new Set() };
  program.traverse({
    CallExpression(call) {
      const [arrow, values] = [call.get("callee"), call.get("arguments")];
      if (!arrow.isArrowFunctionExpression() || arrow.node.params.length !== values.length) return;
      for (const [index, parameter] of arrow.get("params").entries()) {
        const [own, given] = [bindingOf(parameter)!, bindingOf(values[index])];
        if (!own.constant || !given || !isSettled(given, call)) continue;
        aliases.set(own, aliases.get(given) ?? given);
        removed.add(parameter.node).add(values[index].node);
      }
      const { params, body, start } = arrow.node;
      const kept = params.filter((parameter) => !removed.has(parameter));
      if (kept.length === 0 && canUnwrap(call)) return unwrap(text, call, body);
      removeItems(text, params, removed);
      removeItems(text, call.node.arguments, removed);
      // A single parameter is written without brackets.
      if (params.length === 1 && kept.length === 0) text.appendLeft(start!, "()");
      if (params.length > 1 && kept.length === 1) removeCharacters(text, start!, params.at(-1)!.end!);
    },
  });
  return { aliases, removed };
}

/** Whether a variable has its last value by the time of a call. A global does not count, since it is slow to find. */
function isSettled({ constant, kind, path, scope }: Binding, call: Call): boolean {
  if (!constant || !scope.getFunctionParent()) return false;
  if (kind === "param") return true;
  const isInLoop = path.findParent((outer) => outer.isLoop() || outer.isFunction())!.isLoop();
  const mayRunEarlier = call.find((outer) => outer.isFunctionDeclaration() && outer.isDescendant(scope.path));
  return path.isVariableDeclarator() && path.node.end! <= call.node.start! && !isInLoop && !mayRunEarlier;
}

/** As a callee or after `delete`, a member would mean more than its value. */
function canUnwrap({ key, node, parent }: Call): boolean {
  return t.isExpression((node.callee as t.Function).body) && key !== "callee" && !t.isUnaryExpression(parent);
}

function unwrap(text: MagicString, { node, parent }: Call, body: t.Node): void {
  const isInList = t.isSequenceExpression(parent) || t.isExpressionStatement(parent);
  const isAfterWord = /\w/.test(text.original.charAt(node.start! - 1));
  const mayBeMisread = /^({|function|class)|\bin\b/.test(text.original.slice(body.start!, body.end!));
  const [open, close] = isInList && !isAfterWord && !mayBeMisread ? ["", ""] : ["(", ")"];
  text.update(node.start!, body.start!, open).update(body.end!, node.end!, close);
}

/** Removes items of a minified list, each with one comma. */
function removeItems(text: MagicString, items: t.Node[], removed: Set<t.Node>): void {
  for (const [index, item] of items.entries()) {
    if (!removed.has(item)) continue;
    text.remove(item.start!, item.end!);
    if (items.slice(index).some((later) => !removed.has(later))) removeCharacters(text, item.end!);
    else if (index > 0) removeCharacters(text, item.start! - 1);
  }
}

function removeCharacters(text: MagicString, ...positions: number[]): void {
  for (const position of positions) text.remove(position, position + 1);
}
