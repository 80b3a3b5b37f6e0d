// Links to a device whose serial pipe has other UUIDs than an HM-10's. Each generation does that in its own way.
import { hexPattern, transact } from "../at/channel";
import { checkHex } from "../at/codec";
import { lacks } from "../at/dialect";
import { Since } from "../at/releases";
import type { Guard, Next, Step, Steps } from "../at/steps";
import { checkChoice, checkKeys, fail } from "../errors";
import type { Core } from "./core";
import { checkWord, subscribeTo } from "./gatt";
import { endLink } from "./hang-up";
import { DEVICE_MS, instruct, list } from "./in-link";
import { ensure, requireRestart } from "./restart";
import { isLinked } from "./state";

/** A 16-bit UUID as a number or four hex digits. From V701 also a long UUID, or `{ handle }`. */
export type PipeEnd = number | string | { handle: number };

export interface Pipe {
  /** The characteristic that takes what `radio.write` sends. */
  write: PipeEnd;
  /** The one whose notifications, or else indications, become `data` events. */
  notify: PipeEnd;
  /** Their service. Only V542 to V602 need it, and without it go by the module's setting `service`. */
  service?: number | string;
}

/** @internal */
interface End {
  /** 4 or 32 hex digits, or none if the program has given the handle. */
  uuidDigits: string;
  /** Empty until a listing has shown it. */
  handleDigits: string;
}

/** A long UUID that begins with four zeros and ends so is a short one, written out. */
const BASE_UUID_END = "00001000800000805F9B34FB";

function checkUuidDigits(value: unknown, name: string): string {
  if (typeof value !== "string") return checkWord(value, name);
  const digits = checkHex(value, name, value.length > 16 ? 32 : 4);
  return digits.startsWith("0000") && digits.endsWith(BASE_UUID_END) ? digits.substr(4, 4) : digits;
}

function checkEnd(end: PipeEnd, name: string): End {
  return end && typeof end === "object"
    ? { uuidDigits: "", handleDigits: checkWord(end.handle, name + ".handle") }
    : { uuidDigits: checkUuidDigits(end, name), handleDigits: "" };
}

/** No source says in which order a module lists the bytes of a long UUID, so both count. */
function isListedAs(end: End, text: string): boolean {
  const digits = text.split("-").join("");
  let reversed = "";
  if (digits.length === 32) for (let at = 0; at < 32; at += 2) reversed = digits.substr(at, 2) + reversed;
  return !end.handleDigits && (end.uuidDigits === digits || end.uuidDigits === reversed);
}

function ensureWord(key: string, digits: string): Step<Core> {
  const whole = "0x" + hexPattern(4);
  const correct: Step<Core> = (core, before) => {
    if (before === digits) return;
    requireRestart(core);
    return transact(core, key, whole, false, "0x" + digits);
  };
  return (core) => [() => transact(core, key, whole), correct];
}

/** Without a listing, only a refusal tells that a handle takes no write with a response. One source says that it is silent. */
function setWay(handle: string, method: string): Next<Core> {
  const send = (way: string): Step<Core> => instruct("AT+SET_WAY" + way + handle, DEVICE_MS);
  if (method) return send(method);
  const unconfirmed: Guard<Core> = {
    guard: (_core, error) => {
      if (!error) return;
      if (error.code !== "UNSUPPORTED" && error.code !== "TIMEOUT") throw error;
      return send("WN");
    },
  };
  return [send("WR"), unconfirmed];
}

/** V7xx goes by handles, which for a UUID only the linked device can tell. A link that is no pipe is ended again. */
function openByHandles(write: End, notify: End): Steps<Core> {
  let method = "";
  const rows: string[] = [];
  // Rows come too fast to be worked on, so those that may matter are only kept until the list has ended.
  const mayName = (end: End, row: string): boolean =>
    !end.handleDigits && (row.endsWith(end.uuidDigits.substr(-2)) || row.endsWith(end.uuidDigits.substr(0, 2)));
  const take = (row: string): void => {
    const text = row.toUpperCase();
    if (mayName(write, text) || mayName(notify, text)) rows.push(text);
  };
  const findHandles = (): void => {
    for (const row of rows) {
      const fields = row.split(":");
      // A write without response is the faster.
      const way = /WN/.exec(fields[1]) || /WR/.exec(fields[1]);
      if (way && isListedAs(write, fields[2])) {
        method = way[0];
        write.handleDigits = fields[0];
      }
      if (/NO|IN/.test(fields[1]) && isListedAs(notify, fields[2])) notify.handleDigits = fields[0];
    }
    const missing = write.handleDigits ? notify.uuidDigits + " to notify" : write.uuidDigits + " to write";
    if (!write.handleDigits || !notify.handleDigits)
      fail("CONNECT_FAILED", "the device has no characteristic " + missing);
  };
  return [
    (core) =>
      write.uuidDigits || notify.uuidDigits ? list(core, "AT+FINDALLCHARS?", take, 0).concat(findHandles) : undefined,
    (core) => subscribeTo(core, notify.handleDigits),
    () => setWay(write.handleDigits, method),
    {
      guard: (core, error) => {
        if (!error) return;
        const giveUp = (): never => fail(error.code === "CLOSED" ? error.code : "CONNECT_FAILED", error.message);
        return [() => (isLinked(core) ? endLink(core, 0) : undefined), { guard: giveUp }];
      },
    },
  ];
}

/**
 * Checks a pipe, and gives the step that links to it.
 * @param dialWith Gives the steps that connect as a central, with a text behind the address.
 */
export function openPipe(pipe: Pipe, dialWith: (suffix: string) => Step<Core>): Step<Core> {
  for (const name of checkKeys(pipe, "pipe")) checkChoice(name, "key " + name, ["write", "notify", "service"]);
  const sink = checkEnd(pipe.write, "write");
  const source = checkEnd(pipe.notify, "notify");
  const service = pipe.service === undefined ? "" : checkUuidDigits(pipe.service, "service");
  return (core): Next<Core> => {
    const release = core.release;
    if (release >= Since.PipeByHandle) return [dialWith(""), () => openByHandles(sink, source)];
    if (release < Since.OtherUuids || release >= Since.Gatt) lacks(core, "a way to use other UUIDs");
    const write = sink.uuidDigits;
    const notify = source.uuidDigits;
    if (write.length !== 4 || notify.length !== 4 || (release < Since.UuidsInDial && service.length > 4))
      lacks(core, "a way to use handles or long UUIDs");
    const steps: Steps<Core> = [ensure("COMP", "1", true)];
    if (release >= Since.UuidLength) steps.push(ensure("128B", "0", true));
    if (release >= Since.UuidsInDial) return steps.concat(dialWith(write + notify));
    if (write !== notify) lacks(core, "a way to use two characteristics");
    if (service) steps.push(ensureWord("UUID", service));
    return steps.concat(ensureWord("CHAR", write), dialWith(""));
  };
}
