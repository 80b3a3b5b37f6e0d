// A client's end of a session: the greeting, and the counter and signature of each line. src/device/session.ts is the
// other end, and docs/device-protocol.md gives the lines.
import CRC32 from "crc-32";
import { FROM_DEVICE, type Hash, LONGEST_SESSION_LINE, SESSION_VERSION, TO_DEVICE } from "../src/protocol/calls.js";
import { type Fields, makeLine, splitLines } from "../src/protocol/lines.js";
import { type Clock, realClock } from "./clock.js";
import { DeviceError, KeylessError } from "./errors.js";
import { checkDigits, type Key, sign } from "./key.js";
import type { Link } from "./link.js";

const GREETING_MS = 1000;
/** This outlasts the usual nap of an ESP32. */
const PATIENCE_MS = 45_000;
/** A node that takes no calls sends a LOG with just so many fields. */
const PLAIN_LOG_FIELDS = 6;
/** Some of an ESP32's firmware keeps only 64 bytes of each 100 ms, so it gets no more bytes a second than this. */
const SLOW_RATE = 500;
const PACKET_BYTES = 20;

export const crc32 = (bytes: string): number => CRC32.bstr(bytes);

export interface SessionOptions {
  /** The device's key, if it has one. */
  key?: Key;
  /** Accepts a device that has no key although `key` is given. Anyone in range can pose as such a device. */
  allowUnsigned?: boolean;
  /** How long the device may take to answer at first. 45,000 by default. */
  patienceMs?: number;
  /** For a simulation: its clock, and a fixed text in place of the random one that makes this session unique. */
  clock?: Clock;
  nonce?: string;
}

/** Gives a function that hands values to `use` in the order in which it got them, although some are only promised. */
function inOrder(onError: (error: Error) => void) {
  let last: Promise<unknown> | undefined;
  return <Value>(value: Value | Promise<Value>, use: (value: Value) => void): void => {
    if (!last && !(value instanceof Promise)) return use(value);
    last = Promise.all([value, last])
      .then(([ready]) => use(ready))
      .catch(onError);
  };
}

export class Session {
  /** What the device has: `calls`, `log` or `updates`. */
  offers: string[] = [];
  /** The hash with which lines are signed, if they are. */
  hash?: Hash;
  /** Why the link has ended, once it has. */
  endedBecause?: string;
  readonly clock: Clock;
  /** These get each line of the device, without its counter and signature. */
  readonly lineListeners = new Set<(fields: string[]) => void>();
  readonly endListeners = new Set<(reason: string) => void>();

  private readonly nonce: string;
  private challenge = "";
  private lastSent = 0;
  private lastHeard = 0;
  private unsent = "";
  /** In bytes a second, if what is sent is paced. */
  private rate?: number;
  private pacing?: { cancel(): void };
  private readonly sending = inOrder((error) => void this.close(error.message));
  private readonly hearing = inOrder((error) => void this.close(error.message));
  /** It is set until the device has answered. */
  private onGreeted?: (error?: DeviceError) => void;

