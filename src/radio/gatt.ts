import { formatUuid } from "../at/codec";
import { lacks, LATENCY_MS } from "../at/dialect";
import { enqueue } from "../at/queue";
import { Since } from "../at/releases";
import { type Next, type Step, tolerate } from "../at/steps";
import { checkChoice, checkKeys, checkWhole, fail, refuse } from "../errors";
import { attempt } from "../flow";
import { IS_ESP32, IS_LINUX } from "../needs";
import type { Core } from "./core";
import { DEVICE_MS, fetchValue, instruct, list, refuseNoLink } from "./in-link";
import { coreOf } from "./radio";
import { isLinked } from "./state";
import { isBytes } from "./stream";
import type { Radio } from "./types";

export interface Service {
  /** In lower case: four hex digits, or a long UUID with its dashes. */
  uuid: string;
  /** Its first and its last handle. */
  start: number;
  end: number;
}

export type Property = "read" | "write" | "writeWithoutResponse" | "notify" | "indicate";

export interface Characteristic {
  uuid: string;
  handle: number;
  properties: Property[];
}

export interface WriteOptions {
  /** Whether the device is to confirm the write. By default it is, unless `characteristics` has shown that it cannot. */
  response?: boolean;
}

/** The services of the device to which a V7xx central is linked. */
export interface Gatt {
  services(): Promise<Service[]>;
  /** Those of one service, or else all. */
  characteristics(service?: Service): Promise<Characteristic[]>;
  /** Gives one character a byte. A notification that arrives meanwhile cannot be told from the value. */
  read(handle: number): Promise<string>;
  /** Takes 1 to 20 bytes. The module does not say whether they have arrived. */
  write(handle: number, data: string | ArrayLike<number>, options?: WriteOptions): Promise<void>;
  /** The characteristic's notifications, or else its indications, become `data` events. */
  subscribe(handle: number): Promise<void>;
  unsubscribe(handle: number): Promise<void>;
}

const PACKET_BYTES = 20;

/** A handle or a short UUID, as the module takes it. */
export function checkWord(value: unknown, name: string): string {
  return checkWhole(value, name, 1, 0xffff).toString(16).toUpperCase().padStart(4, "0");
}

/** Any other module, and one that is not known to be the central, would pass the command to its peer. */
function admitGatt(core: Core): void {
  if (core.versionText && core.release < Since.Gatt) lacks(core, "gatt, which needs V7xx");
  if (!isLinked(core)) refuseNoLink();
  if (!core.release || !+core.known.ROLE) fail("UNSUPPORTED", "gatt needs a link that central().connect has made");
}

function uuidIn(text: string): string {
  const digits = text.split("-").join("");
  return digits.length === 32 ? formatUuid(digits) : text.toLowerCase();
}

/** Rows come too fast to be worked on, so they are only kept until the list has ended. */
function collectRows<Item>(core: Core, command: string, itemIn: (fields: string[]) => Item): Promise<Item[]> {
  const limit = IS_ESP32 || IS_LINUX ? 255 : 40;
  const rows: string[] = [];
  const take = (row: string): void => {
    if (rows.length <= limit) rows.push(row);
  };
  return enqueue(core, [admitGatt, () => list(core, command, take, 0)], () => {
    const items: Item[] = [];
    if (rows.length > limit) fail("FULL", command + " gave more than " + limit + " rows");
    while (rows.length) items.push(itemIn(rows.shift()!.split(":")));
    return items;
  });
}

function listServices(core: Core): Promise<Service[]> {
  return collectRows(core, "AT+FINDSERVICES?", (fields) => ({
    uuid: uuidIn(fields[2]),
    start: parseInt(fields[0], 16),
    end: parseInt(fields[1], 16),
  }));
}

function listCharacteristics(core: Core, service?: Service): Promise<Characteristic[]> {
  const range = service !== undefined && checkWord(service && service.start, "service.start");
  const command = range ? "AT+CHAR" + range + checkWord(service.end, "service.end") + "?" : "AT+FINDALLCHARS?";
  const names = "read write writeWithoutResponse notify indicate".split(" ") as Property[];
  const unconfirmed = (core.unconfirmed = core.unconfirmed || {});
  return collectRows(core, command, (fields) => {
    const handle = parseInt(fields[0], 16);
    const properties: Property[] = [];
    // Each has its own place in the row.
    for (let place = 0; place < names.length; place++) if (fields[1][place * 3] !== "-") properties.push(names[place]);
    if (fields[1].substr(3, 5) === "--|WN") unconfirmed[handle] = core.status.linksEnded;
    return { uuid: uuidIn(fields[2]), handle, properties };
  });
}

function writeValue(
  core: Core,
  handle: number,
  data: string | ArrayLike<number>,
  options?: WriteOptions,
): Promise<void> {
  const digits = checkWord(handle, "handle");
  const value = typeof data === "string" || isBytes(data) ? "" + E.toString(data, "") : "";
  if (!value || value.length > PACKET_BYTES) refuse("data", "1 to " + PACKET_BYTES + " bytes, as text or numbers");
  if (options !== undefined)
    for (const name of checkKeys(options, "options")) checkChoice(name, "option " + name, ["response"]);
  const response = options && options.response;
  if (response !== undefined) checkChoice(response, "response", [false, true]);
  const send: Step<Core> = () => {
    const confirms = response ?? (core.unconfirmed || {})[handle] !== core.status.linksEnded;
    return instruct("AT+SEND_DATA" + (confirms ? "WR" : "WN") + digits, LATENCY_MS, value);
  };
  return enqueue(core, [admitGatt, send]);
}

/** A characteristic has notifications or indications, and only a refusal tells which. */
export function subscribeTo(core: Core, digits: string): Next<Core> {
  const notify = instruct("AT+NOTIFY_ON" + digits, DEVICE_MS);
  return core.release < Since.Indications
    ? notify
    : [notify, tolerate("UNSUPPORTED", instruct("AT+INDICA_ON" + digits, DEVICE_MS))];
}

/** Runs the step that `stepFor` makes of a handle's digits. */
function withHandle<Result = void>(
  core: Core,
  handle: number,
  stepFor: (digits: string) => Next<Core>,
  outcome?: (reply: string) => Result,
): Promise<Result> {
  return attempt(() => {
    const digits = checkWord(handle, "handle");
    return enqueue(core, [admitGatt, () => stepFor(digits)], outcome);
  });
}

export function gatt(radio: Radio): Gatt {
  const core = coreOf(radio);
  return /* @needs calls */ {
    services: () => listServices(core),
    characteristics: (service) => attempt(() => listCharacteristics(core, service)),
    read: (handle) =>
      withHandle(
        core,
        handle,
        (digits) => fetchValue(core, "AT+READDATA" + digits + "?"),
        (value) => value,
      ),
    write: (handle, data, options) => attempt(() => writeValue(core, handle, data, options)),
    subscribe: (handle) => withHandle(core, handle, (digits) => subscribeTo(core, digits)),
    unsubscribe: (handle) => withHandle(core, handle, (digits) => instruct("AT+NOTIFYOFF" + digits, DEVICE_MS)),
  };
}
