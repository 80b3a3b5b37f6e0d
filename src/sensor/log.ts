// A node's log: the device's journal, with readings between its checkpoints.
import { failToWrite, type Journal, openJournal, type PageObserver } from "../device/journal";
import { IS_PICO, type Pages } from "../device/pages";
import {
  BLOCK_BYTES,
  CHECKPOINT_OPENING,
  FIRST_RECORD,
  GENERATION,
  generationOf,
  LARGEST_PAGE,
  lastRecordIn,
  type LogRecord,
  nextStart,
  readRecord,
  roomAt,
  sizeOf,
} from "../device/records";
import { IS_ORIGINAL } from "../needs";

/** A quarter of the Pico's large page. */
const LEAVE_AFTER_BYTES = 32768;
/** To step over this many records takes as long as a binary search. */
const STEPS_BEFORE_SEARCH = 16;

/** @internal */
export interface Log extends Journal {
  append(stamp: number, json: string): void;
  /** Gives the first reading at or after a position whose number is above `after`. */
  readingFrom(position: number, after: number): LogRecord | undefined;
  /** Lets the readings up to this one be erased. */
  acknowledge(sequence: number): void;
}

/**
 * Gives a later position that still lies before the first reading above `after`. The numbers of the records never fall,
 * so this is a binary search, first for the page and then within it. Damage can only make it stop short.
 */
function skipAhead(pages: Pages, position: number, after: number): number {
  for (let step = pages.count >> 1; step; step >>= 1) {
    const generation = generationOf(position) + step;
    const opening = readRecord(pages, generation * GENERATION + FIRST_RECORD);
    // A page that would not erase still has an older generation.
    if (opening && opening.json && opening.stamp === generation && opening.sequence <= after)
      position = opening.following;
  }
  // The Original's pages are so small that to step through one is as quick.
  if (IS_ORIGINAL) return position;
  for (let step = LARGEST_PAGE / 2; step >= 32; step /= 2) {
    const bytes = Math.min(step, BLOCK_BYTES / 2);
    const record =
      roomAt(pages, position + step) > 0 &&
      (lastRecordIn(pages, position + step, bytes, CHECKPOINT_OPENING) ||
        lastRecordIn(pages, position + step, bytes, "{"));
    if (record && record.sequence <= after) position = record.following;
  }
  return position;
}

export function openLog(pages: Pages, onPage?: PageObserver): Log {
  const log = openJournal(pages, onPage) as Log;

  log.append = (stamp, json) => {
    const add = () => log.addRecord(log.newest + 1, stamp, json);
    // To leave the large page while nothing waits in it keeps most of the ring free for a long time without a reader.
    const leaves = IS_PICO && log.acknowledged === log.newest && log.head % GENERATION > LEAVE_AFTER_BYTES;
    if (leaves || !(add() || add())) {
      log.openNextPage();
      if (!add()) failToWrite();
    }
    log.newest++;
  };

  log.readingFrom = (from, after) => {
    const oldestPage = Math.max(generationOf(log.head) + 1 - pages.count, 0);
    let position = Math.max(from, oldestPage * GENERATION + FIRST_RECORD);
    for (let steps = 0; after < log.newest && position < log.head;) {
      const record = readRecord(pages, position);
      // The number is checked because a page that would not erase still holds older readings.
      if (record && record.json[0] === "{" && record.sequence > after) return record;
      if (record && record.json) {
        // A checkpoint with a higher number shows that the readings up to it are lost.
        after = Math.max(after, record.sequence);
        position = ++steps % STEPS_BEFORE_SEARCH ? record.following : skipAhead(pages, record.following, after);
      } else position = nextStart(pages, position);
      E.kickWatchdog();
    }
  };

  log.acknowledge = (sequence) => {
    if (!(sequence > log.acknowledged && sequence <= log.newest)) return;
    log.acknowledged = sequence;
    log.unsaved = true;
    const waiting = log.readingFrom(log.tail, sequence);
    // The clock's line may turn about its last fit once no reading from before that is waiting.
    if (!waiting) log.kept.since = log.kept.fitted;
    log.tail = waiting ? waiting.following - sizeOf(waiting.json) : log.head;
  };

  return log;
}
