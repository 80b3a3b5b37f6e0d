// The node's idea of the time. The board's own clock is never set, because other code may be timing things by it.
// Readings are stamped by that clock and get their date only as they are sent, so a wrong date spoils nothing in flash.
// That clock may be 15% fast or slow, so the date is a straight line: the stamp times a rate, plus an offset.
// A run is the time from one start of the board to the next. Each has its own offset, and the rate carries over.
import type { LogRecord } from "../device/records";
import { HAS_ROOM } from "../needs";
import { EARLIEST_TIME, LATEST_TIME } from "../protocol/lines";
import type { Log } from "./log";

/** A smaller difference between two clocks may be only the delay of the link. */
const TOLERANCE_SECONDS = 2;
/** No board's clock gains or loses more than this share of the time that it shows. */
const MOST_DRIFT = 0.2;
/** A difference of more than this, on top of the most drift since the last visit, means that a clock is wrong. */
const MISMATCH_SECONDS = 600;
/** Over a shorter time, a difference says more about the link than about the rate. */
const SHORTEST_SPAN_SECONDS = 60;
/** So many visits in a row from readers whose clocks are behind leave the node's date as it is. */
const MOST_MISMATCHES = 2;
/** A run is remembered only while its readings wait, and only if a reader gave it the date. */
const MOST_RUNS = 6;

/** The board's clock. Even one that has been set stays before 2020 here, because a later stamp is taken for a date. */
export function stampNow(): number {
  return getTime() % EARLIEST_TIME;
}

/** The true seconds in one second of the board's clock. */
export function rateOf(log: Log): number {
  return log.kept.rate || 1;
}

export function dateOf(log: Log, stamp: number): number {
  return stamp * rateOf(log) + log.clockOffset;
}

export function now(log: Log): number {
  return dateOf(log, stampNow());
}

/** Begins a run. The board's clock may have started again, so the last run's line holds only for its own readings. */
export function restartClock(log: Log): void {
  const runs = log.kept.runs || [];
  if (log.clockOffset) runs.push([log.runStart, log.newest, log.clockOffset, rateOf(log)]);
  log.kept.runs = runs.filter((run) => run[0] <= run[1] && run[1] > log.acknowledged).slice(-MOST_RUNS);
  log.runStart = log.newest + 1;
  log.clockOffset = 0;
  // A board whose clock has been set knows the date by itself.
  setClock(log, getTime());
  log.save(true);
}

/** Turns the line so that it is right again at this stamp, and still gives the same date at `kept.since`. */
function fitLine(log: Log, time: number, stamp: number): void {
  const kept = log.kept;
  const span = stamp - kept.since!;
  const rate = rateOf(log) + (time - dateOf(log, stamp)) / span;
  if (!log.clockOffset) kept.since = kept.fitted = Math.floor(stamp);
  else if (span > SHORTEST_SPAN_SECONDS && Math.abs(rate - 1) < MOST_DRIFT) {
    kept.rate = rate;
    kept.fitted = Math.floor(stamp);
  }
  log.clockOffset = Math.floor(time + 0.5 - stamp * rateOf(log));
}

/** Says whether a reader's clock is further from the node's than drift explains. The node may then forget its date. */
function handleMismatch(log: Log, time: number, stamp: number): boolean {
  const kept = log.kept;
  // The rate is left out of this, so that a wrong one cannot make a right reader look wrong.
  const elapsed = stamp - kept.dated!;
  const ahead = time - dateOf(log, kept.dated!) - elapsed;
  if (log.clockOffset && Math.abs(ahead) > MISMATCH_SECONDS + elapsed * MOST_DRIFT) {
    // A wrong clock is nearly always behind. So a reader that is behind is believed only if no other reader comes.
    kept.doubts = (kept.doubts || 0) + 1;
    if (ahead > 0 || kept.doubts > MOST_MISMATCHES) log.clockOffset = 0;
    return true;
  }
  kept.dated = Math.floor(stamp);
  kept.doubts = undefined;
  return false;
}

/** Takes a reader's time. Says whether there is a clock mismatch, so that one of the two clocks is wrong. */
export function setClock(log: Log, time: number): boolean {
  if (!(time >= EARLIEST_TIME && time < LATEST_TIME)) return false;
  const stamp = stampNow();
  log.unsaved = true;
  if (HAS_ROOM && handleMismatch(log, time, stamp)) return true;
  if (Math.abs(time - dateOf(log, stamp)) > TOLERANCE_SECONDS) fitLine(log, time, stamp);
  return false;
}

/**
 * A reading's time as the protocol gives it: seconds since 1970, `-` and its age, or `?`.
 * @param clockMismatch Gives the age, which is right whichever of the two clocks is wrong.
 */
export function timeOf(log: Log, reading: LogRecord, clockMismatch?: boolean): string | number {
  const stamp = reading.stamp;
  if (stamp >= EARLIEST_TIME) return stamp;
  if (reading.sequence >= log.runStart)
    return log.clockOffset && !(HAS_ROOM && clockMismatch)
      ? Math.floor(dateOf(log, stamp))
      : "-" + Math.floor((stampNow() - stamp) * rateOf(log));
  const run = log.kept.runs!.find((each) => each[0] <= reading.sequence && reading.sequence <= each[1]);
  return run ? Math.floor(stamp * (run[3] || 1) + run[2]) : "?";
}
