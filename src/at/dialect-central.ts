// The part of the dialect that only a central needs: the words of a scan and of a connection attempt.
// Each pattern has the HM family's form first, and then that of the clones.
import { hexPattern } from "./channel";
import { type Identity, nameOf } from "./dialect";

export const enum Scan {
  Start = "OK.DIS[CI]S|\\+INQS",
  End = "OK.DISCE|\\+INQE",
  /** After the end, a clone may begin to link to a device that it has found. */
  UnaskedDial = "\\+Connecting.*\n",
  /** Any line of a clone's scan, or that one. */
  CloneLine = "\\+INQ.*\n|\\+Connecting.*\n",
  Beacon = "OK.DIS.:[\\dA-F:]*-\\d\\d\\d",
}

/** Matches a device's record, its signal and the start of its name; the last two on an HM-17; and a clone's line. */
export function devicePattern(): string {
  return "OK.DIS.:" + hexPattern(12) + "|OK.RSSI:....|OK.NAME:|:-\\d\\d\\d:|\\+INQ:.*\n";
}

export function endsScan(token: string): boolean {
  return token.endsWith("DISCE") || token.endsWith("INQE");
}

/** Clones and older firmware do not give the type, so it counts as public there. */
export function addressTypeIn(record: string): number {
  return (record[0] === "O" && +record[6]) || 0;
}

export const enum Dial {
  /** The first reply to a request to connect, which accepts or refuses it. */
  Reply = "OK.CO..[AEFLN]|\\+Connecting.*\n|\\+CONN[:=].*\n",
  /** Until the module has accepted that request, a letter after OK+CONN belongs to its reply and not to the payload. */
  EarlyNotice = "OK\\+CONN[^AEFLN]",
  /** A failure, which may follow once it has. Clones report none. */
  Outcome = "OK.CO..[EF]\n",
}

export function isDialFailure(reply: string): boolean {
  return /^OK.CO..[EFN]/.test(reply);
}

/** Whether this is the line in which a clone tells of a link that it has made. */
export function isLinkLine(line: string): boolean {
  return line.startsWith("+Connected");
}

export function holdsLinkLine(text: string): boolean {
  return text.lastIndexOf("+Connected") >= 0;
}

/** A clone numbers the devices of a scan from 1. Gives NaN for any other record. */
export function indexIn(record: string): number {
  return parseInt(record.substr("+INQ:".length), 10);
}

export function dialByIndexCommand(index: number): string {
  return "AT+CONN" + index;
}

export function scanCommand(module: Identity): string {
  return "AT+" + nameOf(module, "DISC", "scan") + module.dialect.queryMark;
}

/** The command that connects to an address, or without one to the last peer. */
export function dialCommand(module: Identity, digits: string | undefined, type: number | undefined): string {
  if (!digits) return "AT+" + nameOf(module, "CONNL", "a last peer");
  return "AT+" + module.dialect.dial.replace("?", "" + (type || "N")) + digits;
}
