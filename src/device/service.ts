// Serves whoever links to a device, one checked line at a time, and drops a peer that sends no request.
import { enqueue } from "../at/queue";
import { ignore } from "../flow";
import type { Radio } from "../index";
import { IS_ESP32 } from "../needs";
import { LONGEST_SESSION_LINE } from "../protocol/calls";
import { type Fields, firstFields, LONGEST_LINE, makeLine, splitLines } from "../protocol/lines";
import { subscribe } from "../radio/events";
import { hangUp } from "../radio/hang-up";
import { discard, queuePayload, spaceIn } from "../radio/stream";
import { arm, type Timer } from "../timer";
import { distrust, isSafe } from "./check";
import { HAS_GUARD_SETTINGS, HAS_PASSKEY, HAS_SESSIONS } from "./given";
import { count } from "./health";
import { createIntake, takeChunk } from "./intake";
import type { Supervisor } from "./supervisor";

/** A peer that sends no request only drains the battery and keeps others out, so it is dropped after this long. */
const FIRST_REQUEST_MS = 15000;
/** The same where there is a passkey, which takes time to type. */
const PAIRING_MS = 30000;
/** A reader that is up to date asks every 32 s, and again after 4 s if that was lost. */
const NEXT_REQUEST_MS = 45000;
/** Readings wait this long for a request, whose time may show that their dates are wrong. A terminal sends none. */
const UNASKED_MS = 4500;
/** A full send buffer lasts longer than this, and by then has room for a line or two. */
const REFILL_MS = 60;
/** A reader that leaves readings behind may be back at once, and should not have to wait out an ESP32's nap. */
const RETURN_MS = 2000;
const LONGEST = HAS_SESSIONS ? LONGEST_SESSION_LINE : LONGEST_LINE;

/**
 * The device's end of a protocol, for one link.
 * @internal
 */
export interface Endpoint {
  /** Takes a valid line from the peer, and says whether it was a request. */
  takeLine(fields: string[]): boolean;
  /** Acts on the requests so far, and gives the next line to send, if there is one. */
  nextFields(): Fields | undefined;
}

/**
 * @param createEndpoint Is called for each link.
 * @returns A function to call when the endpoint has something new to send.
 */
export function startService(radio: Radio, supervisor: Supervisor, createEndpoint: () => Endpoint): () => void {
  const check = supervisor.check;
  const journal = check.journal;
  // The driver's own operations are used, so that an app carries the radio's methods only if it calls them itself.
  const core = check.core;
  const pairs = HAS_PASSKEY && check.access.pairsWith !== undefined;
  let endpoint: Endpoint | undefined;
  let hear: (chunk: string) => void = ignore;
  let requested = false;
  // To check a signature takes more stack than a listener has left, so the lines of a session wait for the event loop.
  const intake = HAS_SESSIONS ? createIntake(core.counts) : undefined;

  function sendLine(): boolean {
    const fields = endpoint!.nextFields();
    if (fields) queuePayload(core, makeLine(E.CRC32, fields));
    return !!fields;
  }

  const sending: Timer = {
    fire() {
      if (!endpoint) return;
      if (spaceIn(core) < LONGEST) arm(sending, REFILL_MS);
      // One line goes in each tick of the event loop, so that the pump and the peer's bytes are not held up.
      else if (sendLine()) arm(sending, 1);
    },
  };

  function stop(): void {
    if (supervisor.health && endpoint && !requested) count(supervisor.health, "strangers");
    // The endpoint may not have acted on the last request yet.
    if (endpoint) setTimeout(endpoint.nextFields, 0);
    endpoint = undefined;
    hear = ignore;
    supervisor.serving = false;
    arm(silence);
    discard(core);
    arm(supervisor, IS_ESP32 && check.passed && journal.acknowledged < journal.newest ? RETURN_MS : 1);
  }
  const silence: Timer = {
    fire() {
      stop();
      // If this fails, the supervisor meets the same failure before the next sleep.
      enqueue(core, [hangUp(core)]).catch(ignore);
    },
  };

  function onLine(fields: string[]): void {
    const isRequest = endpoint!.takeLine(fields);
    // The HELLO of a session with a key is answered, although anyone can send it and so it does not keep the link.
    if (HAS_SESSIONS || isRequest) arm(sending, 1);
    if (!isRequest) return;
    requested = true;
    arm(silence, NEXT_REQUEST_MS);
  }

  function onConnect(): void {
    if (HAS_GUARD_SETTINGS && !isSafe(check)) return distrust(check);
    endpoint = createEndpoint();
    hear = splitLines(E.CRC32, onLine, LONGEST, firstFields);
    if (HAS_SESSIONS) intake!.held = "";
    supervisor.serving = true;
    requested = false;
    sendLine();
    arm(silence, pairs ? PAIRING_MS : FIRST_REQUEST_MS);
    // With a passkey nothing more goes unasked, because a module that has lost it would pass the lines to anyone.
    arm(sending, pairs ? 0 : UNASKED_MS);
  }

  subscribe(core, "connect", onConnect);
  if (HAS_SESSIONS) intake!.onLine = (line) => hear(line);
  subscribe(core, "data", (chunk: string) => (HAS_SESSIONS ? takeChunk(intake!, chunk) : hear(chunk)));
  subscribe(core, "disconnect", () => {
    // The state pin of a module that has lost its settings blinks, and each blink looks like a link with no request.
    if (endpoint && !requested) distrust(check);
    stop();
  });
  if (radio.connected) onConnect();

  return () => {
    if (!sending.running && (requested || !pairs)) arm(sending, 1);
  };
}
