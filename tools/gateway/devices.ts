// What the gateway knows of each device's controls, and the values that wait for it. This is kept in memory and copied
// to the database, so that a full disk does not stop a valve from closing.
import type { Description } from "../../src/protocol/calls.js";
import { type Latest, parseLatest } from "./latest.js";
import { type Database, tryToRecord } from "./sqlite.js";

export type Control = Exclude<Description, { type: "command" }>;

export interface Device {
  /** It has shown that it has the key. Whatever later answers at its address without the key is not believed. */
  signed?: boolean;
  controls: Control[];
  /** The values that it has answered with. */
  state: Latest;
  /** The last value that was asked for, of each control that has not been set to it yet. */
  waiting: Record<string, unknown>;
  /** How many changes have been published, by the last part of the state's topic. */
  replayed: Record<string, number>;
}

export class Devices {
  private readonly known = new Map<string, Device>();

  constructor(private readonly database: Database) {}

  get(node: string): Device {
    if (!this.known.has(node)) {
      const [row] = this.database.all<{ data: string }>("SELECT data FROM devices WHERE node = ?", node);
      this.known.set(
        node,
        row ? JSON.parse(row.data) : { controls: [], state: parseLatest(), waiting: {}, replayed: {} },
      );
    }
    return this.known.get(node)!;
  }

  update(node: string, changed: Partial<Device>): void {
    const earlier = JSON.stringify(this.get(node));
    this.known.set(node, { ...this.get(node), ...changed });
    const data = JSON.stringify(this.get(node));
    if (data !== earlier) tryToRecord(() => this.database.run("REPLACE INTO devices VALUES (?, ?)", node, data));
  }
}
