// Copies the database to the broker, on the computer's clock and at its own pace, so that no visit waits for it.
// The same connection brings the commands.
import { setTimeout as sleep } from "node:timers/promises";
import { counted } from "../../client/text.js";
import { messageOf, UserError } from "../user-error.js";
import { type Broker, Connection, IN_FLIGHT } from "./broker.js";
import type { Commands } from "./commands.js";
import { Retained } from "./retained.js";
import type { Run } from "./run.js";
import { tryToRecord } from "./sqlite.js";
import type { Store, Table } from "./store.js";
import { COMMAND_TOPICS, statusTopic, topicOf } from "./topics.js";

const TOPICS = { readings: "reading", gaps: "gap" } as const;
const TABLES = Object.keys(TOPICS) as Table[];
/** A broker drops what a subscriber is too slow for, so a backlog goes out at 500 a second and no faster. */
const BATCH_MS = 100;
/** Between looks at the database, and between tries to connect. */
const IDLE_MS = 2000;
/** How long `drain` waits for a broker that is away. */
const PATIENCE_MS = 10_000;
const FAREWELL_MS = 2000;

export class Publisher {
  /** Ahead of the database's record while the disk is full. */
  private readonly published: Record<Table, number>;
  private readonly status: string;
  private readonly running: Promise<void>;
  private connection?: Connection;
  private retained?: Retained;
  /** Why the broker is away, while it is. */
  private trouble?: string;
  /** Set once the end is near: the time at which to give up on a broker that is away. */
  private giveUpAt?: number;
  private stopped = false;
  private alarm = new AbortController();

  constructor(
    private readonly run: Run,
    private readonly broker: Broker,
    private readonly store: Store,
    private readonly commands: Commands,
  ) {
    this.published = { readings: store.published("readings"), gaps: store.published("gaps") };
    this.status = statusTopic(store.id);
    this.running = this.keepConnected();
  }

  /** There may be something new, about this node if one is named. */
  wake(node?: string): void {
    if (node) this.retained?.touch(node);
    this.alarm.abort();
  }

  /** Ends once everything is published. Rejects if the broker stays away. */
  async drain(): Promise<void> {
    this.giveUpAt = performance.now() + PATIENCE_MS;
    this.wake();
    await this.running;
    if (!this.trouble || this.stopped) return;
    const waiting = counted(this.store.newest("readings") - this.published.readings, "reading");
    throw new UserError(`${this.title} cannot be reached (${this.trouble}); the next run publishes ${waiting}`);
  }

  /** Ends soon. What is left waits in the database. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.wake();
    const timer = setTimeout(() => this.connection?.end(new Error("the gateway was stopped")), FAREWELL_MS);
    await this.running;
    clearTimeout(timer);
  }

  private get title(): string {
    return `the broker at ${this.broker.host}:${this.broker.port}`;
  }

  private async keepConnected(): Promise<void> {
    while (!this.stopped) {
      try {
        return await this.serve();
      } catch (error) {
        this.connection?.end(error as Error);
        if (messageOf(error) !== this.trouble && !this.stopped)
          this.run.say(`Readings wait in the database for ${this.title}: ${messageOf(error)}`);
        this.trouble = messageOf(error);
      }
      if (performance.now() > (this.giveUpAt ?? Infinity)) return;
      if (!this.stopped) await this.rest();
    }
  }

  /** One connection. It resolves only when the publisher is to end. */
  private async serve(): Promise<void> {
    const offline = { topic: this.status, payload: "offline", retain: true };
    const connection = (this.connection = await Connection.begin(this.broker, `hm10-${this.store.id}`, offline));
    await connection.ready();
    this.trouble = undefined;
    this.run.say(`Publishing to ${this.title}`);
    if (!(await connection.subscribe(COMMAND_TOPICS, (...message) => this.commands.receive(...message))))
      this.run.say(`No control can be set, because the broker does not let this user subscribe to ${COMMAND_TOPICS}`);
    const retained = (this.retained = new Retained(this.run, this.store, connection));
    await retained.update();
    // The gateway's status comes last, so that nothing older shows as available for a moment.
    await connection.publish([{ ...offline, payload: "online" }]);
    retained.isOnline = true;
    while (!this.stopped) {
      const isLast = this.giveUpAt !== undefined;
      await retained.update();
      let sent = 0;
      for (const table of TABLES) sent += await this.publishBatch(connection, table);
      if (sent >= IN_FLIGHT) await sleep(BATCH_MS);
      else if (isLast) break;
      else await this.rest();
    }
    await connection.publish([offline]);
    await connection.leave();
  }

  private async publishBatch(connection: Connection, table: Table): Promise<number> {
    const before = this.published[table];
    const rows = this.store.following(table, before, IN_FLIGHT);
    const messages = rows.map(({ entry }) => ({
      topic: topicOf(entry.node, TOPICS[table]),
      payload: JSON.stringify(entry),
      retain: false,
    }));
    try {
      await connection.publish(messages, (index) => (this.published[table] = rows[index].id));
    } finally {
      if (this.published[table] > before) tryToRecord(() => this.store.setPublished(table, this.published[table]));
    }
    return rows.length;
  }

  private async rest(): Promise<void> {
    await sleep(IDLE_MS, undefined, { signal: this.alarm.signal }).catch(() => {});
    this.alarm = new AbortController();
  }
}
