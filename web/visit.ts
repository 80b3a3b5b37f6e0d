// Fetches a node's log into the page's store.
import type { DeviceClient } from "../client/device.js";
import type { Entry as Fetched, Visit, VisitOptions } from "../client/visit.js";
import { type Device, type Devices, logIdOf } from "./devices.js";
import { type Entry, isReading } from "./summary.js";

export interface VisitHost extends Pick<VisitOptions, "onProgress" | "onHealth" | "onFinished" | "onFailure"> {
  /** Gives the device whose log this is. */
  identify(logId: string): Device;
  /** The device's present log has been chosen. */
  onLog(): void;
  onKept(): void;
}

/** The page stores a nested value as its JSON. */
function flatten(entry: Entry): Entry {
  if (!isReading(entry)) return entry;
  const flat = Object.entries(entry.values).map(([name, value]) => [
    name,
    value !== null && typeof value === "object" ? JSON.stringify(value) : value,
  ]);
  return { ...entry, values: Object.fromEntries(flat) };
}

export function visit(client: DeviceClient, devices: Devices, host: VisitHost): Visit {
  let offered = { acknowledged: 0, newest: 0 };
  /** By the id that the node gives each log: its name in the store, and the last number that is stored. */
  const opened = new Map<string, { device: Device; name: string; kept: number; saved: Promise<void> }>();

  /** A node that is behind what it has said before was put back to an older state, and uses its numbers again. */
  function open(logId: string) {
    const device = host.identify(logId);
    let name = device.logs.findLast((log) => logIdOf(log) === logId);
    const { sequence: kept = 0, isClosed } = devices.logs.get(name ?? "") ?? {};
    const isPresent = name === device.logs.at(-1);
    const isPutBack = offered.newest < kept || (isPresent && device.hasAcknowledged && !offered.acknowledged);
    const goesOn = name !== undefined && !isPutBack && !isClosed;
    if (!goesOn) name = devices.freeLogName(logId);
    if (!goesOn || !isPresent) device.hasAcknowledged = false;
    device.logs = [...device.logs.filter((log) => log !== name), name!];
    const log = { device, name: name!, kept: goesOn ? kept : 0, saved: devices.save(device) };
    // A failure is reported by the first `keep`.
    log.saved.catch(() => {});
    opened.set(logId, log);
    host.onLog();
    return log;
  }

  async function keep(given: Fetched[]): Promise<void> {
    for (const logId of new Set(given.map((entry) => entry.log))) {
      const own = given.filter((entry) => entry.log === logId);
      const log = opened.get(logId)!;
      const entries = own.flatMap((entry) => ("taken" in entry ? [] : [flatten(entry)]));
      await log.saved;
      // The user has deleted the device meanwhile.
      if (!client.connected && !devices.all.includes(log.device)) return;
      await devices.store.keep(log.name, log.device.advertisedName, entries, own.at(-1)!.sequence);
      log.kept = own.at(-1)!.sequence;
    }
    host.onKept();
  }

  // The visit acknowledges what `recall` gives before it tells of the node's status, which is too late to judge by.
  client.session.lineListeners.add(([word, , , acknowledged, newest]) => {
    if (word === "LOG") offered = { acknowledged: Number(acknowledged), newest: Number(newest) };
  });
  return client.visit({
    ...host,
    keep,
    recall(logId) {
      const log = opened.get(logId);
      return (log && log.kept <= offered.newest ? log : open(logId)).kept;
    },
    onStatus({ log, acknowledged }) {
      const device = opened.get(log)?.device;
      if (!device || device.hasAcknowledged || !acknowledged) return;
      device.hasAcknowledged = true;
      devices.save(device).catch(() => {});
    },
  });
}
