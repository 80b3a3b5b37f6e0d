// Keeps the values of the controls that have `restore` in the journal, and sets them again at each start.
import { fail } from "../errors";
import type { CallOptions } from "./control-types";
import { checkValue, type Entry } from "./controls";
import type { Journal } from "./journal";
import { ownMember } from "./requests";

/** A checkpoint holds at most 1,008 bytes, and the health and a node's clock need the rest. */
const MOST_BYTES = 400;

/** Writes flash only if the value differs from the one that is kept. */
export function keepValue(journal: Journal, name: string, value: unknown): void {
  const before = journal.kept.values;
  if (ownMember(before, name) === value) return;
  const values = Object.assign({}, before);
  values[name] = value;
  if (JSON.stringify(values).length > MOST_BYTES)
    fail("FULL", name + " is set, but restored values take over " + MOST_BYTES + " bytes");
  journal.kept.values = values;
  try {
    journal.save(true);
  } catch (error) {
    // Otherwise the caller's next try would find the value unchanged, and be told that it is kept.
    journal.kept.values = before;
    throw error;
  }
}

/** A value is forgotten if the app has since lost its control, or no longer allows it. */
export function restoreValues(journal: Journal, options: CallOptions, onError: (error: unknown) => void): void {
  const values = journal.kept.values || {};
  for (const name of Object.keys(values)) {
    const entry: Entry | undefined = ownMember(options.controls, name);
    const value = values[name];
    delete values[name];
    try {
      if (!entry || !entry.restore) continue;
      checkValue(entry, name, value);
      values[name] = value;
      Promise.resolve(entry.set!(value)).then(undefined, onError);
    } catch (error) {
      onError(error);
    }
  }
}
