// Links to a device whose serial pipe has other UUIDs than an HM-10's. Each generation does that in its own way.
import { hexPattern, transact } from "../at/channel";
import { checkHex } from "../at/codec";
import { lacks } from "../at/dialect";
import { Since } from "../at/releases";
import type { Next, Step, Steps } from "../at/steps";
import { checkChoice, checkKeys, fail } from "../errors";
import type { Core } from "./core";
import { checkWord, subscribeTo } from "./gatt";
import { endLink } from "./hang-up";
import { DEVICE_MS, instruct, list } from "./in-link";
import { ensure, requireRestart } from "./restart";
import { isLinked } from "./state";

/** 16-bit UUIDs, each a number or four hex digits. */
export interface Pipe {
  /** The characteristic that takes what `radio.write` sends. */
  write: number | string;
  /** The one whose notifications become `data` events. */
  notify: number | string;
  /** Their service. Only V542 to V602 need it, and without it go by the module's setting `service`. */
  service?: number | string;
}

function checkShortUuid(value: unknown, name: string): string {
  return typeof value === "string" ? checkHex(value, name, 4) : checkWord(value, name);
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

/** V7xx goes by handles, which only the linked device can tell. A link that is no pipe is ended again. */
function openByHandles(write: string, notify: string): Steps<Core> {
  let way = "";
  let source = "";
  const take = (row: string): void => {
    const fields = row.toUpperCase().split(":");
    // A write without response is the faster.
    const method = /WN/.exec(fields[1]) || /WR/.exec(fields[1]);
    if (fields[2] === write && method && !way) way = method[0] + fields[0];
    if (fields[2] === notify && /NO|IN/.test(fields[1]) && !source) source = fields[0];
  };
  return [
    (core) => list(core, "AT+FINDALLCHARS?", take),
    (core) => {
      if (!way || !source)
        fail(
          "CONNECT_FAILED",
          "the device has no characteristic " + (way ? notify + " to notify" : write + " to write"),
        );
      return subscribeTo(core, source);
    },
    () => instruct("AT+SET_WAY" + way, DEVICE_MS),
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
  const write = checkShortUuid(pipe.write, "write");
  const notify = checkShortUuid(pipe.notify, "notify");
  const service = pipe.service === undefined ? "" : checkShortUuid(pipe.service, "service");
  return (core): Next<Core> => {
    const release = core.release;
    if (release >= Since.PipeByHandle) return [dialWith(""), () => openByHandles(write, notify)];
    if (release < Since.OtherUuids || release >= Since.Gatt) lacks(core, "a way to use other UUIDs");
    const steps: Steps<Core> = [ensure("COMP", "1", true)];
    if (release >= Since.UuidLength) steps.push(ensure("128B", "0", true));
    if (release >= Since.UuidsInDial) return steps.concat(dialWith(write + notify));
    if (write !== notify) lacks(core, "a way to use two characteristics");
    if (service) steps.push(ensureWord("UUID", service));
    return steps.concat(ensureWord("CHAR", write), dialWith(""));
  };
}
