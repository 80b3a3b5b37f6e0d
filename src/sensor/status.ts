// Answers a reader that asks for the node's health, or for another interval.
import { reportDetails } from "../device/diagnosis";
import { HAS_KEY, HOLDS_AWAKE } from "../device/given";
import { reportHealth } from "../device/health";
import { DAY_SECONDS, napSecondsOf } from "../device/options";
import { saveChanges, type Supervisor } from "../device/supervisor";
import { IS_ESP32 } from "../needs";
import type { Fields } from "../protocol/lines";
import type { Health } from "../protocol/reader";
import { arm } from "../timer";
import { now, rateOf } from "./clock";
import type { Log } from "./log";
import type { NodeOptions } from "./options";
import { type Sampler, untilMultiple } from "./sampler";

export function reportCounts(log: Log, sampler: Sampler): Health {
  return reportHealth(log, { intervalSeconds: sampler.period, failedReadings: log.kept.failed || 0 });
}

/** Gives a function that takes the interval that a reader asks for, or 0, and gives the lines of the node's health. */
export function createStatus(
  log: Log,
  supervisor: Supervisor,
  sampler: Sampler,
  options: NodeOptions,
): (asked: number) => Fields[] {
  const kept = log.kept;
  const configured = sampler.period;
  // What a reader has asked for holds until the app itself is given another interval.
  if (kept.interval && kept.interval[1] === configured) sampler.period = kept.interval[0];
  else kept.interval = undefined;

  return (asked) => {
    const isTrusted = supervisor.check.access.restricts || (HAS_KEY && options.key);
    if (asked >= 1 && asked <= DAY_SECONDS && asked !== sampler.period && isTrusted) {
      kept.interval = [(sampler.period = asked), configured];
      sampler.sampledAt = now(log);
      log.unsaved = true;
      arm(supervisor, 1);
    }
    // The date, which the same request has brought, should outlast a power cut during this visit.
    saveChanges(supervisor);
    const health = reportCounts(log, sampler);
    if (IS_ESP32 && !(HOLDS_AWAKE && supervisor.heldAwake)) {
      health.napSeconds = Math.min(napSecondsOf(options), sampler.period);
      health.wakeSeconds = Math.round((untilMultiple(log, health.napSeconds) * rateOf(log)) / 1000);
    }
    return [
      ["DETAILS", JSON.stringify(reportDetails(supervisor))],
      ["HEALTH", JSON.stringify(health)],
    ];
  };
}
