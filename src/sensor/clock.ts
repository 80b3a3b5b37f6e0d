// The node's idea of the time. The board's own clock is never set, because other code may be timing things by it.
// Readings are stamped by that clock and dated only as they are sent, so a wrong date leaves nothing wrong behind.
import { HAS_ROOM } from "../needs";
import { EARLIEST_TIME, LATEST_TIME } from "../protocol/lines";
import type { Log } from "./log";
import type { LogRecord } from "./records";

/** A smaller difference may be only the line's delay. */
const TOLERANCE_SECONDS = 2;
/** A larger one is no drift, but a clock that is wrong: this much, and a twentieth of the time since the last visit. */
const DISPUTE_SECONDS = 600;
const MOST_DOUBTS = 2;
/** Only a visit that leaves readings behind, and then a restart, adds one. */
const MOST_RUNS = 6;

export function now(log: Log): number {
  return getTime() + log.clockOffset;
}

export function stampNow(log: Log): number {
  return Math.floor(HAS_ROOM && getTime() < EARLIEST_TIME ? getTime() : now(log));
}

/** After power-on, nothing ties the board's clock to the stamps of earlier readings but the date that they had. */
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

/** Whether a reader's clock is too far from the node's for drift, and if so what follows for the node's date. */
function disputes(log: Log, time: number): boolean {
  const kept = log.kept;
  const ahead = time - now(log);
  const drift = DISPUTE_SECONDS + (getTime() - (kept.dated || getTime())) / 20;
  log.unsaved = true;
  if (now(log) < EARLIEST_TIME || Math.abs(ahead) <= drift) {
    kept.dated = Math.round(getTime());
    kept.doubts = undefined;
    return false;
  }
  // A wrong clock is nearly always behind, so a reader that is behind counts only when no other comes.
  kept.doubts = (kept.doubts || 0) + 1;
  if (ahead > 0 || kept.doubts > MOST_DOUBTS)
    log.clockOffset = getTime() < EARLIEST_TIME ? 0 : Math.round(time - getTime());
  return true;
}

/** Takes a reader's time, once a link. Says whether that disputes the node's date, so that one of the two is wrong. */
export function setClock(log: Log, time: number): boolean {
  if (!(time >= EARLIEST_TIME && time < LATEST_TIME)) return false;
  if (HAS_ROOM && disputes(log, time)) return true;
  if (Math.abs(time - now(log)) > TOLERANCE_SECONDS) {
    log.clockOffset = Math.round(time - getTime());
    log.unsaved = true;
  }
  return false;
}

/** The date of a reading from before the board's clock last started. */
function earlierDate(log: Log, reading: LogRecord): string | number {
  const run = (log.kept.runs || []).find((each) => each[0] <= reading.sequence && reading.sequence <= each[1]);
  return run ? reading.stamp + run[2] : "?";
}

/**
 * A reading's time as the protocol gives it: seconds since 1970, `-` and its age, or `?`.
 * @param disputed An age is right whichever clock is wrong.
 */
export function timeOf(log: Log, reading: LogRecord, disputed?: boolean): string | number {
  if (reading.stamp >= EARLIEST_TIME) return reading.stamp;
  if (reading.sequence < log.runStart) return HAS_ROOM ? earlierDate(log, reading) : "?";
  return log.clockOffset && !(HAS_ROOM && disputed)
    ? reading.stamp + log.clockOffset
    : "-" + Math.floor(getTime() - reading.stamp);
}
