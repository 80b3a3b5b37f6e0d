import type { Clock } from "../../client/clock.js";
import type { Adapter, Say } from "../hardware/adapter.js";
import type { Settings } from "./configuration.js";

/** All that a gateway is given. It cannot tell real nodes from simulated ones. */
export interface Run {
  /** It times everything on the radio's side. */
  clock: Clock;
  adapter: Adapter;
  settings: Settings;
  /** Ends after one round, which fails unless every node was read. */
  once?: boolean;
  stop: AbortSignal;
  say: Say;
}

/** The date as the database keeps it, in whole seconds since 1970. */
export const dateOf = ({ clock }: Run): number => Math.floor(clock.date());
