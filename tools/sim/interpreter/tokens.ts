// A script in Storage may be pretokenised: a byte from 0x8A up then stands for a keyword or an operator, or begins
// a string or a number in binary.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { espruinoToolsFile } from "../../paths.js";

const require = createRequire(import.meta.url);

const TOKEN = /[\x8a-\xd5]/;
const [SHORT_STRING, LONG_STRING, SHORT_NUMBER, LONG_NUMBER] = [0xd1, 0xd2, 0xd4, 0xd5];

let spell: ((token: string) => string) | undefined;

/** The `espruino` package knows the words. It cannot be given a whole script: it runs `+ ++` together, and drops signs. */
function loadSpelling(): (token: string) => string {
  const Plugins = {} as { Pretokenise: { untokenise(code: string): string } };
  runInNewContext(readFileSync(espruinoToolsFile("plugins/pretokenise.js"), "utf8"), {
    acorn: {},
    Espruino: { Plugins },
  });
  return Plugins.Pretokenise.untokenise;
}

/** In plain JavaScript such bytes lie only inside strings, regular expressions and comments. */
function isTokenised(source: string): boolean {
  if (!TOKEN.test(source)) return false;
  const { tokenizer, tokTypes } = require("acorn") as typeof import("acorn");
  try {
    const tokens = [...tokenizer(source, { ecmaVersion: "latest" })];
    return tokens.some(({ type, start, end }) => type === tokTypes.name && TOKEN.test(source.slice(start, end)));
  } catch (error) {
    return TOKEN.test(source.charAt((error as { pos: number }).pos)) || /character '[^ -~]/.test(String(error));
  }
}

export interface Untokenised {
  text: string;
  /** For each character of the text, where it stood in the source. It is absent if the source was plain already. */
  origins?: number[];
}

/** A script as plain JavaScript, whether it was pretokenised or not. */
export function untokenise(source: string): Untokenised {
  if (!isTokenised(source)) return { text: source };
  const bytes = Buffer.from(source, "latin1");
  const origins: number[] = [];
  let text = "";
  for (let at = 0; at < source.length;) {
    const start = at;
    const byte = bytes[at];
    const character = source[at++];
    const size = byte === LONG_STRING || byte === LONG_NUMBER ? 2 : 1;
    if (byte === SHORT_STRING || byte === LONG_STRING) {
      const length = bytes.readUIntLE(at, size);
      text += JSON.stringify(source.slice(at + size, (at += size + length)));
    } else if (byte === SHORT_NUMBER || byte === LONG_NUMBER) {
      text += ` ${bytes.readIntLE(at, size)} `;
      at += size;
    } else text += TOKEN.test(character) ? ` ${(spell ??= loadSpelling())(character)} ` : character;
    while (origins.length < text.length) origins.push(start);
  }
  return { text, origins };
}

/** Turns a line and column of the plain text into those of the source, as a board prints them. Lines count from 1. */
export function placeInSource(source: string, { text, origins }: Untokenised, line: number, column: number): string {
  if (!origins) return `${line}:${column + 1}`;
  const offset = text.split("\n", line - 1).reduce((sum, earlier) => sum + earlier.length + 1, column);
  const lines = source.slice(0, origins[offset]).split("\n");
  return `${lines.length}:${lines.at(-1)!.length + 1}`;
}
