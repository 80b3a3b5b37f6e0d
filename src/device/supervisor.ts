// The supervisor is a device's main loop. It runs the app's work when that is due. When there is no work and no peer, it
// saves the journal, has the module checked if that is due, and otherwise puts module and board to sleep.
import { enqueue, exchange } from "../at/queue";
import { tolerate } from "../at/steps";
import type { RadioError } from "../errors";
import { ignore } from "../flow";
import type { WakeCause } from "../index";
import { IS_ESP32 } from "../needs";
import type { Core } from "../radio/core";
import { hangUp } from "../radio/hang-up";
import { descend } from "../radio/hibernate";
import { arm, type Timer } from "../timer";
import { type Check, conclude, createCheck, distrust, isSafe, runCheck } from "./check";
import { HAS_URGENT, SLEEPS, STAYS_AWAKE } from "./given";
import type { AccessGuard } from "./guard";
import type { Journal } from "./journal";
import type { SupervisorOptions } from "./options";
import { isFlagStale, showFlag } from "./urgent";
import { hasWoken, writeWakeMarker } from "./wake-marker";

/** An ESP32 in deep sleep cannot be flashed, so it stays up this long after power-on or a reset. */
const GRACE_MS = 10000;
/** The first work waits for the driver's start-up, but not for the long search for a dead module. */
const START_MS = 5000;
const SETTLE_MS = 1000;
/** The most that an STM32 takes. */
const WATCHDOG_SECONDS = 26;

/**
 * The work that an app does by the clock.
 * @internal
 */
export interface Schedule {
  /** Begins the work that is due, and says whether any is in progress. */
  work(): boolean;
  /** The milliseconds until more work is due. */
  untilDue(): number;
  /** The milliseconds until an ESP32 is to wake. It wakes more often than that, to look for a peer. */
  untilWake?(): number;
}

/**
 * As a timer, the supervisor looks at what is due. It may be armed at any time.
 * @internal
 */
export interface Supervisor extends Timer {
  check: Check;
  /** This start of an ESP32 is a wake from the script's own sleep. */
  woken: boolean;
  /** A peer is being served, so the module must be left alone. */
  serving?: boolean;
  /** The app has no `sleep`, or has called `stayAwake`. */
  neverSleeps?: boolean;
  heldAwake?: boolean;
  /** Where troubles are counted, if the device keeps its health. */
  health?: Journal;
  /** The fewest blocks that were found free since the script started, and whether it has run out of them. */
  leastFree?: number;
  hasRunOut?: boolean;
  /** Is called before the journal is saved for a rest. */
  beforeRest?(): void;
  complain(error: unknown): void;
}

/** The loop begins with `supervise`, once the parts that need a supervisor have been made. */
export function createSupervisor(
  core: Core,
  journal: Journal,
  guard: AccessGuard,
  options: SupervisorOptions,
): Supervisor {
  const woken = IS_ESP32 && hasWoken();
  return { fire: ignore, check: createCheck(core, journal, guard, woken), woken, complain: options.onError || print };
}

/** Writes a checkpoint if anything has changed. */
export function saveChanges(supervisor: Supervisor, urgent?: boolean): void {
  const journal = supervisor.check.journal;
  try {
    if (journal.unsaved) journal.save(urgent);
  } catch (error) {
    supervisor.complain(error);
  }
}

/** Any call to the radio ends a rest, and the supervisor then looks afresh at what is to be done. */
export function endRest(supervisor: Supervisor): void {
  enqueue(supervisor.check.core, []).catch(ignore);
}

/** Ends any link that is not being served, and waits awake for the next one, for another call or for `ms`. */
function waitAwake(core: Core, ms: number): Promise<WakeCause> {
  return enqueue(
    core,
    [hangUp(core), () => exchange(core.queue, "", ms, { yields: true }), tolerate("CONNECTED", "connection")],
    (cause) => (cause as WakeCause) || "time",
  );
}

