// What one script needs of the library. These are the values for the whole driver. For an app the build writes this
// file anew, with literals, and Rollup then drops the code that they switch off.

/** Empty on a computer, where the build runs the checks of options and settings. */
export const FIRMWARE: string = process.env.BOARD || "";
export const IS_ESP32: boolean = FIRMWARE.startsWith("ESP32");
export const IS_LINUX: boolean = FIRMWARE === "LINUX";
export const IS_ORIGINAL: boolean = FIRMWARE === "ESPRUINOBOARD";

/** The program runs from a slot, and can be replaced over the air. */
export const HAS_UPDATES: boolean = false;

/** The Original's Storage has no room for all that a sensor node can do. docs/sensor-node.md says what it lacks. */
export const HAS_ROOM: boolean = !IS_ORIGINAL || HAS_UPDATES;

/** False if the build has checked the options of every `connect` itself. */
export const CHECKS_OPTIONS: boolean = true;

// Whether some `connect` may be given this option.
export const HAS_STATE_PIN: boolean = true;
export const HAS_RESET_PIN: boolean = true;
export const HAS_PASSIVE: boolean = true;
export const HAS_LOSS_SILENCE: boolean = true;

/** Whether some `connect` may be given no `statePin`. */
export const LACKS_STATE_PIN: boolean = true;

/** Whether the script may write a setting, by the `settings` option or by a call. */
export const WRITES_SETTINGS: boolean = true;

/** Whether the `settings` option may restrict who can link, by `pairing` or `whiteList`. */
export const RESTRICTS_LINKS: boolean = true;

/** Whether it may read a radio's `stats`. */
export const READS_STATS: boolean = true;

/** Whether `stats.dropped` includes an estimate of what the firmware has lost. */
export const COUNTS_OVERFLOWS: boolean = true;

/** Whether it may ask for the payload that no listener took, by `read` or `available`, or for the count of what did not fit. */
export const KEEPS_PAYLOAD: boolean = true;

/** Whether it may read or write any setting by its name. */
export const NAMES_SETTINGS: boolean = true;

/** Whether it may read or write `baud`, `parity` or `stopBits`. */
export const NAMES_LINE_SETTING: boolean = true;

/** Whether it may listen for `pio`. */
export const HEARS_PIO: boolean = true;

/** Whether it may write a setting on which the module acts by itself: `role`, `autoStart` or `baud`. `central` does. */
export const WRITES_ROLE: boolean = true;

/** Whether it asks if the module has been reset, as a device does for its health. */
export const COUNTS_RESETS: boolean = true;

/** Whether it may call `advertise`, whose bytes must be set again when the module has restarted. */
export const ADVERTISES: boolean = true;

/** Whether it may make calls that wait their turn. The driver and a device themselves never have more than a few. */
export const MAKES_CALLS: boolean = true;

/** Whether it may close a radio. */
export const CLOSES: boolean = true;

/** Whether it may read or write `notifyPeer`. */
export const NAMES_PEER: boolean = true;

/** Whether its module may be left giving notices: it has no state pin, or names `notify` or `notifyPeer`. */
export const USES_NOTICES: boolean = true;

/** Whether it may use `central`, or write `role`. */
export const MAY_BE_CENTRAL: boolean = true;

/** Whether it may call `scanAdvertisements`. */
export const SCANS_ADVERTISEMENTS: boolean = true;

/** Whether it may give a central's `connect` the UUIDs of a pipe. */
export const OPENS_PIPES: boolean = true;

/** Whether it may give commands whose replies come among the payload, as `gatt` and such a `connect` do. */
export const FILTERS_PAYLOAD: boolean = true;
