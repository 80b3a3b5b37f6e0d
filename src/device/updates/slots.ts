// Where this board's slots are, and how the loader and the receiver read and mark them. A slot is known by its address.
import { IS_ESP32, IS_ORIGINAL } from "../../needs";
import {
  ESP32_SLOT_BYTES,
  ESP32_SLOTS,
  ESP32_SLOTS_END,
  ORIGINAL_SLOTS,
  ORIGINAL_SLOTS_END,
  PICO_SLOTS,
  PICO_SLOTS_END,
  REASON_OFFSET,
  STM32_SLOT_BYTES,
  type Word,
} from "../../protocol/slots";

export const SLOT_BYTES = IS_ESP32 ? ESP32_SLOT_BYTES : STM32_SLOT_BYTES;
export const FIRST_SLOT = IS_ESP32 ? ESP32_SLOTS : IS_ORIGINAL ? ORIGINAL_SLOTS : PICO_SLOTS;
export const SLOTS_END = IS_ESP32 ? ESP32_SLOTS_END : IS_ORIGINAL ? ORIGINAL_SLOTS_END : PICO_SLOTS_END;

declare const HM10_SLOT: number;
/** For a program: its own slot, which the loader has set. */
export const running = HM10_SLOT;

export const flash = /*@__PURE__*/ require("Flash");

/** Blank flash reads as -1, so this is 0 for a word that has not been written. */
export function isSet(slot: number, word: Word): number {
  return ~wordOf(slot, word);
}

export function wordOf(slot: number, word: Word): number {
  return new Int32Array(flash.read(REASON_OFFSET + 4, slot).buffer)[word];
}

/** Sets a mark, or spoils the magic word. Zero is the only value that an Original can write over another. */
export function zero(slot: number, word: Word): void {
  flash.write([0, 0, 0, 0], slot + 4 * word);
}
