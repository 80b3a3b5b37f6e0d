// Commands that a V7xx central obeys during a link. Their replies come in the midst of the payload.
import { badReply, timeOut } from "../at/channel";
import { REPLY_MS } from "../at/dialect";
import { isRefusal, isRule, startOfRow, startOfRule, startOfStatus, Status } from "../at/dialect-gatt";
import { answer, exchange } from "../at/queue";
import { always, type Guard, type Step, type Steps } from "../at/steps";
import { fail } from "../errors";
import { READS_STATS } from "../needs";
import { countDropped } from "../stats";
import { arm, type Timer } from "../timer";
import type { Core } from "./core";
import { pauseInLink } from "./hang-up";
import { deliver } from "./payload";
import { AIR_GAP_MS } from "./remote";
import { holdPayload, isLinked, releasePayload } from "./state";

/**
 * Longer than a link outlasts a silent device. Nothing is sent twice: a reply names no handle, so that a second one
 * would be taken for the next call's.
 */
export const DEVICE_MS = 7000;

/** The most that a characteristic can hold. */
const MOST_VALUE_BYTES = 512;

/** No line of a reply is longer. */
const LONGEST_LINE = 64;

/** A module that is still busy with a new link refuses a listing. Each further try waits this much longer. */
const BUSY_MS = 300;
const MOST_LISTINGS = 4;

export function refuseNoLink(): never {
  fail("NOT_CONNECTED", "no device is connected");
}

/**
 * Gives a command as a burst of its own, while payload waits.
 * @param filter Stands between the module and the program until the exchange has ended.
 * @param follow Gets each reply, and gives the milliseconds to wait for the next, or 0 after the last.
 * @param delayMs Time to let pass first.
 */
function converse(
  core: Core,
  command: string,
  ms: number,
  filter: (text: string) => string,
  follow: (reply: string) => number,
  delayMs?: number,
): Steps<Core> {
  const link = core.status.linksEnded;
  const checkLink = (): void => {
    if (!isLinked(core) || link !== core.status.linksEnded) refuseNoLink();
  };
  const timer: Timer = { fire: () => deliver(core, "") };
  holdPayload(core);
  return [
    () => pauseInLink(core, AIR_GAP_MS + (delayMs || 0)),
    // A batch may hold the notice that the link is lost.
    core.receiver.collect,
    () => {
      checkLink();
      core.filter = (text) => {
        arm(timer, text ? core.quietMs + AIR_GAP_MS : 0);
        return filter(text);
      };
      exchange(core.queue, command, command.length * core.pump.msPerByte + ms + core.quietMs, {
        pattern: "OK.LOST",
        follow: (reply) => (isLinked(core) ? follow(reply) : 0),
      });
    },
    always(() => {
      deliver(core, "");
      core.filter = undefined;
      releasePayload(core);
    }),
    checkLink,
  ];
}

/** Each reply is the end of a line. Whatever else arrives is payload, which may stand before it on that line. */
function filterLines(core: Core, startOfReply: (line: string) => number): (text: string) => string {
  let held = "";
  return (text) => {
    const lines = (held + text).split("\r\n");
    let payload = "";
    held = text && lines.pop()!;
    for (const line of lines) {
      const start = core.queue.awaited ? startOfReply(line) : -1;
      payload += start < 0 ? line + (text && "\r\n") : line.substr(0, start);
      if (start >= 0) answer(core.queue, line.substr(start));
    }
    payload += held.slice(0, -LONGEST_LINE);
    held = held.slice(-LONGEST_LINE);
    return payload;
  };
}

/** Throws if a text is one of the module's two refusals. */
function checkStatus(command: string, text: string): void {
  if (text.startsWith("OK+DATA-ER"))
    fail("UNSUPPORTED", "the device refuses " + command + ": the handle lacks that property, or needs pairing");
  if (text.startsWith("OK+SEND-ER")) badReply(command, "OK+SEND-ER");
}

/** Gives a command that a status answers. Unless there is a `value` to write, that must come. */
export function instruct(command: string, ms: number, value?: string): Step<Core> {
  return (core) =>
    converse(core, command + (value || ""), ms, filterLines(core, startOfStatus), () => 0).concat((_core, reply) =>
      reply || value ? checkStatus(command, reply) : timeOut(core, command),
    );
}

/**
 * Gives a command that rows answer, between two lines of asterisks. `take` gets each.
 * @param refusals How often the module has refused it so far.
 */
export function list(core: Core, command: string, take: (row: string) => void, refusals: number): Steps<Core> {
  let rules = 0;
  let hasRows = false;
  // A line counts as a reply only in its own place, so that the least possible payload is mistaken for one.
  const startOfReply = (line: string): number => {
    if (line.endsWith("-ER")) return startOfStatus(line);
    const start = startOfRule(line, rules > 0);
    return start < 0 && rules ? startOfRow(line, command) : start;
  };
  const follow = (reply: string): number => {
    if (isRefusal(reply) || reply.endsWith("-ER")) return 0;
    if (isRule(reply)) return ++rules > 1 ? 0 : DEVICE_MS;
    hasRows = true;
    take(reply);
    return DEVICE_MS;
  };
  const conclude: Step<Core> = (_core, reply) => {
    checkStatus(command, reply);
    if (!isRefusal(reply)) return rules > 1 ? undefined : timeOut(core, command);
    if (hasRows || refusals + 1 === MOST_LISTINGS) badReply(command, "a refusal: the module is busy, so try again");
    if (READS_STATS) core.counts.retries++;
    return list(core, command, take, refusals + 1);
  };
  return converse(core, command, DEVICE_MS, filterLines(core, startOfReply), follow, refusals * BUSY_MS).concat(
    conclude,
  );
}

function beginsWithStatus(text: string): boolean {
  return text.substr(Status.Bytes, 2) === "\r\n" && !startOfStatus(text.substr(0, Status.Bytes));
}

/** Gives a command that a value answers. That has no frame, so it is all that arrives until the line is quiet. */
export function fetchValue(core: Core, command: string): Steps<Core> {
  let heard = "";
  // Some firmware first says that the request has gone out.
  const valueOf = (): string => (beginsWithStatus(heard) ? heard.substr(Status.Bytes + 2) : heard);
  const filter = (text: string): string => {
    if (!core.queue.awaited) return text;
    heard += text;
    if (text) answer(core.queue, text);
    return "";
  };
  const follow = (): number => {
    const value = valueOf();
    if (value.length > MOST_VALUE_BYTES || (value !== heard && heard.startsWith("-ER", 7))) return 0;
    // A zero may belong to those words, and the value still be on its way.
    if (value !== heard && value === "\0") return REPLY_MS;
    return value ? core.quietMs + AIR_GAP_MS : DEVICE_MS;
  };
  const countLoss: Guard<Core> = {
    guard: (_core, error) => {
      if (!error) return;
      countDropped(core.counts, valueOf().length);
      throw error;
    },
  };
  return converse(core, command, DEVICE_MS, filter, follow).concat(() => {
    const value = valueOf();
    if (value !== heard) checkStatus(command, heard);
    if (value.length > MOST_VALUE_BYTES) badReply(command, "more than a value; unsubscribe first");
    return value || timeOut(core, command);
  }, countLoss);
}
