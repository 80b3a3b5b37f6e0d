import { failure, refuse } from "../errors";
import { arm, type Timer } from "../timer";
import { stampNow } from "./clock";
import { LONGEST_VALUES, parseObject } from "../protocol/lines";
import type { Log } from "./log";
import type { Values } from "../protocol/reader";

export type Read = (sequence: number) => Values | Promise<Values>;

function logValues(log: Log, values: Values | undefined): void {
  const json = "" + JSON.stringify(values);
  // Espruino writes an object that refers to itself as text that no reader can parse.
  if (json.length > LONGEST_VALUES || !parseObject(json))
    refuse("a reading", "an object, " + LONGEST_VALUES + " bytes at most");
  log.append(stampNow(log), json);
}

/**
 * Calls `read`, logs what it gives, and calls `onDone` once, with an error if that failed or took too long.
 * It takes a callback because each promise that waits here adds to the peak of memory while `read` uses the radio.
 */
export function takeReading(log: Log, read: Read, timeoutMs: number, onDone: (error: unknown) => void): void {
  const finish = (values?: Values, error?: unknown): void => {
    arm(patience);
    try {
      if (!error) logValues(log, values);
    } catch (thrown) {
      error = thrown;
    }
    onDone(error);
  };
  const patience: Timer = { fire: () => finish({}, failure("TIMEOUT", "read() took too long")) };
  const finishInTime = (values?: Values, error?: unknown): void => {
    if (patience.running) finish(values, error);
  };
  arm(patience, timeoutMs);
  Promise.resolve(log.newest + 1)
    .then(read)
    .then(finishInTime, (error) => finishInTime(undefined, error));
}
