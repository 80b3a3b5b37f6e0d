import { toHex } from "../core/checks.js";
import type { Linkable } from "./link.js";

export interface Beacon {
  uuid: string;
  major: number;
  minor: number;
  /** Signal strength at one metre, in dBm. */
  power: number;
}

/** What a scan learns about a device. */
export interface Advertisement {
  address: string;
  addressType: number;
  name: string;
  rssi: number;
  beacon?: Beacon;
  /** Its own bytes, where they are not just the beacon or the name. */
  data?: string;
  /** The value of a service-data element that follows the name. */
  serviceData?: string;
  intervalMs: number;
  isModule: boolean;
}

/** Something that can be found, and linked to. */
export interface Device extends Linkable {
  /** Nothing while it cannot be found. */
  advertisement(): Advertisement | undefined;
  /** Why it would not take a connection from `address` now; nothing if it would. */
  refuses(address: string): string | undefined;
}

/** The space in which devices find each other. */
export class Air {
  readonly devices = new Set<Device>();
  /** Centrals that wait for a device; they are called instead of polling. */
  readonly searchers = new Set<() => void>();
  private issued = 0;

  newAddress(): string {
    return "A4C138" + toHex(0x0b1e00 + ++this.issued, 6);
  }

  add(device: Device): void {
    if (this.find(device.address)) throw new Error(`another device already has the address ${device.address}`);
    this.devices.add(device);
    this.changed();
  }

  find(address: string): Device | undefined {
    return [...this.devices].find((device) => device.address === address);
  }

  scan(): Advertisement[] {
    return [...this.devices].flatMap((device) => device.advertisement() ?? []);
  }

  /** Some device may have become connectable. */
  changed(): void {
    for (const searcher of [...this.searchers]) searcher();
  }
}
