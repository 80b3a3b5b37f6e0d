// What `hm10 flash` does besides saving a script: it turns updates on or off, and puts a program into the first slot.
import CRC from "crc-32";
import type { BoardProfile } from "../../boards/index.js";
import { SLOT_HEADER_BYTES, SLOT_MAGIC, Word } from "../../src/protocol/slots.js";
import { KEY_GLOBAL } from "../key.js";
import { BOOT_FILE, PROGRAM_FILES, SLOTS_FILE } from "../program-files.js";
import { UserError } from "../user-error.js";
import { type JournalState, readJournal, waitingReadings, writeJournal } from "./journal.js";
import { type Page, type SlotLayout, slotLayoutOf } from "./layout.js";
import { erase, FLASH, type Steps, STORAGE, write } from "./steps.js";

const FILE_HEADER_BYTES = 32;
const SPARE_FILE = "hm10.moving";

export interface Installation {
  board: BoardProfile;
  program: string;
  /** With updates: what is saved as the script, while the program goes into a slot. */
  loader?: string;
  /** Other files are about to be erased, and waiting readings may be too. */
  eraseAll?: boolean;
}

/** What `prepareSlots` has found, for `finishSlots`. */
export interface Findings {
  /** The journal's old and new pages, if it has to move, and what it holds. */
  move?: { from: Page[]; to: Page[]; state?: JournalState };
}

const footprint = (bytes: number) => FILE_HEADER_BYTES + Math.ceil(bytes / 4) * 4;

function* otherFiles(): Steps<[name: string, bytes: number][]> {
  const files = (yield `${STORAGE}.list().map(f=>[f,(${STORAGE}.read(f)||"").length])`) as [string, number][];
  return files.filter(([name]) => !PROGRAM_FILES.includes(name));
}

/** A trial leaves the watchdog to be fed by the loader, which has stopped with the script. The firmware can do that. */
export const END_TRIAL = `(${STORAGE}.read("${BOOT_FILE}",0,64)||"").split("${KEY_GLOBAL}")[1]&&E.enableWatchdog(26),1`;

/** Looks at the board before the script is saved, and refuses before anything is erased. */
export function* prepareSlots({ board, loader, eraseAll }: Installation): Steps<Findings> {
  const layout = slotLayoutOf(board);
  if (loader && layout?.reserved && !eraseAll) yield* checkFiles(board, layout, loader);
  if (!layout?.journal) return {};

  const magic = `new Int32Array(${FLASH}.read(4,a).buffer)[0]==${SLOT_MAGIC}`;
  const hadUpdates = (yield `[${layout.slots.join()}].some(a=>${magic})`) as boolean;
  // A journal that lies inside the slots' file is erased with that file.
  if (hadUpdates === !!loader && !(hadUpdates && layout.reserved)) return {};
  const [from, to] = [hadUpdates, !!loader].map((updates) => layout.journal![updates ? "on" : "off"]);
  const state = yield* readJournal(from);
  const waiting = state && waitingReadings(state);
  if (waiting && !eraseAll) {
    throw new UserError(
      `to turn updates ${loader ? "on" : "off"} changes the log's pages, and ${waiting} of its readings still wait ` +
        "for a reader; fetch them first, or give them up with --erase-all",
    );
  }
  return { move: { from, to, state } };
}

function* checkFiles(board: BoardProfile, { reserved }: SlotLayout, loader: string): Steps {
  const files = yield* otherFiles();
  const used = files.reduce((sum, [, bytes]) => sum + footprint(bytes), 0);
  const spare = board.storageBytes - reserved!.bytes - footprint(loader.length) - footprint(1);
  // Files that have to move behind the slots are there three times for a moment.
  const room = reserved!.at === "start" ? Math.floor(spare / 3) : spare;
  if (used > room)
    throw new UserError(
      `other files take ${used} bytes, and updates leave them ${room}; erase some, or use --erase-all`,
    );
  // The parts of a file that was made with Storage.open have a last character that counts them, and cannot be copied.
  const [opened] = files.find(([name]) => /\p{Cc}$/u.test(name)) ?? [];
  if (opened && reserved!.at === "start")
    throw new UserError(`the file "${opened.slice(0, -1)}" is in the way of the slots; erase it, or use --erase-all`);
}

/** Follows the saving of the script. */
export function* finishSlots(
  { board, program, loader }: Installation,
  { move }: Findings,
  onProgress?: (fraction: number) => void,
): Steps {
  const layout = slotLayoutOf(board)!;
  if (move) {
    // Pages of Storage went with the slots' file, and the new script may have reached them since.
    const journal = !loader && layout.reserved ? [] : [...move.from, ...move.to];
    // The slots go last, because they show which pages the old journal had.
    yield* erase([...journal, ...layout.pages]);
    if (move.state) yield* writeJournal(move.to[0], move.state);
  }
  if (!loader) return;
  if (layout.reserved) yield* reserve(layout, loader);
  if (!move) yield* erase(layout.pages);

  const bytes = Buffer.from(program, "latin1");
  const header = Buffer.alloc(SLOT_HEADER_BYTES, 0xff);
  const put = (word: Word, value: number) => header.writeInt32LE(value, 4 * word);
  put(Word.Magic, SLOT_MAGIC);
  put(Word.Crc, CRC.buf(bytes));
  put(Word.Length, bytes.length);
  put(Word.Number, 1);
  put(Word.Checked, 0);
  put(Word.Kept, 0);
  const slot = Buffer.concat([header, bytes]);
  yield* write(layout.slots[0], slot, onProgress);
  if ((yield `E.CRC32(E.memoryArea(${layout.slots[0]},${slot.length}))|0`) !== CRC.buf(slot))
    throw new UserError("the board's flash did not keep the program that was sent to its slot");
}

/** Makes the file that keeps Storage out of the pages that are written directly. */
function* reserve({ reserved }: SlotLayout, loader: string): Steps {
  const { at, bytes } = reserved!;
  const room = at === "end" ? ((yield `${STORAGE}.getFree()`) as number) : bytes - footprint(loader.length);
  yield `${STORAGE}.write("${SLOTS_FILE}",[255],0,${room - FILE_HEADER_BYTES}),1`;
  if (at === "end") return;

  // The loader and that file must be the first two, or a later compaction would move the slots.
  for (const [name] of yield* otherFiles()) {
    if (name === SPARE_FILE) continue;
    const copy = (from: string, to: string) =>
      `${STORAGE}.write(${JSON.stringify(to)},${STORAGE}.read(${JSON.stringify(from)})),1`;
    yield copy(name, SPARE_FILE);
    yield `${STORAGE}.erase(${JSON.stringify(name)}),${copy(SPARE_FILE, name)}`;
    yield `${STORAGE}.erase("${SPARE_FILE}"),1`;
  }
  yield `${STORAGE}.compact(),1`;
}
