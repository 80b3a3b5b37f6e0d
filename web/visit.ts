// Joins a link to the page's store.
import { realClock } from "../client/clock.js";
import type { Link } from "../client/link.js";
import { Visit } from "../client/visit.js";
import type { Health } from "../src/protocol/reader.js";
import { type Entry, isReading, type Store, type StoredLog } from "./store.js";

export interface VisitListener {
  /** `fetched` of the `offered` sequence numbers are stored. */
  onProgress(fetched: number, offered: number): void;
  onKept(entries: Entry[]): void;
  onHealth(health: Health): void;
  onProblem(message: string): void;
  onEnd(): void;
}

export const nameOf = (link: Link) => link.name ?? "Unnamed node";

/** The page stores a nested value as its JSON. */
function flatten(entry: Entry): Entry {
  if (!isReading(entry)) return entry;
  const flat = Object.entries(entry.values).map(([name, value]) => [
    name,
    value !== null && typeof value === "object" ? JSON.stringify(value) : value,
  ]);
  return { ...entry, values: Object.fromEntries(flat) };
}

export function visit(link: Link, store: Store, known: StoredLog[], listener: VisitListener): Visit {
  const fetching = new Visit({
    clock: realClock,
    send: (bytes) => link.send(bytes),
    recall: (log) => known.find((stored) => stored.log === log)?.sequence ?? 0,
    async keep(given) {
      const entries = given.flatMap((entry) => ("taken" in entry ? [] : [flatten(entry)]));
      if (!entries.length) return;
      await store.keep(nameOf(link), entries);
      listener.onKept(entries);
    },
    onProgress: listener.onProgress,
    onHealth: listener.onHealth,
    onFailure({ cause, message }) {
      listener.onProblem(
        cause === "store"
          ? `This browser could not store the readings, so the node still has them: ${message}`
          : `This page cannot read that node: ${message}.`,
      );
      void link.close();
    },
  });
  link.onData = (bytes) => fetching.receive(bytes);
  link.onClose = () => {
    fetching.stop();
    listener.onEnd();
  };
  return fetching;
}
