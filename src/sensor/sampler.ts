// Takes a reading at each multiple of the interval, and logs it.
import { count } from "../device/health";
import { napSecondsOf, secondsOf } from "../device/options";
import type { Schedule, Supervisor } from "../device/supervisor";
import { failure, refuse } from "../errors";
import { IS_ESP32 } from "../needs";
import { EARLIEST_TIME, LONGEST_VALUES, parseObject } from "../protocol/lines";
import type { Values } from "../protocol/reader";
import { arm, type Timer } from "../timer";
import { now, stampNow } from "./clock";
import type { Log } from "./log";
import type { NodeOptions } from "./options";

/** A sleep lasts this much longer than it must, because to wake a little late is better than to wake twice. */
const MARGIN_MS = 20;

/** @internal */
export interface Sampler extends Schedule {
  /** The seconds between readings. */
  period: number;
  /** The time of the last reading, in seconds. */
  sampledAt: number;
}

/** The milliseconds until the node's time is a multiple of so many seconds. */
export function untilMultiple(log: Log, seconds: number): number {
  return Math.ceil((seconds - (now(log) % seconds)) * 1000) + MARGIN_MS;
}

function logValues(log: Log, values: Values | undefined): void {
  const json = "" + JSON.stringify(values);
  // Espruino writes an object that refers to itself as text that no reader can parse.
  if (json.length > LONGEST_VALUES || !parseObject(json))
    refuse("a reading", "an object, " + LONGEST_VALUES + " bytes at most");
  log.append(stampNow(log), json);
}

/** @param onSampled Is called after each reading, whether or not it could be logged. */
export function createSampler(log: Log, supervisor: Supervisor, options: NodeOptions, onSampled: () => void): Sampler {
  const timeoutMs = secondsOf(options, "timeoutSeconds", 10) * 1000;
  const longestNap = IS_ESP32 ? napSecondsOf(options) : 0;
  if (typeof options.read !== "function") refuse("read", "a function");
  /** Runs for as long as a reading is being taken. */
  let patience: Timer | undefined;

  function finish(values?: Values, error?: unknown): void {
    arm(patience!);
    patience = undefined;
    try {
      if (!error) logValues(log, values);
    } catch (thrown) {
      error = thrown;
    }
    arm(supervisor, 1);
    onSampled();
    if (error && supervisor.health) count(supervisor.health, "failed");
    if (error) supervisor.complain(error);
    else if (options.onLogged) options.onLogged(log.newest);
  }

  /** Each promise that waits here adds to the peak of memory while `read` uses the radio, so there are few. */
  function takeReading(): void {
    const timer: Timer = (patience = { fire: () => finish({}, failure("TIMEOUT", "read() took too long")) });
    const finishInTime = (values?: Values, error?: unknown): void => {
      if (timer.running) finish(values, error);
    };
    arm(timer, timeoutMs);
    Promise.resolve(log.newest + 1)
      .then((sequence) => options.read(sequence, sampler.period))
      .then(finishInTime, (error) => finishInTime(undefined, error));
  }

  const sampler: Sampler = {
    period: secondsOf(options, "intervalSeconds", 60),
    // Every start but a wake takes a reading at once, because the power may not last until the next one is due.
    sampledAt:
      IS_ESP32 && supervisor.woken ? log.newestStamp + (log.newestStamp < EARLIEST_TIME ? log.clockOffset : 0) : -1,
    work() {
      const time = now(log);
      if (!patience && Math.floor(time / sampler.period) !== Math.floor(sampler.sampledAt / sampler.period)) {
        sampler.sampledAt = time;
        takeReading();
      }
      return !!patience;
    },
    untilDue: () => untilMultiple(log, sampler.period),
    untilWake: () => Math.min(sampler.untilDue(), untilMultiple(log, Math.min(longestNap, sampler.period))),
  };
  return sampler;
}
