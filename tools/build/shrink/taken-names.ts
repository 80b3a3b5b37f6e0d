// The variables of a script's top level are globals on the board. They must keep clear of the globals that the app makes.
import { type NodePath, types as t } from "@babel/core";
import { bindingOf, memberName, usesOf } from "./flow.js";
import type { OriginOf } from "./origins.js";
import { SHORT_NAMES } from "./rename.js";

/** Gives the names that no variable of the top level may get. */
export function takenNames(program: NodePath<t.Program>, originOf: OriginOf): string[] {
  const taken: string[] = [];
  let worksNamesOut = false;
  program.traverse({
    enter(path) {
      const { node } = path;
      // An object can reach `global` in many ways, such as `this` or `Object.assign`, and any string may be run as code.
      const words = t.isStringLiteral(node) ? node.value.match(/[\w$]+/g) : memberName(node);
      const spelled = t.isMemberExpression(node) ? node.property : node;
      if (words && !originOf(spelled)) taken.push(...[words].flat());
      const isGlobal = t.isIdentifier(node) && /^global(This)?$/.test(node.name) && !bindingOf(path);
      if (isGlobal && !originOf(node)) worksNamesOut ||= mayGetAnyName(path);
    },
  });
  // No key that an app works out is likely to begin with a dollar sign.
  return worksNamesOut ? [...taken, ...SHORT_NAMES.filter((name) => !name.startsWith("$"))] : taken;
}

function mayGetAnyName(global: NodePath): boolean {
  const { members, escapes } = usesOf(global);
  return escapes.length > 0 || members.some(({ node }) => memberName(node) === undefined);
}
