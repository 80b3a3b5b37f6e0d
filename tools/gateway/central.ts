// The gateway's own module, worked by the driver.
import { addDriverBoard, joinWire } from "../hardware/driver-board.js";
import type { Reached } from "../hardware/reach-module.js";
import type { Board } from "../sim/index.js";
import { toHost } from "../sim/interpreter/to-host.js";
import { UserError } from "../user-error.js";
import type { Say, Site } from "./site.js";
import { decodeText, printable } from "./text.js";

export interface Found {
  address: string;
  name?: string;
  rssi?: number;
}

export interface LinkListener {
  onData(chunk: string): void;
  onLoss(reason: string): void;
}

/** What is used here of docs/api.md. */
interface Driver {
  connect(port: unknown, options: object): Radio;
  central(radio: Radio): { scan(): PromiseLike<Found[]>; connect(address: string): PromiseLike<void> };
}

interface Radio {
  ready: PromiseLike<{ firmware: string }>;
  connected: boolean;
  space: number;
  on(event: string, listener: (chunk: string) => void): void;
  write(text: string): void;
  discard(): void;
  disconnect(): PromiseLike<void>;
  close(): void;
}

const WATCH_MS = 500;

// An adapter has no state pin, so the driver would take the text OK+LOST in a reading for the end of the link, at every
// visit. During a link it therefore gets each K as a byte that no line holds, and the notice is known by the silence after it.
const HIDDEN_K = "\x01";
const NOTICE_AT_END = /OK\+LOST\s*$/;
const SILENCE_MS = 1000;

export class Central {
  /** Why it is not open, since it was last opened. */
  private failure?: string;
  private opened?: { reached: Reached; radio: Radio };
  private closing: Promise<unknown> = Promise.resolve();
  private listener?: LinkListener;
  private tail = "";
  private silence?: { cancel(): void };
  private readonly board: Board;
  private readonly driver: Driver;

  constructor(
    private readonly site: Site,
    private readonly passkey: string | undefined,
  ) {
    this.board = addDriverBoard(site.simulation);
    this.driver = this.board.evaluate('require("HM10")') as Driver;
  }

  get isOpen(): boolean {
    return !!this.opened;
  }

  /** Finds the module and sets it up. Gives its firmware's name. */
  async open(say: Say, stop: AbortSignal): Promise<string> {
    await this.closing;
    const reached = await this.site.reach(say);
    const { wire, baud } = reached;
    joinWire(this.board, wire, (bytes) =>
      this.listener && this.opened?.radio.connected ? bytes.replaceAll("K", HIDDEN_K) : bytes,
    );
    const settings = this.passkey === undefined ? {} : { passkey: this.passkey, pairing: "bond" };
    const options = this.board.global.JSON.parse(JSON.stringify({ baud, pollMs: wire.delayMs, settings }));
    const radio = this.driver.connect(this.board.global.Serial1, options);
    radio.on("data", (chunk) => this.hear(chunk.replaceAll(HIDDEN_K, "K")));
    radio.on("disconnect", () => this.listener?.onLoss("the link was lost"));
    this.opened = { reached, radio };
    this.watch(reached, stop);
    const { firmware } = await this.call(() => radio.ready);
    await this.hangUp();
    return printable(firmware);
  }

  async scan(): Promise<Found[]> {
    const found = await this.call((radio) => this.driver.central(radio).scan());
    return found.map((device) => ({ ...device, name: device.name && printable(decodeText(device.name)) }));
  }

  /** Resolves once linked. The listener hears of the link until `hangUp`. */
  async connect(address: string, listener: LinkListener): Promise<void> {
    // A link may have come up after its visit had failed.
    await this.hangUp();
    this.listener = listener;
    await this.call((radio) => this.driver.central(radio).connect(address));
  }

  /** A line that does not fit is dropped, as the air may drop it. */
  send(line: string): void {
    const radio = this.opened?.radio;
    if (radio?.connected && line.length <= radio.space) this.board.loop.call(() => radio.write(line));
  }

  async hangUp(): Promise<void> {
    this.listener = undefined;
    this.silence?.cancel();
    await this.call((radio) => radio.disconnect());
    this.opened?.radio.discard();
  }

  /** Ends a link's visit and fails every call at once, and then lets go of the port. */
  async close(reason = "the gateway was stopped"): Promise<void> {
    const { opened } = this;
    if (opened) {
      this.opened = undefined;
      this.failure = reason;
      this.listener?.onLoss(reason);
      opened.reached.wire.onData = undefined;
      opened.radio.close();
      // A port that is gone may fail to close.
      this.closing = opened.reached.close().catch(() => {});
    }
    await this.closing;
  }

  private hear(chunk: string): void {
    this.tail = (this.tail + chunk).slice(-"OK+LOST\r\n".length);
    this.silence?.cancel();
    if (NOTICE_AT_END.test(this.tail))
      this.silence = this.site.simulation.after(SILENCE_MS, () => this.listener?.onLoss("the link was lost"));
    this.listener?.onData(chunk);
  }

  /** Closes once the port is lost. After `stop`, a hang-up gets a few more looks to finish in. */
  private watch(reached: Reached, stop: AbortSignal, looksLeft = 4): void {
    if (this.opened?.reached !== reached) return;
    const failure = reached.wire.failure();
    if (failure) void this.close(`the port was lost: ${failure}`);
    else if (!looksLeft) void this.close();
    else this.site.simulation.after(WATCH_MS, () => this.watch(reached, stop, looksLeft - Number(stop.aborted)));
  }

  /** Makes a call of the driver. A failure that is the module's closes it, so that it is looked for anew. */
  private async call<Value>(action: (radio: Radio) => PromiseLike<Value>): Promise<Value> {
    const { opened } = this;
    if (!opened) throw new UserError(this.failure);
    try {
      return await new Promise((resolve, reject) =>
        this.board.loop.call(() => action(opened.radio).then((value) => resolve(toHost(value) as Value), reject)),
      );
    } catch (error) {
      const { code, message } = error as { code: string; message: string };
      if (code === "CONNECT_FAILED") throw new UserError("out of range, switched off or linked to another reader");
      if (code !== "UNSUPPORTED" && code !== "CONNECTED") await this.close(message);
      throw Object.assign(new UserError(code === "CLOSED" ? this.failure : message), { code });
    }
  }
}
