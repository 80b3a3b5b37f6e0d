// The part of the dialect that only `gatt` and a pipe need: the lines with which a V7xx central answers during a link.
// Payload may stand before a reply on its line, so each function says where the reply begins, or else gives -1.
// Their patterns test single characters, because a longer one would take the stack of a call for every few bytes.

export const enum Status {
  /** As in `OK+SEND-OK`. */
  Bytes = 10,
}

/** The sources give two lengths for the lines around a list. */
const SHORT_RULE = 56;
const LONG_RULE = 58;

const HANDLE_DIGITS = 4;
/** As in `RD|WR|--|NO|--`. */
const PROPERTIES_BYTES = 14;

export function startOfStatus(line: string): number {
  const start = line.length - Status.Bytes;
  return ["OK+SEND-OK", "OK+DATA-OK", "OK+SEND-ER", "OK+DATA-ER"].includes(line.substr(start)) ? start : -1;
}

/** Asterisks open and close a list. In an open one, equals signs say that the module refuses it. */
export function startOfRule(line: string, isOpen: boolean): number {
  const mark = isOpen && line.endsWith("=") ? "=" : "*";
  if (!line.endsWith(mark) || !line.endsWith(mark.repeat(SHORT_RULE))) return -1;
  return line.length - (mark === "*" && line.endsWith(mark.repeat(LONG_RULE)) ? LONG_RULE : SHORT_RULE);
}

export function isRule(reply: string): boolean {
  return reply.startsWith("*");
}

export function isRefusal(reply: string): boolean {
  return reply.startsWith("=");
}

/** A row is a handle, then a service's last handle or a characteristic's properties, and then a UUID. */
export function startOfRow(line: string, command: string): number {
  const ofService = command.includes("SERVICES");
  const second = line.lastIndexOf(":");
  const first = second - 1 - (ofService ? HANDLE_DIGITS : PROPERTIES_BYTES);
  const start = first - HANDLE_DIGITS;
  if (start < 0 || line[first] !== ":" || line.length - second <= HANDLE_DIGITS) return -1;
  const digits = line.substr(start, HANDLE_DIGITS) + (ofService ? line.substring(first + 1, second) : "");
  const hasProperties = ofService || line[second - 3] === "|";
  return hasProperties && !/[^\dA-F]/i.test(digits) && !/[^\dA-FX -]/i.test(line.substr(second + 1)) ? start : -1;
}
