// Shortens or drops the members of `@internal` interfaces. Nothing outside the library can name them.
import type { AnyNode, AssignmentExpression, Property } from "acorn";
import type MagicString from "magic-string";
import { SHORT_NAMES } from "./rename.js";
import { spelling } from "./tree.js";

/** The name of each such member begins with this in the compiled library, until an app's build chooses a short one. */
export const INTERNAL = "$hm10_";

/** The key, the property or the string by which a node may name a member. */
function nameIn(node: AnyNode): AnyNode | undefined {
  if (node.type === "Property") return node.computed ? undefined : node.key;
  if (node.type === "MemberExpression") return node.computed ? undefined : node.property;
  return node.type === "Literal" ? node : undefined;
}

/** Drops the members that the script never reads or never sets, and gives the most used the shortest names that are free. */
export function shortenMembers(text: MagicString, nodes: AnyNode[]): void {
  const sites = new Map<string, AnyNode[]>();
  for (const node of nodes) {
    const name = nameIn(node) && spelling(nameIn(node)!);
    if (name) sites.set(name, [...(sites.get(name) ?? []), node]);
  }
  const free = SHORT_NAMES.filter((name) => !sites.has(name));
  const internal = [...sites].filter(([name]) => name.startsWith(INTERNAL)).map(([, places]) => places);
  internal.sort((one, other) => other.length - one.length);

  for (const [index, places] of internal.entries()) {
    for (const { type, start, end } of places.map((place) => nameIn(place)!))
      text.update(start, end, type === "Literal" ? `"${free[index]}"` : free[index]);
  }
  for (const { start, end } of internal.filter((places) => places.every(isIdleKey)).flat()) {
    text.remove(start, end + /^(\s*,)?/.exec(text.original.slice(end))![0].length);
  }
  const targets = new Set(nodes.map(targetOf));
  const isRead = (node: AnyNode) => node.type === "MemberExpression" && !targets.has(node);
  for (const node of internal.filter((places) => places.every(isRead)).flat()) {
    if ("object" in node && node.object.type === "Identifier") text.overwrite(node.start, node.end, "(void 0)");
  }
}

/** What a node may change. */
function targetOf(node: AnyNode): AnyNode | undefined {
  if (node.type === "UpdateExpression") return node.argument;
  return /^(Assignment|For(In|Of))/.test(node.type) ? (node as AssignmentExpression).left : undefined;
}

/** Whether a node is a key of an object literal whose value can be dropped without any effect. */
function isIdleKey(node: AnyNode): node is Property {
  return node.type === "Property" && /^(Literal|Identifier|(Arrow)?FunctionExpression)$/.test(node.value.type);
}
