// The computer's own Bluetooth as an adapter, on Linux. BlueZ works it, and takes its orders over D-Bus.
import { type Clock, pause, realClock } from "../../../client/clock.js";
import type { Link } from "../../../client/link.js";
import { printable } from "../../../client/text.js";
import { UserError } from "../../user-error.js";
import { type Adapter, ADAPTER_CLOSED, AdapterLink, type Found, LINK_LOST, LISTEN_MS } from "../adapter.js";
import { BluezBus, dictionary, type Properties } from "./bus.js";
import { devicePath, dial, type Dialler, discover, hangUp, isPipe } from "./dial.js";
import { explain, isOff, NO_ADAPTER } from "./errors.js";

const ROOT = "/org/bluez";
const AGENT = "/espruino/hm10/agent";
/** As long as an HM-10 scans. */
const SCAN_MS = 3000;
/** The service whose data holds the bytes that an HM-10 advertises. */
const ADVERTISED = "0000b000-0000-1000-8000-00805f9b34fb";
const PACKET_BYTES = 20;
/** A module at 9600 baud passes on 960 bytes a second, and loses what arrives faster. */
const BYTES_PER_SECOND = 900;
/** What does not fit is dropped, as the air may drop it. */
const MOST_WAITING_BYTES = 4096;

export interface BluezOptions {
  /** The adapter's name, such as `hci0`, or its address. The default is the first that is on. */
  name?: string;
  /** The devices' passkey, if they have one. */
  passkey?: string;
  clock?: Clock;
}

interface Device {
  Address: string;
  Name?: string;
  RSSI?: number;
  ServiceData?: Record<string, { value: Uint8Array } | undefined>;
}

const nameOf = (path: string) => path.slice(ROOT.length + 1);

function chooseAdapter(bus: BluezBus, wanted?: string): string {
  const all = bus.list(ROOT, "Adapter1");
  if (!all.length) throw new UserError(NO_ADAPTER);
  const named = all.filter(
    ([path, { Address }]) => !wanted || nameOf(path) === wanted || Address === wanted.toUpperCase(),
  );
  const names = all.map(([path]) => nameOf(path)).join(", ");
  if (!named.length) throw new UserError(`there is no Bluetooth adapter "${wanted}"; this computer has ${names}`);
  const powered = named.find(([, { Powered }]) => Powered);
  if (!powered) throw new UserError(isOff(nameOf(named[0][0])));
  return powered[0];
}

export class BluezAdapter implements Adapter {
  readonly kind = "adapter";
  private readonly clock: Clock;
  private bus?: BluezBus;
  private dialler?: Dialler;
  /** Why it was closed, since `open` was last called. */
  private failure?: string;
  private hangingUp: Promise<unknown> = Promise.resolve();
  /** The device that is being dialled, or is linked. */
  private current?: { device: string; link: AdapterLink; characteristic?: string };
  /** During a scan, the devices that have been heard. */
  private heard?: Map<string, Found>;

  constructor(private readonly options: BluezOptions = {}) {
    this.clock = options.clock ?? realClock;
  }

  get isOpen(): boolean {
    return !!this.dialler;
  }

  async open(): Promise<string> {
    const { name, passkey } = this.options;
    await this.close();
    this.failure = undefined;
    const bus = (this.bus = new BluezBus(this.clock));
    return this.guard(async () => {
      await bus.load();
      const adapter = chooseAdapter(bus, name);
      if (passkey !== undefined) await this.registerAgent(bus, passkey);
      bus.onChange = (path, changed) => this.hear(path, changed);
      bus.onLoss = (error) => void this.close(explain(error, nameOf(adapter)).message);
      this.dialler = { bus, clock: this.clock, adapter, hasPasskey: passkey !== undefined };
      return `the Bluetooth adapter ${nameOf(adapter)}`;
    });
  }

  scan(): Promise<Found[]> {
    return this.scanFor(SCAN_MS);
  }

  listen(stop: AbortSignal): Promise<Found[]> {
    return this.scanFor(LISTEN_MS, stop);
  }

  connect(address: string): Promise<Link> {
    return this.guard(async () => {
      await this.current?.link.close();
      const dialler = this.opened();
      const device = devicePath(dialler.adapter, address);
      const link = new AdapterLink({
        send: this.sender(() => this.current === current && current.characteristic),
        hangUp: async () => {
          if (this.current !== current) return;
          this.current = undefined;
          await (this.hangingUp = hangUp(dialler, device));
        },
      });
      const current: BluezAdapter["current"] & object = (this.current = { device, link });
      try {
        await this.hangingUp;
        current.characteristic = await dial(dialler, address);
      } catch (error) {
        if (this.current === current) this.current = undefined;
        throw error;
      }
      link.name = this.describe(device)?.name;
      this.hear(device, {});
      return link;
    });
  }

