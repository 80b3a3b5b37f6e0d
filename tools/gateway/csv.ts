import Papa from "papaparse";
import type { Reading } from "../../src/protocol/reader.js";
import type { Store } from "./store.js";
import { isoTime } from "./text.js";

const COLUMNS = ["node", "log", "sequence", "time"];
/** Text that a spreadsheet would run gets an apostrophe before it. Numbers are left alone. */
const FORMAT = { escapeFormulae: /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/, newline: "\n" };
const ROWS_PER_PIECE = 500;

/** A value that is named like a fixed column gets a prefix, and so does one that is named like the result. */
const headingOf = (name: string) => (COLUMNS.includes(name.replace(/^(values\.)+/, "")) ? `values.${name}` : name);

const cellOf = (value: unknown) => (typeof value === "object" && value !== null ? JSON.stringify(value) : value);

/** The readings that are stored now, in pieces. No read lasts longer than a piece, so a gateway can go on writing. */
export function* toCsv(store: Store): Generator<string> {
  // In this order, so that no reading has a value that the header lacks.
  const newest = store.newest("readings");
  const names = store.valueNames();
  yield Papa.unparse([[...COLUMNS, ...names.map(headingOf)]], FORMAT) + "\n";

  for (let done = 0; done < newest;) {
    const rows = store.following("readings", done, ROWS_PER_PIECE).filter(({ id }) => id <= newest);
    if (!rows.length) return;
    done = rows.at(-1)!.id;
    const cells = rows.map(({ entry }) => {
      const { log, sequence, time, values } = entry as Reading;
      const given = names.map((name) => (Object.hasOwn(values, name) ? cellOf(values[name]) : null));
      return [entry.node, log, sequence, time === null ? null : isoTime(time), ...given];
    });
    yield Papa.unparse(cells, FORMAT) + "\n";
  }
}
