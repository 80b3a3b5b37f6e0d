import type { Advertisement } from "../air/air.js";
import { GattDevice, type PipeUuids } from "../air/gatt-device.js";
import { LinkEnd } from "../air/link.js";
import { Schedule } from "../core/clock.js";
import type { Radio } from "./radio.js";
import { NO_ADDRESS } from "./settings.js";
import type { ModuleState } from "./state.js";
import type { ModuleUart } from "./uart.js";

const GIVE_UP_MS = 10_000;
const HANDSHAKE_MS = 50;

/** The text of one kind of scan. */
export interface ScanFormat {
  record(found: Advertisement, index: number): string;
  end(count: number): string;
  /** Is called once the end has been sent. */
  afterwards?(): void;
}

/** The central role: scanning, and looking for a device to connect to. */
export class Central {
  /** The last scan's results, for connecting by index. */
  found: Advertisement[] = [];
  scanning = false;
  /** True from a connect command until its outcome. */
  connecting = false;
  private readonly schedule: Schedule;
  private searcher?: () => void;

  constructor(
    private readonly module: ModuleState,
    private readonly uart: ModuleUart,
    private readonly radio: Radio,
  ) {
    this.schedule = new Schedule(module.world.clock);
  }

  scan(format: ScanFormat, limit = Infinity): void {
    const { air, settings, latencyMs } = this.module;
    const { uart } = this;
    this.stop();
    const durationMs = Number(settings.SCAN ?? 3) * 1000;
    const found = air.scan().filter((device) => device.isModule || settings.FILT !== "1");
    this.found = found.slice(0, limit);
    this.scanning = true;
    this.found.forEach((device, index) => {
      const ms = latencyMs + (durationMs * (index + 1)) / (this.found.length + 1);
      this.schedule.after(ms, () => uart.send(format.record(device, index)));
    });
    this.schedule.after(latencyMs + durationMs, () => {
      this.scanning = false;
      uart.send(format.end(this.found.length));
      format.afterwards?.();
    });
  }

  /** With no `addressType`, any will do. */
  connect(address: string, addressType: number | undefined, failure: string, pipe?: PipeUuids): void {
    this.search(
      (device) => device.address === address && (addressType ?? device.addressType) === device.addressType,
      pipe,
    );
    this.connecting = true;
    this.schedule.after(GIVE_UP_MS, () => {
      this.stop();
      this.uart.send(failure);
    });
  }

  /** Left to itself, a central looks for its last peer and, once that is given up or unknown, for any module. */
  roam(afterMs = 0): void {
    if (afterMs) return void this.schedule.after(afterMs, () => this.roam());
    const { settings, active } = this.module;
    const { radio } = this;
    const anyone = (): void => this.search((device) => (active.ROLE === "2" ? device.rssi > -50 : device.isModule));
    if (radio.lastPeer === NO_ADDRESS || active.ROLE === "2") return anyone();
    this.search((device) => device.address === radio.lastPeer);
    if (Number(settings.TCON)) this.schedule.after(Number(settings.TCON), anyone);
  }

  stop(): void {
    if (this.searcher) this.module.air.searchers.delete(this.searcher);
    this.searcher = undefined;
    this.scanning = this.connecting = false;
    this.schedule.clear();
  }

  /** The pipe that it looks for on another maker's device, unless the command names one. */
  private usualPipe(): PipeUuids {
    const { COMP, UUID, CHAR } = this.module.active;
    const [service, characteristic] = COMP === "1" ? [UUID.slice(2), CHAR.slice(2)] : ["FFE0", "FFE1"];
    return { service, write: characteristic, notify: characteristic };
  }

  private search(wanted: (device: Advertisement) => boolean, pipe = this.usualPipe()): void {
    const { air, world, settings, latencyMs } = this.module;
    const { radio } = this;
    this.stop();
    const choose = () =>
      [...air.devices].find((device) => {
        const advertisement = device.advertisement();
        return advertisement && wanted(advertisement) && !device.refuses(radio.address);
      });
    let approaching = false;
    this.searcher = () => {
      const intervalMs = approaching ? undefined : choose()?.advertisement()?.intervalMs;
      if (intervalMs === undefined) return;
      approaching = true;
      this.schedule.after(latencyMs + HANDSHAKE_MS + world.random.next() * intervalMs, () => {
        approaching = false;
        const target = choose();
        if (!target) return;
        this.stop();
        LinkEnd.join(world.clock, radio, target, settings.PASS);
        if (target instanceof GattDevice && target.connected && this.module.active["128B"] !== "1")
          target.openPipe(pipe);
      });
    };
    air.searchers.add(this.searcher);
    this.searcher();
  }
}
