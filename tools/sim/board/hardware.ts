import { type BoardProfile, findBoard } from "../../../boards/index.js";
import { checkKeys, checkRange } from "../core/checks.js";

export interface BoardOptions extends Partial<BoardProfile> {
  /** A board's name, as `--board` takes it. The default is `esp32`. Any field of its profile can be given too. */
  profile?: string;
  /** Whether USB begins plugged in. The default is true, and an STM32 does not go into deep sleep while it is. */
  usb?: boolean;
  /** Whether `indexOf` matches a needle that the end of the string cuts off, as in 2v29. The default is true. */
  cutOffMatch?: boolean;
  /** Loses what waits beyond 64 bytes, after a poll or a blocking write, as 2v26 to 2v29 do. The default is false. */
  lossyPoll?: boolean;
  /** What `process.version` gives. One after "2v29", such as "2v29.100", lacks that release's faults of the ESP32. */
  version?: string;
  /** The share by which the board's clock and timers run fast, such as 0.04, or slow if it is negative. */
  clockError?: number;
  /** Whether to keep `traffic`. The default is true. */
  traffic?: boolean;
}

/** What the simulator needs to know of a board beyond its profile. */
export interface Chip {
  uarts: number;
  pins: string[];
  /** The LEDs and the button, by their global names. */
  devices: Record<string, string>;
  /** Pins that can end a deep sleep that restarts. */
  wakePins: string[];
  /** Pins that `setWatch` refuses. */
  unwatchablePins: string[];
  /** Pins of one number, such as A5 and B5, have one interrupt line, so only one of them can be watched. */
  sharesWatches?: boolean;
  /** Where Serial1 goes when nothing says otherwise. */
  consolePins?: { tx: string; rx: string };
  /** Two pins can feed one receiver, and the idle one then hides the other. */
  sharesInputs?: boolean;
  /** `Serial.write` blocks beyond this many waiting bytes. */
  transmitQueue: number;
  /** A timer that is due sooner than this prevents deep sleep. */
  shortestSleepMs: number;
  /** An automatic watchdog cuts a deep sleep into slices, and each whole one lasts this much too long. */
  sliceExcessMs?: number;
  /** `wifi` and `bluetooth` come on top, while that radio of the chip's own is on. */
  milliamps: { running: number; idle: number; asleep: number; wifi?: number; bluetooth?: number };
}

function bank(letter: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => letter + index);
}

const stm32: Chip = {
  uarts: 6,
  pins: [...bank("A", 16), ...bank("B", 16), ...bank("C", 16)],
  devices: { LED: "B2", LED1: "B2", LED2: "B12", BTN: "C13", BTN1: "C13" },
  wakePins: [],
  unwatchablePins: [],
  sharesWatches: true,
  consolePins: { tx: "B6", rx: "B7" },
  sharesInputs: true,
  transmitQueue: 128,
  shortestSleepMs: 1,
  milliamps: { running: 35, idle: 12, asleep: 0.03 },
};

const esp32: Chip = {
  uarts: 3,
  pins: bank("D", 40),
  devices: { LED: "D2", LED1: "D2", BTN: "D0", BTN1: "D0" },
  wakePins: [0, 2, 4, 12, 13, 14, 15, 25, 26, 27, 32, 33, 34, 35, 36, 37, 38, 39].map((number) => `D${number}`),
  unwatchablePins: bank("D", 13).slice(6),
  transmitQueue: Infinity,
  shortestSleepMs: Infinity,
  // Its interpreter never lets the processor idle.
  milliamps: { running: 68, idle: 68, asleep: 0.01, wifi: 50, bluetooth: 10 },
};

const CHIPS: Record<string, Chip> = {
  esp32,
  "esp32-c3": {
    ...esp32,
    uarts: 2,
    pins: bank("D", 22),
    wakePins: bank("D", 6),
    unwatchablePins: ["D18", "D19"],
    milliamps: { running: 28, idle: 16, asleep: 0.005, wifi: 65, bluetooth: 10 },
  },
  pico: stm32,
  wifi: stm32,
  original: {
    ...stm32,
    uarts: 5,
    devices: { LED: "A13", LED1: "A13", LED2: "A14", LED3: "A15", BTN: "B12", BTN1: "B12" },
    consolePins: { tx: "A9", rx: "A10" },
    sharesInputs: false,
    shortestSleepMs: 1500,
    sliceExcessMs: 2000,
  },
  linux: {
    ...esp32,
    uarts: 6,
    pins: bank("D", 33),
    devices: {},
    wakePins: [],
    unwatchablePins: [],
    milliamps: { running: 0, idle: 0, asleep: 0 },
  },
};

export function chooseBoard(options: BoardOptions): { profile: BoardProfile; chip: Chip } {
  const base = findBoard(options.profile ?? "esp32");
  const own = ["profile", "usb", "cutOffMatch", "lossyPoll", "version", "clockError", "traffic"];
  checkKeys("board option", options, [...own, ...Object.keys(base)]);
  const changes = Object.entries(options).filter(([key, value]) => !own.includes(key) && value !== undefined);
  const profile = { ...base, ...Object.fromEntries(changes) };
  checkRange("clockError", options.clockError ?? 0, -0.5, 0.5);
  checkRange("pollMs", profile.pollMs, 0);
  checkRange("stackBytes", profile.stackBytes, 0);
  return { profile, chip: CHIPS[base.name] };
}
