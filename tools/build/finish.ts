// These are the steps from the joined code to the finished script.
import type { NodePath, types } from "@babel/core";
import remapping from "@jridgewell/remapping";
import MagicString from "magic-string";
import type { BoardProfile } from "../../boards/index.js";
import { parseProgram } from "./language/babel.js";
import { checkScript } from "./language/check-script.js";
import { repair } from "./language/repair.js";
import { minify, UNIQUE_NAME } from "./minify.js";
import type { Code } from "./positions.js";
import { pretokenise } from "./saved.js";
import { numberErrorTexts } from "./shrink/error-texts.js";
import { createLazily } from "./shrink/lazy.js";
import { originsIn } from "./shrink/origins.js";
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

/** The code with names as short as they will be, for a measure of its size. */
export const outline = ({ code }: Code): string => code.replaceAll(UNIQUE_NAME, "a");

/** A script with fewer characters has memory and flash to spare on every board. */
const LARGE_SCRIPT = 14_000;

/** A script is short of flash if it would leave fewer bytes than this. */
const SPARE_BYTES = 2048;

/** The errors of these files go to a remote caller, who has no source map, so they keep their words. */
const ANSWERS_CALLERS = ["errors", "device/controls", "device/deadline", "device/requests", "device/restore"];

/** Longer groups of functions save memory and cost time. A module holds the whole driver, so it needs the memory more. */
const GROUP_BYTES = { app: 420, module: 2000 };

/** Where flash matters, the memory of one function is worth this many bytes. */
const MERGING_COST_BYTES = 17;

export interface Squeezing {
  /** A script for one board may be short of flash. Without a board, it is a module for any. */
  board?: BoardProfile;
  /** Spends a little memory to save flash. That is the default with a board. */
  sharesWords?: boolean;
}

/** Makes the library's part of a large script smaller still, in flash and in memory. */
export function squeeze(script: Parsed, { board, sharesWords }: Squeezing): Parsed & { errorTexts?: string[] } {
  if (outline(script).length < LARGE_SCRIPT) return script;
  const originOf = originsIn(script.map);
  const isLibrary = (node: types.Node) => !!originOf(node);
  const staysOnBoard = (node: types.Node) => isLibrary(node) && !ANSWERS_CALLERS.includes(originOf(node)!.file);
  const text = new MagicString(script.code);
  const savedBytes = () => pretokenise(script.code).saved.length - (script.code.length - outline(script).length);
  // An app for another board has room to spare, or can be made smaller by its author. A module cannot.
  const mayBeShort = board && (board.name === "original" || sharesWords);
  const isShortOfFlash = mayBeShort && savedBytes() > board.scriptBytes - SPARE_BYTES;
  const errorTexts = isShortOfFlash ? numberErrorTexts(text, script.program, staysOnBoard) : undefined;
  const savesFlash = board || sharesWords;
  if (savesFlash) shareRepeats(text, script.program, isLibrary, isShortOfFlash || sharesWords);
  createLazily(
    text,
    script.program,
    originOf,
    GROUP_BYTES[board ? "app" : "module"],
    savesFlash ? MERGING_COST_BYTES : undefined,
  );
  return { ...parsed(after(script, text)), errorTexts };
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
