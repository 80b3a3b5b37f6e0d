// A ring of flash pages that is only ever appended to. Each page opens with a note of the log's whole state, so
// erasing the oldest page loses nothing but its readings.
import { fail } from "../errors";
import { HAS_ROOM } from "../needs";
import { checksum } from "../protocol/lines";
import type { Pages } from "./pages";
import {
  addressOf,
  FIRST_RECORD,
  holdsWholeReading,
  isBlank,
  lastRecord,
  type LogRecord,
  nextStart,
  readBytes,
  readRecord,
  roomAt,
  sizeOf,
  TURN,
  turnOf,
  writeRecord,
} from "./records";

const LOG_VERSION = 1;
const NOTE_OPENING = "[" + LOG_VERSION + ',"';
/** The bytes before it stay blank, which is how Storage tells that a page has no files. */
const SUCCESSOR_MARK = 32;
/** A quarter of the Pico's large page. */
const EARLY_TURN = 32768;
/** How far to step at a time over flash that is not blank. */
const STEP_BYTES = 32;

/** What a node keeps besides its readings. The keys are stored, and docs/sensor-protocol.md explains them. */
export interface Kept {
  bad?: number[];
  runs?: [first: number, last: number, clockOffset: number][];
  dated?: number;
  doubts?: number;
  check?: [dueAt: number, misses: number];
  interval?: [asked: number, configured: number];
  failed?: number;
  error?: string;
  starts?: number;
  resets?: number;
  strangers?: number;
}

type Note = [
  version: number,
  id: string,
  acknowledged: number,
  tail: number,
  runStart: number,
  clockOffset: number,
  kept?: Kept,
];

/** @internal */
export interface Log {
  /** Tells this log from one that was wiped, whose sequence numbers it repeats. */
  logId: string;
  newest: number;
  newestStamp: number;
  acknowledged: number;
  /** No reading before this position is waiting. */
  tail: number;
  /** Where the next record goes. */
  head: number;
  /** The first reading since the board's clock last started. */
  runStart: number;
  /** Seconds to add to the board's clock; 0 until a reader gives the time. */
  clockOffset: number;
  kept: Kept;
  /** The state has changed since the last note. */
  unsaved: boolean;
  append(stamp: number, json: string): void;
  /** The first reading at or after a position whose number is above `after`. */
  readingFrom(position: number, after: number): LogRecord | undefined;
  acknowledge(sequence: number): void;
  /** Writes a note. If that could cost waiting readings their page, it does so only when `urgent`. */
  save(urgent?: boolean): void;
}

function failToWrite(): never {
  fail("FLASH", "flash is worn out or missing");
}

