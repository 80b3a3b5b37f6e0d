// Commands to the board's own module.
import { retry, setResync, timeOut } from "../at/channel";
import { LATENCY_MS } from "../at/dialect";
import { exchange, type Expected, pause } from "../at/queue";
import { type Next, orElse, type Step, type Steps } from "../at/steps";
import { ADVERTISES, COUNTS_RESETS, HAS_STATE_PIN, LACKS_STATE_PIN } from "../needs";
import { expectBurst } from "../uart/receiver";
import type { Core } from "./core";
import { noteReset, readvertise } from "./resets";
import { Event, dispatch, linkError, State } from "./state";
import { BLINK_MS, mayShowLink, showsLink } from "./state-pin";

/** Longer than any pause within one message, and than the pause that ends a command. */
export const GAP_MS = 30;

/** Two modules that link by themselves are assumed to have linked again after this time. */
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
 * Says whether the module may be one of a pair that links again by itself, with no notice.
 * @inline
 */
export function suspectPair(core: Core, isSuspected: boolean | undefined): void {
  core.relinks = isSuspected;
}

/**
 * Such a pair is sure to have no link only just after an AT. So this waits for the link to return, ends it, and sends
 * the command at once. An OK shows that there was no link, or that a slow module has answered both of the search's ATs.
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

/** Tries again when the state pin has fallen. If it was showing a link, that ends the wait with an error. */
function waitOutBlink(core: Core, send: Step<Core>): Steps<Core> {
  exchange(core.queue, "", BLINK_MS, { endsWithBlink: true });
  return [send];
}

/**
 * One exchange, never during a link. `ms` runs from the text's last byte.
 * @param followsAtOnce The text must not wait for a blink to end, because the answer to the one before may still come.
 */
export function transmit(
  core: Core,
  text: string,
  ms: number,
  expected: Expected,
  followsAtOnce?: boolean,
): Next<Core> {
  const send: Step<Core> = () => {
    if (HAS_STATE_PIN && !followsAtOnce && mayShowLink(core)) return waitOutBlink(core, send);
    refuseLink(core);
    const bitMs = 1000 / core.line.baud;
    // The reply lasts this long, from the end of its first byte until one bit after its last.
    expectBurst(core.receiver, expected.fewestBytes && (expected.fewestBytes * 10 - 9) * bitMs);
    exchange(core.queue, text, text.length * 11 * bitMs + ms + core.quietMs, expected);
  };
  if (LACKS_STATE_PIN && core.relinks && text[2] === "+" && core.known.NOTI !== "1")
    return /*@__NOINLINE__*/ inPairsPause(send);
  // Held bytes may begin a notice, and a clone may add an OK line to its last reply. Neither must pass for this reply.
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
    setResync(core, !reply);
    // A sleeping module would have announced its waking by now, so this one has restarted. Clones give no such sign.
    if (COUNTS_RESETS && reply && core.status.state === State.Asleep && !core.dialect.announcement) noteReset(core);
    dispatch(core, reply ? Event.Woke : Event.Missing);
    if (!reply) timeOut(core, "AT");
    if (ADVERTISES) return readvertise;
  });
}
