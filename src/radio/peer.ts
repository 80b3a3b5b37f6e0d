import { formatAddress } from "../at/codec";
import { CONNECT, cut, Found, putBack } from "../at/framer";
import { NAMES_PEER } from "../needs";
import type { Core } from "./core";

const ADDRESS_DIGITS = 12;

/**
 * Takes the address that `notifyPeer` puts behind the notice of a link, or that a clone may put there unasked. If more
 * of it may still come, this gives the notice back to the framer, and says so.
 */
export function awaitsPeer(core: Core, quiet: boolean): boolean {
  const framer = core.framer;
  // A link can cut start-up short. The module is then taken to be as the last start-up left it.
  const isAsked = NAMES_PEER && (core.known.NOTP ? core.known.NOTP === "1" : core.wanted.notifyPeer);
  const mark = isAsked ? ":" : core.dialect.addressMark;
  if (NAMES_PEER) core.sender = undefined;
  if (!mark) return false;
  const digits = framer.held.substr(mark.length, ADDRESS_DIGITS);
  if (!mark.startsWith(framer.held.substr(0, mark.length)) || /[^\dA-F]/i.test(digits)) return false;
  if (digits.length === ADDRESS_DIGITS) {
    if (isAsked) core.sender = formatAddress(digits);
    cut(framer, mark.length + ADDRESS_DIGITS, Found.Notice);
    return false;
  }
  if (!quiet) putBack(framer, CONNECT);
  return !quiet;
}
