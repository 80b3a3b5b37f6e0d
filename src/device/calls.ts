// Joins the parts that let a client use a device: its session, its requests, its controls and their changes.
import { checkChoice, refuse } from "../errors";
import { ignore } from "../flow";
import { HAS_UPDATES } from "../needs";
import type { Health } from "../protocol/reader";
import { addChange, type Changes, createChangeEndpoint, markUrgent } from "./changes";
import { checkControls, checkSessionOptions } from "./check-options";
import type { CallOptions, Device } from "./control-types";
import { addControlVerbs, entryOf } from "./controls";
import { runWithin } from "./deadline";
import { CHECKS_CONTROLS, HAS_CONTROLS, HAS_KEY, HAS_URGENT, HOLDS_AWAKE, REPORTS_CHANGES, RESTORES } from "./given";
import { createSigner, HASH, type Sign } from "./hmac";
import { type SupervisorOptions, TIMEOUT_SECONDS } from "./options";
import { createRequestEndpoint, type Requests } from "./requests";
import { keepValue, restoreValues } from "./restore";
import type { Endpoint } from "./service";
import { joinEndpoints } from "./session";
import { endRest, type Supervisor } from "./supervisor";
import { createReceiver } from "./updates/receiver";

/** @internal */
export interface Calls extends Requests, Changes {
  /** It is there if the device has a key. */
  sign?: Sign;
  /** It is there if the device takes updates. */
  receiver?: Endpoint;
}

/** Checks the options, and sets the values that were kept. `flush` is to be set once the service has been started. */
export function createCalls(
  supervisor: Supervisor,
  options: CallOptions & SupervisorOptions,
  healthOf: (details?: string) => Health,
): Calls {
  if (CHECKS_CONTROLS) checkSessionOptions(options);
  const journal = supervisor.check.journal;
  const calls: Calls = {
    verbs: { LIST: ignore, HEALTH: healthOf },
    timeoutMs: (options.timeoutSeconds ?? TIMEOUT_SECONDS) * 1000,
    isRunning: false,
    flush: ignore,
    unseen: [],
    lastNumber: 0,
  };
  if (HAS_KEY && "key" in options) calls.sign = createSigner(options.key!, HASH);
  if (HAS_UPDATES && HAS_KEY && calls.sign) calls.receiver = createReceiver(calls, supervisor, calls.sign);
  if (!HAS_CONTROLS) {
    // This refuses every name, so that a caller is not left waiting.
    calls.verbs.CALL = calls.verbs.READ = (name) => entryOf(options, name);
    return calls;
  }

  if (CHECKS_CONTROLS) checkControls(options);
  addControlVerbs(calls.verbs, options, (name, value) => {
    if (RESTORES && entryOf(options, name).restore) keepValue(journal, name, value);
  });
  // This waits for the end of the script, because a `set` may use what `startDevice` gives.
  if (RESTORES) setTimeout(restoreValues, 0, journal, options, supervisor.complain);
  return calls;
}

/** The endpoint of one session. */
export function createCallEndpoint(calls: Calls, supervisor: Supervisor): Endpoint {
  let requests = createRequestEndpoint(calls, supervisor);
  if (HAS_UPDATES && calls.receiver) requests = joinEndpoints(requests, calls.receiver);
  return REPORTS_CHANGES ? joinEndpoints(createChangeEndpoint(calls, supervisor.check.journal), requests) : requests;
}

/** The object that the app gets. It has only the methods that the app names. */
export function createHandle(calls: Calls, supervisor: Supervisor, options: CallOptions): Device {
  const device = {} as Device;
  if (REPORTS_CHANGES)
    device.changed = (name, urgency) => {
      const entry = entryOf(options, name);
      if (!entry.get) refuse(name, "a control that has a value");
      // The value is taken now, because a contact may have moved again by the time that a client is told.
      const value = entry.get();
      const report = (present: unknown): void => {
        if (HAS_URGENT && urgency && urgency.urgent) markUrgent(calls, name, supervisor);
        addChange(calls, name, present);
        calls.flush();
        if (RESTORES && entry.restore) keepValue(supervisor.check.journal, name, present);
      };
      runWithin(
        () => Promise.resolve(value).then(report),
        name,
        calls.timeoutMs,
        (error) => error && supervisor.complain(error),
      );
    };
  if (HOLDS_AWAKE)
    device.stayAwake = (awake) => {
      supervisor.heldAwake = checkChoice(awake, "stayAwake", [false, true]) > 0;
      endRest(supervisor);
    };
  return device;
}
