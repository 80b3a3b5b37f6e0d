// Takes a reading at each multiple of the interval, and logs it.
import { runWithin } from "../device/deadline";
import { HAS_SESSIONS, HAS_URGENT, READS_NOW } from "../device/given";
import { count } from "../device/health";
import { napSecondsOf, secondsOf, TIMEOUT_SECONDS } from "../device/options";
import type { Schedule, Supervisor } from "../device/supervisor";
import { refuse } from "../errors";
import { IS_ESP32 } from "../needs";
import { LONGEST_VALUES, parseObject } from "../protocol/lines";
import type { Values } from "../protocol/reader";
import { arm } from "../timer";
import { dateOf, now, rateOf, stampNow } from "./clock";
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
  /** Begins a reading unless one is in progress, and says whether it did. `onSafe` is called if it gets logged. */
  take?(onSafe?: () => void): boolean;
  /** Whether other work keeps the node from resting. */
  holdsUp?(): boolean;
}

/** The milliseconds, by the board's clock, until the node's time is a multiple of so many seconds. */
export function untilMultiple(log: Log, seconds: number): number {
  return Math.ceil(((seconds - (now(log) % seconds)) * 1000) / rateOf(log)) + MARGIN_MS;
}

function logValues(log: Log, values: Values | undefined): void {
  const json = "" + JSON.stringify(values);
  // Espruino writes an object that refers to itself as text that no reader can parse.
  if (json.length > LONGEST_VALUES || !parseObject(json))
    refuse("a reading", "an object, " + LONGEST_VALUES + " bytes at most");
  log.append(Math.floor(stampNow()), json);
}

/** @param onSampled Is called after each reading, whether or not it could be logged. */
export function createSampler(log: Log, supervisor: Supervisor, options: NodeOptions, onSampled: () => void): Sampler {
  const timeoutMs = secondsOf(options, "timeoutSeconds", TIMEOUT_SECONDS) * 1000;
  const longestNap = IS_ESP32 ? napSecondsOf(options) : 0;
  if (typeof options.read !== "function") refuse("read", "a function");
  let isReading = false;
  let afterLogging: (() => void) | undefined;

  function finish(error: unknown, values?: Values): void {
    isReading = false;
    try {
      if (!error) logValues(log, values);
    } catch (thrown) {
      error = thrown;
    }
    arm(supervisor, 1);
    onSampled();
    if (error && supervisor.health) count(supervisor.health, "failed");
    if (error) return supervisor.complain(error);
    if (HAS_URGENT && afterLogging) afterLogging();
    if (options.onLogged) options.onLogged(log.newest);
  }

  function takeReading(onSafe?: () => void): void {
    isReading = true;
    if (HAS_URGENT) afterLogging = onSafe;
    runWithin(() => options.read(log.newest + 1, sampler.period), "read()", timeoutMs, finish);
  }

  const sampler: Sampler = {
    period: secondsOf(options, "intervalSeconds", 60),
    // Every start but a wake takes a reading at once, because the power may not last until the next one is due.
    // A stamp is rounded down, so the reading may have been taken almost a second after it.
    sampledAt: IS_ESP32 && supervisor.woken ? dateOf(log, log.newestStamp + 0.999) : -1,
    work() {
      const time = now(log);
      if (!isReading && Math.floor(time / sampler.period) !== Math.floor(sampler.sampledAt / sampler.period)) {
        sampler.sampledAt = time;
        takeReading();
      }
      return isReading || ((HAS_SESSIONS || READS_NOW) && sampler.holdsUp!());
    },
    untilDue: () => untilMultiple(log, sampler.period),
    untilWake: () => Math.min(sampler.untilDue(), untilMultiple(log, Math.min(longestNap, sampler.period))),
  };
  if (READS_NOW)
    sampler.take = (onSafe) => {
      if (isReading) return false;
      takeReading(onSafe);
      return true;
    };
  return sampler;
}
