import { HAS_LOSS_SILENCE } from "../needs";

export const CONNECT = "OK+CONN";
export const LOST = "OK+LOST";

/** No reply is longer. Beyond it the oldest held bytes are given up, so that noise costs bounded memory. */
const MOST_HELD = 128;

export const enum Found {
  /** Only more bytes, or quiet, can tell. */
  Nothing,
  Reply,
  /** A notice or a line end. */
  Notice,
  /** Payload during a link, and otherwise bytes that belong to no message. */
  Other,
}

/**
 * Splits the module's output into payload, notices and replies. It has no clock and no port: its owner gives it
 * each chunk with `feed`, and calls `nextPiece` until that finds nothing. Only this file changes it.
 * @internal
 */
export interface Framer {
  /** Bytes that have not been explained yet. */
  held: string;
  /** The bytes of what was last found. */
  piece?: string;
  /** While true, everything but the notice of a lost link is payload. */
  linked?: boolean;
  /** While true, a CRLF that comes next ends the notice before it and is not payload. */
  crlfDue?: boolean;
  /** The notice of a lost link counts only if nothing but a line end follows it. */
  readonly lossNeedsSilence?: boolean;
  /** The reply that is awaited. A `\n` in it stands for the end of the message: a line end, a notice or quiet. */
  shape?: RegExp;
}

/** @inline */
export function feed(framer: Framer, chunk: string): void {
  framer.held += chunk;
}

/**
 * Puts a text back in front of what is held, to be framed again when more has come.
 * @inline
 */
export function putBack(framer: Framer, text: string): void {
  framer.held = text + framer.held;
}

/** @inline */
export function discardHeld(framer: Framer): void {
  framer.held = "";
}

/** @inline */
export function setLinked(framer: Framer, linked: boolean): void {
  framer.linked = linked;
}

/**
 * Says whether a CRLF that comes next belongs to the notice before it.
 * @inline
 */
export function expectLineEnd(framer: Framer, isDue: boolean | undefined): void {
  framer.crlfDue = isDue;
}

/**
 * Says what the awaited reply looks like, or that none is awaited.
 * @inline
 */
export function expectReply(framer: Framer, shape: RegExp | undefined): void {
  framer.shape = shape;
}

/** Moves the first `count` of the held bytes to `piece`. */
export function cut(framer: Framer, count: number, found: Found): Found {
  framer.piece = framer.held.substr(0, count);
  framer.held = framer.held.substr(count);
  return found;
}

/** Where an unfinished LOST begins at the end of a text, or else the text's length. */
function startOfTail(text: string): number {
  const start = text.lastIndexOf("OK");
  if (start >= 0 && LOST.startsWith(text.substr(start))) return start;
  return text.length - (text.endsWith("O") ? 1 : 0);
}

/**
 * Whether a hang-up is in flight, which is the only command in a link that `OK` can answer.
 * @inline
 */
function awaitsHangUp(framer: Framer): boolean | undefined {
  return framer.shape && framer.shape.test("OK\n");
}

function cutPayload(framer: Framer, quiet: boolean): Found {
  if (framer.crlfDue) {
    if (!quiet && (framer.held === "" || framer.held === "\r")) return Found.Nothing;
    if (framer.held.startsWith("\r\n")) cut(framer, 2, Found.Notice);
    framer.crlfDue = false;
  }
  const text = framer.held;
  // Some Espruino releases also find a needle that the end of the text cuts off. That is the tail, and is never at 0.
  let end = text.indexOf(LOST);
  if (HAS_LOSS_SILENCE && end === 0 && framer.lossNeedsSilence && !awaitsHangUp(framer)) {
    if (!"\r\n".startsWith(text.substr(LOST.length))) return cut(framer, LOST.length, Found.Other);
    if (!quiet) return Found.Nothing;
  }
  if (end === 0) return cut(framer, LOST.length, Found.Notice);
  // The answer to a hang-up, from a module that lost its link without a notice.
  if (quiet && text === "OK" && awaitsHangUp(framer)) return cut(framer, 2, Found.Reply);
  if (end < 0) end = quiet ? text.length : startOfTail(text);
  return end ? cut(framer, end, Found.Other) : Found.Nothing;
}

/** Takes a reply, or else a boundary, or first what stands before it. */
function cutMessage(
  framer: Framer,
  reply: RegExpExecArray | null | undefined,
  boundary: RegExpExecArray | null,
): Found {
  const match = reply || boundary!;
  if (match.index) return cut(framer, match.index, Found.Other);
  if (reply) return cut(framer, boundary ? Math.min(reply[0].length, boundary.index) : reply[0].length, Found.Reply);
  // A pattern may look past CONNECT to tell it from a longer message; what it saw there is payload.
  return cut(framer, match[0].startsWith(CONNECT) ? CONNECT.length : match[0].length, Found.Notice);
}

/**
 * Takes the first piece out of what is held, and says what it is.
 * @param boundaries What ends a message: the notices that can come just now, and line ends.
 * @param quiet No more bytes are coming.
 */
export function nextPiece(framer: Framer, boundaries: RegExp, quiet: boolean): Found {
  if (framer.linked) return /*@__NOINLINE__*/ cutPayload(framer, quiet);
  const text = framer.held;
  if (!text) return Found.Nothing;
  const boundary = boundaries.exec(quiet ? text + "\n" : text);
  const reply = framer.shape && framer.shape.exec(boundary ? text.substr(0, boundary.index) + "\n" : text);
  if (reply || boundary) return /*@__NOINLINE__*/ cutMessage(framer, reply, boundary);
  return text.length > MOST_HELD ? cut(framer, text.length - MOST_HELD, Found.Other) : Found.Nothing;
}
