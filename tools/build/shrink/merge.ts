// Merges several functions into one, whose first argument says which of them is meant. `f(x)` becomes `group(2,x)`, and
// `f` as a value becomes `group.bind(0,2)`.
import { type NodePath, types as t } from "@babel/core";
import type MagicString from "magic-string";
import { UNIQUE_NAME } from "../minify.js";

/** An arrow function of a minified script's top level, which stands in a list of declarators as `name=value,`. */
export interface TopFunction {
  name: t.Identifier;
  value: NodePath<t.ArrowFunctionExpression>;
  uses: NodePath[];
  bytes: number;
}

export function topFunctionsOf(program: NodePath<t.Program>, code: string): TopFunction[] {
  return Object.values(program.scope.bindings).flatMap(({ constant, identifier, path, referencePaths }) => {
    const value = path.isVariableDeclarator() && code[path.node.end!] === "," && path.get("init");
    if (!constant || !value || !value.isArrowFunctionExpression() || value.node.extra?.parenthesized) return [];
    const bytes = code.slice(value.node.start!, value.node.end!).replaceAll(UNIQUE_NAME, "a").length;
    return { name: identifier, value, uses: referencePaths, bytes };
  });
}

/** @param groupBytes The most code in a group. The interpreter reads through all of it at each call. */
export function mergeFunctions(text: MagicString, functions: TopFunction[], groupBytes: number): void {
  const groups: TopFunction[][] = [];
  // Each call takes a block for every parameter of the group, so functions with as many parameters go together.
  const count = ({ value }: TopFunction) => value.node.params.length;
  for (const one of [...functions].sort((one, other) => count(other) - count(one))) {
    const group = groups.find((members) => members.reduce((sum, { bytes }) => sum + bytes, one.bytes) <= groupBytes);
    if (group) group.push(one);
    else groups.push([one]);
  }
  for (const [index, group] of groups.entries()) {
    if (group.length > 1) writeGroup(text, group, `$group${index}`, count(group[0]));
  }
}

/** Writes the group where the earliest of its functions stood, so that it exists by the time that any is needed. */
function writeGroup(text: MagicString, group: TopFunction[], groupName: string, parameterCount: number): void {
  const parameters = Array.from({ length: parameterCount }, (_, index) => `${groupName}_${index}`);
  const earliest = group.sort((one, other) => other.name.start! - one.name.start!).at(-1)!;
  for (const [place, member] of group.entries()) {
    const { name, value, uses } = member;
    for (const use of uses) redirect(text, use, groupName, place);
    const ownNames = value.node.params.map((parameter) => (parameter as t.Identifier).name);
    const { body, end } = value.node;
    t.traverseFast(body, (node) => {
      const index = t.isIdentifier(node) ? ownNames.indexOf(node.name) : -1;
      if (index >= 0) text.update(node.start!, node.end!, parameters[index]);
    });

    // The interpreter skips a block much faster than a bare statement.
    const isBlock = t.isBlockStatement(body);
    const opening = place === 0 ? `${groupName}=(${["$place", ...parameters].join()})=>{` : "";
    const test = place === 0 ? "if(!$place)" : `if($place==${place})`;
    const bodyStart = text.original.indexOf("=>", name.end!) + "=>".length;
    text.update(name.start!, bodyStart, opening + test + (isBlock ? "" : "{return "));
    text.update(end!, end! + 1, (isBlock ? "" : "}") + (member === earliest ? "}," : ""));
    if (member !== earliest) text.move(name.start!, end! + 1, earliest.name.start!);
  }
}

function redirect(text: MagicString, { key, node, parent }: NodePath, groupName: string, place: number): void {
  if (key !== "callee") return void text.update(node.start!, node.end!, `${groupName}.bind(0,${place})`);
  const hasArguments = (parent as t.CallExpression).arguments.length > 0;
  text.update(node.start!, node.end! + "(".length, `${groupName}(${place}${hasArguments ? "," : ""}`);
}
