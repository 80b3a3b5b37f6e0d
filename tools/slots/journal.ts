// Carries a device's state over when its journal gets other pages. docs/stored-formats.md gives the format of a record.
import CRC from "crc-32";
import type { Page } from "./layout.js";
import { readUnlessBlank, type Steps, write } from "./steps.js";

const FIRST_RECORD = 36;
const HEADER_BYTES = 12;
const BLOCK_BYTES = 1024;

interface LogRecord {
  sequence: number;
  /** For a checkpoint, the generation of its page. */
  stamp: number;
  json: string;
}

export interface JournalState {
  /** The sequence number of the newest reading. */
  newest: number;
  checkpoint: [
    format: 1,
    id: string,
    acknowledged: number,
    tail: number,
    runStart: number,
    clockOffset: number,
    kept?: object,
  ];
}

/** Reads a page up to its first blank block, beyond which there is no record. */
function* readUsed({ address, bytes }: Page): Steps<Buffer> {
  const blocks: Buffer[] = [];
  for (let offset = 0; offset < bytes; offset += BLOCK_BYTES) {
    const block = yield* readUnlessBlank(address + offset, BLOCK_BYTES);
    if (!block.length) break;
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

function validRecords(page: Buffer): LogRecord[] {
  const records: LogRecord[] = [];
  for (let at = FIRST_RECORD; at + HEADER_BYTES <= page.length; at += 4) {
    const body = page.subarray(at + 4, at + 4 * page[at]);
    if (body.length <= 8 || page.readUInt32LE(at) >>> 8 !== CRC.buf(body) >>> 8) continue;
    records.push({ sequence: body.readUInt32LE(0), stamp: body.readUInt32LE(4), json: body.toString("latin1", 8) });
    at += body.length;
  }
  return records;
}

/** Gives nothing if these pages hold no journal. */
export function* readJournal(pages: Page[]): Steps<JournalState | undefined> {
  let found: { checkpoint: LogRecord; last: LogRecord } | undefined;
  for (const page of pages) {
    const records = validRecords(yield* readUsed(page));
    const checkpoint = records.filter(({ json }) => json.startsWith('[1,"')).at(-1);
    if (checkpoint && checkpoint.stamp > (found?.checkpoint.stamp ?? -1)) found = { checkpoint, last: records.at(-1)! };
  }
  return found && { newest: found.last.sequence, checkpoint: JSON.parse(found.checkpoint.json) };
}

export const waitingReadings = ({ newest, checkpoint }: JournalState): number => newest - checkpoint[2];

/** Begins a journal in an erased page, with this state and no readings. */
export function* writeJournal({ address }: Page, { newest, checkpoint }: JournalState): Steps {
  const [format, id, , , runStart, clockOffset, kept] = checkpoint;
  // The list of bad pages is left out, because the pages are others.
  const json = JSON.stringify([format, id, newest, 0, runStart, clockOffset, { ...kept, bad: undefined }]);
  const record = Buffer.alloc(HEADER_BYTES + Math.ceil(json.length / 4) * 4, " ");
  record.writeUInt32LE(newest, 4);
  record.writeUInt32LE(0, 8);
  record.write(json, HEADER_BYTES, "latin1");
  record.writeInt32LE((CRC.buf(record.subarray(4)) & ~0xff) | (record.length / 4));
  yield* write(address + FIRST_RECORD, Buffer.concat([record, record]));
}
