// Answers a reader that asks for the node's health, or for another interval.
import { reportHealth } from "../device/health";
import { DAY_SECONDS, napSecondsOf } from "../device/options";
import { saveChanges, type Supervisor } from "../device/supervisor";
import { IS_ESP32 } from "../needs";
import type { Health } from "../protocol/reader";
import { arm } from "../timer";
import { now } from "./clock";
import type { Log } from "./log";
import type { NodeOptions } from "./options";
import { type Sampler, untilMultiple } from "./sampler";

/** Gives a function that takes the interval that a reader asks for, or 0, and gives the node's health. */
export function createStatus(
  log: Log,
  supervisor: Supervisor,
  sampler: Sampler,
  options: NodeOptions,
): (asked: number) => Health {
  const kept = log.kept;
  const configured = sampler.period;
  // What a reader has asked for holds until the app itself is given another interval.
  if (kept.interval && kept.interval[1] === configured) sampler.period = kept.interval[0];
  else kept.interval = undefined;

  return (asked) => {
    if (asked >= 1 && asked <= DAY_SECONDS && asked !== sampler.period && supervisor.check.access.restricts) {
      kept.interval = [(sampler.period = asked), configured];
      sampler.sampledAt = now(log);
      log.unsaved = true;
      arm(supervisor, 1);
    }
    // The date, which the same request has brought, should outlast a power cut during this visit.
    saveChanges(supervisor);
    const health = reportHealth(log, { intervalSeconds: sampler.period, failedReadings: kept.failed || 0 });
    if (IS_ESP32) {
      health.napSeconds = Math.min(napSecondsOf(options), sampler.period);
      health.wakeSeconds = Math.round(untilMultiple(log, health.napSeconds) / 1000);
    }
    return health;
  };
}
