// Tells the library's code from the user's in a minified script, by its source map.
import type { types as t } from "@babel/core";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { join, resolve, sep } from "node:path";
import { packageRoot } from "../../paths.js";

export interface Origin {
  /** The path below `src/`, without its extension. */
  file: string;
  /** What a variable is called there. */
  name?: string;
}

/** Gives undefined for code that is not the library's. */
export type OriginOf = (node: t.Node) => Origin | undefined;

const SOURCE_ROOT = join(packageRoot, "src") + sep;

/** The path of a source below `src/`, without its extension, if it is the library's. */
export function libraryFile(source: string): string | undefined {
  const path = resolve(source);
  if (!path.startsWith(SOURCE_ROOT)) return undefined;
  return path.slice(SOURCE_ROOT.length).replaceAll(sep, "/").replace(/\.ts$/, "");
}

export function originsIn(map: string): OriginOf {
  const traced = new TraceMap(map);
  return ({ loc }) => {
    const { source, name } = originalPositionFor(traced, loc!.start);
    const file = source && libraryFile(source);
    // Rollup numbers the functions that have the same name.
    return file ? { file, name: name?.replace(/\$\d+$/, "") } : undefined;
  };
}
