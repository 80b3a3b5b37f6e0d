import { fail } from "../errors";
import { READS_STATS } from "../needs";
import type { Stats } from "../stats";
import { type Identity, lacks } from "./dialect";
import type { Expected, Queued } from "./queue";
import { type Next, orElse, type Step, type Steps } from "./steps";

/**
 * A module that takes commands, whether on the board's port or at the far end of a link.
 * @internal
 */
export interface Channel extends Identity, Queued {
  counts: Stats;
  /** The last digit read or written, by command name, in the module's own notation. */
  known: Record<string, string>;
  /** The module may be asleep, linked or about to send a late reply, so the next command needs a greeting first. */
  needsResync?: boolean;
  /** The baud and parity at which the module answers, where it is on the board's own port. */
  line?: Record<string, unknown>;
  /** Runs a call in its turn, once the module can take commands. */
  inTurn<Result = void>(steps: Steps<Channel>, outcome?: (reply: string) => Result): Promise<Result>;
  /** Sends a command whose reply is like no other. A module answers in order, so no late reply can come after that one. */
  greet(channel: Channel): Next<Channel>;
  /** Gives a command once. */
  send(channel: Channel, command: string, expected: Expected): Next<Channel>;
}

const MOST_REPLY_BYTES = 2048;
const MOST_NUMBER_DIGITS = 4;
const HEX_DIGIT = "[\\dA-F]";

/**
 * Makes the next command wait until the module has answered a greeting.
 * @inline
 */
export function requireResync(channel: Channel): void {
  channel.needsResync = true;
}

/**
 * Says whether the next command needs a greeting first, whatever was required before.
 * @inline
 */
export function setResync(channel: Channel, isNeeded: boolean): void {
  channel.needsResync = isNeeded;
}

/**
 * Forgets every value that was read from the module or written to it.
 * @inline
 */
export function forgetKnown(channel: Channel): void {
  channel.known = {};
}

/** Repeats an exchange that met silence, three times in all. */
export function retry<Context extends Channel>(first: Step<Context>, again: Step<Context>): Steps<Context> {
  const repeat = orElse<Context>((channel) => {
    if (READS_STATS) channel.counts.retries++;
    return again;
  });
  return [first, repeat, repeat];
}

/** Counts a command that was never answered, and throws. */
export function timeOut(channel: Channel, command: string): never {
  if (READS_STATS) channel.counts.timeouts++;
  fail("TIMEOUT", "no reply to " + command);
}

/** Deals with a command that was refused, or that met silence for the `tries`-th time. Throws unless it is to be repeated. */
function noteFailure(channel: Channel, command: string, reply: string, tries: number, optional?: boolean): void {
  if (reply) lacks(channel, command);
  channel.needsResync = true;
  if (tries >= 3) {
    if (optional || channel.dialect.mayBeSilent) lacks(channel, command);
    timeOut(channel, command);
  }
  if (READS_STATS) channel.counts.retries++;
}

/**
 * Gives a command until it is answered. Silence to an `optional` one means that the firmware lacks it.
 * @param then Gets the reply.
 */
export function ask(command: string, expected: Expected, optional?: boolean, then?: Step<Channel>): Steps<Channel> {
  expected.pattern += "|ERROR.*\n";
  let tries = 0;
  const send: Step<Channel> = (channel) => channel.send(channel, command, expected);
  const steps: Steps<Channel> = [
    (channel) => (channel.needsResync ? [channel.greet, send] : send),
    (channel, reply) => {
      // Some clones put a plus sign before the word.
      if (reply && reply.lastIndexOf("ERROR", 1) < 0) return then;
      /*@__NOINLINE__*/ noteFailure(channel, command, reply, ++tries, optional);
      return steps;
    },
  ];
  return steps;
}

/** Gives a reply of any shape, and from a clone of any number of lines. */
export function askFreely(channel: Channel, command: string): Steps<Channel> {
  let lines = "";
  // The replies to these two commands would otherwise be taken for notices.
  const notices = /COL\?|SLEEP/i.test(command) ? "OK.Col:..|OK.SLEEP|" : "";
  const follow = (line: string): number => {
    lines += "\r\n" + line;
    return lines.length < MOST_REPLY_BYTES ? channel.dialect.nextLineMs || 0 : 0;
  };
  return ask(command, { pattern: notices + "..*\n", follow }, false, () => {
    channel.needsResync = true;
    return lines.substr(2);
  });
}

export function badReply(command: string, reply: string): never {
  fail("BAD_REPLY", command + " gave " + reply);
}

export function hexPattern(digits: number): string {
  return HEX_DIGIT.repeat(digits);
}

/** A number that is padded with zeros, which `parseFloat` on Espruino would take for octal. NaN if it is none. */
export function parseDecimal(raw: string): number {
  return parseInt(raw.replace(".", ""), 10) / Math.pow(10, (raw.split(".")[1] || "").length);
}

/** Gives a name as it is, and any other value in upper case, without `0x` and separators. */
function tidy(key: string, text: string): string {
  return key === "NAME" ? text : text.replace(/0x|[^\w.-]/gi, "").toUpperCase();
}

/**
 * Reads a value, or writes one and checks that the module repeats it. The reply becomes the tidied value.
 * @param whole What a whole value looks like, in single characters and `hexPattern`, or nothing if its length varies.
 * @param value What to write, with any `0x` that the command wants.
 */
export function transact(
  channel: Channel,
  key: string,
  whole: string,
  optional?: boolean,
  value?: string,
): Steps<Channel> {
  const dialect = channel.dialect;
  // Names of three letters take two question marks.
  const command = "AT+" + key + (value || dialect.queryMark.repeat(key[3] ? 1 : 2));
  const parts = whole.split(HEX_DIGIT);
  const fewestBytes = "OK+Get:".length + parts.join(".").length;
  return ask(
    command,
    { pattern: dialect.valueReply(key, !!value, whole), fewestBytes },
    optional,
    (_channel, reply) => {
      // One data sheet prints the name with no colon before it.
      let given = tidy(key, reply.substr(reply.indexOf(dialect.valueMark) + 1 || "OK+NAME".length));
      // A number gets the usual count of digits. Zeros at the start of a name, passkey or address have a meaning.
      if (dialect.freeLengths && given && parts.length > 1 && parts.length <= MOST_NUMBER_DIGITS + 1)
        given = given.replace(/^00*/, "").padStart(parts.length - 1, "0");
      const text = value ? tidy(key, value) : given;
      if (given !== text && !tidy(key, reply).endsWith(text)) badReply(command, reply);
      // Only settings of one digit affect what the driver does, so no others are remembered.
      if (!text[1]) channel.known[key] = text;
      return text;
    },
  );
}

/** Gives a command that carries no value, such as RESET. */
export function perform(action: string, optional?: boolean): Step<Channel> {
  return (channel) => ask("AT+" + action, { pattern: channel.dialect.doneReply + action }, optional);
}
