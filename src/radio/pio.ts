import { ask, badReply, type Channel, hexPattern, parseDecimal, transact } from "../at/channel";
import { nameOf } from "../at/dialect";
import { reportedLevels } from "../at/notices";
import { Since } from "../at/releases";
import type { PinLevels } from "../at/setting-types";
import type { Step, Steps } from "../at/steps";
import { checkChoice, checkWhole } from "../errors";
import { attempt } from "../flow";
import { coreOf } from "./radio";
import type { Radio } from "./types";

/** A module's own pins, PIO2 to PIO11. */
export interface Pio {
  read(pin: number): Promise<boolean>;
  /** The level lasts until the module restarts. */
  write(pin: number, level: boolean): Promise<void>;
  /** The levels of PIO4 to PIO11. */
  inputs(): Promise<PinLevels>;
  /** The voltage on one of PIO3 to PIO11, in volts. */
  analog(pin: number): Promise<number>;
}

/** An HM-11 has no free pin beyond this one. Its version does not give it away, but its silence does. */
const LAST_COMMON_PIN = 3;

function digitOf(pin: number, firstPin: number): string {
  return checkWhole(pin, "pin", firstPin, 11).toString(16).toUpperCase();
}

/** Runs a step on a module that has pins to offer. */
function withPins<Result = void>(
  channel: Channel,
  step: Step<Channel>,
  outcome?: (reply: string) => Result,
): Promise<Result> {
  return channel.inTurn([() => nameOf(channel, "PIO", "PIO"), step], outcome);
}

/** Reads a level, or sets it if one is given. */
function access(pin: number, level: string): Step<Channel> {
  const digit = digitOf(pin, 2);
  const command = "AT+PIO" + digit + level;
  return () =>
    ask(
      command,
      { pattern: "OK.PIO" + digit + ":\\d|OK.PIO:*" + digit + "\\d" },
      pin > LAST_COMMON_PIN,
      (_channel, reply) => {
        if (level !== "?" && !reply.endsWith(level)) badReply(command, reply);
      },
    );
}

/** The manual's command works only in collect mode; the later one in any. Both end in the same two digits. */
function askInputs(channel: Channel): Steps<Channel> {
  if (channel.known.MODE === "1" || (channel.release && channel.release < Since.ReadAllPins))
    return ask("AT+COL??", { pattern: "OK.Col:.." }, true);
  return transact(channel, "PIO", hexPattern(4), true);
}

function readVolts(channel: Channel, pin: number): Promise<number> {
  const key = "ADC" + digitOf(pin, 3);
  return withPins(
    channel,
    () => transact(channel, key, "", true),
    (raw) => (/^\d/.test(raw) ? parseDecimal(raw) : badReply(key, raw)),
  );
}

export function createPio(channel: Channel): Pio {
  return /* @needs calls */ {
    read: (pin) => attempt(() => withPins(channel, access(pin, "?"), (reply) => !reply.endsWith("0"))),
    write: (pin, level) =>
      attempt(() => withPins(channel, access(pin, "" + checkChoice(level, "level", [false, true])))),
    inputs: () => withPins(channel, askInputs, reportedLevels),
    analog: (pin) => attempt(() => readVolts(channel, pin)),
  };
}

export function pio(radio: Radio): Pio {
  return createPio(coreOf(radio));
}
