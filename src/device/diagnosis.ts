// What a device knows of why it failed: the cause of its last restart, the place of its last error, and its build.
import { FIRMWARE, HAS_UPDATES, IS_ESP32, IS_LINUX, IS_ORIGINAL } from "../needs";
import { checksum } from "../protocol/lines";
import type { Health, RestartCause } from "../protocol/reader";
import { Word } from "../protocol/slots";
import { saveChanges, type Supervisor } from "./supervisor";
import { running, wordOf } from "./updates/slots";
import { measureMemory } from "./watchdog";

/** The top byte of an STM32's register RCC_CSR, and its flags. They add up from reset to reset, until they are cleared. */
const RESET_FLAGS = IS_ORIGINAL ? 0x40021027 : 0x40023877;
const CLEAR = 1;
const BY_POWER = 8;
const BY_SOFTWARE = 16;
const BY_WATCHDOG = 32;

/** An ESP32's register RTC_CNTL_RESET_STATE, whose low bits hold the cause of the last reset. */
const RESET_STATE = FIRMWARE.includes("C3") ? 0x60008038 : 0x3ff48034;
const POWER_ON = 1;
const BROWN_OUT = 15;

const EXCERPT_LETTERS = 12;

/** @param wasStopped The last script was ended on purpose, by `reset()`, `load()` or `E.reboot()`. */
function takeRestartCause(wasStopped: boolean): RestartCause | undefined {
  if (IS_LINUX) return;
  if (IS_ESP32) {
    // The register outlives `load()`, and its watchdog restarts the chip just as a script does.
    const state = peek32(RESET_STATE) & 63;
    return wasStopped ? "software" : state === POWER_ON || state === BROWN_OUT ? "power" : "crash";
  }
  const flags = peek8(RESET_FLAGS);
  poke8(RESET_FLAGS, CLEAR);
  if (flags & BY_WATCHDOG) return "watchdog";
  if (flags & BY_POWER) return "power";
  // A script without memory cannot write down why it restarts. So that is the one restart by software with no such word.
  return wasStopped ? "software" : flags & BY_SOFTWARE ? "memory" : "pin";
}

/** Records why this script was started. If it is ended on purpose, it says so by taking that out of the journal. */
export function watchEndings(supervisor: Supervisor): void {
  const journal = supervisor.check.journal;
  if (!supervisor.woken) journal.kept.cause = takeRestartCause(!journal.kept.cause);
  E.on("kill", () => {
    if (supervisor.hasRunOut) return;
    journal.kept.cause = undefined;
    journal.unsaved = true;
    saveChanges(supervisor, true);
  });
}

/** Names the script that is running. `hm10 build` and `hm10 flash` print the same. */
export function buildId(): string {
  if (HAS_UPDATES) return checksum(() => wordOf(running, Word.Crc), "");
  return checksum(E.CRC32, require("Storage").read(".bootcde") || "");
}

/** Gives `build:line:column`. The build is named because the error may be read after another has been flashed. */
export function positionOf(error: unknown): string | undefined {
  const pattern = HAS_UPDATES ? /(:\d+:\d+)\)*\n([^\n]*)/ : /bootcde(:\d+:\d+)/;
  const found = pattern.exec("" + (error && (error as Error).stack));
  // In a slot the column counts from the start of a function, and some letters of the code below it tell which one.
  return found
    ? buildId() + found[1] + (HAS_UPDATES ? "~" + found[2].replace(/\W/g, "").substr(0, EXCERPT_LETTERS) : "")
    : undefined;
}

/** The members of the health that do not fit one line together with the counts. */
export function reportDetails(supervisor: Supervisor): Health {
  const kept = supervisor.check.journal.kept;
  measureMemory(supervisor);
  return {
    restartCause: kept.cause,
    errorMessage: kept.error,
    errorAt: kept.at,
    leastFreeBlocks: supervisor.leastFree,
    build: buildId(),
  };
}
