import { type CsvEntry, csvHeader, type CsvLayout, csvRows } from "../../client/csv.js";
import type { Store } from "./store.js";

const ROWS_PER_PIECE = 500;

/** The readings that are stored now, in pieces. No read lasts longer than a piece, so a gateway can go on writing. */
export function* toCsv(store: Store): Generator<string> {
  // In this order, so that no reading has a value that the header lacks.
  const newest = store.newest("readings");
  const layout: CsvLayout = { names: store.valueNames(), hasGaps: false, newline: "\n" };
  yield csvHeader(layout);

  for (let done = 0; done < newest;) {
    const rows = store.following("readings", done, ROWS_PER_PIECE).filter(({ id }) => id <= newest);
    if (!rows.length) return;
    done = rows.at(-1)!.id;
    yield csvRows(
      rows.map(({ entry }) => entry as CsvEntry),
      layout,
    );
  }
}
