// An adapter is whatever dials devices for the computer. The gateway and the commands know no more of it than this.
import type { Link } from "../../client/link.js";

export type Say = (line: string) => void;

export interface Found {
  /** Lower case, with colons. */
  address: string;
  name?: string;
  rssi?: number;
  /** The first of the bytes that an HM-10 advertises, which `advertise` calls the flag. Only `listen` gives it. */
  flag?: number;
}

/** It does one thing at a time, and holds one link at a time. */
export interface Adapter {
  /** What a message calls it. */
  readonly kind: "module" | "adapter";
  /** An adapter that fails, as when it is unplugged, closes itself. It can then be opened again. */
  readonly isOpen: boolean;
  /** Finds the hardware and sets it up. Gives its name, for a message. */
  open(say: Say): Promise<string>;
  /** The devices in range. Rejects with the code `UNSUPPORTED` if the hardware cannot scan. */
  scan(): Promise<Found[]>;
  /** One short scan that gives flags, and perhaps no names. It may end early on `stop`, and rejects as `scan` does. */
  listen(stop: AbortSignal): Promise<Found[]>;
  /** Resolves once linked. What happens before the link's listeners are set is kept for them. */
  connect(address: string): Promise<Link>;
  /** Ends the link, fails every call that is under way, and lets go of the hardware. It never rejects. */
  close(): Promise<void>;
}

/** How long `listen` takes. A sleeping node advertises every 1,285 ms, and a command may have to wait for this long. */
export const LISTEN_MS = 2000;

export const NOT_IN_RANGE = "out of range, switched off or linked to another reader";
export const ADAPTER_CLOSED = "the adapter was closed";
export const LINK_LOST = "the link was lost";

/** An adapter's side of a link. A device may speak, or leave, before the caller of `connect` has had its turn. */
export class AdapterLink implements Link {
  name?: string;
  private early = "";
  private reason?: string;
  private hangingUp?: Promise<unknown>;
  private listeners: Pick<Link, "onData" | "onClose"> = {};

  constructor(private readonly transport: { send(bytes: string): void; hangUp(): Promise<unknown> }) {}

  get onData(): Link["onData"] {
    return this.listeners.onData;
  }

  set onData(listener: Link["onData"]) {
    this.listeners.onData = listener;
    if (this.early) queueMicrotask(() => this.receive(""));
  }

  get onClose(): Link["onClose"] {
    return this.listeners.onClose;
  }

  set onClose(listener: Link["onClose"]) {
    this.listeners.onClose = listener;
    if (this.reason) queueMicrotask(() => listener?.(this.reason!));
  }

  send(bytes: string): void {
    if (!this.reason) this.transport.send(bytes);
  }

  /** It never rejects: an adapter that fails to hang up closes itself. */
  async close(): Promise<void> {
    this.end("the link was closed");
    await (this.hangingUp ??= this.transport.hangUp().catch(() => {}));
  }

  /** For the adapter: bytes have arrived. */
  receive(bytes: string): void {
    if (this.reason && bytes) return;
    const all = this.early + bytes;
    this.early = this.onData ? "" : all;
    if (all) this.onData?.(all);
  }

  /** For the adapter: the link has ended. */
  end(reason: string): void {
    if (this.reason) return;
    this.reason = reason;
    this.onClose?.(reason);
  }
}
