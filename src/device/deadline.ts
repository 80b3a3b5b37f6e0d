import { failure } from "../errors";
import { arm, type Timer } from "../timer";

/**
 * Runs one of the app's functions from the event loop, and calls `onDone` once: with its value, or with an error if it
 * throws or takes too long. It takes a callback because each promise that waits adds to the peak of memory.
 * @param what Names the function in the error for a time-out.
 */
export function runWithin<Value>(
  work: () => Value | Promise<Value>,
  what: string,
  ms: number,
  onDone: (error: unknown, value?: Value) => void,
): void {
  const patience: Timer = { fire: () => onDone(failure("TIMEOUT", what + " took too long")) };
  const finish = (error: unknown, value?: Value): void => {
    if (!patience.running) return;
    arm(patience);
    onDone(error, value);
  };
  arm(patience, ms);
  Promise.resolve()
    .then(work)
    .then(
      (value) => finish(undefined, value),
      (error) => finish(error || what + " failed"),
    );
}
