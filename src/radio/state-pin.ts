// Turns the edges of the module's PIO1 into the beginning and the end of a link.
import { LATENCY_MS } from "../at/dialect";
import { holdsLinkLine } from "../at/dialect-central";
import { CONNECT, discardHeld, feed } from "../at/framer";
import { finish } from "../at/queue";
import { refuse } from "../errors";
import { IS_ESP32, MAY_BE_CENTRAL } from "../needs";
import { countDropped } from "../stats";
import { arm, type Timer } from "../timer";
import type { Core } from "./core";
import { deliver } from "./payload";
import { dispatch, Event, holdPayload, isLinked } from "./state";

/** A blinking pin is high for 500 ms, or 800 ms on a clone. One that stays high for this long shows a link. */
export const BLINK_MS = 1000;

/** No module sends this many bytes unasked, so if more come while the pin is high, they must be a peer's. */
const MOST_EARLY = 64;

/**
 * An edge is seen at once, but bytes can be a poll late, so a link's last bytes may come after the pin has fallen
 * and a reply's after it has risen. As a timer, this runs from an edge to the event that it causes.
 * @internal
 */
export interface StatePin extends Timer {
  /** What has come since the pin rose. */
  early: string;
  watch: number;
  /** The module was set to show only links before the board went into deep sleep, and the pin has not fallen since. */
  trusted?: boolean;
}

function isSteady(core: Core): boolean {
  if (IS_ESP32 && !core.known.PIO1 && core.pin!.trusted) return !core.restartDue;
  return core.known.PIO1 === "1" && !core.restartDue;
}

/** The pin counts as low while notices are on. They then give the link's state, and must not be taken for payload. */
function isHigh(core: Core): boolean {
  return !!core.pin && core.known.NOTI !== "1" && !core.framer.linked && digitalRead(core.options.statePin!) > 0;
}

/** True as soon as the pin is sure to show a link, which may be a moment before `connect`. */
export function showsLink(core: Core): boolean {
  return isHigh(core) && isSteady(core);
}

/** Whether the pin is high, and a link or the end of a blink has yet to show why. No command may begin meanwhile. */
export function mayShowLink(core: Core): boolean {
  if (!isHigh(core)) return false;
  // The edge may still be waiting in the event loop.
  follow(core, core.pin!, true);
  return !isLinked(core);
}

/** Begins or ends the link that an edge has announced. */
function settle(core: Core, pin: StatePin): void {
  const framer = core.framer;
  arm(pin);
  // A notice has come since the edge, and only another notice ends that link.
  if (framer.linked) return;
  if (isLinked(core)) {
    core.receiver.collect();
    return dispatch(core, Event.LinkEnded);
  }
  let text = framer.held + pin.early;
  // The module answers a command that it took before the link, and does so before it passes on any payload.
  const reply = framer.shape && framer.shape.exec(text + "\n");
  if (reply && !reply.index) text = text.substr(reply[0].length);
  if (core.dialect.announcement) text = text.replace(core.dialect.announcement, "");
  discardHeld(framer);
  pin.early = "";
  dispatch(core, Event.PinSettledHigh);
  if (text) deliver(core, text);
}

/** Begins a link at once, because the module has said that a high pin is no blink. */
export function confirmLink(core: Core, pin: StatePin): void {
  if (digitalRead(core.options.statePin!)) settle(core, pin);
}

function follow(core: Core, pin: StatePin, high: boolean): void {
  if (IS_ESP32 && !high) pin.trusted = false;
  // A notice has taken this link over. A timer that the pin's rise has left running would begin another after it.
  if (core.framer.linked) return arm(pin);
  if (high) {
    // A new link has begun while the last one was still waiting for its final bytes.
    if (pin.running && isLinked(core)) settle(core, pin);
    if (pin.running || isLinked(core) || !isHigh(core)) return;
    if (!isSteady(core)) arm(pin, BLINK_MS);
    // A reply that has not begun may still come. That of a request to connect has come before the link.
    else if (core.framer.shape) arm(pin, core.quietMs + (core.queue.reply ? 0 : LATENCY_MS));
    else settle(core, pin);
  } else if (isLinked(core)) {
    holdPayload(core);
    arm(pin, core.quietMs);
  } else {
    countDropped(core.counts, pin.early.trim().length);
    if (core.queue.awaited && core.queue.awaited.endsWithBlink) finish(core.queue);
    pin.early = "";
    arm(pin);
  }
}

/** Keeps a chunk until it is known whether the pin shows a link, and says whether it did. */
function keepEarly(core: Core, pin: StatePin, text: string): boolean {
  const framer = core.framer;
  // Left in the framer, the first half of a reply would be taken for the whole.
  const before = framer.held + pin.early;
  discardHeld(framer);
  pin.early = before + text;
  // Until start-up has switched them off, the module may give notices, and then those decide.
  const isNotice = !core.status.prepared && core.known.NOTI !== "0" && pin.early.startsWith(CONNECT);
  if (
    isNotice ||
    (MAY_BE_CENTRAL && core.dialect.isCloneCentral && core.known.ROLE === "1" && holdsLinkLine(pin.early))
  ) {
    feed(framer, before);
    pin.early = "";
    arm(pin);
    return false;
  }
  if (pin.early.length > MOST_EARLY) settle(core, pin);
  return true;
}

/** Takes a chunk that the pin explains, and says whether it did. */
export function claim(core: Core, pin: StatePin, text: string): boolean {
  if (!isLinked(core)) {
    if (!isHigh(core) || (core.framer.shape && !isSteady(core))) return false;
    follow(core, pin, true);
  }
  // Once bytes come, quiet ends the wait for a reply or for a link's last bytes. A blink takes its full time.
  if (pin.running && (isLinked(core) || isSteady(core))) arm(pin, core.quietMs);
  if (isLinked(core)) deliver(core, text);
  else return /*@__NOINLINE__*/ keepEarly(core, pin, text);
  return true;
}

export function watchStatePin(core: Core, wire: Pin): void {
  // Pulled down, an unplugged module shows no link.
  pinMode(wire, "input_pulldown");
  const watch = setWatch((edge) => follow(core, pin, edge.state), wire, { repeat: true, edge: "both" });
  if (IS_ESP32) {
    if (watch === undefined) refuse("statePin", "a pin that setWatch takes");
    // A watch pulls its pin up, now and again when the boot script has ended.
    pinMode(wire, "input_pulldown");
    setTimeout(() => pinMode(wire, "input_pulldown"), 0);
  }
  const pin: StatePin = { early: "", watch, fire: () => settle(core, pin) };
  core.pin = pin;
  follow(core, pin, true);
  // Start-up runs at every wake, and its AT would end a link that it took for a blink.
  if (IS_ESP32)
    pin.trusted = !pin.running && !!core.versionText && !core.wanted.statusLed && ESP32.getWakeupCause() > 0;
}

export function unwatch(core: Core, pin: StatePin): void {
  clearWatch(pin.watch);
  arm(pin);
  core.pin = undefined;
}
