import { checkWhole } from "../errors";
import type { SettingValue } from "../index";

export const DAY_SECONDS = 86400;
export const TIMEOUT_SECONDS = 10;
/** The most that an ESP32 takes. */
const LONGEST_NAP_SECONDS = 2100;

/** What every app that is left alone can be given. */
export interface SupervisorOptions {
  /** How long one of the app's own functions may take. 10 by default. */
  timeoutSeconds?: number;
  /** ESP32 only: the longest sleep, and so the longest that a peer waits for an answer. 30 by default. */
  napSeconds?: number;
  /** Six digits. Nobody is served until the module has been set to ask for them. */
  passkey?: string;
  /** Up to three addresses: only these may link. An empty list lets anyone again. Not in an Original's node. */
  readers?: string[];
  /** Like the setting, but left out where the module lacks it. 1285 saves most of its current. Not in an Original's node. */
  advertisingInterval?: SettingValue<"advertisingInterval">;
  /** Restarts a board whose script has been stuck for 26 s. True by default. */
  watchdog?: boolean;
  /** Gets every failure, after which the device carries on. `print` by default. */
  onError?(error: unknown): void;
}

/** Gives an option that is a number of seconds, or else its default. */
export function secondsOf<Name extends string>(options: { [Key in Name]?: number }, name: Name, usual: number): number {
  return checkWhole(options[name] ?? usual, name, 1, DAY_SECONDS);
}

export function napSecondsOf(options: SupervisorOptions): number {
  return Math.min(secondsOf(options, "napSeconds", 30), LONGEST_NAP_SECONDS);
}
