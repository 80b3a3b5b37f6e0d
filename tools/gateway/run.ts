import type { Clock } from "../../client/clock.js";
import type { Adapter, Say } from "../hardware/adapter.js";
import type { Settings } from "./configuration.js";

/** All that a gateway is given. It cannot tell real nodes from simulated ones. */
export interface Run {
  /** It times everything on the radio's side. */
  clock: Clock;
  adapter: Adapter;
  settings: Settings;
  /** The devices' key. It is apart from the settings, so that nothing prints or stores it with them. */
  key?: string;
  /** Ends after one round, which fails unless every node was read. */
  once?: boolean;
  stop: AbortSignal;
  say: Say;
}

/** What a line of the log calls a node. */
export const titleOf = ({ settings }: Run, node: string, advertised?: string): string =>
  [node, settings.names.get(node) ?? advertised].filter(Boolean).join(" ");

/** The date as the database keeps it, in whole seconds since 1970. */
export const dateOf = ({ clock }: Run): number => Math.floor(clock.date());
