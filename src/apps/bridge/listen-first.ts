import { exchange } from "../../at/queue";
import { coreOf } from "../../radio/radio";
import { RESTART_MS } from "../../radio/search";
import type { Radio } from "../../radio/types";

/** The time in which a central that is already dialling finds a module that has begun to advertise. */
const LINKING_MS = 500;

/**
 * Holds start-up back until the module has booted. A peer that has been dialling through a power cut links at that moment,
 * and would get start-up's commands as data. Only a cached configuration lets such a link run without start-up.
 */
export function listenFirst(radio: Radio): void {
  const core = coreOf(radio);
  if (core.versionText) exchange(core.queue, "", RESTART_MS + LINKING_MS, {});
}
