import { formatAddress } from "../at/codec";
import { CONNECT, cut, Found, putBack } from "../at/framer";
import type { Core } from "./core";

/** A colon and twelve hex digits. */
const ADDRESS_BYTES = 13;

/**
 * Takes the address that `notifyPeer` puts behind the notice of a link. If more of it may still come, this gives the
 * notice back to the framer, and says so.
 */
export function awaitsPeer(core: Core, quiet: boolean): boolean {
  const framer = core.framer;
  // A link can cut start-up short. The module is then taken to be as the last start-up left it.
  const isOn = core.known.NOTP ? core.known.NOTP === "1" : core.wanted.notifyPeer;
  const start = framer.held.substr(0, ADDRESS_BYTES);
  core.sender = undefined;
  if (!isOn || (start && !/^:[\dA-F]*$/i.test(start))) return false;
  if (start.length === ADDRESS_BYTES) {
    core.sender = formatAddress(start.substr(1));
    cut(framer, ADDRESS_BYTES, Found.Notice);
  } else if (!quiet) putBack(framer, CONNECT);
  return !quiet && !core.sender;
}
