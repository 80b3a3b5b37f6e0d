// Finds the line on which the module answers, and what kind of module it is.
import { timeOut } from "../at/channel";
import { adoptVersion, ANY_VERSION, BAUDS, LATENCY_MS, versionIn } from "../at/dialect";
import { closedError, pause } from "../at/queue";
import { always, eachOf, type Next, orElse, type Step, type Steps } from "../at/steps";
import { fail } from "../errors";
import { CLOSES, HAS_PASSIVE, HAS_RESET_PIN, HAS_ROOM, LACKS_STATE_PIN } from "../needs";
import type { Core, Line } from "./core";
import { Event, dispatch, State } from "./state";
import { GAP_MS, GREETING, transmit, wakeText } from "./transmit";

/** From a restart's beginning until the module takes commands. */
export const RESTART_MS = 1000;
const RESET_PULSE_MS = 250;
/** A quick module has answered by then. */
const PROMPT_MS = 40;

export function openLine(core: Core, changes: Partial<Line>): void {
  if (CLOSES && core.status.state === State.Closed) throw closedError();
  const line = Object.assign(core.line, changes);
  // What the program gave to `setup` itself, such as pins, still holds.
  const setup: Record<string, unknown> = Object.assign({}, (core.port as { _options?: object })._options) as never;
  for (const key of ["tx", "rx", "path"] as const) if (core.options[key] !== undefined) setup[key] = core.options[key];
  setup.parity = line.parity;
  setup.stopbits = line.stopBits;
  core.port.setup(line.baud, setup);
  // The interpreter removes a listener that ran out of memory.
  core.receiver.listen();

  const bits = 9 + line.stopBits + (line.parity === "none" ? 0 : 1);
  core.pump.msPerByte = Math.max(1000 / core.options.rate!, (bits * 1000) / line.baud);
}

export function pulseReset(core: Core): Steps<Core> {
  const pin = core.options.resetPin!;
  digitalWrite(pin, 0);
  return [pause(RESET_PULSE_MS), always(() => digitalWrite(pin, 1)), pause(RESTART_MS - RESET_PULSE_MS)];
}

/** The reply becomes the text that drew an answer on this line. No module takes any of them for a setting. */
function probe(line: Partial<Line>, thorough?: boolean): Step<Core> {
  return (core) => {
    openLine(core, line);
    // An AT ends any link, so that the rest reach no peer. Clones wait for a line end, and some keep the AT.
    const texts = thorough || line.parity === "none" ? ["AT", "\r\n", "AT\r\n"] : [];
    // A pair whose link an AT has ended in silence must get a second one before it links again.
    const mayBePair = LACKS_STATE_PIN && thorough && !core.pin;
    if (mayBePair) texts.unshift("AT");
    const tryText = (text: string, index: number): Steps<Core> => {
      // The other texts need only the pause that ends them: their answer does as well during the next AT.
      let ms = text[0] === "A" ? LATENCY_MS - GAP_MS : -core.options.pollMs!;
      if (mayBePair && index === 0) ms = PROMPT_MS;
      if (LACKS_STATE_PIN) core.relinks = mayBePair && index === 1;
      return [
        () => transmit(core, text, ms, { pattern: GREETING }),
        (_core, reply) => {
          if (HAS_ROOM && core.radio.asleep && reply === "OK" && index < texts.length) core.wasReset = true;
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

/** A JDY-08 ignores AT, but its owner should learn what it is. */
function nameStranger(core: Core): Steps<Core> {
  openLine(core, { baud: 115200, parity: "none" });
  return [
    () => transmit(core, "AT+VER", LATENCY_MS, { pattern: "JDY.*\n" }),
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
  core.needsResync = answered !== "AT";
}

/** Finds the line on which the module answers, beginning with the present one. Gives the text that it answered. */
export function locate(core: Core): Steps<Core> {
  const first: Line = Object.assign({}, core.line);
  const probeFirst = probe(first, true);
  core.stray = "";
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

/** Asks for the version in each maker's way. NAME would tell them apart too, but some take that query as a new name. */
function askVersion(core: Core, answered: string): Next<Core> {
  const genuine = "AT+VERS?";
  const bolutek = "AT+VERSION\r\n";
  // A clone keeps a text with no line end and puts it before the next, so its own query follows one that has an end.
  const queries = [genuine, "AT+VER\r\n", bolutek, "AT+VERSION", "AT+VER"];
  const tryQuery = (text: string, index: number): Next<Core> => {
    core.needsResync = index > 0;
    return transmit(core, text, LATENCY_MS, { pattern: ANY_VERSION });
  };
  return eachOf([answered === "AT" ? genuine : bolutek].concat(queries, queries), tryQuery, true);
}

/** A clone is known by how it answers: with the name of the command, and `=`. Not all give their version so. */
function learnFamily(core: Core, reply: string): Next<Core> {
  if (!reply)
    timeOut(core, "a version query, after OK at " + core.line.baud + " baud" + (core.stray && " and " + core.stray));
  const version = versionIn(reply);
  const named = /VERSION=/.test(reply);
  if (named || version.startsWith("HM")) return adoptVersion(core, version, named);
  const askAddress: Step<Core> = () => transmit(core, "AT+LADDR\r\n", LATENCY_MS, { pattern: ".L*ADDR *=.*\n" });
  return [
    askAddress,
    orElse(askAddress),
    (_core, address) => (address ? adoptVersion(core, version, true) : refuseStranger(core, version)),
  ];
}

/** Finds the module and learns its dialect. A late answer can point to the wrong line, so silence there is not final. */
export function identify(): Steps<Core> {
  return [locate, askVersion, orElse(() => [locate, askVersion]), learnFamily];
}
