import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { isAbsolute, relative } from "node:path";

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

/** Adds the place in the source after each position that Espruino prints in an error, such as `.bootcde:2:532`. */
export function explainPositions(output: string, map: string): string {
  return output.replace(/(?<=\bat .*):(\d+):(\d+)\)?|\bline (\d+) col (\d+)/g, (position, ...groups: string[]) => {
    const place = locate(map, Number(groups[0] ?? groups[2]), Number(groups[1] ?? groups[3]));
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
