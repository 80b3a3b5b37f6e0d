// Commands to the board's own module.
import { retry, timeOut } from "../at/channel";
import { LATENCY_MS } from "../at/dialect";
import { exchange, type Expected, pause } from "../at/queue";
import { type Next, orElse, type Step, type Steps } from "../at/steps";
import { HAS_ROOM, HAS_STATE_PIN, LACKS_STATE_PIN } from "../needs";
import type { Core } from "./core";
import { Event, dispatch, linkError, State } from "./state";
import { showsLink } from "./state-pin";

/** Longer than any pause within one message, and than the pause that ends a command. */
export const GAP_MS = 30;

/** A pair that links by itself is taken to be back by then. */
const RELINK_MS = 1300;

/** The signs of life that `AT` can draw from a module that is idle, linked or asleep. */
export const GREETING = "OK\n|OK.LOST|OK.WAKE";

/** Older firmware wakes on more than 80 bytes. Should a peer connect during them, it gets a line of dots. */
export function wakeText(): string {
  return ".".repeat(82) + "\r\n";
}

export function refuseLink(core: Core): void {
  if (core.status.state >= State.LinkedByNotice || (HAS_STATE_PIN && showsLink(core))) throw linkError();
}

/**
 * Only just after an AT is such a pair sure to have no link. So this lets the link return, ends it, and sends at once.
 * An OK shows that there was none, or that a slow module has answered both of the search's ATs.
 */
function inPairsPause(send: Step<Core>): Steps<Core> {
  const listen =
    (text: string, ms: number): Step<Core> =>
    (core) =>
      exchange(core.queue, text, ms, { pattern: "OK\n" });
  return [
    listen("", RELINK_MS),
    orElse((core) => listen("AT", core.quietMs)),
    (core, reply) => {
      core.relinks = !reply;
      return send;
    },
  ];
}

/** One exchange, never during a link. `ms` runs from the text's last byte. */
export function transmit(core: Core, text: string, ms: number, expected: Expected): Next<Core> {
  const send: Step<Core> = () => {
    refuseLink(core);
    const bitMs = 1000 / core.line.baud;
    // From the first byte until a bit after the last.
    core.receiver.burstMs = expected.fewestBytes && (expected.fewestBytes * 10 - 9) * bitMs;
    exchange(core.queue, text, text.length * 11 * bitMs + ms + core.quietMs, expected);
  };
  if (LACKS_STATE_PIN && core.relinks && text[2] === "+" && core.known.NOTI !== "1")
    return /*@__NOINLINE__*/ inPairsPause(send);
  // Neither held bytes, which may begin a notice, nor an OK line behind the last reply may be taken for this one.
  const mustWait = core.framer.held || (core.dialect.nextLineMs && new RegExp(expected.pattern!).test("OK\n"));
  return mustWait ? [pause(core.quietMs + 1), send] : send;
}

export function sendToModule(core: Core, command: string, expected: Expected): Next<Core> {
  return transmit(core, command + core.dialect.lineEnd, core.dialect.replyMs, expected);
}

function sayAt(core: Core): Next<Core> {
  return sendToModule(core, "AT", { pattern: GREETING });
}

function wakeAndSayAt(core: Core): Next<Core> {
  if (core.dialect.wakesOnCommand) return sayAt;
  // First give the notice of a new link time to arrive.
  return [pause(core.quietMs), () => transmit(core, wakeText(), LATENCY_MS, { pattern: GREETING }), sayAt];
}

/** Makes sure that the module is awake, has no link and owes no reply. */
export function greet(core: Core): Next<Core> {
  return retry(core.status.state === State.Asleep ? wakeAndSayAt : sayAt, wakeAndSayAt).concat((_core, reply) => {
    core.needsResync = !reply;
    // A module that was asleep has said that it woke, but a clone does not.
    if (HAS_ROOM && reply && core.status.state === State.Asleep && !core.dialect.announcement) core.wasReset = true;
    dispatch(core, reply ? Event.Woke : Event.Missing);
    if (!reply) timeOut(core, "AT");
  });
}
