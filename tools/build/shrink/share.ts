// Keeps a long word that the library repeats in a variable: `Object.assign(…)` becomes `a(…)`, and `text.startsWith(…)`
// becomes `text[b](…)`. Each variable takes about two blocks of memory, so only a script that is short of flash gets them.
import { type NodePath, types as t } from "@babel/core";
import type MagicString from "magic-string";
import { bindingOf } from "./flow.js";

/** Every board has these, and none of them depends on the object through which it is called. */
const BUILT_IN =
  /^((Math|Object|JSON|E)\.\w+|(set|clear)(Timeout|Interval|Watch)|getTime|parseInt|digital(Read|Write)|require\("(Flash|Storage)"\))$/;

/** A variable that saves fewer bytes than this is not worth its memory, unless the script is short of flash. */
const LEAST_SAVING = { usual: 16, tight: 6 };

/** What a variable's name will take once it is shortened, at worst. */
const NAME_BYTES = 2;

/** A stretch of the script that a variable could stand for. */
interface Repeat {
  start: number;
  end: number;
  isMember?: boolean;
}

export function shareRepeats(
  text: MagicString,
  program: NodePath<t.Program>,
  isLibrary: (node: t.Node) => boolean,
  isShortOfFlash = false,
): void {
  const least = LEAST_SAVING[isShortOfFlash ? "tight" : "usual"];
  const repeats = new Map<string, Repeat[]>();
  const sourceOf = ({ start, end }: t.Node) => text.original.slice(start!, end!);
  const add = (value: string, node: t.Node, isMember = false) => {
    const repeat = { start: node.start! - Number(isMember), end: node.end!, isMember };
    if (isLibrary(node)) repeats.set(value, [...(repeats.get(value) ?? []), repeat]);
  };
  program.traverse({
    Expression(path) {
      const { key, node } = path;
      if (isBuiltIn(path, sourceOf(node))) {
        add(sourceOf(node), node);
        path.skip();
      } else if (t.isMemberExpression(node) && t.isIdentifier(node.property) && !node.computed) {
        add(`"${node.property.name}"`, node.property, true);
      } else if (t.isStringLiteral(node) && key !== "key" && text.slice(node.start!, node.end!) === sourceOf(node)) {
        add(sourceOf(node), node);
      }
    },
  });

  const declarators = [...repeats]
    .filter((repeat) => savingOf(repeat) >= least)
    .map(([value, places], index) => {
      const name = `$shared${index}`;
      // A name needs a space beside a keyword, where a quote did not.
      const gap = (position: number) => (/[\w$]/.test(text.original.charAt(position)) ? " " : "");
      for (const { start, end, isMember } of places)
        text.update(start, end, isMember ? `[${name}]` : gap(start - 1) + name + gap(end));
      return `${name}=${value}`;
    });
  if (declarators.length > 0) text.prepend(`var ${declarators.join()};`);
}

function isBuiltIn(path: NodePath, source: string): boolean {
  if (!BUILT_IN.test(source) || !(path.key === "callee" || path.isCallExpression())) return false;
  const first = path.isMemberExpression() ? path.get("object") : path.isCallExpression() ? path.get("callee") : path;
  return !bindingOf(first as NodePath);
}

function savingOf([value, places]: [string, Repeat[]]): number {
  const savings = places.map(({ start, end, isMember }) => end - start - NAME_BYTES - (isMember ? "[]".length : 0));
  const declaration = NAME_BYTES + "=,".length + value.length;
  return savings.reduce((sum, saving) => sum + saving) - declaration;
}
