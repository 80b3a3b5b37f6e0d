// One record in flash. docs/stored-formats.md gives the format.
import { IS_ORIGINAL } from "../needs";
import type { Pages } from "./pages";

/** A position is a page's generation times this number, plus an offset in that page. So positions only grow. */
export const GENERATION = 1000000;
export const FIRST_RECORD = 36;

export const FORMAT = 1;
export const CHECKPOINT_OPENING = "[" + FORMAT + ',"';

const HEADER_BYTES = 12;
const BLANK_WORD = 0xffffffff;
/** This is longer than any gap between two records, so a block that is all blank lies beyond the last record. */
export const BLOCK_BYTES = 1024;
export const LARGEST_PAGE = 131072;

/** @internal */
export interface LogRecord {
  sequence: number;
  /** For a reading this is its time in seconds, and for a checkpoint the generation of its page. */
  stamp: number;
  /** JSON: an object for a reading, an array for a checkpoint. Empty if the record is damaged. */
  json: string;
  /** The position of the record after this one. */
  following: number;
}

/*@__NO_SIDE_EFFECTS__*/
export function generationOf(position: number): number {
  return Math.floor(position / GENERATION);
}

export function addressOf(pages: Pages, position: number): number {
  return pages.addressOf(Math.floor(position / GENERATION)) + (position % GENERATION);
}

export function roomAt(pages: Pages, position: number): number {
  return pages.bytesOf(Math.floor(position / GENERATION)) - (position % GENERATION);
}

export function readBytes(pages: Pages, position: number, count: number): Uint8Array {
  return require("Flash").read(Math.min(count, roomAt(pages, position)), addressOf(pages, position));
}

export function isBlank(pages: Pages, position: number, count: number): boolean {
  const bytes = readBytes(pages, position, count);
  return E.sum(bytes) === bytes.length * 0xff;
}

export function sizeOf(json: string): number {
  return (HEADER_BYTES + json.length + 3) & ~3;
}

/** Gives nothing where the page's records end. */
export function readRecord(pages: Pages, position: number): LogRecord | undefined {
  const room = roomAt(pages, position);
  if (room < HEADER_BYTES) return;
  const flash = require("Flash");
  const address = addressOf(pages, position);
  const words = new Uint32Array(flash.read(HEADER_BYTES, address).buffer);
  if (words[0] === BLANK_WORD) return;
  const length = Math.max((words[0] & 0xff) * 4, HEADER_BYTES);
  const body = E.toString(flash.read(Math.min(length, room) - 4, address + 4));
  const valid = words[0] >>> 8 === E.CRC32(body) >>> 8;
  return { sequence: words[1], stamp: words[2], json: valid ? body.slice(8).trim() : "", following: position + length };
}

/** Finds where the next record may begin. `position` holds no valid record, so the length there cannot be trusted. */
export function nextStart(pages: Pages, position: number): number {
  const from = position + 4 + HEADER_BYTES;
  if (roomAt(pages, from) <= 0 || isBlank(pages, position, BLOCK_BYTES + 4))
    return (generationOf(position) + 1) * GENERATION + FIRST_RECORD;
  const at = E.toString(readBytes(pages, from, BLOCK_BYTES))
    .replace(CHECKPOINT_OPENING, "{")
    .indexOf("{");
  return position + 4 + (at < 0 ? BLOCK_BYTES : at & ~3);
}

/** Whether a damaged record is a reading that was written to its end, and not a checkpoint or an interrupted write. */
export function holdsWholeReading(pages: Pages, position: number): boolean {
  const record = readRecord(pages, position);
  if (!record) return false;
  const bytes = E.toString(readBytes(pages, position, BLOCK_BYTES / 4));
  const json = bytes.slice(HEADER_BYTES).split("\xff")[0];
  const opens = json[0] === "{";
  const closes = json.length % 4 === 0 && json.trim().endsWith("}");
  // A flipped bit spoils only one of its length and its two braces.
  return position + HEADER_BYTES + json.length === record.following ? opens || closes : opens && closes;
}

/** Finds the last valid record whose JSON begins with `opening`, and does so within so many bytes from a position. */
export function lastRecordIn(pages: Pages, from: number, bytes: number, opening: string): LogRecord | undefined {
  const text = E.toString(readBytes(pages, from, bytes));
  const starts: number[] = [];
  // Espruino also finds a match that the end of the text cuts off, even before `next`.
  for (let at, next = 0; (at = text.indexOf(opening, next)) >= next; next = at + 1)
    if (at % 4 === 0) starts.push(from + at - HEADER_BYTES);
  while (starts.length) {
    const record = readRecord(pages, starts.pop()!);
    if (record && record.json.startsWith(opening)) return record;
  }
}

/**
 * Finds the last valid record whose JSON begins with `opening`, in the blocks from that of `from` to the end of its page.
 * To read each of the thousands of records in a large page would take most of a minute. So a binary search finds the last
 * block in use, and the interpreter's own text search goes back from there.
 */
export function lastRecord(pages: Pages, from: number, opening: string): LogRecord | undefined {
  let block = generationOf(from) * GENERATION;
  // A page of the Original has only two blocks.
  if (IS_ORIGINAL) block += BLOCK_BYTES;
  else
    for (let step = LARGEST_PAGE / 2; step >= BLOCK_BYTES; step /= 2)
      if (roomAt(pages, block + step) > 0 && !isBlank(pages, block + step, BLOCK_BYTES)) block += step;

  for (; block + BLOCK_BYTES > from; block -= BLOCK_BYTES) {
    const record = lastRecordIn(pages, block, BLOCK_BYTES, opening);
    if (record) return record;
  }
}

/** Says whether the flash then holds the record. */
export function writeRecord(pages: Pages, position: number, sequence: number, stamp: number, json: string): boolean {
  const address = addressOf(pages, position);
  const body = E.toString(new Uint32Array([sequence, stamp]).buffer) + json + " ".repeat(-json.length & 3);
  pages.guard();
  // The length goes first and alone, because a serial flash programs the bytes of one write in no fixed order.
  require("Flash").write(new Uint32Array([(E.CRC32(body) & ~0xff) | (body.length / 4 + 1)]).buffer, address);
  require("Flash").write(body, address + 4);
  const record = readRecord(pages, position);
  return !!record && record.json !== "";
}
