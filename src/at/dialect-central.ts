// The part of the dialect that only a central needs: the words of a scan and of a connection attempt.
// Each pattern has the HM family's form first, and then that of the clones.
import { hexPattern } from "./channel";
import { type Identity, nameOf } from "./dialect";

export const enum Scan {
  Start = "OK.DIS[CI]S|\\+INQS",
  End = "OK.DISCE|\\+INQE",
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
  Reply = "OK.CO..[AEFLN]|\\+Connect.*\n",
  /** Until the module has accepted that request, a letter after OK+CONN belongs to its reply and not to the payload. */
  EarlyNotice = "OK\\+CONN[^AEFLN]",
  /** What may follow once it has, besides the HM family's notice of a link. */
  Outcome = "OK.CO..[EF]\n|\\+Connected.*\n",
}

export function isDialFailure(reply: string): boolean {
  return /^OK.CO..[EFN]/.test(reply);
}

export function isDialSuccess(reply: string): boolean {
  return reply.startsWith("+Connected");
}

/** The command that connects to an address, or without one to the last peer. */
export function dialCommand(module: Identity, digits: string | undefined, type: number | undefined): string {
  if (!digits) return "AT+" + nameOf(module, "CONNL", "a last peer");
  return "AT+" + module.dialect.dial.replace("?", "" + (type || "N")) + digits;
}
