// What the page knows of a log without reading it, so that a load takes no longer for a long history.
import type { Gap, Reading, Values } from "../src/protocol/reader.js";

/** A node chooses its own names for values, so their number needs a limit. The CSV has them all. */
const MOST_NAMES = 24;

export type Entry = Reading | Gap;

export interface Latest {
  name: string;
  value: Values[string];
  sequence: number;
  time: number | null;
  /** How many readings apart its last two appearances were. A node logs its battery only now and then. */
  spacing?: number;
}

export interface Summary {
  /** It covers the sequence numbers up to this one. */
  through: number;
  readings: number;
  untimed: number;
  dropped: number;
  /** Numbers after the first entry for which there is none, because another reader took them. */
  taken: number;
  last?: Pick<Reading, "sequence" | "time">;
  /** Each value as it last was, in the order in which they first appeared. */
  latest: Latest[];
}

export const isReading = (entry: Entry): entry is Reading => "values" in entry;

/** Whether a value has been missing from the readings for more than twice its usual spacing. */
export function hasStopped({ sequence, spacing = Infinity }: Latest, { last }: Summary): boolean {
  return last!.sequence - sequence > 2 * spacing;
}

export const emptySummary = (): Summary => ({ through: 0, readings: 0, untimed: 0, dropped: 0, taken: 0, latest: [] });

/** Adds the entries that follow those which a summary covers. @param through The last number that they account for. */
export function extend(summary: Summary, entries: Entry[], through = entries.at(-1)?.sequence ?? 0): Summary {
  const next = { ...summary };
  const latest = new Map(summary.latest.map((one) => [one.name, one]));
  const skipTo = (sequence: number) => {
    if (next.through) next.taken += Math.max(0, sequence - next.through);
  };
  for (const entry of entries.filter(({ sequence }) => sequence > summary.through)) {
    skipTo(entry.sequence - (isReading(entry) ? 1 : entry.dropped));
    next.through = entry.sequence;
    if (!isReading(entry)) {
      next.dropped += entry.dropped;
      continue;
    }
    const { sequence, time } = entry;
    next.readings++;
    if (time === null) next.untimed++;
    next.last = { sequence, time };
    for (const [name, value] of Object.entries(entry.values)) {
      const before = latest.get(name);
      latest.set(name, { name, value, sequence, time, spacing: before && sequence - before.sequence });
    }
  }
  skipTo(through);
  const newest = new Set([...latest.values()].sort((one, other) => other.sequence - one.sequence).slice(0, MOST_NAMES));
  return { ...next, through, latest: [...latest.values()].filter((one) => newest.has(one)) };
}
