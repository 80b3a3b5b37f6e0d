// Where each board keeps its slots, and where its journal lies with them and without.
import { type BoardProfile, boards } from "../../boards/index.js";
import * as format from "../../src/protocol/slots.js";
import { UserError } from "../user-error.js";

export interface Page {
  address: number;
  bytes: number;
}

export interface SlotLayout {
  slots: number[];
  /** The pages that hold the slots. */
  pages: Page[];
  /** The largest program. */
  programBytes: number;
  /** On a board whose journal has to make way for the slots: its pages with updates, and without. */
  journal?: { on: Page[]; off: Page[] };
  /** What the slots' file in Storage keeps from other files: the start of Storage, or its end. */
  reserved?: { at: "start" | "end"; bytes: number };
}

const ESP32_STORAGE = 0x320000;
const ORIGINAL_JOURNAL = 0x08040000;

function pagesOf(from: number, to: number, bytes: number): Page[] {
  return Array.from({ length: (to - from) / bytes }, (_, index) => ({ address: from + index * bytes, bytes }));
}

const slotsOf = (from: number, to: number, bytes: number) => pagesOf(from, to, bytes).map(({ address }) => address);

/** Slots that consist of whole pages, so that each can be erased alone and filled to its end. */
function erasableSlots(from: number, to: number, slotBytes: number, pageBytes: number): SlotLayout {
  return {
    slots: slotsOf(from, to, slotBytes),
    pages: pagesOf(from, to, pageBytes),
    programBytes: slotBytes - format.SLOT_HEADER_BYTES,
  };
}

function onOriginal({ pageBytes }: BoardProfile): SlotLayout {
  const { ORIGINAL_SLOTS: first, ORIGINAL_SLOTS_END: end, STM32_SLOT_BYTES: bytes } = format;
  return {
    ...erasableSlots(first, end, bytes, pageBytes),
    journal: { on: pagesOf(ORIGINAL_JOURNAL, first, pageBytes), off: pagesOf(ORIGINAL_JOURNAL, end, pageBytes) },
  };
}

function onPico({ pageBytes }: BoardProfile): SlotLayout {
  const { PICO_SLOTS: first, PICO_SLOTS_END: end, PICO_JOURNAL: journal } = format;
  const storageEnd = journal + 2 * pageBytes;
  const large = { address: first, bytes: end - first };
  const small = pagesOf(journal, storageEnd, pageBytes);
  return {
    slots: slotsOf(first, end, format.STM32_SLOT_BYTES),
    pages: [large],
    programBytes: format.PICO_PROGRAM_BYTES,
    journal: { on: small, off: [large, small[1]] },
    reserved: { at: "end", bytes: storageEnd - journal },
  };
}

function onEsp32({ pageBytes }: BoardProfile): SlotLayout {
  const { ESP32_SLOTS: first, ESP32_SLOTS_END: end, ESP32_SLOT_BYTES: bytes } = format;
  return {
    ...erasableSlots(first, end, bytes, pageBytes),
    reserved: { at: "start", bytes: end - ESP32_STORAGE },
  };
}

const LAYOUTS: Record<string, (board: BoardProfile) => SlotLayout> = {
  original: onOriginal,
  pico: onPico,
  esp32: onEsp32,
  "esp32-c3": onEsp32,
};

/** Gives nothing for a board that cannot have updates. */
export function slotLayoutOf(board: BoardProfile): SlotLayout | undefined {
  return LAYOUTS[board.name]?.(board);
}

/** A board's profile, with the room that a program has in a slot. */
export function withSlots(board: BoardProfile): BoardProfile {
  const layout = slotLayoutOf(board);
  if (layout) return { ...board, scriptBytes: layout.programBytes };
  const reason = board.name === "linux" ? "cannot run a program from its flash" : "has no pages for two programs";
  const others = boards.filter(slotLayoutOf).map(({ name }) => name);
  throw new UserError(`updates need one of ${others.join(", ")}: ${board.title} ${reason}`);
}
