// What the page keeps in IndexedDB. docs/stored-formats.md gives the format.
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { Gap, Reading } from "../src/protocol/reader.js";

const NAME = "hm10-sensor";
const VERSION = 1;

export type Entry = Reading | Gap;

export interface StoredLog {
  log: string;
  /** The node's Bluetooth name when it was last read. */
  name: string;
  /** The last entry that was kept. */
  sequence: number;
  /** When that was, in milliseconds since 1970. */
  visited: number;
}

interface Schema extends DBSchema {
  logs: { key: string; value: StoredLog };
  entries: { key: [string, number]; value: Entry };
}

export const isReading = (entry: Entry): entry is Reading => "values" in entry;

export class Store {
  private constructor(private readonly database: IDBPDatabase<Schema>) {}

  static async open(): Promise<Store> {
    try {
      const database = await openDB<Schema>(NAME, VERSION, {
        upgrade(fresh) {
          fresh.createObjectStore("logs", { keyPath: "log" });
          fresh.createObjectStore("entries", { keyPath: ["log", "sequence"] });
        },
      });
      return new Store(database);
    } catch (error) {
      if ((error as Error).name !== "VersionError") throw error;
      throw new Error("a newer version of this page saved the readings in this browser, and they are left as they are");
    }
  }

  /** The most recently read first. */
  async logs(): Promise<StoredLog[]> {
    return (await this.database.getAll("logs")).sort((first, second) => second.visited - first.visited);
  }

  entries(log: string): Promise<Entry[]> {
    return this.database.getAll("entries", IDBKeyRange.bound([log, 0], [log, Infinity]));
  }

  /** Resolves once the entries are on disk, since the node will then be told that it may erase them. */
  async keep(name: string, entries: Entry[]): Promise<void> {
    const transaction = this.database.transaction(["logs", "entries"], "readwrite", { durability: "strict" });
    const put = async (entry: Entry) => {
      await transaction.objectStore("entries").put(entry);
      await transaction
        .objectStore("logs")
        .put({ log: entry.log, name, sequence: entry.sequence, visited: Date.now() });
    };
    await Promise.all([...entries.map(put), transaction.done]);
  }
}
