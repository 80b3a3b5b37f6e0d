import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { isAbsolute, relative } from "node:path";
import { findInSlot } from "./slot-positions.js";

export interface Code {
  code: string;
  /** A source map, as JSON. */
  map: string;
  sources: string[];
}

/** A file as the user would type it. */
export function formatFile(file: string): string {
  const near = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return near.startsWith("..") ? file : near;
}

/** `file:line:column`, counted from 1. */
export function formatPlace(file: string, line: number, column: number): string {
  return `${formatFile(file)}:${line}:${column}`;
}

/** Where in the source a line and column of the script came from. Both count from 1. */
export function locate(map: string, line: number, column: number): string | undefined {
  // Espruino calls a first line 0 once it has found the letters of "Modules.addCached" in it, however far apart.
  const found = originalPositionFor(new TraceMap(map), { line: Math.max(line, 1), column: Math.max(column - 1, 0) });
  return found.source === null ? undefined : formatPlace(found.source, found.line, found.column + 1);
}

/** Adds to a map what is needed to find a position in a program that runs from a slot. */
export function withSlotScript(map: string, script: string): string {
  return JSON.stringify({ ...JSON.parse(map), x_slotScript: script });
}

export const slotScriptOf = (map: string) => (JSON.parse(map) as { x_slotScript?: string }).x_slotScript;

/** As `locate`, for a position that a board has given. @param excerpt The code that it has given with that. */
export function locateOnBoard(map: string, line: number, column: number, excerpt = ""): string | undefined {
  const script = slotScriptOf(map);
  // Only the top level of a saved script has a second line.
  if (script === undefined || line === 2) return locate(map, line, column);
  const found = findInSlot(script, column, excerpt);
  return found === undefined ? undefined : locate(map, 2, found);
}

/** Adds the place in the source after each position that Espruino prints in an error, such as `.bootcde:2:532`. */
export function explainPositions(output: string, map: string): string {
  const pattern = /(?<=\bat .*):(\d+):(\d+)\)?|\bline (\d+) col (\d+)/g;
  return output.replace(pattern, (position, line, column, oldLine, oldColumn, at: number) => {
    // With updates the saved script is the loader, of which the map knows nothing.
    if (/(bootcde|script)$/.test(output.slice(0, at)) && slotScriptOf(map)) return position;
    const excerpt = output.slice(at).split("\n")[1];
    const place = locateOnBoard(map, Number(line ?? oldLine), Number(column ?? oldColumn), excerpt);
    return place ? `${position} [${place}]` : position;
  });
}

/** The six hex digits by which a device that runs this build names it, in its health and in an error's position. */
export function buildIdOf(map: string): string {
  return (JSON.parse(map) as { x_build: string }).x_build;
}

/** Adds to a map the words that the script's error messages leave out. */
export function withErrorTexts(map: string, texts: string[]): string {
  return texts.length > 0 ? JSON.stringify({ ...JSON.parse(map), x_errorTexts: texts }) : map;
}

/** Puts the words back into an error message that has numbers for them, such as `#7 AT`. */
export function explainErrorTexts(message: string, map: string): string {
  const { x_errorTexts: texts = [] } = JSON.parse(map) as { x_errorTexts?: string[] };
  // The build may have put a space after a number, to keep it apart from what follows.
  return message.replace(/#(\d+)(?: (?=[ :;,]))?/g, (mark, number: string) => texts[Number(number) - 1] ?? mark);
}
