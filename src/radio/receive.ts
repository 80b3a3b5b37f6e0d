// The way from the port to the queue, the radio's state and the program.
import { isLinkLine } from "../at/dialect-central";
import { CONNECT, cut, feed, Found, LOST, nextPiece, putBack } from "../at/framer";
import { AS_CENTRAL, AS_PERIPHERAL, boundaryPattern, reportedLevels } from "../at/notices";
import { answer, offer } from "../at/queue";
import {
  HAS_LOSS_SILENCE,
  HAS_STATE_PIN,
  HEARS_PIO,
  LACKS_STATE_PIN,
  MAY_BE_CENTRAL,
  SCANS_ADVERTISEMENTS,
  USES_NOTICES,
} from "../needs";
import { countDropped } from "../stats";
import { arm } from "../timer";
import type { Core } from "./core";
import { announce } from "./events";
import { deliver } from "./payload";
import { awaitsPeer } from "./peer";
import { Event, dispatch, State } from "./state";
import { claim, confirmLink } from "./state-pin";
import { suspectPair } from "./transmit";

const PERIPHERAL_BOUNDARIES = /* @__PURE__ */ boundaryPattern(AS_PERIPHERAL);
const CENTRAL_BOUNDARIES = /* @__PURE__ */ boundaryPattern(AS_CENTRAL);

/** A report of the pins answers the command that asked for one, and is an event if none did. */
export function handleReport(core: Core, report: string): void {
  if (!offer(core.queue, report) && HEARS_PIO) announce(core, "pio", reportedLevels(report));
}

/**
 * Starts afresh the record of what was heard and could not be used.
 * @inline
 */
export function forgetStray(core: Core): void {
  core.stray = "";
}

/** Deals with bytes that are neither payload nor part of a message. */
function drop(core: Core, text: string): void {
  // This is the OK line that some clones add to a reply, or a late answer to AT, which a linked pair never gives.
  if (text === "OK") {
    if (LACKS_STATE_PIN) suspectPair(core, false);
    return;
  }
  countDropped(core.counts, text.length);
  // If the search fails, its error quotes this. Readable text is more helpful there than noise.
  if (!core.stray || /\w\w\w/.test(text))
    core.stray = JSON.stringify(text.substr(0, 16)) + " at " + core.line.baud + " baud";
}

function handleNotice(core: Core, notice: string): void {
  if (notice === CONNECT) dispatch(core, Event.ConnectNotice);
  else if (core.framer.linked) dispatch(core, Event.LinkEnded);
  else if (notice.includes(":")) handleReport(core, notice);
  else if (notice[1]) {
    offer(core.queue, notice);
    if (notice !== LOST) dispatch(core, notice === "OK+SLEEP" ? Event.Slept : Event.Woke);
  }
}

/**
 * Begins the link of which a clone has told in a line, whether or not it was asked to make one. If the end of that line
 * is still to come, this gives the line back to the framer, and says so.
 */
function awaitsLineEnd(core: Core, line: string, quiet: boolean): boolean {
  const framer = core.framer;
  if (framer.held === "\r" && !quiet) {
    putBack(framer, line);
    return true;
  }
  if (framer.held.startsWith("\r\n")) cut(framer, 2, Found.Notice);
  // Such a clone may give no notice of the link's end, so that is left to the pin if there is one.
  if (HAS_STATE_PIN && core.pin) confirmLink(core, core.pin);
  else dispatch(core, Event.ConnectNotice);
  return false;
}

/**
 * Gives a chunk to the framer, and acts on what that finds. An empty chunk says that the line has gone quiet.
 * Says whether the next chunk may wait for a batch. A single reply may not wait, so that it ends on its last byte.
 */
function frame(core: Core, text: string): boolean {
  const framer = core.framer;
  const queue = core.queue;
  feed(framer, text);
  while (framer.held || (framer.crlfDue && !text)) {
    // A module that is not known yet may still be connecting for the board's last run.
    const usual = core.known.ROLE === "1" || !core.status.prepared ? CENTRAL_BOUNDARIES : PERIPHERAL_BOUNDARIES;
    const found =
      SCANS_ADVERTISEMENTS && queue.awaited && queue.awaited.cutter
        ? queue.awaited.cutter(framer, !text)
        : /*@__NOINLINE__*/ nextPiece(framer, (queue.awaited && queue.awaited.boundaries) || usual, !text);
    if (!found) break;
    const piece = framer.piece!;
    if (USES_NOTICES && piece === CONNECT && found === Found.Notice && /*@__NOINLINE__*/ awaitsPeer(core, !text)) break;
    if (MAY_BE_CENTRAL && core.dialect.isCloneCentral && !framer.linked && isLinkLine(piece)) {
      if (/*@__NOINLINE__*/ awaitsLineEnd(core, piece, !text)) break;
    } else if (found === Found.Reply) answer(queue, piece);
    else if (found === Found.Notice) /*@__NOINLINE__*/ handleNotice(core, piece);
    else if (framer.linked) deliver(core, piece);
    else /*@__NOINLINE__*/ drop(core, piece);
  }
  arm(core.quietTimer, framer.held || framer.crlfDue ? core.quietMs : 0);
  if (HAS_LOSS_SILENCE && framer.lossNeedsSilence && framer.linked && framer.held.startsWith(LOST))
    arm(core.quietTimer, core.quietMs + core.options.lossSilenceMs!);
  if (SCANS_ADVERTISEMENTS && queue.awaited && queue.awaited.cutter) return true;
  return framer.linked || (!!queue.awaited && !!queue.awaited.boundaries);
}

/** Takes a chunk, and says whether the next may wait for a batch. */
export function hear(core: Core, text: string): boolean {
  const framer = core.framer;
  if (framer.linked) {
    // Most payload cannot be part of a notice, and needs no framing.
    if (framer.held || framer.crlfDue || (text + "K").includes("OK")) return frame(core, text);
    deliver(core, text);
  } else if (!(HAS_STATE_PIN && text && core.pin && /*@__NOINLINE__*/ claim(core, core.pin, text)))
    return frame(core, text);
  return core.status.state >= State.LinkedByNotice;
}