/** Starts the watchdog, and runs the loop for good. */
export function supervise(supervisor: Supervisor, schedule: Schedule, options: SupervisorOptions): void {
  const check = supervisor.check;
  const core = check.core;
  let radioBusy = true;
  /** The driver's start-up has just run, so a check need not run it again. */
  let justStarted = true;

  /** Runs a check, a change of the advertised flag or a sleep. Each promise that waits adds to the peak of memory, so there is only one. */
  function rest(): void {
    const dueAt = check.dueAt;
    const sleeps = SLEEPS && !(STAYS_AWAKE && (supervisor.neverSleeps || supervisor.heldAwake));
    radioBusy = true;
    if (supervisor.beforeRest) supervisor.beforeRest();
    saveChanges(supervisor);
    if (IS_ESP32 && sleeps) writeWakeMarker(supervisor.complain);
    // The sleep should end before this timer does, so that the work is done with the board fully awake.
    arm(supervisor, schedule.untilDue() + SETTLE_MS);
    const ms = IS_ESP32 && sleeps ? schedule.untilWake!() : schedule.untilDue();

    // An ESP32's start-up may have found the module at another baud.
    if (IS_ESP32 && check.passed && !isSafe(check)) distrust(check);
    const untilCheck = Math.ceil((check.dueAt - getTime()) * 1000);
    // An ESP32 checks early, at a wake that it makes anyway.
    const isDue = untilCheck <= (IS_ESP32 && justStarted && !check.failures ? ms : 0);
    // Each wake begins a search for the module. If that is known to be missing, the board does not wait for the search.
    if (IS_ESP32 && sleeps && !isDue && check.failures && core.pin) ESP32.deepSleep(ms * 1000);
    const resting: Promise<WakeCause | void> = isDue
      ? runCheck(check, !justStarted)
      : HAS_URGENT && isFlagStale(check)
        ? showFlag(check, supervisor.complain)
        : SLEEPS && (!STAYS_AWAKE || sleeps)
          ? descend(core, IS_ESP32 ? ms : Math.min(ms, untilCheck), !check.failures)
          : waitAwake(core, Math.min(ms, untilCheck));
    justStarted = false;

    const onRested = (cause?: WakeCause | void): void => {
      radioBusy = false;
      // A link is announced a moment after it has ended the sleep, and to sleep again at once would end the link.
      arm(supervisor, cause === "time" || (!cause && !core.radio.connected) ? 1 : SETTLE_MS);
    };
    resting.then(onRested, (error: RadioError) => {
      // A peer only delays a check.
      if (error.code === "CONNECTED") return onRested();
      // A wiring that cannot wake the board says nothing about the module.
      if (isDue || error.code !== "UNSUPPORTED") conclude(check, false);
      // Without its module the board can still sleep. With such a wiring it cannot, and stays up until work is due.
      if (check.dueAt !== dueAt) onRested();
      radioBusy = false;
      supervisor.complain(error);
    });
  }

  function tick(): void {
    arm(supervisor, schedule.untilDue());
    if (!schedule.work() && !radioBusy && !supervisor.serving) rest();
  }

  function begin(): void {
    tick();
    setTimeout(
      () => {
        radioBusy = false;
        tick();
      },
      IS_ESP32 && !supervisor.woken ? GRACE_MS : 0,
    );
  }

  if (options.watchdog !== false) E.enableWatchdog(WATCHDOG_SECONDS);
  supervisor.fire = tick;
  arm(supervisor, START_MS);
  // An ESP32 does not wait for a module that was dead before this nap, unless its state pin shows life.
  const pin = IS_ESP32 && check.failures && core.options.statePin;
  if (pin && !digitalRead(pin)) {
    core.radio.ready.catch(ignore);
    return begin();
  }
  // Start-up takes the most memory, and may find a link that the driver has not yet announced. So the work waits for it.
  core.radio.ready.then(begin, (error: RadioError) => {
    if (error.code === "NO_MODULE") {
      conclude(check, false);
      supervisor.complain(error);
    }
    begin();
  });
}
