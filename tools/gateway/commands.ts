// Commands from MQTT: what a payload may be, and which commands wait for which device.
import type { Control, Devices } from "./devices.js";
import { type Run, titleOf } from "./run.js";
import { nodeOfCommand } from "./topics.js";

/** A door must not unlock long after somebody asked for it. */
const PRESS_MS = 60_000;
const MOST_PRESSES = 8;
const SHOWN_LETTERS = 40;
const SWITCH_WORDS = new Map<string, boolean>([
  ...["on", "true", "1"].map((word) => [word, true] as const),
  ...["off", "false", "0"].map((word) => [word, false] as const),
]);

/** A press has no value. */
export interface Command {
  name: string;
  value?: unknown;
}

/** Throws what the control takes instead. */
function parsePayload(control: Control, payload: string): Command {
  const { name } = control;
  const word = payload.trim().toLowerCase();
  switch (control.type) {
    case "switch":
      if (SWITCH_WORDS.has(word)) return { name, value: SWITCH_WORDS.get(word) };
      throw new Error("it takes ON or OFF");
    case "number": {
      const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(word) ? Number(word) : NaN;
      if (value >= control.min && value <= control.max) return { name, value };
      throw new Error(`it takes a number from ${control.min} to ${control.max}`);
    }
    case "select":
      if (control.options.includes(payload)) return { name, value: payload };
      throw new Error(`it takes one of ${control.options.join(", ")}`);
    case "button":
      if (word === "press") return { name };
      throw new Error("it takes PRESS");
    case "sensor":
      throw new Error("it is a sensor, which cannot be set");
  }
}

export class Commands {
  /** A command for this node has arrived. */
  onNew?: (node: string) => void;
  /** Presses are kept only in memory, so that none runs twice. */
  private readonly presses = new Map<string, { name: string; at: number }[]>();

  constructor(
    private readonly run: Run,
    private readonly devices: Devices,
  ) {}

  /** Takes a message on one of the command topics. */
  receive(topic: string, payload: string, isRetained: boolean): void {
    const node = nodeOfCommand(topic);
    const name = topic.split("/")[3];
    // Another gateway may have that node. An empty payload is how a retained message is cleared.
    if (!node || !this.run.settings.nodes.includes(node) || !payload) return;
    try {
      if (isRetained) throw new Error("a retained command would run at every start; send it without retain");
      const control = this.devices.get(node).controls.find((each) => each.name === name);
      if (!control) throw new Error("the device has listed no such control");
      this.add(node, parsePayload(control, payload));
    } catch (error) {
      const shown = JSON.stringify(payload.slice(0, SHOWN_LETTERS));
      return this.say(node, `refused ${shown} for ${name.slice(0, SHOWN_LETTERS)}: ${(error as Error).message}`);
    }
    this.onNew?.(node);
  }

  has(node: string): boolean {
    return this.pressesFor(node).length + Object.keys(this.devices.get(node).waiting).length > 0;
  }

  /** The next to send. A value waits until it is `done`, since to set it twice does no harm, but a press is given once. */
  take(node: string): Command | undefined {
    const [waiting] = Object.entries(this.devices.get(node).waiting);
    if (waiting) return { name: waiting[0], value: waiting[1] };
    const press = this.pressesFor(node).shift();
    return press && { name: press.name };
  }

  /** The device has answered, with its value or with a refusal. A value that has come since then still waits. */
  done(node: string, { name, value }: Command): void {
    const { [name]: waited, ...waiting } = this.devices.get(node).waiting;
    if (waited === value) this.devices.update(node, { waiting });
  }

  private add(node: string, { name, value }: Command): void {
    if (value !== undefined)
      return this.devices.update(node, { waiting: { ...this.devices.get(node).waiting, [name]: value } });
    const presses = this.pressesFor(node);
    if (presses.length >= MOST_PRESSES) throw new Error(`${MOST_PRESSES} presses are waiting already`);
    this.presses.set(node, [...presses, { name, at: this.run.clock.now() }]);
  }

  private pressesFor(node: string): { name: string; at: number }[] {
    const presses = this.presses.get(node) ?? [];
    while (presses.length && this.run.clock.now() - presses[0].at > PRESS_MS)
      this.say(node, `a press of ${presses.shift()!.name} has expired, since the device was not reached in a minute`);
    return presses;
  }

  private say(node: string, text: string): void {
    this.run.say(`${titleOf(this.run, node)}: ${text}`);
  }
}
