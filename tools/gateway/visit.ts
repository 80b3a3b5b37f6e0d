// Dials one node, fetches its log into the database, and hangs up.
import type { Link } from "../../client/link.js";
import { type Entry, Visit, type VisitFailure } from "../../client/visit.js";
import { type Naps, napsOf } from "../../src/protocol/naps.js";
import type { Health, LogStatus } from "../../src/protocol/reader.js";
import { messageOf } from "../user-error.js";
import { dateOf, type Run } from "./run.js";
import type { Store } from "./store.js";

/** The reader acknowledges no more often, and each commit costs an SD card a write. */
const ENTRIES_PER_COMMIT = 8;

export interface Target {
  node: string;
  /** What the node's module advertises, if that is known. */
  name?: string;
  /** As the last visit left them. */
  naps?: Naps;
  onProgress(fetched: number, offered: number): void;
}

export interface Outcome {
  /** How many readings were stored, how many the node's log gave up, and how many another reader took. */
  readings: number;
  dropped: number;
  taken: number;
  status?: LogStatus;
  health?: Health;
  /** When the node wakes, if it naps. */
  naps?: Naps;
  /** Why the node may have more. */
  failure?: string;
}

const explain = ({ cause, message }: VisitFailure) =>
  cause === "store" ? `the node keeps its readings, because the database failed: ${message}` : message;

function fetchLog(run: Run, store: Store, target: Target, link: Link): Promise<Outcome> {
  const { clock, settings, stop } = run;
  const { node, naps } = target;
  const outcome: Outcome = { readings: 0, dropped: 0, taken: 0 };
  const linkedAt = clock.now();

  function keep(entries: Entry[]): void {
    store.keep(node, entries, dateOf(run));
    for (const entry of entries) {
      if ("values" in entry) outcome.readings++;
      else if ("dropped" in entry) outcome.dropped += entry.dropped;
      else outcome.taken += entry.taken;
    }
  }

  return new Promise((resolve) => {
    const end = (failure?: string) => {
      visit.stop();
      stop.removeEventListener("abort", onStop);
      resolve({ ...outcome, failure });
    };
    const onStop = () => end("the gateway was stopped");
    const visit = new Visit({
      clock,
      send: (bytes) => link.send(bytes),
      recall: (log) => store.recall(node, log),
      keep,
      batch: ENTRIES_PER_COMMIT,
      patienceMs: (settings.patienceSeconds + (naps?.period ?? 0)) * 1000,
      onStatus(status) {
        if (store.recall(node, status.log) > status.newest) store.restartLog(node, status.log);
        outcome.status = status;
      },
      onHealth(health) {
        outcome.health = health;
        outcome.naps = napsOf(health, clock.now() / 1000, (clock.now() - linkedAt) / 1000, naps);
      },
      onProgress: target.onProgress,
      onFinished: end,
      onFailure: (failure) => end(explain(failure)),
    });
    link.onData = (bytes) => visit.receive(bytes);
    link.onClose = end;
    if (stop.aborted) onStop();
    else stop.addEventListener("abort", onStop);
  });
}

/** It never rejects. */
export async function visitNode(run: Run, store: Store, target: Target): Promise<Outcome> {
  let link: Link;
  try {
    link = await run.adapter.connect(target.node);
  } catch (error) {
    const failure = run.stop.aborted ? "the gateway was stopped" : messageOf(error);
    return { readings: 0, dropped: 0, taken: 0, failure };
  }
  const outcome = await fetchLog(run, store, target, link);
  await link.close();
  try {
    const { status, health, failure } = outcome;
    const report = { name: target.name, health, complete: !failure };
    if (status) store.endVisit(target.node, { ...report, erases: status.erases }, dateOf(run));
  } catch (error) {
    outcome.failure ??= `the database failed: ${messageOf(error)}`;
  }
  return outcome;
}
