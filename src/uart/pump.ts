import type { Stats } from "../stats";
import { arm, type Timer } from "../timer";
import { peek, type Ring, skip } from "./ring";

/** Small enough for the module's buffer, and for the board's, so that `Serial.write` never blocks. */
const SLICE_BYTES = 32;

/** A late timer is made up for by sending the next slice sooner, but by no more than this. */
const CATCH_UP_MS = 32;

/**
 * Moves bytes from a ring to a port, a slice at a time, no faster than a given pace.
 * @internal
 */
export interface Pump {
  msPerByte: number;
  /** To be called when the ring has got more bytes. */
  prime(): void;
  /** Lets bytes flow after `ms`, or else as soon as the present event has been dealt with. */
  flow(ms?: number): void;
  halt(): void;
}

/**
 * @param forbidden Matches a start that no burst may have. Its first byte then goes alone, followed by a pause.
 * @param pauseMs A pause long enough for the other end to see two bursts.
 * @param onEmpty Called when the last waiting byte has had its time on the wire.
 */
export function createPump(
  port: Serial,
  ring: Ring,
  stats: Stats,
  forbidden: RegExp,
  pauseMs: number,
  onEmpty: () => void,
): Pump {
  let flowing = false;
  /** When the next slice may go, in milliseconds. It is infinite from the end of one run of slices to the next. */
  let due = Infinity;

  // This runs only while bytes may flow, because `halt` stops the timer.
  const sendNext = (): void => {
    if (ring.used) {
      let slice = peek(ring, SLICE_BYTES);
      const now = getTime() * 1000;
      // The upper bound also holds when the program sets the clock back.
      due = E.clip(due, now - CATCH_UP_MS, now);
      if (forbidden.test(slice)) {
        slice = slice[0];
        due += CATCH_UP_MS + pauseMs;
      }
      port.write(slice);
      due += slice.length * pump.msPerByte;
      arm(timer, Math.max(due - now, 0.1));
      skip(ring, slice.length);
      stats.sent += slice.length;
    } else if (due < Infinity) {
      due = Infinity;
      onEmpty();
    }
  };
  const timer: Timer = { fire: sendNext };

  const pump: Pump = {
    msPerByte: 1,
    prime: () => {
      if (flowing && !timer.running) sendNext();
    },
    flow: (ms) => {
      flowing = true;
      arm(timer, ms || 1);
    },
    halt: () => {
      flowing = false;
      arm(timer);
    },
  };
  return pump;
}

/** @inline */
export function setPace(pump: Pump, msPerByte: number): void {
  pump.msPerByte = msPerByte;
}
