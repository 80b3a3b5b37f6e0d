// One link to a node, in which each entry is stored first and acknowledged after.
import CRC32 from "crc-32";
import { createReader, type Health, POLL_MS, type Reader } from "../src/protocol/reader.js";
import type { Link } from "./link.js";
import { type Entry, isReading, type Store, type StoredLog } from "./store.js";
import { decodeValues } from "./text.js";

export interface VisitListener {
  /** `fetched` of the `offered` sequence numbers are stored. */
  onProgress(fetched: number, offered: number): void;
  onKept(entries: Entry[]): void;
  onHealth(health: Health): void;
  onProblem(message: string): void;
  onEnd(): void;
}

export function visit(link: Link, store: Store, known: StoredLog[], listener: VisitListener): Reader {
  const waiting: Entry[] = [];
  let storing = false;
  let open = true;
  let span: { log: string; start: number; kept: number; newest: number } | undefined;

  const recall = (log: string) => known.find((stored) => stored.log === log)?.sequence ?? 0;

  function report(kept: number, newest: number): void {
    if (!span || !open) return;
    span.kept = Math.max(span.kept, kept);
    span.newest = Math.max(span.newest, span.kept, newest);
    listener.onProgress(span.kept - span.start, span.newest - span.start);
  }

  function giveUp(message: string): void {
    listener.onProblem(message);
    link.close();
  }

  // After a failure `storing` stays set: to acknowledge a later entry would also give up the ones that were not stored.
  async function storeWaiting(): Promise<void> {
    storing = true;
    while (waiting.length) {
      const entries = waiting.splice(0);
      await store.keep(link.name, entries);
      const last = entries[entries.length - 1];
      if (open) reader.acknowledge(last);
      if (last.log === span?.log) report(last.sequence, 0);
      listener.onKept(entries);
    }
    storing = false;
  }

  const reader = createReader({
    crc32: (bytes) => CRC32.bstr(bytes),
    now: () => Date.now() / 1000,
    send: (line) => link.send(line),
    recall,
    onEntry(entry) {
      waiting.push(isReading(entry) ? { ...entry, values: decodeValues(entry.values) } : entry);
      if (storing) return;
      storeWaiting().catch((error: Error) =>
        giveUp(`This browser could not store the readings, so the node still has them: ${error.message || error.name}`),
      );
    },
    onStatus({ log, acknowledged, newest }) {
      const start = Math.max(acknowledged, Math.min(recall(log), newest));
      if (span?.log !== log) span = { log, start, kept: start, newest };
      report(acknowledged, newest);
    },
    onHealth: listener.onHealth,
    onRefusal: (message) => giveUp(`This page cannot read that node: ${message}.`),
  });

  const timer = setInterval(reader.poll, POLL_MS);
  link.onData = reader.receive;
  link.onClose = () => {
    open = false;
    clearInterval(timer);
    listener.onEnd();
  };
  reader.poll();
  return reader;
}
