import { type CsvEntry, csvHeader, type CsvLayout, csvRows } from "../../client/csv.js";
import type { Store } from "./store.js";

const ROWS_PER_PIECE = 500;
/** A node that makes up names must not make every row as wide as their number. */
const MOST_COLUMNS = 256;
const OTHERS = "other values";

/** The names that get a column: those that are still logged, and then the oldest. `others` heads the column for the rest. */
function chooseColumns(store: Store): { names: string[]; others?: string } {
  const current = new Set(store.currentNames());
  const all = [...new Set([...store.firstNames(MOST_COLUMNS + 1), ...current])];
  if (all.length <= MOST_COLUMNS) return { names: all };
  const chosen = new Set([...new Set([...current, ...all])].slice(0, MOST_COLUMNS));
  let others = OTHERS;
  while (chosen.has(others)) others += "_";
  return { names: all.filter((name) => chosen.has(name)), others };
}

/** The readings that are stored now, in pieces. No read lasts longer than a piece, so a gateway can go on writing. */
export function* toCsv(store: Store): Generator<string> {
  // In this order, so that no reading has a value that the header lacks.
  const newest = store.newest("readings");
  const { names, others } = chooseColumns(store);
  const layout: CsvLayout = { names: others ? [...names, others] : names, hasGaps: false, newline: "\n" };
  yield csvHeader(layout);

  const hasColumn = new Set(names);
  function gather(entry: CsvEntry): CsvEntry {
    if (!others || !("values" in entry)) return entry;
    const rest = Object.entries(entry.values).filter(([name]) => !hasColumn.has(name));
    return {
      ...entry,
      values: { ...entry.values, [others]: rest.length ? JSON.stringify(Object.fromEntries(rest)) : null },
    };
  }

  for (let done = 0; done < newest;) {
    const rows = store.following("readings", done, ROWS_PER_PIECE).filter(({ id }) => id <= newest);
    store.check();
    if (!rows.length) return;
    done = rows.at(-1)!.id;
    yield csvRows(
      rows.map(({ entry }) => gather(entry as CsvEntry)),
      layout,
    );
  }
}
