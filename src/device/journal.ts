// What a device keeps through a power cut. The journal is a ring of flash pages that is only ever appended to. A
// checkpoint is a record that holds the whole state, and each page opens with one, so the oldest page can be erased.
// A node's log is the same ring, with readings between the checkpoints.
import { fail } from "../errors";
import { IS_ESP32, IS_ORIGINAL } from "../needs";
import { checksum } from "../protocol/lines";
import type { RestartCause } from "../protocol/reader";
import { HAS_LOG } from "./given";
import type { Pages } from "./pages";
import {
  addressOf,
  BLOCK_BYTES,
  CHECKPOINT_OPENING,
  FIRST_RECORD,
  FORMAT,
  GENERATION,
  generationOf,
  holdsWholeReading,
  isBlank,
  lastRecord,
  type LogRecord,
  readBytes,
  readRecord,
  roomAt,
  sizeOf,
  writeRecord,
} from "./records";

/**
 * A device on the Original has no room for what it does not need. It takes no readings, its pages are small enough to
 * be walked, and nothing else erases them.
 */
const IS_PLAIN = IS_ORIGINAL && !HAS_LOG;

/** The bytes before this offset stay blank, which is how Storage tells that a page has no files. */
const SUCCESSOR_MARK = 32;
/** How far to step over flash that is not blank. After a block of it the steps are long, to get past a large page. */
const STEP_BYTES = 32;

/** What the parts of a device store. These keys are in flash, and docs/stored-formats.md explains them. */
export interface Kept {
  bad?: number[];
  runs?: [first: number, last: number, clockOffset: number, rate?: number][];
  rate?: number;
  since?: number;
  fitted?: number;
  dated?: number;
  doubts?: number;
  check?: [dueAt: number, failures: number];
  interval?: [asked: number, configured: number];
  failed?: number;
  error?: string;
  at?: string;
  cause?: RestartCause;
  starts?: number;
  resets?: number;
  strangers?: number;
  battery?: number;
  values?: Record<string, unknown>;
  urgent?: number;
  unseen?: boolean;
  shown?: number;
}

type Checkpoint = [
  format: number,
  id: string,
  acknowledged: number,
  tail: number,
  runStart: number,
  clockOffset: number,
  kept?: Kept,
];

/** @internal */
export interface Journal {
  /** Tells this journal from one that was wiped, whose sequence numbers it repeats. */
  logId: string;
  /** The sequence number of the newest reading, and on an ESP32 its stamp. */
  newest: number;
  newestStamp: number;
  /** A reader has kept the readings up to this one. */
  acknowledged: number;
  /** No reading before this position is waiting for a reader. */
  tail: number;
  /** Where the next record goes. */
  head: number;
  /** The first reading since the board's clock last started. */
  runStart: number;
  /** The date at which the board's clock was at zero; 0 until a reader gives the time. */
  clockOffset: number;
  kept: Kept;
  /** The state has changed since the last checkpoint. */
  unsaved: boolean;
  /** Writes a checkpoint. If that would erase a page with waiting readings, it does so only when `urgent`. */
  save(urgent?: boolean): void;
  /** Adds a record to the present page, and says whether the page had room and took it. */
  addRecord(sequence: number, stamp: number, json: string): boolean;
  /** Goes on to the next page that works, which as a last resort is the present one. */
  openNextPage(): void;
}

/** Is told that a page is about to be tried, and again with `isBad` if it did not work. */
export type PageObserver = (journal: Journal, page: number, isBad: boolean) => void;

export function failToWrite(): never {
  fail("FLASH", "flash is worn out or missing");
}

