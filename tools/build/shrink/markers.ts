// Reads the `@needs` comments of the compiled driver, which mark the parts that an app may do without.
import type { AnyNode, ObjectExpression, Property, SwitchCase, SwitchStatement } from "acorn";
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { nodesOf, spelling } from "./tree.js";

/** A stretch of a file that can go if the app needs none of its `keys`. */
export interface Part {
  file: string;
  start: number;
  end: number;
  /** One of `SWITCHES`, or the function of the driver that gives the object that it is a member of. */
  group: string;
  /** Kinds of value, or a member's name. */
  keys: (string | number)[];
}

export interface Markers {
  parts: Part[];
  /** The members of what each function of the driver gives. */
  offered: Map<string, string[]>;
}

const SWITCHES = ["encoding", "decoding", "reading"];
/** The marker for `connect` may be in any file. Each other function's marker is in the file that is named after it. */
const REQUIRED = ["connect", "central", "gatt", "remote", "pio", ...SWITCHES];

export function refuse(problem: string): never {
  throw new Error(`the driver is not as the build expects: ${problem}; see docs/build-size.md`);
}

/** @param exported The names that the driver's index exports. */
export function readMarkers(root: string, exported: string[]): Markers {
  const markers: Markers = { parts: [], offered: new Map() };
  for (const name of readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"))) {
    const file = join(root, name);
    const code = readFileSync(file, "utf8");
    const comments = [...code.matchAll(/\/\* @needs (\w+) \*\/[\s(]*/g)];
    const nodes = comments.length > 0 ? nodesOf(code) : [];
    for (const { 0: comment, 1: word, index } of comments) {
      const node = nodes.find(({ start }) => start === index + comment.length);
      if (word === "calls" && node?.type === "ObjectExpression") {
        const group = exported.includes(parse(file).name) ? parse(file).name : "connect";
        if (markers.offered.has(group)) refuse(`${name} marks the calls of ${group} a second time`);
        markers.offered.set(group, namesOf(node, name));
        markers.parts.push(...membersOf(node, exported).map((part) => ({ ...part, file, group })));
      } else if (SWITCHES.includes(word) && node?.type === "SwitchStatement") {
        markers.parts.push(...casesOf(node, name).map((part) => ({ ...part, file, group: word })));
      } else refuse(`"@needs ${word}" in ${name} is unknown, or stands before the wrong thing`);
    }
  }
  const missing = REQUIRED.find((group) => !markers.parts.some((part) => part.group === group));
  return missing ? refuse(`nothing is marked for ${missing}`) : markers;
}

function namesOf({ properties }: ObjectExpression, file: string): string[] {
  return properties.map(
    (member) =>
      (member.type === "Property" && !member.computed && spelling(member.key)) ||
      refuse(`a marked object in ${file} has a member without a plain name`),
  );
}

/** Gives the members that may be left out. A literal value stays, and so does a call, which may have other effects. */
function membersOf(literal: ObjectExpression, exported: string[]) {
  return (literal.properties as Property[]).flatMap(({ start, key, value }, index) => {
    const name = spelling(key)!;
    const stays = value.type === "Literal" || (value.type === "CallExpression" && !exported.includes(name));
    if (stays || !/^[a-z]/.test(name)) return [];
    return { start, end: literal.properties[index + 1]?.start ?? literal.end - 1, keys: [name] };
  });
}

/** Gives each group of labels with its statements, except the group that holds `default`. */
function casesOf({ cases }: SwitchStatement, file: string) {
  const parts: Pick<Part, "start" | "end" | "keys">[] = [];
  let run: SwitchCase[] = [];
  for (const label of cases) {
    run.push(label);
    if (label.consequent.length === 0) continue;
    if (label !== cases.at(-1) && !leaves(label.consequent.at(-1))) refuse(`a marked case in ${file} falls through`);
    const kindOf = (test: AnyNode) =>
      test.type === "Literal" && typeof test.value === "number"
        ? test.value
        : refuse(`a marked case in ${file} is no Kind`);
    if (run.every(({ test }) => test))
      parts.push({ start: run[0].start, end: label.end, keys: run.map(({ test }) => kindOf(test!)) });
    run = [];
  }
  return parts;
}

function leaves(statement: AnyNode | undefined): boolean {
  if (statement?.type === "BlockStatement") return leaves(statement.body.at(-1));
  return /^(Return|Throw|Break)Statement$/.test(statement?.type ?? "");
}
