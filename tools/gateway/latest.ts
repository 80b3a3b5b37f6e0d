import type { Reading } from "../../src/protocol/reader.js";

export interface LatestValue {
  /** Missing while the value has only ever been `null`. */
  type?: "number" | "boolean" | "text";
  value: unknown;
  time: number | null;
}

/** The newest of each value that a node has logged. A reading need not hold them all. */
export interface Latest {
  /** That of the newest reading. */
  time: number | null;
  values: Record<string, LatestValue>;
}

export const NO_READINGS: Latest = { time: null, values: {} };

function typeOf(value: unknown, earlier: LatestValue["type"]): LatestValue["type"] {
  const type = typeof value;
  if (type === "number" || type === "boolean") return type;
  // A word such as "error" in place of a number must not cost a sensor its unit and its statistics.
  return value === null || earlier === "number" ? earlier : "text";
}

export function withReading(latest: Latest, reading: Reading, now: number): Latest {
  // A node's clock may have run ahead since it was last set.
  const time = reading.time === null ? null : Math.min(reading.time, now);
  const values = new Map(Object.entries(latest.values));
  for (const [name, value] of Object.entries(reading.values))
    values.set(name, { type: typeOf(value, values.get(name)?.type), value, time });
  return { time, values: Object.fromEntries(values) };
}