export function openJournal(pages: Pages, onPage?: PageObserver): Journal {
  const checkpoint = () =>
    JSON.stringify([
      FORMAT,
      journal.logId,
      journal.acknowledged,
      journal.tail,
      journal.runStart,
      journal.clockOffset,
      journal.kept,
    ] satisfies Checkpoint);
  const markOf = (generation: number) => generation * GENERATION + SUCCESSOR_MARK;
  /** A few stray bits do not count as a mark. */
  const isMarked = (generation: number) => E.sum(readBytes(pages, markOf(generation), 4)) < 0xff;
  const wouldDropReadings = (generation: number) =>
    !IS_PLAIN && journal.acknowledged < journal.newest && generation - pages.count >= generationOf(journal.tail);
  const addCheckpoint = () => journal.addRecord(journal.newest, generationOf(journal.head), checkpoint());

  function markPrevious(): void {
    const previous = generationOf(journal.head) - 1;
    if (IS_PLAIN || previous < 0 || isMarked(previous)) return;
    pages.guard();
    require("Flash").write([0, 0, 0, 0], addressOf(pages, markOf(previous)));
  }

  /** Steps over what a node has left behind a checkpoint, so that it finds its log whole if it is flashed again. */
  function passReadings(from: LogRecord): void {
    for (let record: LogRecord | undefined = from; record; record = readRecord(pages, journal.head)) {
      if (record.json) journal.newest = record.sequence;
      journal.head = record.following;
    }
  }

  /** Takes the state from the newest page: from its last checkpoint, and any reading after that. */
  function replay(start: number): void {
    const record = lastRecord(pages, start, CHECKPOINT_OPENING)!;
    const saved: Checkpoint = JSON.parse(record.json);
    journal.logId = saved[1];
    journal.acknowledged = saved[2];
    journal.tail = saved[3];
    journal.runStart = saved[4];
    journal.clockOffset = saved[5];
    journal.kept = saved[6] || {};
    if (IS_PLAIN) return passReadings(record);
    // Only an ESP32, whose pages are small, needs a reading from before the checkpoint. Its stamp says when the next is due.
    const reading = lastRecord(pages, IS_ESP32 ? start : record.following, "{");
    if (IS_ESP32 && reading) journal.newestStamp = reading.stamp;
    const last = reading && reading.following > record.following ? reading : record;
    journal.newest = last.sequence;
    journal.head = last.following;
    // Such a reading was damaged after it was written, so a reader may already have its number.
    if (holdsWholeReading(pages, journal.head)) journal.newest++;
  }

  const journal: Journal = {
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
    save(urgent) {
      // An urgent checkpoint is written twice, so that one flipped bit cannot lose it.
      if (addCheckpoint() && (!urgent || addCheckpoint())) journal.unsaved = false;
      else if (urgent || !wouldDropReadings(generationOf(journal.head) + 1)) journal.openNextPage();
    },
    addRecord(sequence, stamp, json) {
      const size = sizeOf(json);
      // A power cut or a stuck bit may have left something in the way.
      for (const from = journal.head; roomAt(pages, journal.head) >= size;) {
        if (isBlank(pages, journal.head, size)) {
          journal.head += size;
          return writeRecord(pages, journal.head - size, sequence, stamp, json);
        }
        journal.head += IS_ORIGINAL || journal.head - from < BLOCK_BYTES ? STEP_BYTES : BLOCK_BYTES / 2;
      }
      return false;
    },
    openNextPage() {
      const present = generationOf(journal.head);
      // When no write works, as on a failing supply, going round the whole ring would erase every reading.
      let mayDrop = 2;
      for (let next = present + 1; next <= present + pages.count && (!wouldDropReadings(next) || mayDrop--); next++) {
        if (onPage) onPage(journal, next % pages.count, false);
        pages.guard();
        require("Flash").erasePage(pages.addressOf(next));
        journal.head = next * GENERATION + FIRST_RECORD;
        // The checkpoint gives the page's generation. It is written twice, so that one flipped bit cannot lose that.
        if (isBlank(pages, markOf(next), 4 + sizeOf(checkpoint())) && addCheckpoint() && addCheckpoint()) {
          journal.unsaved = false;
          return markPrevious();
        }
        if (onPage) onPage(journal, next % pages.count, true);
      }
      // A page that failed may still have a valid checkpoint, which would hide any record added to the present page.
      journal.head = present * GENERATION + pages.bytesOf(present);
      failToWrite();
    },
  };

  for (let page = 0; page < pages.count; page++) {
    let record = readRecord(pages, page * GENERATION + FIRST_RECORD);
    if (record && !record.json) record = lastRecord(pages, page * GENERATION, CHECKPOINT_OPENING);
    if (!record) continue;
    const format = parseInt(record.json.slice(1), 10);
    if (format !== FORMAT) fail("UNSUPPORTED", "the log has unknown format " + format);
    journal.head = Math.max(journal.head, record.stamp * GENERATION + FIRST_RECORD);
  }
  if (journal.head > 0) replay(journal.head);
  // If the newest page has a successor, that page was wiped, and its sequence numbers are about to be used again.
  if (journal.head < 0 || (!IS_PLAIN && isMarked(generationOf(journal.head)))) {
    journal.logId = checksum(E.CRC32, E.hwRand() + " " + getTime());
    journal.openNextPage();
  }
  markPrevious();
  return journal;
}
