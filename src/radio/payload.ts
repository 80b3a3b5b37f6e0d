import { FILTERS_PAYLOAD, KEEPS_PAYLOAD, READS_STATS, RESTRICTS_LINKS } from "../needs";
import { countDropped } from "../stats";
import { put } from "../uart/ring";
import type { Core } from "./core";
import { announce } from "./events";

/** Gives payload to the program, or keeps it for `read`. */
export function handOver(core: Core, text: string): void {
  if (core.listeners.data) announce(core, "data", text);
  else if (KEEPS_PAYLOAD) countDropped(core.counts, put(core.inbox, text));
}

export function deliver(core: Core, text: string): void {
  if (RESTRICTS_LINKS && core.status.refused) return countDropped(core.counts, text.length);
  if (FILTERS_PAYLOAD && core.filter) text = core.filter(text);
  if (FILTERS_PAYLOAD && !text) return;
  if (READS_STATS) core.counts.received += text.length;
  if (core.tap) core.tap(text);
  else /*@__NOINLINE__*/ handOver(core, text);
}
