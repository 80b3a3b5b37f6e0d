// Which options an app may give to `startDevice`, `startNode` or `startCollector`. For an app the build writes this file anew, with
// literals, and Rollup then drops the parts that they switch off.

/** The app is a node. */
export const HAS_LOG: boolean = true;
export const HAS_KEY: boolean = true;
/** `controls` or `commands`. */
export const HAS_CONTROLS: boolean = true;
export const HAS_COMMANDS: boolean = true;
/** It may have a switch or a select. */
export const HAS_CHOICES: boolean = true;
/** A key, controls or commands. A client can then open a session. */
export const HAS_SESSIONS: boolean = true;
/** This is false if the build has checked the controls, the key, the time-out and the names of a device's options itself. */
export const CHECKS_CONTROLS: boolean = true;
export const HAS_PASSKEY: boolean = true;
export const HAS_READERS: boolean = true;
/** The build cannot see the names of a node's options. */
export const HIDES_OPTIONS: boolean = true;
/** `passkey`, `readers` or `advertisingInterval`. */
export const HAS_GUARD_SETTINGS: boolean = true;
/** The app is a node, or a device with `sleep`. */
export const SLEEPS: boolean = true;
/** The app is a device, or a node that calls `stayAwake`. */
export const STAYS_AWAKE: boolean = true;
/** It may call `stayAwake`. */
export const HOLDS_AWAKE: boolean = true;
/** It may call `changed`. */
export const REPORTS_CHANGES: boolean = true;
/** One of its controls may have `restore`. */
export const RESTORES: boolean = true;
/** It may call `readNow`. */
export const READS_NOW: boolean = true;
/** It may give `urgent` to `readNow` or `changed`. */
export const HAS_URGENT: boolean = true;
/** It may give `key` to `startCollector`. */
export const COLLECTS_SIGNED: boolean = true;
