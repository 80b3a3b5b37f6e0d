// `espruino-hm10/board`: made anew by each build, from the board's profile, the flags and the configuration file.
import type { connect } from "espruino-hm10";

/** The UART that the module is wired to. */
export const port: Serial;
/** The pins, baud and settings to pass to `connect`. */
export const options: NonNullable<Parameters<typeof connect>[1]>;
/** The app's own values: `app` in the configuration file. Those from `--app` are text. */
export const config: Untyped;
/** 32 hex digits: `HM10_KEY`, or else the file `hm10.key`. An app that imports it does not build without one. */
export const key: string;

/** The value of `--board`. */
export const name: string;
/** The port on which the computer reaches the JavaScript console, and its baud. */
export const consolePort: Serial;
export const consoleBaud: number;
/** How long the firmware may hold received bytes before a script sees them. */
export const pollMs: number;
export const storageBytes: number;
/** The smallest part of Storage that can be erased. */
export const pageBytes: number;
/** The largest script that the build accepts. */
export const scriptBytes: number;
/** `resume` keeps RAM through deep sleep, `restart` runs the script anew, `none` only idles. */
export const sleep: "resume" | "restart" | "none";
