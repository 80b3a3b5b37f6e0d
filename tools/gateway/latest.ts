// The newest of each value that a node logs. A reading need not hold them all.
import type { Reading } from "../../src/protocol/reader.js";
import { DAY_SECONDS } from "../build/ready/sensor-node.js";

/** A node has no more values than this. Beyond it, those that have been missing longest give way. */
export const MOST_VALUES = 64;
/** A value is forgotten once the node has logged for so long without it. */
const EXPIRY_SECONDS = 7 * DAY_SECONDS;

/** There is a limit for each name too, so that one which changes all the time cannot push out a door's. */
const MOST_CHANGES = 32;
const MOST_CHANGES_OF_A_NAME = 8;

export interface LatestValue {
  /** Missing while the value has only ever been `null`. */
  type?: "number" | "boolean" | "text";
  value: unknown;
  time: number | null;
  /** For how many seconds the node has logged without this name, or with text in place of its type. */
  missed?: number;
}

/** A value that has changed may have changed back before it is published, and an automation must see both. */
export interface Change {
  /** It counts from 1. */
  number: number;
  name: string;
  from: unknown;
  to: unknown;
  time: number;
}

export interface Latest {
  /** That of the newest reading. */
  time: number | null;
  values: Record<string, LatestValue>;
  /** The last few changes: of a logged value that is a state, or those that a device has reported of a control. */
  changes?: Change[];
}

export const parseLatest = (json?: string | null): Latest =>
  json ? (JSON.parse(json) as Latest) : { time: null, values: {} };

/** Deletes the values that have expired, and those beyond the limit. */
export function prune(values: Map<string, LatestValue>): void {
  values.forEach(({ missed = 0 }, name) => missed > EXPIRY_SECONDS && values.delete(name));
  if (values.size <= MOST_VALUES) return;
  const ranked = [...values].sort(([, one], [, other]) => (other.missed ?? 0) - (one.missed ?? 0));
  for (const [name] of ranked.slice(0, -MOST_VALUES)) values.delete(name);
}

function updated(earlier: LatestValue | undefined, value: unknown, time: number | null): LatestValue {
  const type = typeof value;
  if (type === "number" || type === "boolean") return { type, value, time };
  if (value === null) return { type: earlier?.type, value, time };
  // A word such as "error" in place of a number or a boolean must not cost an entity its unit and its history.
  const standsIn = earlier?.type && earlier.type !== "text" && (earlier.missed ?? 0) <= EXPIRY_SECONDS;
  return standsIn ? { ...earlier, value, time } : { type: "text", value, time };
}

function changesWith({ changes = [] }: Latest, change: Omit<Change, "number">): Change[] {
  const surplus = changes.filter(({ name }) => name === change.name).at(-MOST_CHANGES_OF_A_NAME);
  const number = (changes.at(-1)?.number ?? 0) + 1;
  return [...changes.filter((each) => each !== surplus), { number, ...change }].slice(-MOST_CHANGES);
}

/** As a door is logged: true or false, a word, or the level of a pin. Other numbers are measurements. */
const isState = (value: unknown) =>
  typeof value === "boolean" || typeof value === "string" || value === 0 || value === 1;

export const valueOf = ({ values }: Latest, name: string) => (Object.hasOwn(values, name) ? values[name] : undefined);

/** A control has answered with this value. Those that are no longer among the `controls` are left out. */
export function withAnswer(state: Latest, controls: { name: string }[], name: string, value: unknown): Latest {
  const kept = Object.entries(state.values).filter(([key]) => controls.some((control) => control.name === key));
  return { ...state, values: { ...Object.fromEntries(kept), [name]: updated(valueOf(state, name), value, null) } };
}

/** A device has said that a control has changed. */
export function withChange(state: Latest, name: string, to: unknown, time: number): Latest {
  const earlier = valueOf(state, name);
  const changes =
    earlier && earlier.value !== to ? changesWith(state, { name, from: earlier.value, to, time }) : state.changes;
  return { ...state, changes, values: { ...state.values, [name]: updated(earlier, to, null) } };
}

/** Takes a whole batch, so that a node's values are copied once and not for each reading. */
export function withReadings(latest: Latest, readings: Reading[], now: number): Latest {
  const next = { ...latest };
  const values = new Map(Object.entries(latest.values).map(([name, value]) => [name, { ...value }]));
  for (const reading of readings) {
    // A node's clock may have run ahead since it was last set.
    const time = reading.time === null ? null : Math.min(reading.time, now);
    // A node that was switched off has not missed anything, so no gap counts for more than the longest interval.
    const gap = time === null || next.time === null ? 0 : time - next.time;
    const elapsed = Math.min(Math.max(gap, 1), DAY_SECONDS);
    for (const old of values.values()) old.missed = (old.missed ?? 0) + elapsed;
    next.time = time;
    for (const [name, to] of Object.entries(reading.values)) {
      const from = values.get(name)?.value;
      if (isState(from) && isState(to) && from !== to && time !== null)
        next.changes = changesWith(next, { name, from, to, time });
      values.set(name, updated(values.get(name), to, time));
    }
    prune(values);
  }
  return { ...next, values: Object.fromEntries(values) };
}
