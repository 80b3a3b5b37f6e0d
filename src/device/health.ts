// What a device counts of its own troubles, and how it reports them. The counts are kept in the journal.
import type { Health } from "../protocol/reader";
import type { Journal } from "./journal";

/** With every other member at its longest, a report with this much of an error still fits a line. */
const ERROR_LETTERS = 40;

export function count(journal: Journal, what: "failed" | "starts" | "resets" | "strangers"): void {
  journal.kept[what] = (journal.kept[what] || 0) + 1;
  journal.unsaved = true;
}

export function recordError(journal: Journal, error: unknown): void {
  const message = "" + ((error && (error as Error).message) || error);
  // JSON would escape the characters that are replaced here, and so lengthen the line.
  const text = message.substr(0, ERROR_LETTERS).replace(/[^ !#-Z_a-z]/g, "?");
  if (text !== journal.kept.error) journal.unsaved = true;
  journal.kept.error = text;
}

export function recordPage(journal: Journal, page: number, isBad: boolean): void {
  const others = (journal.kept.bad || []).filter((other) => other !== page);
  journal.kept.bad = isBad ? others.concat(page) : others.length ? others : undefined;
}

/** Adds the counts that every device has to a report. */
export function reportHealth(journal: Journal, health: Health): Health {
  const kept = journal.kept;
  health.restarts = kept.starts || 0;
  health.moduleResets = kept.resets || 0;
  health.badPages = (kept.bad || []).length;
  health.strangers = kept.strangers || 0;
  if (kept.error) health.lastError = kept.error;
  return health;
}
