// The part of a visit that fetches a node's log into the database.
import type { DeviceClient } from "../../client/device.js";
import type { Entry } from "../../client/visit.js";
import type { Health, LogStatus } from "../../src/protocol/reader.js";
import { dateOf, type Run } from "./run.js";
import type { Store } from "./store.js";

/** The reader acknowledges no more often, and each commit costs an SD card a write. */
const ENTRIES_PER_COMMIT = 8;

export interface Fetched {
  /** How many readings were stored, how many the node's log gave up, and how many another reader took. */
  readings: number;
  dropped: number;
  taken: number;
  status?: LogStatus;
}

export interface LogHost {
  node: string;
  run: Run;
  store: Store;
  onHealth(health: Health): void;
  onProgress(fetched: number, offered: number): void;
}

/** Rejects with the reason why the node may have more. `fetched` counts what was stored, also then. */
export function fetchLog(client: DeviceClient, host: LogHost, fetched: Fetched): Promise<void> {
  const { node, run, store } = host;

  function keep(entries: Entry[]): void {
    store.keep(node, entries, dateOf(run));
    for (const entry of entries) {
      if ("values" in entry) fetched.readings++;
      else if ("dropped" in entry) fetched.dropped += entry.dropped;
      else fetched.taken += entry.taken;
    }
  }

  return new Promise((resolve, reject) => {
    const visit = client.visit({
      recall: (log) => store.recall(node, log),
      keep,
      batch: ENTRIES_PER_COMMIT,
      patienceMs: run.settings.patienceSeconds * 1000,
      onStatus(status) {
        if (store.recall(node, status.log) > status.newest) store.restartLog(node, status.log);
        fetched.status = status;
      },
      onHealth: host.onHealth,
      onProgress: host.onProgress,
      onFinished: () => (visit.stop(), resolve()),
      onFailure: ({ cause, message }) =>
        reject(
          new Error(
            cause === "store" ? `the node keeps its readings, because the database failed: ${message}` : message,
          ),
        ),
    });
    client.on("close", (reason) => reject(new Error(reason)));
  });
}
