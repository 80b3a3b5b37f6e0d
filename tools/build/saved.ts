// Brings a script into the form that is saved to a board. Espruino reads a keyword, an operator or a string faster, and from
// fewer bytes, if it is a token already.
import * as acorn from "acorn";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compileFunction } from "node:vm";
import { driverFile, espruinoToolsFile } from "../paths.js";
import { readTextFile } from "../text-file.js";

/** The oldest firmware that the driver supports. It reads tokens for strings; those for numbers came with 2v26. */
const OLDEST_FIRMWARE = "2v22";

type Tokenise = (code: string) => string;

/** Runs the one file alone, because the package's entry point would look the board up on the web. */
function loadTokeniser(): Tokenise {
  const filename = espruinoToolsFile("plugins/pretokenise.js");
  const Plugins: { Pretokenise?: { tokenise: Tokenise } } = {};
  const Env = { getBoardData: () => ({ VERSION: OLDEST_FIRMWARE }) };
  const run = compileFunction(readFileSync(filename, "utf8"), ["Espruino", "acorn"], { filename });
  run({ Config: { PRETOKENISE: 1 }, Core: { Env }, Plugins }, acorn);
  const known = new Map<string, string>();
  // Behind a bracket, `/=` is an operator.
  const pack = (token: string) => Plugins.Pretokenise!.tokenise(`]${token}`).slice(1);
  return (token) => known.get(token) ?? known.set(token, pack(token)).get(token)!;
}

/** What the minifier writes for these words is longer than their tokens, and slower. */
const WORDS = new Map([
  ["!0", "true"],
  ["!1", "false"],
  ["void 0", "undefined"],
]);

const isToken = (piece: string): boolean => piece >= "\x80";

/** Where each template ends, by its start. Espruino reads one as a single piece of text. */
function templateEnds(tokens: acorn.Token[]): Map<number, number> {
  const ends = new Map<number, number>();
  const open: number[] = [];
  for (const [index, { type, start, end }] of tokens.entries()) {
    if (type !== acorn.tokTypes.backQuote) continue;
    if (tokens[index - 1]?.type === acorn.tokTypes.template) ends.set(open.pop()!, end);
    else open.push(start);
  }
  return ends;
}

/**
 * The script is one line, and the result is that line behind an empty one. So a position that the board prints says
 * which of the two it ran. `columns` gives, for each column of the script, the column in the result.
 *
 * The package gets one token at a time: given more, it joins `a- -b` into `a--b`, and takes any `myatob("…")` for `atob`.
 */
export function pretokenise(script: string): { saved: string; columns: Uint32Array } {
  const tokenise = loadTokeniser();
  const tokens: acorn.Token[] = [];
  acorn.parse(script, { ecmaVersion: "latest", onToken: tokens });
  const templates = templateEnds(tokens);

  const columns = new Uint32Array(script.length + 1);
  let line = "";
  let previous = { piece: "", end: 0 };
  for (const [index, { type, start, end: ownEnd }] of tokens.entries()) {
    if (start < previous.end) continue;
    const pairEnd = tokens[index + 1]?.end;
    const word = /[.[(]/.test(script.charAt(pairEnd)) ? undefined : WORDS.get(script.slice(start, pairEnd));
    const end = word ? pairEnd : (templates.get(start) ?? ownEnd);
    const text = word ?? script.slice(start, end);
    const isWhole = text.length < 2 || type === acorn.tokTypes.regexp || templates.has(start);
    const packed = isWhole ? text : tokenise(text);
    // A string that holds a newline, or is ten bytes long, would start a line.
    const piece = isToken(packed) && !packed.includes("\n") ? packed : text;
    if (!isToken(piece) && !isToken(previous.piece)) line += script.slice(previous.end, start);
    columns.fill(line.length, previous.end, end + 1);
    line += piece;
    previous = { piece, end };
  }
  return { saved: line && `\n${line}`, columns };
}

/** The whole driver as `hm10 flash HM10` saves it, one character a byte; or another module, in the form that suits any board. */
export function savedDriver(name = "HM10"): string {
  return pretokenise(readTextFile(join(dirname(driverFile), `${name}.js`))).saved;
}
