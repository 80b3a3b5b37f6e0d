import { retry, timeOut } from "../at/channel";
import { lacks, LATENCY_MS, REPLY_MS } from "../at/dialect";
import { exchange } from "../at/queue";
import { type Next, orElse, type Step } from "../at/steps";
import { ADVERTISES, HAS_RESET_PIN, LACKS_STATE_PIN } from "../needs";
import type { Core } from "./core";
import { readvertise } from "./resets";
import { pulseReset } from "./search";
import { dispatch, Event, holdPayload, isLinked, releasePayload } from "./state";
import { GREETING } from "./transmit";

/** Lets time pass, but no longer than the link lasts. */
export function pauseInLink(core: Core, ms: number): void {
  exchange(core.queue, "", ms + core.quietMs, { pattern: "OK.LOST" });
}

/** Ends the link once `stats.sent` has reached `lastByte`. */
export function endLink(core: Core, lastByte: number): Next<Core> {
  const link = core.status.linksEnded;
  const command = core.dialect.hangUp;
  /** Runs a step only while this link lasts. Afterwards it gives a reply instead, so that nothing is tried again. */
  const whileLinked =
    (step: Step<Core>): Step<Core> =>
    () =>
      core.status.linksEnded === link ? step : "over";

  const flush: Step<Core> = whileLinked(() => {
    const left = Math.min(core.outbox.used, lastByte - core.counts.sent);
    if (left > 0) return [() => pauseInLink(core, left * core.pump.msPerByte), flush];
    holdPayload(core);
    // The module must empty its own buffer, and see the command as a burst of its own.
    pauseInLink(core, LATENCY_MS);
  });
  const say = whileLinked(() => exchange(core.queue, command, REPLY_MS, { pattern: GREETING }));
  const giveUp = whileLinked(() => {
    if (HAS_RESET_PIN && core.options.resetPin) return ADVERTISES ? [pulseReset, readvertise] : pulseReset;
    if (!LACKS_STATE_PIN || core.pin || !command) releasePayload(core);
    else {
      // With no pin to say otherwise, silence means that the module is gone, and its link with it.
      dispatch(core, Event.Missing);
      dispatch(core, Event.LinkEnded);
    }
    return command ? timeOut(core, command) : lacks(core, "a way to disconnect without resetPin");
  });

  return [
    flush,
    () => (command ? retry(say, say) : ""),
    orElse(giveUp),
    whileLinked(() => dispatch(core, Event.LinkEnded)),
  ];
}

/** Sends the bytes that have been written so far, then ends the link, if there is one. */
export function hangUp(core: Core): Step<Core> {
  const lastByte = core.counts.sent + core.outbox.used;
  return () => (isLinked(core) ? endLink(core, lastByte) : undefined);
}
