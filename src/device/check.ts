// Checks the module from time to time, and repairs the settings that it has lost.
import { enqueue } from "../at/queue";
import { IS_ESP32 } from "../needs";
import type { Core } from "../radio/core";
import { admit, startAfresh } from "../radio/start-up";
import { HAS_URGENT } from "./given";
import { type AccessGuard, repairPasskey } from "./guard";
import type { Journal } from "./journal";

/** This keeps checks under an hour apart, also on a board whose clock is slow. */
export const CHECK_SECONDS = 3000;
/** The wait after a failed check. Each further failure doubles it, because a search keeps the board up for 20 s. */
const RETRY_SECONDS = 60;
/** After so many failures the wait is as long as it gets. */
const MOST_FAILURES = 6;

/** @internal */
export interface Check {
  core: Core;
  journal: Journal;
  access: AccessGuard;
  /** The last check has passed, and nothing has cast doubt on it since. */
  passed: boolean;
  /** When the next check is due, in seconds by the board's clock. */
  dueAt: number;
  /** How many checks have failed in a row. */
  failures: number;
  /** Is called when a check has passed. */
  onPassed?(): void;
}

/** @param woken The same script went to sleep, so what the journal says of the last check still holds. */
export function createCheck(core: Core, journal: Journal, access: AccessGuard, woken: boolean): Check {
  const check: Check = { core, journal, access, passed: false, dueAt: 0, failures: 0 };
  if (IS_ESP32 && woken && journal.kept.check) {
    check.dueAt = journal.kept.check[0];
    check.failures = journal.kept.check[1];
    check.passed = !check.failures;
  }
  return check;
}

/** Whether a peer that is linked may be served. */
export function isSafe(check: Check): boolean {
  const guard = check.access;
  return !guard.restricts || (check.passed && !(guard.hasLostBaud && guard.hasLostBaud(check.core)));
}

/** Has the module checked before the next sleep, and before the next peer is served. */
export function distrust(check: Check): void {
  check.passed = false;
  check.dueAt = 0;
}

/** Records how a check has ended, and when the next one is due. */
export function conclude(check: Check, passed: boolean): void {
  check.passed = passed;
  if (passed && check.onPassed) check.onPassed();
  check.dueAt = getTime() + (passed ? CHECK_SECONDS : Math.min(RETRY_SECONDS << check.failures, CHECK_SECONDS));
  check.failures = passed ? 0 : Math.min(check.failures + 1, MOST_FAILURES);
  // The module forgets its advertised flag when it restarts, which it may have done unseen.
  if (HAS_URGENT) check.journal.kept.shown = undefined;
  if (!IS_ESP32) return;
  check.journal.kept.check = [Math.round(check.dueAt), check.failures];
  check.journal.unsaved = true;
}

/**
 * The driver's start-up finds the module, by its reset pin if need be, and repairs the app's settings. Those of the
 * access guard follow.
 * @param afresh Runs start-up again, although it has run before.
 */
export function runCheck(check: Check, afresh: boolean): Promise<void> {
  const guard = check.access;
  // The list is given directly, because a variable would keep every step in memory until the last has run.
  return enqueue(
    check.core,
    [
      guard.endAnyLink,
      (core) => (afresh ? startAfresh(core) : undefined),
      admit,
      (core) => repairPasskey(core, guard),
      () => guard.repairRest,
    ],
    () => conclude(check, true),
  );
}
