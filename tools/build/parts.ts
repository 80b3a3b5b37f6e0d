// Tells a user what takes the room in a script.
import type { types } from "@babel/core";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { formatFile, locate } from "./positions.js";
import { libraryFile, originsIn } from "./shrink/origins.js";

/** What users know the folders of `src/` as. Any other is the driver's. */
const LAYERS: Record<string, string> = {
  apps: "the ready app",
  device: "the device layer",
  protocol: "the device layer",
  runtime: "helpers for what Espruino lacks",
  sensor: "the sensor node or collector",
};

const MOST_PARTS = 8;
const MOST_FILES = 3;

/** The bytes that each source has in the saved script, which stands on the map's second line. */
function bytesBySource(saved: string, map: string): Map<string, number> {
  const traced = new TraceMap(map);
  const segments = decodedMappings(traced)[1] ?? [];
  const bytes = new Map<string, number>();
  for (const [index, [column, source]] of segments.entries()) {
    const file = source === undefined ? null : traced.resolvedSources[source];
    if (file) bytes.set(file, (bytes.get(file) ?? 0) + (segments[index + 1]?.[0] ?? saved.length - 1) - column);
  }
  return bytes;
}

/** A line for each of the largest parts: the user's files and modules, and the library's layers with their largest files. */
export function largestParts(saved: string, map: string): string[] {
  const parts = new Map<string, { bytes: number; files: string[] }>();
  for (const [source, bytes] of [...bytesBySource(saved, map)].sort((one, other) => other[1] - one[1])) {
    const file = libraryFile(source);
    const title = file ? (LAYERS[file.split("/")[0]] ?? "the driver") : formatFile(source);
    const part = parts.get(title) ?? { bytes: 0, files: [] };
    // What the build writes itself, such as the settings table, has no source and would count for the file before it.
    const isNamed = file && file !== "needs";
    parts.set(title, { bytes: part.bytes + bytes, files: isNamed ? [...part.files, `${file} ${bytes}`] : part.files });
  }
  return [...parts]
    .sort((one, other) => other[1].bytes - one[1].bytes)
    .slice(0, MOST_PARTS)
    .map(([title, { bytes, files }]) => {
      const largest = files.length > 1 ? ` (most in ${files.slice(0, MOST_FILES).join(", ")})` : "";
      return `${String(bytes).padStart(7)}  ${title}${largest}`;
    });
}

/** A line for each place in the user's code at which the usage analysis lost a radio. The map is that of the code it read. */
export function explainLosses(places: types.Node[], map: string): string[] {
  const originOf = originsIn(map);
  return places
    .filter((place) => !originOf(place))
    .map(({ loc }) => locate(map, loc!.start.line, loc!.start.column + 1))
    .filter(Boolean)
    .map(
      (place) =>
        `${place}: the build cannot follow the radio from here, so the script has all of its methods and settings; to save about 8 KB, keep it in a variable of its own`,
    );
}
