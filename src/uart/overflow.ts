// While the program keeps the interpreter busy, the firmware's own buffers can overflow. It then raises a flag, but
// does not say how many bytes it has lost, or from which port.
import { countDropped, type Stats } from "../stats";
import type { Pump } from "./pump";
import type { Receiver } from "./receiver";

/** What the smallest of those buffers holds. */
const KEPT_BYTES = 490;
/** The estimate where nothing more is known: one packet. */
const FEWEST_BYTES = 20;

/**
 * Adds an estimate to `dropped` at each overflow: the bytes that can have come since the last batch, at the pace at
 * which they are sent, less those that were kept. Gives the listener, so that it can be removed from `E`.
 */
export function countOverflows(receiver: Receiver, pump: Pump, stats: Stats): (flags: string[]) => void {
  const onFlags = (flags: string[]): void => {
    if (!flags.includes("FIFO_FULL") && !flags.includes("BUFFER_FULL")) return;
    const busyMs = receiver.takenAt ? (getTime() - receiver.takenAt) * 1000 : 0;
    countDropped(stats, Math.max(FEWEST_BYTES, Math.round(busyMs / pump.msPerByte) - KEPT_BYTES));
    // A flag is reported again only once it has been cleared.
    E.getErrorFlags();
  };
  E.on("errorFlag", onFlags);
  return onFlags;
}
