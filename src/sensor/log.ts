// A node's log: the device's journal, with readings between its checkpoints.
import { failToWrite, type Journal, openJournal, type PageObserver } from "../device/journal";
import { IS_PICO, type Pages } from "../device/pages";
import {
  FIRST_RECORD,
  GENERATION,
  generationOf,
  type LogRecord,
  nextStart,
  readRecord,
  sizeOf,
} from "../device/records";

/** A quarter of the Pico's large page. */
const LEAVE_AFTER_BYTES = 32768;

/** @internal */
export interface Log extends Journal {
  append(stamp: number, json: string): void;
  /** Gives the first reading at or after a position whose number is above `after`. */
  readingFrom(position: number, after: number): LogRecord | undefined;
  /** Lets the readings up to this one be erased. */
  acknowledge(sequence: number): void;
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
    log.newestStamp = stamp;
  };

  log.readingFrom = (from, after) => {
    const oldestPage = Math.max(generationOf(log.head) + 1 - pages.count, 0);
    let position = Math.max(from, oldestPage * GENERATION + FIRST_RECORD);
    while (position < log.head) {
      const record = readRecord(pages, position);
      // The number is checked because a page that would not erase still holds older readings.
      if (record && record.json[0] === "{" && record.sequence > after) return record;
      position = record && record.json ? record.following : nextStart(pages, position);
      E.kickWatchdog();
    }
  };

  log.acknowledge = (sequence) => {
    if (!(sequence > log.acknowledged && sequence <= log.newest)) return;
    log.acknowledged = sequence;
    log.unsaved = true;
    const waiting = sequence < log.newest && log.readingFrom(log.tail, sequence);
    log.tail = waiting ? waiting.following - sizeOf(waiting.json) : log.head;
  };

  return log;
}
