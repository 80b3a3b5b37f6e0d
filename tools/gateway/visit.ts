// One link to a node, in which entries are stored first and acknowledged after.
import CRC32 from "crc-32";
import { type Naps, napsOf } from "../../src/protocol/naps.js";
import { createReader, type Health, type LogStatus, POLL_MS, type Reader } from "../../src/protocol/reader.js";
import { messageOf } from "../user-error.js";
import type { Central } from "./central.js";
import type { Site } from "./site.js";
import type { Entry, Store } from "./store.js";
import { decodeAll } from "./text.js";

/** Once a node has answered, this long without a new entry ends the visit. */
const STALL_MS = 10_000;
/** The reader acknowledges no more often, and each commit costs an SD card a write. */
const ENTRIES_PER_COMMIT = 8;

export interface Surroundings {
  site: Site;
  central: Central;
  store: Store;
  patienceSeconds: number;
  /** As the last visit left them. */
  naps?: Naps;
  stop: AbortSignal;
}

export interface Outcome {
  /** How many readings were stored, how many the node's log gave up, and how many another reader took. */
  readings: number;
  dropped: number;
  taken: number;
  /** When the node wakes, if it naps. */
  naps?: Naps;
  /** Why the node may have more. */
  failure?: string;
}

export class Visit {
  private readonly outcome: Outcome = { readings: 0, dropped: 0, taken: 0 };
  private readonly reader: Reader;
  private waiting: Entry[] = [];
  private status?: LogStatus;
  private health?: Health;
  /** The sequence numbers after `start` and up to `wanted` are what the node had when it first answered. */
  private start = 0;
  private wanted = 0;
  private deadline = 0;
  private linkedAt = 0;
  private polling?: { cancel(): void };
  /** Set for as long as the visit lasts. */
  private onEnd?: () => void;

  constructor(
    private readonly around: Surroundings,
    private readonly node: string,
    private readonly onProgress: (fetched: number, offered: number) => void,
  ) {
    this.reader = createReader({
      crc32: (bytes) => CRC32.bstr(bytes),
      now: around.site.now,
      send: (line) => around.central.send(line),
      recall: (log) => around.store.recall(node, log),
      onEntry: (entry) => this.take(entry),
      onTaken: (taken) => this.take(taken),
      onHealth: (health) => this.hearHealth(health),
      onStatus: (status) => this.hearStatus(status),
      onRefusal: (message) => this.end(message),
    });
  }

  /** Never rejects. `name` is what the node's module advertises, if that is known. */
  async run(name?: string): Promise<Outcome> {
    const { site, central, store, patienceSeconds, naps, stop } = this.around;
    const { outcome } = this;
    const ended = new Promise<void>((resolve) => (this.onEnd = resolve));
    const leave = (reason: string) => {
      this.whileOpen(() => this.commit());
      this.end(reason);
    };
    const onStop = () => leave("the gateway was stopped");
    stop.addEventListener("abort", onStop);
    try {
      await central.connect(this.node, {
        onData: (chunk) => this.whileOpen(() => this.reader.receive(chunk)),
        onLoss: leave,
      });
      this.linkedAt = site.simulation.now;
      if (!this.status) this.deadline = this.linkedAt + (patienceSeconds + (naps?.period ?? 0)) * 1000;
      this.whileOpen(() => this.poll());
    } catch (error) {
      leave(messageOf(error));
    }
    await ended;
    stop.removeEventListener("abort", onStop);
    // If the module fails here, the next visit looks for it anew.
    await central.hangUp().catch(() => {});
    try {
      const report = { name, health: this.health, complete: !outcome.failure };
      if (this.status) store.endVisit(this.node, { ...report, erases: this.status.erases }, site.now());
    } catch (error) {
      outcome.failure ??= `the database failed: ${messageOf(error)}`;
    }
    return outcome;
  }

  /** A failure of the database unwinds the reader and ends the visit, so that nothing later can be acknowledged. */
  private whileOpen(step: () => void): void {
    try {
      if (this.onEnd) step();
    } catch (error) {
      this.end(`the node keeps its readings, because the database failed: ${messageOf(error)}`);
    }
  }

  private end(failure?: string): void {
    if (!this.onEnd) return;
    this.outcome.failure = failure;
    this.polling?.cancel();
    this.onEnd();
    this.onEnd = undefined;
  }

  private poll(): void {
    const { simulation } = this.around.site;
    this.commit();
    if (simulation.now >= this.deadline)
      return this.end(this.status ? "the node stopped answering" : "linked, but no answer; is the passkey right?");
    this.polling = simulation.after(POLL_MS, () => this.whileOpen(() => this.poll()));
    this.reader.poll();
  }

  private take(entry: Entry): void {
    if (!this.onEnd) return;
    this.deadline = this.around.site.simulation.now + STALL_MS;
    this.waiting.push("values" in entry ? { ...entry, values: decodeAll(entry.values) } : entry);
    if (this.waiting.length >= ENTRIES_PER_COMMIT || entry.sequence >= this.wanted) this.commit();
  }

  private commit(): void {
    const entries = this.waiting.splice(0);
    const last = entries.at(-1);
    if (!last) return;
    this.around.store.keep(this.node, entries, this.around.site.now());
    this.reader.acknowledge(last);
    for (const entry of entries) {
      if ("values" in entry) this.outcome.readings++;
      else if ("dropped" in entry) this.outcome.dropped += entry.dropped;
      else this.outcome.taken += entry.taken;
    }
    this.onProgress(Math.min(last.sequence, this.wanted) - this.start, this.wanted - this.start);
  }

  private hearHealth(health: Health): void {
    const { now } = this.around.site.simulation;
    this.health = decodeAll(health);
    this.outcome.naps = napsOf(health, now / 1000, (now - this.linkedAt) / 1000, this.around.naps);
  }

  private hearStatus(status: LogStatus): void {
    if (!this.onEnd) return;
    const { store, site } = this.around;
    const earlier = this.status;
    this.commit();
    if (store.recall(this.node, status.log) > status.newest) store.restartLog(this.node, status.log);
    if (earlier?.log !== status.log || status.newest < this.wanted) {
      this.start = Math.max(status.acknowledged, store.recall(this.node, status.log));
      this.wanted = status.newest;
      this.deadline = site.simulation.now + STALL_MS;
    }
    this.status = status;
    if (status.acknowledged < this.wanted) return;
    // A node's first LOG may be unasked. Only a request brings its health and gives it the date.
    if (earlier || this.health) this.end();
    else this.reader.changeInterval(0);
  }
}
