// An HM-10 on a port as an adapter. The driver works it, as a central.
import { type Clock, realClock } from "../../client/clock.js";
import type { Link } from "../../client/link.js";
import { decodeText, printable } from "../../client/text.js";
import { UserError } from "../user-error.js";
import {
  type Adapter,
  ADAPTER_CLOSED,
  AdapterLink,
  type Found,
  LINK_LOST,
  LISTEN_MS,
  NOT_IN_RANGE,
  type Say,
} from "./adapter.js";
import { DriverHost, type Radio } from "./driver-host.js";
import type { Reached } from "./reach-module.js";

/** How often to look whether the port is still there. */
const WATCH_MS = 500;
/** A port has no state pin, so only the silence after OK+LOST tells the end of a link from the same text in a reading. */
const LOSS_SILENCE_MS = 1000;

export interface ModuleAdapterOptions {
  /** Opens the way to the module. */
  reach(say: Say): Promise<Reached>;
  /** The devices' passkey, if they have one. */
  passkey?: string;
  /** For a simulated module: the simulation's clock, and a host that runs on it. */
  clock?: Clock;
  host?: DriverHost;
}

/** An advertisement is a row of elements: a length, a type and a value. The flag opens the data of the service B000. */
function flagIn(data: string): number | undefined {
  for (let at = 0; at < data.length; at += 1 + data.charCodeAt(at))
    if (data.charCodeAt(at) > 3 && data.startsWith("\x16\x00\xb0", at + 1)) return data.charCodeAt(at + 4);
}

export class ModuleAdapter implements Adapter {
  readonly kind = "module";
  private readonly clock: Clock;
  private readonly host: DriverHost;
  private opened?: { reached: Reached; radio: Radio };
  /** Why it was closed, since `open` was last called. */
  private failure?: string;
  private closing: Promise<unknown> = Promise.resolve();
  private watching?: { cancel(): void };
  private scansBriefly = false;
  private link?: AdapterLink;

  constructor(private readonly options: ModuleAdapterOptions) {
    this.clock = options.clock ?? realClock;
    this.host = options.host ?? new DriverHost();
  }

  get isOpen(): boolean {
    return !!this.opened;
  }

  async open(say: Say): Promise<string> {
    const { passkey } = this.options;
    this.failure = undefined;
    this.scansBriefly = false;
    await this.closing;
    const reached = await this.options.reach(say);
    const settings = passkey === undefined ? {} : { passkey, pairing: "bond" };
    const radio = this.host.connect(reached.wire, { baud: reached.baud, lossSilenceMs: LOSS_SILENCE_MS, settings });
    radio.on("data", (chunk) => this.link?.receive(chunk));
    radio.on("disconnect", () => this.link?.end(LINK_LOST));
    this.opened = { reached, radio };
    // It may have been closed while the port was being opened.
    if (this.failure) await this.close(this.failure);
    else this.watch(reached);
    const { firmware } = await this.call(() => radio.ready);
    await this.hangUp();
    return printable(firmware);
  }

  async scan(): Promise<Found[]> {
    const found = await this.call((radio) => this.host.central(radio).scan());
    return found.map((device) => ({ ...device, name: device.name && printable(decodeText(device.name)) }));
  }

  async listen(): Promise<Found[]> {
    // A link may have come up after its dial had been given up, and no module scans during one.
    await this.hangUp();
    const found = await this.call((radio) => this.host.central(radio).scanAdvertisements());
    // Only now is it known that the module has this setting. It cannot end a scan early, so its scans must be short.
    if (!this.scansBriefly) await this.call((radio) => radio.command(`AT+SCAN${LISTEN_MS / 1000}`));
    this.scansBriefly = true;
    return found.map(({ address, data }) => ({ address, flag: flagIn(data) }));
  }

  async connect(address: string): Promise<Link> {
    // A link may have come up after its dial had been given up.
    await this.hangUp();
    const link: AdapterLink = new AdapterLink({
      send: (bytes) => this.send(bytes),
      hangUp: async () => this.link === link && this.hangUp(),
    });
    this.link = link;
    await this.call((radio) => this.host.central(radio).connect(address));
    return link;
  }

  async close(reason = ADAPTER_CLOSED): Promise<void> {
    const { opened } = this;
    this.failure ??= reason;
    if (opened) {
      this.opened = undefined;
      this.watching?.cancel();
      this.link?.end(reason);
      opened.reached.wire.onData = undefined;
      opened.radio.close();
      // A port that is gone may fail to close.
      this.closing = opened.reached.close().catch(() => {});
    }
    await this.closing;
  }

  /** Bytes that do not fit the driver's buffer are dropped, as the air may drop them. */
  private send(bytes: string): void {
    const radio = this.opened?.radio;
    if (radio?.connected && bytes.length <= radio.space) this.host.run(() => radio.write(bytes));
  }

  private async hangUp(): Promise<void> {
    this.link?.end(LINK_LOST);
    this.link = undefined;
    await this.call((radio) => radio.disconnect());
    this.opened?.radio.discard();
  }

  private watch(reached: Reached): void {
    const failure = reached.wire.failure();
    if (failure) void this.close(`the port was lost: ${failure}`);
    else this.watching = this.clock.after(WATCH_MS, () => this.watch(reached));
  }

  /** Makes a call of the driver. A failure of the module closes the adapter, so that the module is looked for anew. */
  private async call<Value>(action: (radio: Radio) => PromiseLike<Value>): Promise<Value> {
    const { opened } = this;
    if (!opened) throw new UserError(this.failure ?? ADAPTER_CLOSED);
    try {
      return await this.host.call(() => action(opened.radio));
    } catch (error) {
      const { code, message } = error as { code: string; message: string };
      if (code === "CONNECT_FAILED") throw Object.assign(new UserError(NOT_IN_RANGE), { code });
      if (code !== "UNSUPPORTED" && code !== "CONNECTED") await this.close(message);
      throw Object.assign(new UserError(code === "CLOSED" ? this.failure : message), { code });
    }
  }
}
