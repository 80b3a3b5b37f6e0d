import {
  type Description,
  hasTooManyBrackets,
  LONGEST_JSON,
  LONGEST_NAME,
  MOST_BRACKETS,
  NOT_IN_NAME,
} from "../src/protocol/calls.js";
import { makeLine, splitLines } from "../src/protocol/lines.js";
import type { Health } from "../src/protocol/reader.js";
import { DeviceError } from "./errors.js";
import type { Link } from "./link.js";
import { parseJson, Requests } from "./requests.js";
import { crc32, Session, type SessionOptions } from "./session.js";
import { type Entry, Visit, type VisitOptions } from "./visit.js";

/** How often to tell the device that the client is still there. A change that was lost comes again after this. */
const PING_MS = 4000;
/** No board has room for so many controls. It bounds `list` for a device that misbehaves. */
const MOST_LISTED = 256;
const FETCH_PATIENCE_MS = 10_000;

export interface DeviceEvents {
  /** The device's app has called `changed`. */
  change(name: string, value: unknown): void;
  close(reason: string): void;
}

function checkName(name: string): string {
  if (typeof name === "string" && name && name.length <= LONGEST_NAME && !NOT_IN_NAME.test(name)) return name;
  const rule = `a letter and up to ${LONGEST_NAME - 1} more letters, digits or _`;
  throw new DeviceError("BAD_ARGUMENT", `${JSON.stringify(name)} cannot be a name, which is ${rule}`);
}

/** Gives a value as JSON in UTF-8, one character a byte. */
function toArgument(value: unknown): string {
  const text = JSON.stringify(value);
  if (text === undefined) throw new DeviceError("BAD_ARGUMENT", `${String(value)} cannot be sent as JSON`);
  // A device without a state pin would take OK+LOST for the module's notice that the link has ended.
  const json = text.replaceAll("OK+", "OK\\u002b");
  const bytes = Array.from(new TextEncoder().encode(json), (byte) => String.fromCharCode(byte)).join("");
  if (bytes.length > LONGEST_JSON)
    throw new DeviceError(
      "BAD_ARGUMENT",
      `the argument is ${bytes.length} bytes of JSON, and the most is ${LONGEST_JSON}`,
    );
  if (hasTooManyBrackets(bytes))
    throw new DeviceError("BAD_ARGUMENT", `the argument has more than ${MOST_BRACKETS} opening brackets`);
  return bytes;
}

/** A device or a node, for as long as one link lasts. Requests run one after another, in the order in which they are made. */
export class DeviceClient {
  private readonly requests: Requests;
  private readonly changeListeners = new Set<DeviceEvents["change"]>();
  private lastChange = 0;
  private pinging?: { cancel(): void };

  /** Use `connectDevice`. */
  constructor(readonly session: Session) {
    this.requests = new Requests(session);
    if (!this.takesCalls || session.endedBecause) return;
    session.lineListeners.add((fields) => fields[0] === "CHANGED" && this.hearChange(fields));
    session.endListeners.add(() => this.pinging?.cancel());
    this.ping();
  }

  get connected(): boolean {
    return !this.session.endedBecause;
  }

  /** Whether the device has shown that it has the key. */
  get signed(): boolean {
    return !!this.session.hash;
  }

  /** This is false for a node that only logs. */
  get takesCalls(): boolean {
    return this.session.offers.includes("calls");
  }

  get hasLog(): boolean {
    return this.session.offers.includes("log");
  }

  /** Describes each control, and then each command. */
  async list(): Promise<Description[]> {
    const all: Description[] = [];
    while (this.takesCalls && all.length < MOST_LISTED) {
      const next = (await this.request("LIST", all.length)) as Description | null;
      if (!next) break;
      all.push(next);
    }
    return all;
  }

  async get(name: string): Promise<unknown> {
    return this.request("READ", checkName(name));
  }

  /** Gives the value that the control has afterwards. */
  async set(name: string, value: unknown): Promise<unknown> {
    return this.request("CALL", checkName(name), toArgument(value));
  }

  async press(name: string): Promise<void> {
    await this.call(name);
  }

  /** Calls a command, and gives its result, or `null`. With the name of a control, it gets, sets or presses that. */
  async call(name: string, argument?: unknown): Promise<unknown> {
    return argument === undefined ? this.request("CALL", checkName(name)) : this.set(name, argument);
  }

  async health(): Promise<Health> {
    // All of it does not fit one answer.
    return { ...((await this.request("HEALTH")) as Health), ...((await this.request("HEALTH", "details")) as Health) };
  }

  /** Gives a function that removes the listener. */
  on<Event extends keyof DeviceEvents>(event: Event, listener: DeviceEvents[Event]): () => void {
    if (event !== "change" && event !== "close") throw new DeviceError("BAD_ARGUMENT", "event must be change or close");
    const listeners: Set<unknown> = event === "change" ? this.changeListeners : this.session.endListeners;
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /** Hands all of a node's waiting readings to `keep`. The node may erase them once that has returned, or resolved. */
  fetchReadings(keep: (entries: Entry[]) => void | Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const end = (error?: DeviceError): void => {
        visit.stop();
        stopListening();
        return error ? reject(error) : resolve();
      };
      const visit = this.visit({
        keep,
        recall: () => 0,
        patienceMs: FETCH_PATIENCE_MS,
        onFinished: end,
        onFailure: ({ cause, message }) => end(new DeviceError(cause === "store" ? "FAILED" : "TIMEOUT", message)),
      });
      const stopListening = this.on("close", (reason) => end(new DeviceError("NOT_CONNECTED", reason)));
    });
  }

  /** Fetches a node's log as `fetchReadings` does, with more control. It goes on until it is stopped or the link ends. */
  visit(options: Omit<VisitOptions, "clock" | "send">): Visit {
    const { session } = this;
    if (session.endedBecause) throw new DeviceError("NOT_CONNECTED", session.endedBecause);
    if (!this.hasLog) throw new DeviceError("UNSUPPORTED", "the device has no log");
    const send = splitLines(crc32, (fields) => session.send(fields));
    const visit = new Visit({ ...options, clock: session.clock, send });
    session.lineListeners.add((fields) => visit.receive(makeLine(crc32, fields)));
    session.endListeners.add(() => visit.stop());
    return visit;
  }

  /** Makes any request of docs/device-protocol.md, and gives the value of its answer. */
  async request(verb: string, ...rest: (string | number)[]): Promise<unknown> {
    if (!this.takesCalls) throw new DeviceError("UNSUPPORTED", "this node only logs, and takes no calls");
    return this.requests.make(verb, rest);
  }

  /** Ends the link. */
  close(): Promise<void> {
    return this.session.close();
  }

  private ping(): void {
    this.pinging?.cancel();
    this.pinging = this.session.clock.after(PING_MS, () => this.ping());
    this.session.send(["PING", this.lastChange]);
  }

  private hearChange([, number, name, ...json]: string[]): void {
    const isNew = Number(number) > this.lastChange;
    if (isNew) this.lastChange = Number(number);
    this.ping();
    let value: unknown;
    try {
      value = parseJson(json);
    } catch {
      // There is no value to tell of. A `get` of this control gives the error.
      return;
    }
    if (isNew) for (const listener of [...this.changeListeners]) listener(name, value);
  }
}

/** Begins a session on a link that is open. If that fails, the link is closed. */
export async function connectDevice(link: Link, options: SessionOptions = {}): Promise<DeviceClient> {
  const session = new Session(link, options);
  await session.open();
  return new DeviceClient(session);
}
