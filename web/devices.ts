// The devices that the page knows, and which logs are whose. docs/stored-formats.md gives the format.
import type { DBSchema, IDBPDatabase } from "idb";
import type { StoredKey } from "../client/key.js";
import type { Health } from "../src/protocol/reader.js";
import { openDatabase, type Store, type StoredLog } from "./store.js";

export interface Device {
  id: string;
  advertisedName: string;
  /** The name that the user has given it. */
  name?: string;
  /** The browser's name for it. Many browsers choose a new one each time that they start. */
  bluetoothId?: string;
  /** The services that the chooser was asked for, besides an HM-10's. */
  services?: number[];
  key?: StoredKey;
  /** The names of its logs in the store, the present one last. */
  logs: string[];
  /** The node has said that it knows of an acknowledgement in its present log. */
  hasAcknowledged?: boolean;
  /** Its last report, which is `null` if it gave none. Times are in seconds since 1970. */
  health?: Health | null;
  healthAt?: number;
  seenAt: number;
}

interface Schema extends DBSchema {
  devices: { key: string; value: Device };
}

export const titleOf = (device: Device): string => device.name || device.advertisedName;

export const addressOf = (device: Device): string => `#${encodeURIComponent(device.id)}`;

/** The id that the node gives a log which is stored under this name. */
export const logIdOf = (name: string): string => name.replace(/\+\d+$/, "");

export class Devices {
  /** The one that was seen last comes first. */
  all: Device[] = [];
  logs = new Map<string, StoredLog>();

  private constructor(
    private readonly database: IDBPDatabase<Schema>,
    readonly store: Store,
  ) {}

  static async open(store: Store): Promise<Devices> {
    const database = await openDatabase<Schema>("hm10-devices", (fresh) => {
      fresh.createObjectStore("devices", { keyPath: "id" });
    });
    return new Devices(database, store);
  }

  /** Reads them again, since another tab may have changed them. A log that is no device's becomes a device. */
  async refresh(): Promise<void> {
    const logs = await this.store.logs();
    const all = await this.database.getAll("devices");
    const owned = new Set(all.flatMap((device) => device.logs));
    for (const { log, name, visited } of logs.filter((stored) => !owned.has(stored.log)))
      all.push({ id: `log-${log}`, advertisedName: name, logs: [log], seenAt: visited / 1000 });
    // Whoever holds one of them goes on seeing its changes.
    const keepIdentity = (device: Device) => Object.assign(this.find(device.id) ?? device, device);
    this.all = all.map(keepIdentity).sort((one, other) => other.seenAt - one.seenAt);
    this.logs = new Map(logs.map((stored) => [stored.log, stored]));
  }

  find(id: string): Device | undefined {
    return this.all.find((device) => device.id === id);
  }

  /**
   * The record to show while a chosen device connects. `identify` may yet find that it is another.
   * @param shown The device from whose page the user has chosen it.
   */
  guess(chosen: BluetoothDevice, shown?: Device): Device {
    const advertisedName = chosen.name || "Unnamed device";
    const known = this.all.find((device) => device.bluetoothId === chosen.id);
    if (known) return known;
    if (shown?.advertisedName === advertisedName) return shown;
    return { id: crypto.randomUUID(), advertisedName, logs: [], seenAt: 0 };
  }

  /** The record of a device that has named its log, or has none. Its name proves little, as all modules come with the same. */
  identify(chosen: BluetoothDevice, guessed: Device, logId?: string): Device {
    const owners = this.all.filter((device) => device.logs.some((log) => logIdOf(log) === logId));
    if (guessed.bluetoothId === chosen.id || owners.includes(guessed)) return guessed;
    const owner = owners.find((device) => !device.bluetoothId || device.advertisedName === guessed.advertisedName);
    return owner ?? (guessed.logs.length ? this.guess(chosen) : guessed);
  }

  /** A name for a log that no device has, so that nothing can be written over. */
  freeLogName(logId: string): string {
    const taken = new Set(this.all.flatMap((device) => device.logs));
    let name = logId;
    for (let count = 1; taken.has(name); count++) name = `${logId}+${count}`;
    return name;
  }

  async save(device: Device): Promise<void> {
    if (!this.all.includes(device)) this.all.unshift(device);
    await this.database.put("devices", device);
  }

  /** Its logs go first, or they would come back as devices of their own. */
  async delete(device: Device): Promise<void> {
    this.all = this.all.filter((other) => other !== device);
    for (const log of device.logs) await this.store.delete(log);
    await this.database.delete("devices", device.id);
    await this.refresh();
  }
}
