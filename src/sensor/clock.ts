// The node's idea of the time. The board's own clock is never set, because other code may be timing things by it.
// Readings are stamped by that clock and get their date only as they are sent, so a wrong date spoils nothing in flash.
// A run is the time from one power-on to the next, in which the board's clock counts from zero.
import type { LogRecord } from "../device/records";
import { HAS_ROOM } from "../needs";
import { EARLIEST_TIME, LATEST_TIME } from "../protocol/lines";
import type { Log } from "./log";

/** A smaller difference between two clocks may be only the delay of the link. */
const TOLERANCE_SECONDS = 2;
/** A difference of more than this, plus a twentieth of the time since the last visit, means that a clock is wrong. */
const MISMATCH_SECONDS = 600;
/** So many visits in a row from readers whose clocks are behind leave the node's date as it is. */
const MOST_MISMATCHES = 2;
/** A run is remembered only if a reader gave it the date and then left readings behind, which is rare. */
const MOST_RUNS = 6;

export function now(log: Log): number {
  return getTime() + log.clockOffset;
}

/** A node that does not remember earlier runs stamps a reading with the date, once it has one. */
export function stampNow(log: Log): number {
  return Math.floor(HAS_ROOM && getTime() < EARLIEST_TIME ? getTime() : now(log));
}

/** Begins a run. The board's clock has started again, so the offset of the last run holds only for its own readings. */
export function restartClock(log: Log): void {
  if (HAS_ROOM) {
    const runs = log.kept.runs || [];
    if (log.clockOffset) runs.push([log.runStart, log.newest, log.clockOffset]);
    log.kept.runs = runs.filter((run) => run[0] <= run[1] && run[1] > log.acknowledged).slice(-MOST_RUNS);
    log.kept.dated = log.kept.doubts = undefined;
  }
  log.runStart = log.newest + 1;
  log.clockOffset = 0;
  log.save(true);
}

/** Says whether a reader's clock is further from the node's than drift explains. The node may then forget its date. */
function handleMismatch(log: Log, time: number): boolean {
  const kept = log.kept;
  const ahead = time - now(log);
  const drift = MISMATCH_SECONDS + (getTime() - (kept.dated || getTime())) / 20;
  log.unsaved = true;
  if (now(log) < EARLIEST_TIME || Math.abs(ahead) <= drift) {
    kept.dated = Math.round(getTime());
    kept.doubts = undefined;
    return false;
  }
  // A wrong clock is nearly always behind. So a reader that is behind is believed only if no other reader comes.
  kept.doubts = (kept.doubts || 0) + 1;
  if (ahead > 0 || kept.doubts > MOST_MISMATCHES)
    log.clockOffset = getTime() < EARLIEST_TIME ? 0 : Math.round(time - getTime());
  return true;
}

/** Takes a reader's time, once in each link. Says whether there is a clock mismatch, so that one of the two is wrong. */
export function setClock(log: Log, time: number): boolean {
  if (!(time >= EARLIEST_TIME && time < LATEST_TIME)) return false;
  if (HAS_ROOM && handleMismatch(log, time)) return true;
  if (Math.abs(time - now(log)) > TOLERANCE_SECONDS) {
    log.clockOffset = Math.round(time - getTime());
    log.unsaved = true;
  }
  return false;
}

/** The date of a reading from an earlier run. */
function earlierDate(log: Log, reading: LogRecord): string | number {
  const run = (log.kept.runs || []).find((each) => each[0] <= reading.sequence && reading.sequence <= each[1]);
  return run ? reading.stamp + run[2] : "?";
}

/**
 * A reading's time as the protocol gives it: seconds since 1970, `-` and its age, or `?`.
 * @param clockMismatch Gives the age, which is right whichever of the two clocks is wrong.
 */
export function timeOf(log: Log, reading: LogRecord, clockMismatch?: boolean): string | number {
  if (reading.stamp >= EARLIEST_TIME) return reading.stamp;
  if (reading.sequence < log.runStart) return HAS_ROOM ? earlierDate(log, reading) : "?";
  return log.clockOffset && !(HAS_ROOM && clockMismatch)
    ? reading.stamp + log.clockOffset
    : "-" + Math.floor(getTime() - reading.stamp);
}
