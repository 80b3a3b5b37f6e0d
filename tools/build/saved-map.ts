import { decodedMappings, encodedMappings, type SourceMapSegment, TraceMap } from "@jridgewell/trace-mapping";
import CRC32 from "crc-32";
import { checksum } from "../../src/protocol/lines.js";
import { pretokenise } from "./saved.js";

/** The bytes to save, and the script's map with a second line for them and with their checksum. */
export function toSaved(script: string, map: string): { saved: string; map: string } {
  const { saved, columns } = pretokenise(script);
  const [text = []] = decodedMappings(new TraceMap(map));
  const moved = text.map(([column, ...origin]) => [columns[column], ...origin] as SourceMapSegment);
  const both = { ...JSON.parse(map), x_build: checksum(CRC32.bstr, saved), mappings: [text, moved] };
  return { saved, map: JSON.stringify({ ...both, mappings: encodedMappings(new TraceMap(both)) }) };
}
