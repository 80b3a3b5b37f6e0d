// The firmware feeds the chip's watchdog whenever the script is idle, and a script without memory is idle. So this is a
// second watchdog: a timer whose function is built in, and so needs no memory, and which only a working script puts off.
import { ignore } from "../flow";
import { IS_ESP32 } from "../needs";
import type { Supervisor } from "./supervisor";

/**
 * The firmware cuts a sleep of more than half the chip's watchdog's time into slices. An Original lengthens each slice by 2 s,
 * and a Pico oversleeps its watchdog if the last one is very short. A timer that is sooner prevents both.
 */
const FEED_MS = 12800;
/** A script that has run out of memory is restarted after this long. */
const STARVED_SECONDS = 60;
/** Each start writes to flash, so one such restart is at least this long after another. */
const REPEAT_SECONDS = 1800;

/** For a board that has no room for `watchMemory`, whose own timer does this too. */
export function keepSleepsShort(): void {
  setInterval(ignore, FEED_MS);
}

export function measureMemory(supervisor: Supervisor): void {
  const least = supervisor.leastFree || Infinity;
  // To collect the garbage takes five times as long as to count, so it is done only if there may be a new low.
  if (process.memory(false).free < least) supervisor.leastFree = Math.min(process.memory().free, least);
}

export function watchMemory(supervisor: Supervisor): void {
  const isRepeat = supervisor.check.journal.kept.cause === (IS_ESP32 ? "crash" : "memory");
  const notBefore = isRepeat ? getTime() + REPEAT_SECONDS : 0;
  const delayMs = () => Math.max(STARVED_SECONDS, notBefore - getTime()) * 1000;
  setInterval(() => {
    // This takes more memory than the listener below, so one of the two notices every shortage.
    // During a link the blocks are only counted, because to collect the garbage would hold up a call.
    if (supervisor.serving) process.memory(false);
    else measureMemory(supervisor);
    if (!supervisor.hasRunOut) changeInterval(restart, delayMs());
  }, FEED_MS);
  // With no block left the firmware loses its oldest timer, which frees enough for the rest. So this one comes second.
  const restart = setInterval(E.reboot, delayMs());
  // The firmware makes this object on first use, and crashes if there is no memory for it. The call keeps it in the build.
  E.CRC32(typeof Error.prototype);
  // The memory may be free again afterwards, but the firmware has dropped the listener or the timer that was running.
  E.on("errorFlag", (flags) => {
    if (flags.includes("MEMORY")) supervisor.hasRunOut = true;
  });
}
