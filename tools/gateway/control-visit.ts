// The part of a visit that concerns controls: it sends the commands that wait, and reads what the device has.
import type { DeviceClient } from "../../client/device.js";
import { type Description, LONGEST_NAME, NOT_IN_NAME } from "../../src/protocol/calls.js";
import type { Health } from "../../src/protocol/reader.js";
import { messageOf } from "../user-error.js";
import type { Command, Commands } from "./commands.js";
import type { Control, Devices } from "./devices.js";
import { MOST_VALUES, withAnswer, withChange } from "./latest.js";
import { dateOf, type Run } from "./run.js";

/** A contact that chatters must not keep a visit going. */
const MOST_WAITS_FOR_CHANGES = 8;

export interface ControlHost {
  node: string;
  run: Run;
  devices: Devices;
  commands: Commands;
  /** Says a line about this node. */
  say(text: string): void;
  /** The node's state has changed. */
  onState(): void;
}

/** Commands take any JSON and so have no entity. Nor has what a device without a key, which anyone can pose as, gets wrong. */
function isControl(given: Description): given is Control {
  const { name, unit = "", step = 1 } = given as Partial<Record<string, unknown>>;
  if (typeof name !== "string" || !name || name.length > LONGEST_NAME || NOT_IN_NAME.test(name)) return false;
  if (typeof unit !== "string" || typeof step !== "number") return false;
  if (given.type === "number") return [given.min, given.max].every(Number.isFinite) && given.min <= given.max;
  if (given.type === "select")
    return Array.isArray(given.options) && given.options.every((each) => typeof each === "string");
  return ["switch", "button", "sensor"].includes(given.type);
}

export class ControlVisit {
  /** How many changes the device has reported. */
  changes = 0;
  private sending: Promise<void> = Promise.resolve();
  private isLeaving = false;

  constructor(
    private readonly client: DeviceClient,
    private readonly host: ControlHost,
  ) {
    const { node, devices, run } = host;
    client.on("change", (name, value) => {
      const { controls, state } = devices.get(node);
      if (!controls.some((control) => control.name === name)) return;
      this.changes++;
      devices.update(node, { state: withChange(state, name, value, dateOf(run)) });
      host.onState();
    });
  }

  /** Sends every command that waits. It may be called at any time in the visit, and never rejects. */
  sendCommands(): Promise<void> {
    const { node, commands } = this.host;
    return (this.sending = this.sending.then(async () => {
      for (let command; this.client.connected && !this.isLeaving && (command = commands.take(node));)
        await this.send(command);
    }));
  }

  /** Resolves once no command is under way, so that to hang up leaves no doubt about one. */
  leave(): Promise<void> {
    this.isLeaving = true;
    return this.sending;
  }

  async list(): Promise<void> {
    const controls = (await this.client.list()).filter(isControl).slice(0, MOST_VALUES);
    this.host.devices.update(this.host.node, { controls });
  }

  /** Lists the controls if `needsList` says so, and reads their values. Gives the device's health. */
  async read(needsList: (health: Health) => boolean): Promise<Health> {
    const { client } = this;
    const { node, devices } = this.host;
    const health = await client.health();
    if (needsList(health)) await this.list();
    // The device sends its changes one at a time, beside the answers. An answer with none before it means that all have come.
    for (let seen = 0, waits = 0; seen < this.changes && waits < MOST_WAITS_FOR_CHANGES; waits++) {
      seen = this.changes;
      await client.health();
    }
    for (const { name, type } of devices.get(node).controls) {
      if (type !== "button") this.keep(name, await client.get(name).catch((error) => this.failToRead(name, error)));
    }
    return health;
  }

  private failToRead(name: string, error: unknown): null {
    if (!this.client.connected) throw error;
    this.host.say(`could not read ${name}: ${messageOf(error)}`);
    return null;
  }

  private keep(name: string, value: unknown): void {
    const { node, devices } = this.host;
    const { state, controls } = devices.get(node);
    devices.update(node, { state: withAnswer(state, controls, name, value) });
  }

  private async send(command: Command): Promise<void> {
    const { client, host } = this;
    const { name, value } = command;
    const action = value === undefined ? `press ${name}` : `set ${name} to ${JSON.stringify(value)}`;
    try {
      if (!host.devices.get(host.node).controls.some((control) => control.name === name))
        throw new Error("the device no longer has that control");
      if (value === undefined) await client.press(name);
      else this.keep(name, await client.set(name, value));
      host.onState();
      host.say(value === undefined ? `pressed ${name}` : action);
    } catch (error) {
      host.say(`could not ${action}: ${messageOf(error)}`);
      if (!client.connected) return;
    }
    host.commands.done(host.node, command);
  }
}
