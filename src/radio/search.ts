// Finds the line on which the module answers, and what kind of module it is.
import { setResync, timeOut } from "../at/channel";
import { adoptVersion, ANY_VERSION, BAUDS, isHmVersion, LATENCY_MS, versionIn } from "../at/dialect";
import {
  CloneTest,
  greetings,
  isCloneReply,
  isCloneVersionReply,
  STRANGER_BAUD,
  StrangerTest,
  versionQueries,
} from "../at/dialect-search";
import { pause } from "../at/queue";
import { always, eachOf, type Next, orElse, type Step, type Steps } from "../at/steps";
import { fail } from "../errors";
import { COUNTS_RESETS, HAS_PASSIVE, HAS_RESET_PIN, LACKS_STATE_PIN } from "../needs";
import type { Core, Line } from "./core";
import { openLine } from "./line";
import { forgetStray } from "./receive";
import { noteReset } from "./resets";
import { Event, dispatch } from "./state";
import { GAP_MS, GREETING, suspectPair, transmit, wakeText } from "./transmit";

/** From a restart's beginning until the module takes commands. */
export const RESTART_MS = 1000;
const RESET_PULSE_MS = 250;
/** The time in which a quick module answers. */
const PROMPT_MS = 40;

export function pulseReset(core: Core): Steps<Core> {
  const pin = core.options.resetPin!;
  digitalWrite(pin, 0);
  return [pause(RESET_PULSE_MS), always(() => digitalWrite(pin, 1)), pause(RESTART_MS - RESET_PULSE_MS)];
}

/** Greets the module on one line, with texts that no module takes for a setting. Gives the text that was answered. */
function probe(line: Partial<Line>, thorough?: boolean): Step<Core> {
  return (core) => {
    openLine(core, line);
    const texts = thorough || line.parity === "none" ? greetings() : [];
    // A pair whose link an AT has ended in silence must get a second one before it links again.
    const mayBePair = LACKS_STATE_PIN && thorough && !core.pin;
    if (mayBePair) texts.unshift("AT");
    const tryText = (text: string, index: number): Steps<Core> => {
      // The other texts wait only for the pause that ends them, since their answer also counts during the next AT.
      let ms = text[0] === "A" ? LATENCY_MS - GAP_MS : -core.options.pollMs!;
      if (mayBePair && index === 0) ms = PROMPT_MS;
      if (LACKS_STATE_PIN) suspectPair(core, mayBePair && index === 1);
      return [
        () => transmit(core, text, ms, { pattern: GREETING }, index > 0),
        (_core, reply) => {
          if (COUNTS_RESETS && core.radio.asleep && reply === "OK" && index < texts.length) noteReset(core);
          return reply && text;
        },
      ];
    };
    return eachOf(texts.concat(wakeText(), "AT"), tryText, true);
  };
}

function probeEveryLine(firstParity: string): Step<Core> {
  const parities = firstParity === "none" ? ["none", "even", "odd"] : ["even", "odd", "none"];
  return eachOf(parities, (parity) => eachOf(BAUDS, (baud) => probe({ baud, parity }), true), true);
}

function refuseStranger(core: Core, version: string): never {
  fail("UNSUPPORTED", version + " at " + core.line.baud + " baud is not an HM-10");
}

/** Names a module of another maker that ignores every greeting, so that its owner learns what it is. */
function nameStranger(core: Core): Steps<Core> {
  openLine(core, { baud: STRANGER_BAUD, parity: "none" });
  return [
    () => transmit(core, StrangerTest.Query, LATENCY_MS, { pattern: StrangerTest.Reply }),
    (_core, reply) => reply && refuseStranger(core, versionIn(reply)),
  ];
}

function conclude(core: Core, answered: string): void {
  dispatch(core, answered ? Event.Woke : Event.Missing);
  if (!answered) {
    const advice = core.stray
      ? " as an HM-10 does; something sends " + core.stray
      : ": check its power and ground, and that TX goes to RX";
    fail("NO_MODULE", "no module answers" + advice);
  }
  // Only a first AT that was answered at once leaves nothing behind in the module.
  setResync(core, answered !== "AT");
}

/** Finds the line on which the module answers, beginning with the present one. Gives the text that it answered. */
export function locate(core: Core): Steps<Core> {
  const first: Line = Object.assign({}, core.line);
  const probeFirst = probe(first, true);
  forgetStray(core);
  const mayReset = HAS_RESET_PIN && core.options.resetPin && !(HAS_PASSIVE && core.options.passive);
  return [
    probeFirst,
    orElse(() => (mayReset ? [pulseReset, probeFirst] : undefined)),
    orElse(() => probeEveryLine(first.parity)),
    orElse(nameStranger),
    orElse(probeFirst),
    {
      guard: (_core, error) => {
        if (!error) return conclude;
        // A notice proves the line on which it came. The state pin does not, and the first line is the likeliest.
        if (!core.framer.linked) openLine(core, first);
        throw error;
      },
    },
  ];
}

/** Asks for the version in each maker's way, until one is answered. */
function askVersion(core: Core, answered: string): Next<Core> {
  const tryQuery = (text: string, index: number): Next<Core> => {
    setResync(core, index > 0);
    return transmit(core, text, LATENCY_MS, { pattern: ANY_VERSION });
  };
  return eachOf(versionQueries(answered), tryQuery, true);
}

/** Chooses the dialect from the reply to a version query, and where that is not enough from one more reply. */
function learnFamily(core: Core, reply: string): Next<Core> {
  const version = versionIn(reply);
  const named = isCloneVersionReply(reply);
  if (named || isHmVersion(version)) return adoptVersion(core, version, named);
  const askAddress = (pattern: string): Next<Core> => transmit(core, CloneTest.Query, LATENCY_MS, { pattern });
  return [
    () => askAddress(CloneTest.Reply),
    // Without a version, any line will do to tell the owner what the module says.
    orElse(() => askAddress(reply ? CloneTest.Reply : "..*\n")),
    (_core, line) => {
      if (isCloneReply(line)) return adoptVersion(core, version || CloneTest.NoVersion, true);
      if (version || line) refuseStranger(core, version || "a module that answers " + line);
      timeOut(core, "a version query, after OK at " + core.line.baud + " baud" + (core.stray && " and " + core.stray));
    },
  ];
}

/** Finds the module and learns its dialect. A late answer can point to the wrong line, so silence there is not final. */
export function identify(): Steps<Core> {
  return [locate, askVersion, orElse(() => [locate, askVersion]), learnFamily];
}
