// The simulated phone as the client of a device, for `hm10 sim`.
import { listAll, parseArgument, toJson } from "../../../client/command-line.js";
import type { DeviceClient } from "../../../client/device.js";
import type { Built } from "../../build/index.js";
import { explainWrongKey } from "../../key.js";
import { messageOf } from "../../user-error.js";
import type { Board, Chip } from "../index.js";
import { connectPhone } from "../phone.js";
import type { Bench } from "./bench.js";
import type { Transcript } from "./transcript.js";

/** Whether any of the code for sessions has stayed in the script. */
export function takesCalls({ map }: Built): boolean {
  return (JSON.parse(map).sources as string[]).some((source) => /src.device.session\.ts$/.test(source));
}

export class Caller {
  /** How many calls have failed. */
  failures = 0;
  private device?: DeviceClient;

  constructor(
    private readonly bench: Bench<Board | Chip>,
    private readonly transcript: Transcript,
    private readonly key: string | undefined,
  ) {}

  /** Makes the call in a line of the form `NAME [JSON]`, or lists everything if the line is empty. Never rejects. */
  async call(line: string): Promise<void> {
    const { transcript } = this;
    const [, name, json] = /^(\S*)\s*(.+)?$/s.exec(line.trim())!;
    try {
      const argument = parseArgument(json);
      const device = await this.connected();
      if (!name) return void (await listAll(device, (text) => transcript.note("device has", text)));
      transcript.note("phone calls", json ? `${name} ${toJson(argument)}` : name);
      transcript.note("result", toJson(await device.call(name, argument)));
    } catch (error) {
      this.failures++;
      transcript.error("call fails", { name: "Error", message: messageOf(error) });
    }
  }

  private async connected(): Promise<DeviceClient> {
    if (this.device?.connected) return this.device;
    const { bench, transcript } = this;
    // The phone's user knows a passkey that stands in the app's own code.
    bench.phone.passkey ??= bench.module.settings.PASS;
    // The calls are shown in place of their signed lines.
    transcript.hidesLink = true;
    this.device = await connectPhone(bench, { key: this.key, allowUnsigned: true }).catch(explainWrongKey);
    this.device.on("change", (name, value) => transcript.note("device changes", `${name} ${toJson(value)}`));
    return this.device;
  }
}
