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
  /** The functions whose variables have become their caller's. */
  joined: Set<t.Node>;
}

/** Removes each parameter whose argument is a variable that keeps its value, and then each call that is not needed. */
export function simplifyImmediateCalls(text: MagicString, program: NodePath<t.Program>): Simplified {
  const { aliases, removed, joined }: Simplified = { aliases: new Map(), removed: new Set(), joined: new Set() };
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
      const replacement = kept.length === 0 && unwrapped(call, body);
      // A block needs the arrow round it, so it stays if that has been unwrapped itself.
      if (replacement && !(t.isBlockStatement(replacement) && joined.has(call.parent))) {
        joined.add(arrow.node);
        return unwrap(text, call, replacement);
      }
      removeItems(text, params, removed);
      removeItems(text, call.node.arguments, removed);
      // A single parameter is written without brackets.
      if (params.length === 1 && kept.length === 0) text.appendLeft(start!, "()");
      if (params.length > 1 && kept.length === 1) removeCharacters(text, start!, params.at(-1)!.end!);
    },
  });
  return { aliases, removed, joined };
}

/** Whether a variable has its last value by the time of a call. A global does not count, since it is slow to find. */
function isSettled({ constant, kind, path, scope }: Binding, call: Call): boolean {
  if (!constant || !scope.getFunctionParent()) return false;
  if (kind === "param") return true;
  const isInLoop = path.findParent((outer) => outer.isLoop() || outer.isFunction())!.isLoop();
  const mayRunEarlier = call.find((outer) => outer.isFunctionDeclaration() && outer.isDescendant(scope.path));
  return path.isVariableDeclarator() && path.node.end! <= call.node.start! && !isInLoop && !mayRunEarlier;
}

/** Gives the part of a function that can stand in place of its call. */
function unwrapped(call: Call, body: t.Node): t.Node | undefined {
  const { key, parent } = call;
  // As a callee or after `delete`, a member would mean more than its value.
  if (!t.isBlockStatement(body)) return key === "callee" || t.isUnaryExpression(parent) ? undefined : body;
  const [first, ...others] = body.body;
  if (t.isExpressionStatement(first) && others.length === 0 && isUnused(call)) return first.expression;
  // A block can become the body of an arrow that does nothing but call it.
  return key === "body" && t.isArrowFunctionExpression(parent) && !call.node.extra?.parenthesized ? body : undefined;
}

function isUnused({ key, node, parent, parentPath }: NodePath): boolean {
  if (t.isSequenceExpression(parent)) return node !== parent.expressions.at(-1) || isUnused(parentPath!);
  return t.isExpressionStatement(parent) || (t.isLogicalExpression(parent) && key === "right" && isUnused(parentPath!));
}

function unwrap(text: MagicString, { node, parent }: Call, body: t.Node): void {
  const isInList = t.isSequenceExpression(parent) || t.isExpressionStatement(parent);
  const isAfterWord = /\w/.test(text.original.charAt(node.start! - 1));
  const mayBeMisread = /^({|function|class)|\bin\b/.test(text.original.slice(body.start!, body.end!));
  const [open, close] = t.isBlockStatement(body) || (isInList && !isAfterWord && !mayBeMisread) ? ["", ""] : ["(", ")"];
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
