import { csvHeader, type CsvLayout, csvRows } from "../client/csv.js";
import type { Store } from "./store.js";
import { isReading } from "./summary.js";

/** Reads the log twice, first for the names of its values, so that only one slice of it is in memory at a time. */
async function toCsv(store: Store, log: string, node: string, onProgress: (share: number) => void): Promise<Blob> {
  const total = (await store.log(log))?.sequence ?? 1;
  const names = new Set<string>();
  let last = 0;
  for await (const slice of store.forwards(log)) {
    for (const reading of slice.filter(isReading)) for (const name of Object.keys(reading.values)) names.add(name);
    last = slice.at(-1)!.sequence;
    onProgress(last / total / 2);
  }
  const layout: CsvLayout = { names: [...names], hasGaps: true, newline: "\r\n" };
  // The byte-order mark makes Excel read the file as UTF-8.
  const parts: BlobPart[] = ["\ufeff" + csvHeader(layout)];
  for await (const slice of store.forwards(log)) {
    // One that has arrived since may have a value for which there is no column.
    const rows = slice.filter(({ sequence }) => sequence <= last).map((entry) => ({ ...entry, node }));
    parts.push(new Blob([csvRows(rows, layout)]));
    onProgress(0.5 + slice.at(-1)!.sequence / total / 2);
  }
  return new Blob(parts, { type: "text/csv" });
}

export async function saveCsv(store: Store, log: string, node: string, onProgress: (share: number) => void) {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(await toCsv(store, log, node, onProgress));
  anchor.download = `${node}-${log}`.replace(/[^\p{L}\p{N}-]+/gu, "_") + ".csv";
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
