// The steps from joined code to the finished script.
import type { NodePath, types } from "@babel/core";
import remapping from "@jridgewell/remapping";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import MagicString from "magic-string";
import { join, resolve, sep } from "node:path";
import type { BoardProfile } from "../../boards/index.js";
import { packageRoot } from "../paths.js";
import { parseProgram } from "./language/babel.js";
import { checkScript } from "./language/check-script.js";
import { repair } from "./language/repair.js";
import { minify } from "./minify.js";
import type { Code } from "./positions.js";
import { pretokenise } from "./saved.js";
import { numberErrorTexts } from "./shrink/error-texts.js";
import { rename } from "./shrink/rename.js";
import { shareRepeats } from "./shrink/share.js";

export interface Parsed extends Code {
  program: NodePath<types.Program>;
}

/** The code after a step, with a map that leads all the way back to the source. */
function after(before: Code, step: { code: string; map: string } | MagicString): Code {
  const { code, map } =
    step instanceof MagicString
      ? { code: step.toString(), map: step.generateMap({ hires: "boundary" }).toString() }
      : step;
  return { code, map: remapping([map, before.map], () => null, true).toString(), sources: before.sources };
}

const parsed = (script: Code): Parsed => ({ ...script, program: parseProgram(script.code) });

export async function minified(joined: Code): Promise<Parsed> {
  return parsed(after(joined, await minify(joined.code)));
}

/** A script for the Original is squeezed if it would leave fewer bytes than this. */
const SPARE_BYTES = 2048;

export function isShortOfFlash({ code }: Code, { name, scriptBytes }: BoardProfile): boolean {
  return name === "original" && pretokenise(code).saved.length > scriptBytes - SPARE_BYTES;
}

/** Makes the library's part of a script smaller still, at the price of readable error messages and a little memory. */
export function squeeze(script: Parsed): { script: Parsed; errorTexts: string[] } {
  const map = new TraceMap(script.map);
  const isLibrary = ({ loc }: types.Node) =>
    resolve(originalPositionFor(map, loc!.start).source ?? "/").startsWith(join(packageRoot, "src") + sep);
  const text = new MagicString(script.code);
  const errorTexts = numberErrorTexts(text, script.program, isLibrary);
  shareRepeats(text, script.program, isLibrary);
  return { script: parsed(after(script, text)), errorTexts };
}

/**
 * Repairs what Espruino would misread, checks the script, and gives its variables their last names.
 *
 * @param opening A statement to stand first.
 * @param taken Names that no variable may get.
 */
export function finish(script: Parsed, opening?: string, taken?: string[]): Code {
  const repaired = after(script, repair(script.code, script.program, opening));
  const program = repaired.code === script.code ? script.program : parseProgram(repaired.code);
  checkScript(repaired.code, repaired.map, program);
  const text = new MagicString(repaired.code);
  rename(text, program, taken);
  return after(repaired, text);
}
