// One link to one device, from the user's choice of it until its end.
import { connectDevice, type DeviceClient } from "../client/device.js";
import { type DeviceError, KeylessError } from "../client/errors.js";
import type { StoredKey } from "../client/key.js";
import type { Link } from "../client/link.js";
import { crc32 } from "../client/session.js";
import { counted } from "../client/text.js";
import { dial } from "../client/web-bluetooth.js";
import { splitLines } from "../src/protocol/lines.js";
import type { Health } from "../src/protocol/reader.js";
import { runControls } from "./controls.js";
import { type Device, type Devices, titleOf } from "./devices.js";
import { byId, say, showProblem } from "./elements.js";
import { formatNumber } from "./format.js";
import { showHealth } from "./health.js";
import { IntervalForm } from "./interval.js";
import { askToPersist } from "./persistence.js";
import { visit } from "./visit.js";

const progress = byId<HTMLProgressElement>("progress");

export interface ConnectionHost {
  devices: Devices;
  /** It has turned out which device this is, or which of its logs is the present one. */
  onDevice(device: Device): void;
  onKept(): void;
  /** `client` or `isOver` has changed. */
  onState(): void;
  /** The device has a key, and the page has none or another. */
  onKeyNeeded(message: string): void;
}

/** Says what is going on, under the status. */
export function showActivity(text: string, isWarning = false): void {
  say(byId("backlog"), text);
  byId("backlog").className = isWarning ? "warning" : "quiet";
  progress.hidden = true;
}

/** Greets a device. A node that only logs answers with the start of its log, so those lines are given too. */
async function greet(link: Link, key?: StoredKey): Promise<[DeviceClient, string[][]]> {
  const lines: string[][] = [];
  const greeting = connectDevice(link, { key });
  const [receive, record] = [link.onData!, splitLines(crc32, (fields) => lines.push(fields))];
  link.onData = (bytes) => {
    record(bytes);
    receive(bytes);
  };
  const client = await greeting.finally(() => (link.onData = receive));
  return [client, client.takesCalls ? [] : lines];
}

export class Connection {
  /** It is set once the device has answered. */
  client?: DeviceClient;
  isOver = false;
  private readonly cancelling = new AbortController();
  private link?: Link;
  private backlog?: { fetched: number; offered: number };
  private interval?: IntervalForm;
  private hasHealth = false;

  /** @param device The record that it most likely has. */
  constructor(
    readonly chosen: BluetoothDevice,
    public device: Device,
    readonly services: number[],
    readonly key: StoredKey | undefined,
    private readonly host: ConnectionHost,
  ) {}

  async open(): Promise<void> {
    const { signal } = this.cancelling;
    try {
      showActivity("If the system asks for a PIN, give the device's passkey.");
      // The warning must be on the screen before a node is told that it may erase anything.
      await askToPersist();
      this.link = await dial(this.chosen, { services: this.services, signal });
      showActivity("Waiting for the device. One that is asleep can take half a minute.");
      const [client, lines] = await greet(this.link, this.key);
      if (!client.connected) throw new Error(client.session.endedBecause);
      this.client = client;
      client.on("close", (reason) => this.end(reason));
      showActivity("");
      if (client.hasLog) this.fetchLog(client, lines);
      else this.identify();
      this.host.onState();
      if (client.takesCalls) this.serve(client).catch((error) => this.report("The device gave an error", error));
    } catch (error) {
      if (signal.aborted) return;
      const { code, message } = error as DeviceError;
      this.close();
      if (error instanceof KeylessError)
        showProblem(
          `Could not connect: ${message}. If you have taken its key away, press "Forget key" under "Rename or delete".`,
        );
      else if (code === "WRONG_KEY") this.host.onKeyNeeded(this.key ? "That is not this device's key." : "");
      else showProblem(`Could not connect: ${message}`);
    }
  }

  /** Ends the link, or gives up the attempt. */
  close(): void {
    this.cancelling.abort();
    void this.link?.close();
    this.end();
  }

  /** Finds the record of the device that has answered, and brings it up to date. */
  private identify(logId?: string): Device {
    const { chosen, services, key } = this;
    const device = this.host.devices.identify(chosen, this.device, logId);
    Object.assign(device, { bluetoothId: chosen.id, services, seenAt: Date.now() / 1000 });
    if (chosen.name) device.advertisedName = chosen.name;
    if (key) device.key = key;
    this.device = device;
    this.save();
    this.host.onDevice(device);
    return device;
  }

  private save(): void {
    this.host.devices.save(this.device).catch((error) => this.report("Cannot store this device", error));
  }

  private report(what: string, error: Error): void {
    if (!this.isOver) showProblem(`${what}: ${error.message}`);
  }

  private async serve(client: DeviceClient): Promise<void> {
    const running = runControls(client);
    await Promise.all([running, client.hasLog || client.health().then((health) => this.takeHealth(health))]);
  }

  private takeHealth(health: Health | null): void {
    this.hasHealth = true;
    Object.assign(this.device, { health, healthAt: Date.now() / 1000 });
    this.save();
    showHealth(this.device, true);
    this.interval?.hear(health?.intervalSeconds);
  }

  private fetchLog(client: DeviceClient, lines: string[][]): void {
    const { host } = this;
    showActivity("Waiting for the node's log.");
    const fetching = visit(client, host.devices, {
      identify: (logId) => this.identify(logId),
      onLog: () => host.onDevice(this.device),
      onKept: () => host.onKept(),
      onProgress: (fetched, offered) => this.showProgress(fetched, offered),
      onHealth: (health) => this.takeHealth(health),
      onFinished: () => this.hasHealth || this.takeHealth(null),
      onFailure: ({ cause, message }) => {
        this.close();
        showProblem(
          cause === "store"
            ? `This browser could not store the readings, so the node still has them: ${message}`
            : `This page cannot read that node: ${message}.`,
        );
      },
    });
    this.interval = new IntervalForm((seconds) => fetching.changeInterval(seconds));
    for (const fields of lines) for (const listener of client.session.lineListeners) listener(fields);
  }

  private showProgress(fetched: number, offered: number): void {
    this.backlog = { fetched, offered };
    if (fetched >= offered) return showActivity("Up to date. New readings arrive as they are taken.");
    showActivity(`Fetching the backlog: ${formatNumber(fetched)} of ${counted(offered, "reading")}`);
    Object.assign(progress, { hidden: false, max: offered, value: fetched });
  }

  private end(reason?: string): void {
    if (this.isOver) return;
    this.isOver = true;
    const isWanted = this.cancelling.signal.aborted;
    const cause = isWanted ? "" : `The connection to ${titleOf(this.device)} has ended: ${reason}. `;
    const { fetched = 0, offered = 0 } = this.backlog ?? {};
    const rest = `Only ${formatNumber(fetched)} of ${counted(offered, "reading")} were fetched. The node keeps the rest until you connect again.`;
    showActivity(cause + (fetched < offered ? rest : ""), true);
    this.interval?.stop();
    showHealth(this.device, false);
    this.host.onState();
  }
}
