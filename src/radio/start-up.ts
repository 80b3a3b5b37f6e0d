import { forgetKnown } from "../at/channel";
import { failWaiting, pause } from "../at/queue";
import { Since } from "../at/releases";
import type { Next, Steps } from "../at/steps";
import type { RadioError } from "../errors";
import { ADVERTISES, HAS_PASSIVE, HAS_STATE_PIN, LACKS_STATE_PIN, NAMES_PEER, WRITES_SETTINGS } from "../needs";
import { applySettings, forgetWanted } from "./configure";
import type { Core } from "./core";
import { announce } from "./events";
import { saveConfiguration } from "./cached-configuration";
import { readvertise } from "./resets";
import { ensure, restartIfDue } from "./restart";
import { identify } from "./search";
import { Event, dispatch, State } from "./state";
import { BLINK_MS } from "./state-pin";
import { refuseLink } from "./transmit";

export function startUp(core: Core): Steps<Core> {
  forgetKnown(core);
  return [waitOutBlink, identify, saveConfiguration, secure, { guard: conclude }];
}

/** Makes the next call run start-up, and until then relies on nothing that was known of the module. */
export function startAfresh(core: Core): void {
  dispatch(core, Event.Missing);
  forgetKnown(core);
}

/** The first step of every call that needs the module. */
export function admit(core: Core): Next<Core> {
  refuseLink(core);
  if (core.status.state === State.Searching) return startUp;
}

/** A high state pin is a link, which must be left alone, or a blink. A link aborts the pause. */
function waitOutBlink(core: Core): Next<Core> {
  if (HAS_STATE_PIN && core.pin && core.pin.running) return pause(BLINK_MS + core.quietMs);
}

/** Writes the settings that the driver relies on, unless the program has named them, and then the program's own. */
function secure(core: Core): Next<Core> {
  if (HAS_PASSIVE && core.options.passive) return;
  const wanted = core.wanted;
  const hasPin = !LACKS_STATE_PIN || (HAS_STATE_PIN && !!core.pin);
  const notices = wanted.notify ?? ((NAMES_PEER && wanted.notifyPeer) || !hasPin);
  const steps: Steps<Core> = [];
  // First, because newer firmware ships in a mode in which any peer can read the passkey.
  if (!wanted.mode) steps.push(ensure("MODE", "0"));
  const ensureNotices = ensure("NOTI", notices ? "1" : "0");
  if (!core.relinks) steps.push(ensureNotices);
  if (hasPin && !wanted.statusLed) steps.push(ensure("PIO1", "1", true));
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
  if (!error) return ADVERTISES ? [() => dispatch(core, Event.Prepared), readvertise] : dispatch(core, Event.Prepared);
  if (error.code !== "CONNECTED") {
    // The calls that waited for a start-up share its failure, and do not each search again.
    if (!core.status.prepared) failWaiting(core.queue, admit, error);
    announce(core, "error", error);
  }
  throw error;
}