  constructor(
    private readonly link: Link,
    private readonly options: SessionOptions,
  ) {
    this.clock = options.clock ?? realClock;
    this.nonce = options.nonce ?? btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(12))));
  }

  /** Resolves once the device has answered. If it rejects, the link has been closed. */
  async open(): Promise<void> {
    const { link, clock, options } = this;
    const deadline = clock.now() + (options.patienceMs ?? PATIENCE_MS);
    let timer: { cancel(): void } | undefined;
    const greet = (tries: number): void => {
      if (clock.now() >= deadline)
        return this.onGreeted?.(new DeviceError("TIMEOUT", "linked, but no device answers; is the passkey right?"));
      timer = clock.after(GREETING_MS, () => greet(tries + 1));
      link.send((tries ? "\n" : "") + makeLine(crc32, ["HELLO", this.nonce]));
      // A node that takes no calls ignores HELLO, but answers this.
      if (tries >= 2) link.send(makeLine(crc32, ["GET", "-", 0, Math.round(clock.date())]));
    };
    try {
      if (typeof options.key === "string") checkDigits(options.key);
      await new Promise<void>((resolve, reject) => {
        this.onGreeted = (error) => {
          timer?.cancel();
          this.onGreeted = undefined;
          return error ? reject(error) : resolve();
        };
        link.onData = splitLines(crc32, (fields) => this.receive(fields), LONGEST_SESSION_LINE);
        // An answer that came just before the end still counts.
        link.onClose = (reason) => this.hearing(reason, () => this.end(reason));
        greet(0);
      });
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** About how long so many bytes take to reach the device, behind those that wait. */
  msToSend(bytes: number): number {
    return (this.unsent.length + bytes) * (this.rate ? 1000 / this.rate : 1.1);
  }

  /** From here on sends one packet at a time, and at most so many bytes a second. */
  limitRate(rate: number): void {
    this.rate = Math.min(rate, this.rate ?? rate);
  }

  /** Like the link, it may lose the line. @param isRepeat Ends a line before it that may have lost its end. */
  send(fields: Fields, isRepeat = false): void {
    const write = (line: Fields) => this.write((isRepeat ? "\n" : "") + makeLine(crc32, line));
    if (!this.hash) return write(fields);
    const counted = [...fields, ++this.lastSent];
    this.sending(this.signatureOf(TO_DEVICE, counted), (signature) => write([...counted, signature]));
  }

  async close(reason = "the link was closed"): Promise<void> {
    this.end(reason);
    await this.link.close();
  }

  private write(bytes: string): void {
    if (this.endedBecause) return;
    if (!this.rate) return this.link.send(bytes);
    this.unsent += bytes;
    if (this.pacing || !this.unsent) return;
    this.link.send(this.unsent.slice(0, PACKET_BYTES));
    this.unsent = this.unsent.slice(PACKET_BYTES);
    this.pacing = this.clock.after((1000 * PACKET_BYTES) / this.rate, () => {
      this.pacing = undefined;
      this.write("");
    });
  }

  private end(reason: string): void {
    if (this.endedBecause) return;
    this.endedBecause = reason;
    this.pacing?.cancel();
    this.onGreeted?.(new DeviceError("NOT_CONNECTED", `the device did not answer before ${reason}`));
    for (const listener of this.endListeners) listener(reason);
  }

  private signatureOf(direction: string, fields: Fields): string | Promise<string> {
    return sign(this.options.key!, this.hash!, `${direction}${this.challenge}${this.nonce} ${fields.join(" ")}`);
  }

  private receive(fields: string[]): void {
    if (this.onGreeted && !this.hash) return this.receiveFirst(fields);
    if (!this.hash) return this.handOn(fields);
    const signature = fields.pop();
    this.hearing(this.signatureOf(FROM_DEVICE, fields), (expected) => {
      if (signature !== expected) return this.onGreeted?.(new DeviceError("WRONG_KEY", "the device has another key"));
      const counter = Number(fields.pop());
      if (!(counter > this.lastHeard)) return;
      this.lastHeard = counter;
      if (this.onGreeted) this.onGreeted();
      else this.handOn(fields);
    });
  }

  private receiveFirst(fields: string[]): void {
    const { key, allowUnsigned } = this.options;
    const isPlainNode = fields[0] === "LOG" && fields.length === PLAIN_LOG_FIELDS;
    if (!isPlainNode && !(fields[0] === "HELLO" && fields[2])) return;
    const [, version, offers, hash, challenge] = isPlainNode ? ["", `${SESSION_VERSION}`, "log", "-"] : fields;
    const refuse = (code: "UNSUPPORTED" | "WRONG_KEY", message: string) =>
      this.onGreeted!(new DeviceError(code, message));
    if (version !== `${SESSION_VERSION}` || !(hash === "-" || hash === "SHA1" || hash === "SHA256"))
      return refuse("UNSUPPORTED", "the device speaks a later protocol than this client");
    this.offers = offers.split(",");
    if (this.offers.includes("slow")) this.limitRate(SLOW_RATE);
    if (hash === "-") return this.onGreeted!(key && !allowUnsigned ? new KeylessError() : undefined);
    if (!key) return refuse("WRONG_KEY", "the device has a key, and none was given");
    this.hash = hash;
    this.challenge = challenge;
    this.receive(fields);
  }

  private handOn(fields: string[]): void {
    if (!this.endedBecause) for (const listener of [...this.lineListeners]) listener(fields);
  }
}
