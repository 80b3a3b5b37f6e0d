// When to dial a node that naps. A link that waits for its wake keeps its module up, at twenty times the node's own
// current, so a reader dials just before a wake. All times are seconds on the reader's clock.
import type { Health } from "./reader.js";

/** To make a link can take this long. */
const DIAL_SECONDS = 3;
/** A visit costs about as much as a nap, so they are this many naps apart, or more. */
const NAPS_BETWEEN = 2.5;
/** How far two clocks are first taken to drift apart, and at most. */
const USUAL_DRIFT = 0.01;
const MOST_DRIFT = 0.08;

/** @internal */
export interface Naps {
  heardAt: number;
  wakeAt: number;
  period: number;
  drift: number;
}

/**
 * What a node's health says of its naps, if it takes any.
 * @param waited How long the node took to answer.
 */
export function napsOf(health: Health, now: number, waited: number, before?: Naps): Naps | undefined {
  const period = health.napSeconds!;
  if (!(period >= 1 && health.wakeSeconds! >= 0)) return;
  // So long a wait means that the node woke before the link was there.
  const missed = before && waited > 2 * leadOf(before, now) + DIAL_SECONDS;
  const drift = before ? Math.min(before.drift * (missed ? 2 : 1), MOST_DRIFT) : USUAL_DRIFT;
  return { heardAt: now, wakeAt: now + health.wakeSeconds!, period, drift };
}

function leadOf(naps: Naps, wakeAt: number): number {
  return Math.min(DIAL_SECONDS + naps.drift * (wakeAt - naps.heardAt), naps.period / 2);
}

/** How long to wait before dialling, or nothing if it is too soon for another visit. */
export function untilDial(naps: Naps, now: number): number | undefined {
  const earliest = now + leadOf(naps, now + naps.period);
  const wakeAt = naps.wakeAt + naps.period * Math.ceil((earliest - naps.wakeAt) / naps.period);
  if (wakeAt - naps.heardAt >= NAPS_BETWEEN * naps.period) return wakeAt - leadOf(naps, wakeAt) - now;
}
