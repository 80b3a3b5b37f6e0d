// The readings, in IndexedDB. docs/stored-formats.md gives the format.
import { type DBSchema, type IDBPDatabase, openDB, type OpenDBCallbacks } from "idb";
import { emptySummary, type Entry, extend, type Summary } from "./summary.js";

/** So many entries are read in one task, which then takes a slow phone some tens of milliseconds. */
const SLICE = 1000;

export interface StoredLog {
  /** The log's id. If another log has had that id, `+` and a number follow. */
  log: string;
  /** The node's Bluetooth name when it was last read. */
  name: string;
  /** The last sequence number that was kept, or that another reader had taken. */
  sequence: number;
  /** When that was, in milliseconds since 1970. */
  visited: number;
  /** It may be missing or behind, until `completeSummary` has run. */
  summary?: Summary;
  /** It holds two runs of the same numbers, so nothing may be added to it. */
  isClosed?: boolean;
}

interface Schema extends DBSchema {
  logs: { key: string; value: StoredLog };
  entries: { key: [string, number]; value: Entry };
}

const between = (log: string, first: number, last: number) => IDBKeyRange.bound([log, first], [log, last]);

export const isSummarised = (stored: StoredLog): boolean => stored.summary?.through === stored.sequence;

/** Opens version 1 of a database, and leaves a later one alone. */
export async function openDatabase<Stores extends DBSchema>(
  name: string,
  upgrade: OpenDBCallbacks<Stores>["upgrade"],
): Promise<IDBPDatabase<Stores>> {
  try {
    // A newer page in another tab must not be kept from its upgrade.
    const database: IDBPDatabase<Stores> = await openDB(name, 1, { upgrade, blocking: () => database.close() });
    return database;
  } catch (error) {
    if ((error as Error).name !== "VersionError") throw error;
    throw new Error("a newer version of this page saved the readings in this browser, and they are left as they are");
  }
}

export class Store {
  private constructor(private readonly database: IDBPDatabase<Schema>) {}

  static async open(): Promise<Store> {
    const database = await openDatabase<Schema>("hm10-sensor", (fresh) => {
      fresh.createObjectStore("logs", { keyPath: "log" });
      fresh.createObjectStore("entries", { keyPath: ["log", "sequence"] });
    });
    return new Store(database);
  }

  /** A log without a summary may have entries beyond its `sequence`, from before its node was put back. That closes it. */
  async logs(): Promise<StoredLog[]> {
    const logs = await this.database.getAll("logs");
    for (const stored of logs.filter(({ summary }) => !summary)) {
      const beyond = between(stored.log, stored.sequence + 1, Infinity);
      const newest = await this.database.transaction("entries").store.openKeyCursor(beyond, "prev");
      if (newest) await this.database.put("logs", Object.assign(stored, { sequence: newest.key[1], isClosed: true }));
    }
    return logs;
  }

  log(log: string): Promise<StoredLog | undefined> {
    return this.database.get("logs", log);
  }

  /** Gives the entries after a sequence number, one slice at a time. */
  async *forwards(log: string, after = 0): AsyncGenerator<Entry[]> {
    for (;;) {
      const slice = await this.database.getAll("entries", between(log, after + 1, Infinity), SLICE);
      if (!slice.length) return;
      after = slice.at(-1)!.sequence;
      yield slice;
    }
  }

  /** Gives the slices from the newest to the oldest. Within each, the entries are in their order. */
  async *backwards(log: string, size = SLICE): AsyncGenerator<Entry[]> {
    for (let last = Infinity; last > 0; last -= size) {
      const { store } = this.database.transaction("entries");
      const newest = await store.openKeyCursor(between(log, 0, last), "prev");
      if (!newest) return;
      last = newest.key[1];
      yield await store.getAll(between(log, last - size + 1, last));
    }
  }

  /**
   * Resolves once the entries are on disk, since the node will then be told that it may erase them.
   * @param sequence The last number that is accounted for, which may be one that another reader has taken.
   */
  async keep(log: string, name: string, entries: Entry[], sequence: number): Promise<void> {
    const transaction = this.database.transaction(["logs", "entries"], "readwrite", { durability: "strict" });
    const logs = transaction.objectStore("logs");
    const putLog = async () => {
      const before = await logs.get(log);
      sequence = Math.max(sequence, before?.sequence ?? 0);
      let summary = before ? before.summary : emptySummary();
      if (!before || isSummarised(before)) summary = extend(summary!, entries, sequence);
      await logs.put({ log, name, sequence, visited: Date.now(), summary });
    };
    const puts = entries.map(async (entry) => transaction.objectStore("entries").put({ ...entry, log }));
    await Promise.all([...puts, putLog(), transaction.done]);
  }

  /** Takes the summary of a log one slice further, if it was stored without one. Gives the log as it then is. */
  async completeSummary(log: string): Promise<StoredLog | undefined> {
    const transaction = this.database.transaction(["logs", "entries"], "readwrite", { durability: "relaxed" });
    const step = async () => {
      const stored = await transaction.objectStore("logs").get(log);
      if (!stored || isSummarised(stored)) return stored;
      const summary = stored.summary ?? emptySummary();
      const rest = between(log, summary.through + 1, Infinity);
      const slice = await transaction.objectStore("entries").getAll(rest, SLICE);
      stored.summary = extend(summary, slice, slice.length < SLICE ? stored.sequence : undefined);
      await transaction.objectStore("logs").put(stored);
      return stored;
    };
    return (await Promise.all([step(), transaction.done]))[0];
  }

  async delete(log: string): Promise<void> {
    const transaction = this.database.transaction(["logs", "entries"], "readwrite");
    await Promise.all([
      transaction.objectStore("entries").delete(between(log, 0, Infinity)),
      transaction.objectStore("logs").delete(log),
      transaction.done,
    ]);
  }
}