  async close(reason = ADAPTER_CLOSED): Promise<void> {
    const { bus, dialler, current } = this;
    this.failure ??= reason;
    this.bus = this.dialler = this.current = undefined;
    current?.link.end(reason);
    // BlueZ would keep the link, and the device could then take no other. It needs only to get the order.
    if (dialler && current) void hangUp(dialler, current.device);
    bus?.close(reason);
  }

  private scanFor(ms: number, stop?: AbortSignal): Promise<Found[]> {
    return this.guard(async () => {
      const dialler = this.opened();
      const heard = (this.heard = new Map());
      await discover(dialler, () => pause(this.clock, ms, stop)).finally(() => (this.heard = undefined));
      return [...heard.values()];
    });
  }

  private opened(): Dialler {
    if (!this.dialler) throw new UserError(this.failure ?? ADAPTER_CLOSED);
    return this.dialler;
  }

  /** BlueZ asks the agent of the program that began a pairing, so other programs and devices are not affected. */
  private registerAgent(bus: BluezBus, passkey: string): Promise<void> {
    bus.onAgentCall = (member, [device]) => {
      if (member === "RequestPasskey") return device === this.current?.device ? ["u", [Number(passkey)]] : undefined;
      return member === "Release" || member === "Cancel" ? ["", []] : undefined;
    };
    return bus.call(ROOT, "AgentManager1", "RegisterAgent", { signature: "os", body: [AGENT, "KeyboardOnly"] });
  }

  /** Gives a link's `send`. BlueZ takes one write at a time, and sends it at once. */
  private sender(characteristic: () => string | false | undefined): (bytes: string) => void {
    let waiting = "";
    let isSending = false;
    const drain = async () => {
      isSending = true;
      for (let path; waiting && (path = characteristic());) {
        const packet = Buffer.from(waiting.slice(0, PACKET_BYTES), "latin1");
        waiting = waiting.slice(PACKET_BYTES);
        const flags = this.bus?.get(path, "GattCharacteristic1")?.Flags as string[] | undefined;
        const type = flags?.includes("write-without-response") ? "command" : "request";
        const call = { signature: "aya{sv}", body: [packet, dictionary({ type: ["s", type] })] };
        // Whoever uses the link asks again for whatever a failed write costs.
        const written = this.bus?.call(path, "GattCharacteristic1", "WriteValue", call).catch(() => {});
        await Promise.all([written, pause(this.clock, (1000 * packet.length) / BYTES_PER_SECOND)]);
      }
      isSending = false;
    };
    return (bytes) => {
      if (waiting.length + bytes.length <= MOST_WAITING_BYTES) waiting += bytes;
      if (!isSending) void drain();
    };
  }

  private describe(device: string): Found | undefined {
    const properties = this.bus?.get(device, "Device1") as Device | undefined;
    if (!properties) return undefined;
    const { Address, Name, RSSI, ServiceData } = properties;
    return {
      address: Address.toLowerCase(),
      name: Name && printable(Name),
      rssi: RSSI,
      flag: ServiceData?.[ADVERTISED]?.value[0],
    };
  }

  private hear(path: string, changed: Properties): void {
    if (!this.dialler) return;
    const { bus, adapter } = this.dialler;
    const { current } = this;
    if (path === adapter && !bus.get(adapter, "Adapter1")?.Powered)
      return void this.close(
        bus.get(adapter, "Adapter1") ? isOff(nameOf(adapter)) : "the Bluetooth adapter was removed",
      );
    if (!path.startsWith(`${adapter}/`)) return;

    // BlueZ also lists devices that it only remembers. Those have no signal.
    const found = this.heard && this.describe(path);
    if (found?.rssi !== undefined) this.heard!.set(path, found);
    // The first notification can come before the answer to StartNotify, and so before the characteristic is known.
    if (
      current &&
      changed.Value &&
      path.startsWith(`${current.device}/`) &&
      isPipe(bus.get(path, "GattCharacteristic1"))
    )
      current.link.receive(Buffer.from(changed.Value as Uint8Array).toString("latin1"));
    if (current?.characteristic && path === current.device && !bus.get(path, "Device1")?.Connected)
      current.link.end(LINK_LOST);
  }

  /** A failure that is not one device's closes the adapter, so that it is looked for anew. */
  private async guard<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await work();
    } catch (error) {
      const explained = explain(error, this.dialler ? nameOf(this.dialler.adapter) : "");
      if (!("code" in explained)) await this.close(explained.message);
      throw explained;
    }
  }
}
