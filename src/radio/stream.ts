import { closedError } from "../at/queue";
import { checkWhole, fail, refuse } from "../errors";
import { CLOSES, IS_LINUX } from "../needs";
import { countDropped } from "../stats";
import { peek, put, skip } from "../uart/ring";
import type { Core } from "./core";
import { announce } from "./events";
import { State } from "./state";

type Numbers = ArrayLike<number> & { byteLength?: number; every?(test: (value: number) => boolean): boolean };

function isByte(value: number): boolean {
  return value === (value & 0xff);
}

/** The interpreter would cut any other number down to a byte without a word. An array of single bytes can hold none. */
export function isBytes(data: Numbers | undefined): boolean {
  if (!data) return false;
  return (data.length >= 0 && data.length === data.byteLength) || (!!data.every && data.every(isByte));
}

/**
 * The bytes that can be queued now.
 * @inline
 */
export function spaceIn(core: Core): number {
  return core.outbox.bytes.length - core.outbox.used;
}

/** Queues bytes that are known to fit. */
export function queuePayload(core: Core, bytes: string): void {
  put(core.outbox, bytes);
  core.pump.prime();
}

/** Queues payload, and says whether there is room for more without a wait. */
export function write(core: Core, data: string | ArrayLike<number>): boolean {
  if (CLOSES && core.status.state === State.Closed) throw closedError();
  if (typeof data !== "string" && !isBytes(data)) refuse("data", "text or bytes, 0 to 255");
  // Only the Linux build holds text as Unicode. With a second argument, that comes out as its bytes too.
  const text = typeof data === "string" && !IS_LINUX ? data : E.toString(data, "");
  const ring = core.outbox;
  const space = spaceIn(core);
  if (text.length > space) fail("FULL", text.length + " bytes do not fit in the " + space + " that are free");
  queuePayload(core, text);
  return ring.used * 2 < ring.bytes.length;
}

export function drained(core: Core): void {
  // E.pipe listens through the interpreter's own events.
  core.radio.emit!("drain", core.radio);
  announce(core, "drain");
}

export function discard(core: Core): number {
  const count = core.outbox.used;
  skip(core.outbox, count);
  countDropped(core.counts, count);
  if (count) drained(core);
  return count;
}

export function read(core: Core, count?: number): string {
  if (count !== undefined) checkWhole(count, "count", 0, 65535);
  const text = peek(core.inbox, count || core.inbox.used);
  skip(core.inbox, text.length);
  return text;
}
