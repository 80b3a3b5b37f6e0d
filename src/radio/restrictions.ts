// A program whose `settings` restrict who may link must not serve a peer that got in before they were in force.
import { HAS_PASSIVE } from "../needs";
import type { Core } from "./core";

/** A number for the restrictions that `settings` asks for. It is cached, to be compared at the next start. */
function fingerprint(core: Core): number {
  const given = core.options.settings || {};
  const peers = [given.whiteList, given.allowedPeer1, given.allowedPeer2, given.allowedPeer3];
  return E.CRC32(given.pairing + "," + given.passkey + "," + peers.join());
}

function isRestricted(core: Core): boolean {
  return !!core.wanted.whiteList || (core.wanted.pairing || "none") !== "none";
}

/**
 * Records which restrictions the module is known to have, or that none are known.
 * @inline
 */
export function setRestrictions(core: Core, restrictions: number | undefined): void {
  core.restrictions = restrictions;
}

/** Records that start-up has brought the program's restrictions into force. */
export function confirmRestrictions(core: Core): void {
  core.restrictions = isRestricted(core) ? fingerprint(core) : undefined;
}

/** Whether a link that begins now may have got round the restrictions. A restart that is due shows a changed module. */
export function mustRefuseLink(core: Core): boolean {
  if (core.status.prepared || (HAS_PASSIVE && core.options.passive) || !isRestricted(core)) return false;
  return !!core.restartDue || core.restrictions !== fingerprint(core);
}
