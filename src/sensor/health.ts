// What a node counts of its own troubles, and how it reports them.
import { HAS_ROOM } from "../needs";
import type { Log } from "./log";
import type { Health } from "../protocol/reader";

/** With every other member at its longest, this still fits a line. */
const ERROR_LETTERS = 40;

export function tally(log: Log, count: "failed" | "starts" | "resets" | "strangers"): void {
  if (!HAS_ROOM) return;
  log.kept[count] = (log.kept[count] || 0) + 1;
  log.unsaved = true;
}

export function noteError(log: Log, error: unknown): void {
  const message = "" + ((error && (error as Error).message) || error);
  // JSON would escape these, and so lengthen the line.
  const text = message.substr(0, ERROR_LETTERS).replace(/[^ !#-Z_a-z]/g, "?");
  if (text !== log.kept.error) log.unsaved = true;
  log.kept.error = text;
}

export function healthOf(log: Log, intervalSeconds: number): Health {
  const kept = log.kept;
  const health: Health = {
    intervalSeconds,
    failedReadings: kept.failed || 0,
    restarts: kept.starts || 0,
    moduleResets: kept.resets || 0,
    badPages: (kept.bad || []).length,
    strangers: kept.strangers || 0,
  };
  if (kept.error) health.lastError = kept.error;
  return health;
}
