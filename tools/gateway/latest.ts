// The newest of each value that a node logs. A reading need not hold them all.
import type { Reading } from "../../src/protocol/reader.js";
import { DAY_SECONDS } from "../build/ready/sensor-node.js";

/** A node has no more values than this. Beyond it, those that have been missing longest give way. */
export const MOST_VALUES = 64;
/** A value is forgotten once the node has logged for so long without it. */
const EXPIRY_SECONDS = 7 * DAY_SECONDS;

export interface LatestValue {
  /** Missing while the value has only ever been `null`. */
  type?: "number" | "boolean" | "text";
  value: unknown;
  time: number | null;
  /** For how many seconds the node has logged without this name, or with text in place of its type. */
  missed?: number;
}

export interface Latest {
  /** That of the newest reading. */
  time: number | null;
  values: Record<string, LatestValue>;
}

export const parseLatest = (json?: string | null): Latest =>
  json ? (JSON.parse(json) as Latest) : { time: null, values: {} };

/** Leaves out the values that have expired, and those beyond the limit. */
export function pruned(time: number | null, values: [string, LatestValue][]): Latest {
  const missedOf = ([, { missed = 0 }]: (typeof values)[number]) => missed;
  const live = values.filter((entry) => missedOf(entry) <= EXPIRY_SECONDS);
  const ranked = [...live].sort((one, other) => missedOf(other) - missedOf(one));
  const surplus = new Set(ranked.slice(0, -MOST_VALUES));
  return { time, values: Object.fromEntries(live.filter((entry) => !surplus.has(entry))) };
}

function updated(earlier: LatestValue | undefined, value: unknown, time: number | null): LatestValue {
  const type = typeof value;
  if (type === "number" || type === "boolean") return { type, value, time };
  if (value === null) return { type: earlier?.type, value, time };
  // A word such as "error" in place of a number or a boolean must not cost an entity its unit and its history.
  const standsIn = earlier?.type && earlier.type !== "text" && (earlier.missed ?? 0) <= EXPIRY_SECONDS;
  return standsIn ? { ...earlier, value, time } : { type: "text", value, time };
}

export function withReading(latest: Latest, reading: Reading, now: number): Latest {
  // A node's clock may have run ahead since it was last set.
  const time = reading.time === null ? null : Math.min(reading.time, now);
  // A node that was switched off has not missed anything, so no gap counts for more than the longest interval.
  const gap = time === null || latest.time === null ? 0 : time - latest.time;
  const elapsed = Math.min(Math.max(gap, 1), DAY_SECONDS);
  const values = new Map<string, LatestValue>();
  for (const [name, old] of Object.entries(latest.values))
    values.set(name, { ...old, missed: (old.missed ?? 0) + elapsed });
  for (const [name, value] of Object.entries(reading.values)) values.set(name, updated(values.get(name), value, time));
  return pruned(time, [...values]);
}
