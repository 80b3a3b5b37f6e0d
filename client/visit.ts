// A visit fetches a node's log. Each entry is stored first and acknowledged after, so that none can be lost.
// It does not own the link: it is given the bytes that arrive, and ignores lines that are not the log's.
import CRC32 from "crc-32";
import {
  createReader,
  type Gap,
  type Health,
  type LogStatus,
  POLL_MS,
  type Reader,
  type Reading,
  type Taken,
} from "../src/protocol/reader.js";
import type { Clock } from "./clock.js";
import { decodeAll } from "./text.js";

/** Once a node has answered, it has stalled if it sends no new entry for this long. */
const STALL_MS = 10_000;

export type Entry = Reading | Gap | Taken;

export interface VisitFailure {
  /** The store threw, the node speaks another version of the protocol, it never answered, or it stopped answering. */
  cause: "store" | "protocol" | "silence" | "stall";
  message: string;
}

export interface VisitOptions {
  clock: Clock;
  send(bytes: string): void;
  /** The last sequence number of this log that is stored, or 0. */
  recall(log: string): number;
  /** Stores all of the entries or none. The node may erase them once this has returned, or its promise has resolved. */
  keep(entries: Entry[]): void | Promise<void>;
  /** How many entries of a backlog to gather for one `keep`. The default is 1. */
  batch?: number;
  /** How long the node may take to answer at first. Without it, the visit waits for ever, and through any stall. */
  patienceMs?: number;
  onStatus?(status: LogStatus): void;
  onHealth?(health: Health): void;
  /** `fetched` of the `offered` sequence numbers are stored. */
  onProgress?(fetched: number, offered: number): void;
  /**
   * All that the node had when it first answered is stored, and the node has confirmed that it knows.
   * Unless it is stopped, the visit goes on to fetch each new reading as it is taken.
   */
  onFinished?(): void;
  /** The visit has stopped. The node keeps whatever was not stored. */
  onFailure(failure: VisitFailure): void;
}

export class Visit {
  private readonly reader: Reader;
  private readonly waiting: Entry[] = [];
  /** The backlog is the sequence numbers after `start` and up to `end`. Those up to `kept` are stored. */
  private backlog?: { log: string; start: number; kept: number; end: number };
  private hasHealth = false;
  private isFinished = false;
  private isStopped = false;
  /** It stays set after a failure, because to acknowledge a later entry would give up those that were not stored. */
  private isStoring = false;
  private deadline: number;
  private polling: { cancel(): void };

  /** Begins at the clock's next tick. */
  constructor(private readonly options: VisitOptions) {
    const { clock } = options;
    this.reader = createReader({
      crc32: (bytes) => CRC32.bstr(bytes),
      now: () => clock.date(),
      send: (line) => void (this.isStopped || options.send(line)),
      recall: (log) => options.recall(log),
      onEntry: (entry) => this.take("values" in entry ? { ...entry, values: decodeAll(entry.values) } : entry),
      onTaken: (taken) => this.take(taken),
      onHealth: (health) => {
        this.hasHealth = true;
        options.onHealth?.(decodeAll(health));
      },
      onStatus: (status) => this.hearStatus(status),
      onRefusal: (message) => this.fail("protocol", message),
    });
    this.deadline = clock.now() + (options.patienceMs ?? Infinity);
    this.polling = clock.after(0, () => this.guard(() => this.poll()));
  }

  /** Takes the bytes that have arrived on the link. */
  receive(bytes: string): void {
    this.guard(() => this.reader.receive(bytes));
  }

  /** Asks the node to take a reading every so many seconds. `onHealth` shows whether it does. */
  changeInterval(seconds: number): void {
    this.reader.changeInterval(seconds);
  }

  /** Stores what has arrived, and sends nothing more. */
  stop(): void {
    this.guard(() => this.store());
    this.isStopped = true;
    this.polling.cancel();
  }

  /** An error of the store unwinds the reader and stops the visit, so that nothing later can be acknowledged. */
  private guard(step: () => void): void {
    try {
      if (!this.isStopped) step();
    } catch (error) {
      this.failToStore(error as Error);
    }
  }

  private failToStore(error: Error): void {
    this.isStoring = true;
    this.fail("store", error.message || error.name);
  }

  private fail(cause: VisitFailure["cause"], message: string): void {
    this.stop();
    this.options.onFailure({ cause, message });
  }

  private poll(): void {
    const { clock } = this.options;
    this.store();
    if (clock.now() >= this.deadline && !this.isFinished) {
      if (this.backlog) this.fail("stall", "the node stopped answering");
      else this.fail("silence", "linked, but no answer; is the passkey right?");
      return;
    }
    this.polling = clock.after(POLL_MS, () => this.guard(() => this.poll()));
    this.reader.poll();
  }

  private extendDeadline(): void {
    if (this.deadline < Infinity) this.deadline = this.options.clock.now() + STALL_MS;
  }

  private take(entry: Entry): void {
    if (this.isStopped) return;
    this.extendDeadline();
    this.waiting.push(entry);
    if (this.waiting.length >= (this.options.batch ?? 1) || entry.sequence >= (this.backlog?.end ?? 0)) this.store();
  }

  private store(): void {
    if (this.isStoring || !this.waiting.length) return;
    const entries = this.waiting.splice(0);
    const acknowledge = () => {
      const last = entries[entries.length - 1];
      this.isStoring = false;
      this.reader.acknowledge(last);
      if (last.log === this.backlog?.log) this.reportProgress(last.sequence);
      this.store();
    };
    this.isStoring = true;
    const stored = this.options.keep(entries);
    if (stored) stored.then(acknowledge).catch((error) => this.failToStore(error));
    else acknowledge();
  }

  private reportProgress(kept: number): void {
    const backlog = this.backlog!;
    backlog.kept = Math.max(backlog.kept, Math.min(kept, backlog.end));
    if (!this.isStopped) this.options.onProgress?.(backlog.kept - backlog.start, backlog.end - backlog.start);
  }

  private hearStatus(status: LogStatus): void {
    if (this.isStopped) return;
    const { log, acknowledged, newest } = status;
    const isFirst = !this.backlog;
    this.store();
    this.options.onStatus?.(status);
    if (this.backlog?.log !== log || newest < this.backlog.end) {
      // A node that is behind the store was put back to an older state, and is fetched from its beginning.
      const recalled = this.options.recall(log);
      const start = Math.max(acknowledged, recalled > newest ? 0 : recalled);
      this.backlog = { log, start, kept: start, end: newest };
      this.extendDeadline();
    }
    if (this.isFinished) this.backlog.end = newest;
    this.reportProgress(acknowledged);
    if (this.isFinished || acknowledged < this.backlog.end) return;
    // A node's first LOG may be unasked. Only a request brings its health and gives it the date.
    if (isFirst && !this.hasHealth) return this.reader.changeInterval(0);
    this.isFinished = true;
    this.options.onFinished?.();
  }
}
