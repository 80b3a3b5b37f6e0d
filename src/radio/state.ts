// The radio's state, and with it whether payload may flow. Only `dispatch` changes the state; docs/architecture.md
// has the table.
import { requireResync } from "../at/channel";
import { LATENCY_MS } from "../at/dialect";
import { expectLineEnd, LOST, setLinked } from "../at/framer";
import { finish, offer } from "../at/queue";
import { failure, type RadioError } from "../errors";
import { ignore } from "../flow";
import { ADVERTISES, CLOSES, FILTERS_PAYLOAD, NAMES_PEER, RESTRICTS_LINKS } from "../needs";
import type { Core } from "./core";
import { announce } from "./events";
import { deliver } from "./payload";
import { mustRefuseLink } from "./restrictions";

export const enum State {
  Closed,
  /** The module has not been found and set up, or has gone missing. The next call runs start-up first. */
  Searching,
  Idle,
  Asleep,
  /** A notice has begun a link, and payload is searched for the one that ends it. */
  LinkedByNotice,
  /** The state pin shows a link, and every byte is payload. */
  LinkedByPin,
}

export const enum Event {
  /** Start-up has found the module and set it up. */
  Prepared,
  /** The module does not answer, or has lost its settings. */
  Missing,
  Slept,
  Woke,
  ConnectNotice,
  /** The state pin is high, and that is no blink. */
  PinSettledHigh,
  /** By a notice, the pin or a hang-up. */
  LinkEnded,
  Close,
}

/** @internal */
export interface Status {
  state: State;
  /** False from `Missing` until `Prepared`. It outlasts a link, and decides the state in which that link ends. */
  prepared: boolean;
  /** Tells one link from the next. */
  linksEnded: number;
  /** The latest link began before the restrictions on who may link were in force. The program never sees it. */
  refused?: boolean;
}

export function isLinked(core: Core): boolean {
  return core.status.state >= State.LinkedByNotice;
}

/**
 * Keeps payload from being sent, until `releasePayload` or the next link.
 * @inline
 */
export function holdPayload(core: Core): void {
  core.pump.halt();
}

/** Lets payload flow again, if the link is still there. */
export function releasePayload(core: Core): void {
  if (core.radio.connected) core.pump.flow();
}

export function linkError(): RadioError {
  return failure("CONNECTED", "no commands while a peer is connected");
}

function nextState(core: Core, event: Event): State {
  if (CLOSES && event === Event.Close) return State.Closed;
  if (event === Event.ConnectNotice) return State.LinkedByNotice;
  if (event === Event.PinSettledHigh) return State.LinkedByPin;
  // During a link only `LinkEnded` has an effect, and outside a link it has none.
  if (isLinked(core) !== (event === Event.LinkEnded)) return core.status.state;
  if (!core.status.prepared) return State.Searching;
  const sleepsByItself = event === Event.LinkEnded && core.known.PWRM === "0";
  return event === Event.Slept || sleepsByItself ? State.Asleep : State.Idle;
}

export function dispatch(core: Core, event: Event): void {
  const status: Status = core.status;
  const before = status.state;
  const wasLinked = isLinked(core);
  if (CLOSES && before === State.Closed) return;
  if (event === Event.Prepared || event === Event.Missing) status.prepared = event === Event.Prepared;
  const state = (status.state = nextState(core, event));
  const radio = core.radio;
  // A peer can forge the notice of a lost link, so that loss must be confirmed. It cannot forge the pin.
  if (event === Event.Slept || state === State.Asleep || before === State.LinkedByNotice) requireResync(core);
  setLinked(core.framer, state === State.LinkedByNotice);
  const linked = isLinked(core);
  if (RESTRICTS_LINKS && linked && !wasLinked) status.refused = mustRefuseLink(core);
  const isShown = !(RESTRICTS_LINKS && status.refused);
  radio.connected = linked && isShown;
  if (NAMES_PEER) radio.peer = core.framer.linked && isShown ? core.sender : undefined;

  if (event === Event.ConnectNotice) expectLineEnd(core.framer, core.dialect.endsNotices);
  if (linked && !wasLinked) {
    // A command in flight may yet end this link, or run into the payload behind it.
    if (isShown) core.pump.flow(core.framer.shape ? LATENCY_MS + core.quietMs : 0);
    // Any call ends a refused link before it does anything else.
    else core.inTurn([]).catch(ignore);
    finish(core.queue, linkError());
  } else if (wasLinked && !linked) {
    status.linksEnded++;
    core.pump.halt();
    if (FILTERS_PAYLOAD) deliver(core, "");
    if (core.tap) core.tap("");
    offer(core.queue, LOST);
    // A link that cut start-up short has left settings unchecked.
    if (state === State.Searching) core.inTurn([]).catch(ignore);
    if (ADVERTISES && core.advertised) core.advertised.afterLink();
    if (isShown) announce(core, "disconnect");
  }
  // A module that has gone missing has not woken.
  if (state !== State.Searching && radio.asleep !== (status.state === State.Asleep)) {
    radio.asleep = !radio.asleep;
    announce(core, radio.asleep ? "sleep" : "wake");
  }
  if (radio.connected && !wasLinked) announce(core, "connect");
}
