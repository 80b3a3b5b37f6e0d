// Espruino counts a position from the start of a file only if the code lies in one. For a program in a slot it counts
// from the start of the function, and does not say which function that is. It does print the code around the position,
// and the two together find the place.
import { type AnyNode, parse } from "acorn";
import { pretokenise } from "./saved.js";

/** Espruino shows up to 60 bytes of a function: from its start, or from at most 30 before the position. */
const EXCERPT_BYTES = 60;
/** Fewer letters than this match by chance, unless the excerpt has no more. */
const FEWEST_LETTERS = 6;

/** Only these are compared, because Espruino spaces and quotes an excerpt in its own way. */
const lettersOf = (code: string): string => code.replace(/\W/g, "");

/** The script has these for words that the saved program has as tokens. */
const spellWords = (code: string) =>
  code.replaceAll("!0", "true").replaceAll("!1", "false").replaceAll("void 0", "undefined");

function walk(node: AnyNode, visit: (node: AnyNode) => void): void {
  visit(node);
  for (const child of Object.values(node).flat()) if (child?.type) walk(child, visit);
}

/** The span of each function's code as Espruino keeps it, which is without its braces and without an opening `return`. */
function functionsIn(script: string): [start: number, end: number][] {
  const spans: [number, number][] = [];
  walk(parse(script, { ecmaVersion: "latest" }), (node) => {
    if (!("params" in node)) return;
    const { body } = node;
    let start = body.start;
    // An expression's own span leaves out the brackets around it.
    if (body.type !== "BlockStatement") while (script[start - 1] === "(") start--;
    else start += /^\{(return\b ?)?/.exec(script.slice(start, start + 9))![0].length;
    spans.push([start, body.end]);
  });
  return spans;
}

/** The length of the longest piece of `letters` that `text` has too. */
function longestMatch(letters: string, text: string): number {
  let longest = 0;
  for (let from = 0; from + longest < letters.length; from++)
    while (from + longest < letters.length && text.includes(letters.substr(from, longest + 1))) longest++;
  return longest;
}

/**
 * Gives the column in the saved program, counted from 1, or nothing if no place or more than one fits.
 * @param column Counted from 1, in its function.
 * @param excerpt The code that Espruino printed below the position, or the first letters of that.
 */
export function findInSlot(script: string, column: number, excerpt: string): number | undefined {
  const { columns } = pretokenise(script);
  const letters = lettersOf(excerpt);
  const functions = functionsIn(script);
  const inScript = (saved: number) => columns.findIndex((other) => other >= saved);
  const candidates = functions.flatMap(([start, end]) => {
    const saved = columns[start] + column - 1;
    const at = columns.indexOf(saved, start);
    const isInner = ([from, to]: [number, number]) => from > start && from < at && at < to - 1;
    if (at < 0 || at > end || functions.some(isInner)) return [];
    const from = Math.max(start, inScript(saved - EXCERPT_BYTES) - EXCERPT_BYTES);
    const around = lettersOf(spellWords(script.slice(from, Math.min(end, at + 4 * EXCERPT_BYTES))));
    return [{ saved, score: longestMatch(letters, around) }];
  });
  const [best, next] = candidates.sort((one, other) => other.score - one.score);
  const fits = letters && best && best.score >= Math.min(FEWEST_LETTERS, letters.length) && best.score !== next?.score;
  return fits ? best.saved + 1 : undefined;
}
