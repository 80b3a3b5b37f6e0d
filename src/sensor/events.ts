// Takes the readings that an app asks for between the scheduled ones. A contact that chatters must not fill the log or
// wear the flash, so their rate is limited. A call that comes too soon is put off, so the last state is always logged.
import { HAS_URGENT } from "../device/given";
import { endRest, type Supervisor } from "../device/supervisor";
import { isFlagStale, type Urgency } from "../device/urgent";
import { IS_ESP32 } from "../needs";
import { arm, type Timer } from "../timer";
import type { Log } from "./log";
import type { Sampler } from "./sampler";

const APART_SECONDS = 1;
/** After a quiet time so many readings are taken as they come. From then on there is one in each `COST_SECONDS`. */
const BURST = 20;
const COST_SECONDS = 300;
/** How often to look whether another reading has ended. */
const BUSY_MS = 50;

/**
 * As a timer, it runs for as long as a reading has been asked for and not begun.
 * @internal
 */
export interface Events extends Timer {
  request(options?: Urgency): void;
}

export function createEvents(log: Log, supervisor: Supervisor, sampler: Sampler): Events {
  /** When the cost of the readings so far will have been paid off, and when the next may be taken. */
  let paidAt = 0;
  let allowedAt = 0;
  let isUrgent = false;

  function markUrgent(): void {
    log.kept.urgent = log.newest;
    log.unsaved = true;
    if (isFlagStale(supervisor.check)) endRest(supervisor);
  }

  const events: Events = {
    request(options) {
      if (HAS_URGENT && options && options.urgent) isUrgent = true;
      if (events.running) return;
      arm(events, Math.max(1, (allowedAt - getTime()) * 1000));
      // An ESP32 that is about to sleep would forget the request.
      if (IS_ESP32) endRest(supervisor);
    },
    fire() {
      if (!sampler.take!(HAS_URGENT && isUrgent ? markUrgent : undefined)) return arm(events, BUSY_MS);
      isUrgent = false;
      paidAt = Math.max(paidAt, getTime()) + COST_SECONDS;
      allowedAt = Math.max(getTime() + APART_SECONDS, paidAt - (BURST - 1) * COST_SECONDS);
    },
  };
  return events;
}
