import { forgetKnown } from "../at/channel";
import { BAUDS } from "../at/dialect";
import { failWaiting } from "../at/queue";
import { Since } from "../at/releases";
import { eachOf, type Next, type Step, type Steps, tolerate } from "../at/steps";
import { fail, type RadioError } from "../errors";
import {
  ADVERTISES,
  HAS_PASSIVE,
  HAS_STATE_PIN,
  LACKS_STATE_PIN,
  NAMES_PEER,
  RESTRICTS_LINKS,
  USES_NOTICES,
  WRITES_SETTINGS,
} from "../needs";
import { applySettings, forgetWanted } from "./configure";
import type { Core } from "./core";
import { announce } from "./events";
import { saveConfiguration } from "./cached-configuration";
import { endLink } from "./hang-up";
import { openLine } from "./line";
import { readvertise } from "./resets";
import { ensure, restartIfDue } from "./restart";
import { confirmRestrictions } from "./restrictions";
import { identify } from "./search";
import { dispatch, Event, isLinked, State } from "./state";
import { refuseLink } from "./transmit";

export function startUp(core: Core): Steps<Core> {
  forgetKnown(core);
  return [identify, saveConfiguration, secure, { guard: conclude }];
}

/** Makes the next call run start-up, and until then relies on nothing that was known of the module. */
export function startAfresh(core: Core): void {
  dispatch(core, Event.Missing);
  forgetKnown(core);
}

/** The first step of every call that needs the module. */
export function admit(core: Core): Next<Core> {
  if (RESTRICTS_LINKS && hasRefusedLink(core)) return [endRefusedLink, { guard: reportFailure }, admit];
  refuseLink(core);
  if (core.status.state === State.Searching) return startUp;
}

function hasRefusedLink(core: Core): boolean {
  return !!core.status.refused && isLinked(core);
}

/** Hangs up. A state pin does not tell the module's baud, so each is tried in turn. */
function endRefusedLink(core: Core): Steps<Core> {
  const tryBaud = (baud: number): Next<Core> => {
    if (!isLinked(core)) return;
    openLine(core, { baud });
    return [() => endLink(core, 0), tolerate("TIMEOUT")];
  };
  const checkEnded: Step<Core> = () => {
    if (!isLinked(core)) return;
    openLine(core, { baud: bauds[0] });
    fail(
      "TIMEOUT",
      "a peer has linked before the settings that restrict peers were in force, and no hang-up is answered",
    );
  };
  const bauds = [core.line.baud].concat(core.framer.linked ? [] : BAUDS);
  return [eachOf(bauds, tryBaud), checkEnded];
}

/** Writes the settings that the driver relies on, unless the program has named them, and then the program's own. */
function secure(core: Core): Next<Core> {
  if (HAS_PASSIVE && core.options.passive) return;
  const wanted = core.wanted;
  const hasPin = !LACKS_STATE_PIN || (HAS_STATE_PIN && !!core.pin);
  const notices = USES_NOTICES && (wanted.notify ?? ((NAMES_PEER && wanted.notifyPeer) || !hasPin));
  const steps: Steps<Core> = [];
  // First, because newer firmware ships in a mode in which any peer can read the passkey.
  if (!(WRITES_SETTINGS && wanted.mode)) steps.push(ensure("MODE", "0"));
  const ensureNotices = ensure("NOTI", notices ? "1" : "0");
  if (!core.relinks) steps.push(ensureNotices);
  if (hasPin && !(WRITES_SETTINGS && wanted.statusLed)) steps.push(ensure("PIO1", "1", true));
  // An address after OK+CONN that nobody expects would be taken for payload.
  if (notices && core.release >= Since.PeerInNotice && !(NAMES_PEER && wanted.notifyPeer))
    steps.push(ensure("NOTP", "0"));
  if (WRITES_SETTINGS) steps.push(() => applySettings(core, wanted, []), { guard: secureWithoutSettings });
  else steps.push(restartIfDue({}));
  // For a pair that links by itself this comes last, because the first link that it announces ends start-up.
  if (core.relinks) steps.push(ensureNotices);
  return steps;
}

/** A setting that this module lacks is reported, but leaves the radio safe and usable. */
function secureWithoutSettings(core: Core, error?: RadioError): Next<Core> {
  if (!error) return;
  if (error.code !== "UNSUPPORTED" || !Object.keys(core.wanted).length) throw error;
  forgetWanted(core);
  return [
    secure,
    () => {
      dispatch(core, Event.Prepared);
      throw error;
    },
  ];
}

function conclude(core: Core, error?: RadioError): Next<Core> {
  if (RESTRICTS_LINKS && !error) {
    confirmRestrictions(core);
    saveConfiguration(core);
  }
  if (!error) dispatch(core, Event.Prepared);
  // Start-up begins again once the link that has cut it short is over.
  if (RESTRICTS_LINKS && hasRefusedLink(core) && (!error || error.code === "CONNECTED")) return admit;
  reportFailure(core, error);
  if (ADVERTISES) return readvertise;
}

function reportFailure(core: Core, error?: RadioError): void {
  if (!error) return;
  if (error.code !== "CONNECTED") {
    // The calls that waited for a start-up share its failure, and do not each search again.
    if (!core.status.prepared) failWaiting(core.queue, admit, error);
    announce(core, "error", error);
  }
  throw error;
}