export function openLog(pages: Pages): Log {
  const note = () =>
    JSON.stringify([
      LOG_VERSION,
      log.logId,
      log.acknowledged,
      log.tail,
      log.runStart,
      log.clockOffset,
      HAS_ROOM ? log.kept : {},
    ] satisfies Note);
  const markOf = (turn: number) => turn * TURN + SUCCESSOR_MARK;
  /** A few stray bits make no mark. */
  const isMarked = (turn: number) => E.sum(readBytes(pages, markOf(turn), 4)) < 0xff;
  const wouldDrop = (turn: number) => log.acknowledged < log.newest && turn - pages.count >= turnOf(log.tail);

  /** Says whether the page had room, and took the record. */
  function write(sequence: number, stamp: number, json: string): boolean {
    const size = sizeOf(json);
    // A power cut or a stuck bit may have left something in the way.
    for (; roomAt(pages, log.head) >= size; log.head += STEP_BYTES) {
      if (!isBlank(pages, log.head, size)) continue;
      log.head += size;
      return writeRecord(pages, log.head - size, sequence, stamp, json);
    }
    return false;
  }

  const writeNote = () => write(log.newest, turnOf(log.head), note());

  function markPrevious(): void {
    const previous = turnOf(log.head) - 1;
    if (previous < 0 || isMarked(previous)) return;
    pages.guard();
    require("Flash").write([0, 0, 0, 0], addressOf(pages, markOf(previous)));
  }

  function noteBad(page: number, isBad: boolean): void {
    const others = (log.kept.bad || []).filter((other) => other !== page);
    log.kept.bad = isBad ? others.concat(page) : others.length ? others : undefined;
  }

  /** Goes on to the next page that works, which as a last resort is the present one. */
  function turnPage(): void {
    const present = turnOf(log.head);
    // When no write takes, as on a failing supply, going round would erase every reading.
    let mayDrop = 2;
    for (let turn = present + 1; turn <= present + pages.count && (!wouldDrop(turn) || mayDrop--); turn++) {
      if (HAS_ROOM) noteBad(turn % pages.count, false);
      pages.guard();
      require("Flash").erasePage(pages.addressOf(turn));
      log.head = turn * TURN + FIRST_RECORD;
      // Twice, so that no flipped bit can make a page nameless.
      if (isBlank(pages, markOf(turn), 4 + sizeOf(note())) && writeNote() && writeNote()) {
        log.unsaved = false;
        return markPrevious();
      }
      if (HAS_ROOM) noteBad(turn % pages.count, true);
    }
    // A failed page may yet have a sound note, and would hide whatever was added to this one.
    log.head = present * TURN + pages.bytesOf(present);
    failToWrite();
  }

  /** Takes the state from the newest page: from its last note, and any reading after that. */
  function replay(turn: number): void {
    const noted = lastRecord(pages, turn, NOTE_OPENING)!;
    const reading = lastRecord(pages, turn, "{");
    const saved: Note = JSON.parse(noted.json);
    log.logId = saved[1];
    log.acknowledged = saved[2];
    log.tail = saved[3];
    log.runStart = saved[4];
    log.clockOffset = saved[5];
    if (HAS_ROOM) log.kept = saved[6] || {};
    if (reading) log.newestStamp = reading.stamp;
    const last = reading && reading.following > noted.following ? reading : noted;
    log.newest = last.sequence;
    log.head = last.following;
    // It was damaged after it was written, and a reader may have its number.
    if (holdsWholeReading(pages, log.head)) log.newest++;
  }

  const log: Log = {
    logId: "",
    newest: 0,
    newestStamp: -1,
    acknowledged: 0,
    tail: 0,
    head: -1,
    runStart: 1,
    clockOffset: 0,
    kept: {},
    unsaved: false,
    append(stamp, json) {
      const put = () => write(log.newest + 1, stamp, json);
      // Leaving a large page while nothing waits in it keeps room ahead for a long absence.
      const leaves = HAS_ROOM && log.acknowledged === log.newest && log.head % TURN > EARLY_TURN;
      if (leaves || !(put() || put())) {
        turnPage();
        if (!put()) failToWrite();
      }
      log.newest++;
      log.newestStamp = stamp;
    },
    readingFrom(from, after) {
      let position = Math.max(from, (turnOf(log.head) + 1 - pages.count) * TURN + FIRST_RECORD, FIRST_RECORD);
      while (position < log.head) {
        const record = readRecord(pages, position);
        // A page that would not erase still holds older readings.
        if (record && record.json[0] === "{" && record.sequence > after) return record;
        position = record && record.json ? record.following : nextStart(pages, position);
        E.kickWatchdog();
      }
    },
    acknowledge(sequence) {
      if (!(sequence > log.acknowledged && sequence <= log.newest)) return;
      log.acknowledged = sequence;
      log.unsaved = true;
      const waiting = sequence < log.newest && log.readingFrom(log.tail, sequence);
      log.tail = waiting ? waiting.following - sizeOf(waiting.json) : log.head;
    },
    save(urgent) {
      // To lose an urgent note to a flipped bit would misdate readings.
      if (writeNote() && (!urgent || writeNote())) log.unsaved = false;
      else if (urgent || !wouldDrop(turnOf(log.head) + 1)) turnPage();
    },
  };

  for (let page = 0; page < pages.count; page++) {
    let record = readRecord(pages, page * TURN + FIRST_RECORD);
    if (record && !record.json) record = lastRecord(pages, page, NOTE_OPENING);
    if (!record) continue;
    const version = parseInt(record.json.slice(1), 10);
    if (version !== LOG_VERSION) fail("UNSUPPORTED", "the log has unknown format " + version);
    log.head = Math.max(log.head, record.stamp * TURN + FIRST_RECORD);
  }
  if (log.head > 0) replay(turnOf(log.head));
  // If the newest page has a successor, that page was wiped, and its sequence numbers are about to be used again.
  if (log.head < 0 || isMarked(turnOf(log.head))) {
    log.logId = checksum(E.CRC32, E.hwRand() + " " + getTime());
    turnPage();
  }
  markPrevious();
  return log;
}

/** Erases the whole log, whatever its format. */
export function erasePages(pages: Pages): void {
  pages.guard();
  for (let page = 0; page < pages.count; page++) require("Flash").erasePage(pages.addressOf(page));
}
