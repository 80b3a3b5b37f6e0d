import { csvHeader, type CsvLayout, csvRows } from "../client/csv.js";
import { type Entry, isReading, type StoredLog } from "./store.js";

/** The names of the values, in the order in which they first appear. */
export function fieldsOf(entries: Entry[]): string[] {
  return [...new Set(entries.filter(isReading).flatMap((reading) => Object.keys(reading.values)))];
}

export function toCsv({ name }: StoredLog, entries: Entry[]): string {
  const layout: CsvLayout = { names: fieldsOf(entries), hasGaps: true, newline: "\r\n" };
  const rows = entries.map((entry) => ({ ...entry, node: name }));
  // The byte-order mark makes Excel read the file as UTF-8.
  return "\ufeff" + csvHeader(layout) + csvRows(rows, layout);
}

export function saveCsv(stored: StoredLog, entries: Entry[]): void {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([toCsv(stored, entries)], { type: "text/csv" }));
  anchor.download = `${stored.name}-${stored.log}`.replace(/[^\p{L}\p{N}-]+/gu, "_") + ".csv";
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
