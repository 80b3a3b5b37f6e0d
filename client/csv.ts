// Readings as CSV, for the page and for `hm10 export`.
import Papa from "papaparse";
import type { Gap, Reading } from "../src/protocol/reader.js";
import { isoTime } from "./text.js";

/** What a spreadsheet would run. Papa Parse puts an apostrophe before such text, and leaves numbers alone. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

export type CsvEntry = (Reading | Gap) & { node: string };

export interface CsvLayout {
  /** The names of the values. Each gets a column after the fixed ones. */
  names: string[];
  /** Adds the fixed column `dropped`, which holds the size of a gap. */
  hasGaps: boolean;
  newline: "\n" | "\r\n";
}

const fixedColumns = ({ hasGaps }: CsvLayout) => ["node", "log", "sequence", "time", ...(hasGaps ? ["dropped"] : [])];

function toLines(rows: unknown[][], { newline }: CsvLayout): string {
  return rows.length ? Papa.unparse(rows, { escapeFormulae: FORMULA, newline }) + newline : "";
}

/** A value named `time` is headed `values.time`, and so one named `values.time` needs the prefix as well. */
export function csvHeader(layout: CsvLayout): string {
  const fixed = fixedColumns(layout);
  const headingOf = (name: string) => (fixed.includes(name.replace(/^(values\.)+/, "")) ? `values.${name}` : name);
  return toLines([[...fixed, ...layout.names.map(headingOf)]], layout);
}

export function csvRows(entries: CsvEntry[], layout: CsvLayout): string {
  const cellOf = (value: unknown) => (typeof value === "object" && value !== null ? JSON.stringify(value) : value);
  const rowOf = (entry: CsvEntry) => {
    const { node, log, sequence, time = null, dropped, values = {} }: Partial<Reading & Gap> & CsvEntry = entry;
    const cells = layout.names.map((name) => (Object.hasOwn(values, name) ? cellOf(values[name]) : null));
    return [node, log, sequence, time === null ? null : isoTime(time), ...(layout.hasGaps ? [dropped] : []), ...cells];
  };
  return toLines(entries.map(rowOf), layout);
}
