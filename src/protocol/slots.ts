// What the loader, a program, `hm10 flash` and an updater agree on. docs/update-format.md explains all of it. A loader
// stays on its board for good, so none of these numbers can change without a new format.

export const SLOT_FORMAT = 1;
/** The first word of a slot's header: the letters `HM0`, and the format. */
export const SLOT_MAGIC = 0x01304d48;

/**
 * The words of a slot's header. A mark is blank at first, and counts as set once any of its bits is low.
 * @internal
 */
export const enum Word {
  Magic,
  Crc,
  Length,
  /** Of two programs that may run, the one with the higher number does. */
  Number,
  /** The mark that the program's signature was right. */
  Checked,
  /** The mark that its trial has begun. */
  Started,
  /** The mark that it has passed its trial. */
  Kept,
  /** The mark that the health has told of its failure. */
  Reported,
  /** Here begins the text that says why it failed its trial. */
  Reason,
}

export const REASON_OFFSET = 32;
export const REASON_BYTES = 144;
/** An ESP32 forgets everything when it sleeps, so it counts the time of a trial here, with one byte for each tick. */
export const TICKS_OFFSET = 176;
export const SLOT_HEADER_BYTES = 224;

export const TICK_MS = 5000;
export const TRIAL_TICKS = 36;

export const STM32_SLOT_BYTES = 0x8000;
export const ORIGINAL_SLOTS = 0x08050000;
export const ORIGINAL_SLOTS_END = 0x08060000;
/** The Pico's four slots share one page. */
export const PICO_SLOTS = 0x08060000;
export const PICO_SLOTS_END = 0x08080000;
/** The two pages of the Pico's journal. */
export const PICO_JOURNAL = 0x08008000;
export const PICO_PAGE_BYTES = 0x4000;
/** Where the running program waits while the Pico's slots are erased: behind the two checkpoints that open a page. */
export const PICO_PARKING = 0x08008840;
/** The parked program must end where the journal's pages do. */
export const PICO_PROGRAM_BYTES = 30432;
export const ESP32_SLOT_BYTES = 0x10000;
export const ESP32_SLOTS = 0x321000;
export const ESP32_SLOTS_END = 0x341000;

/** The answer to `UPDATE STATUS`. A program is known by its CRC-32, as a signed number. */
export type UpdateStatus = [
  format: number,
  firmware: string,
  room: number,
  baud: number,
  battery: number | null,
  running: number,
  isOnTrial: boolean,
  rolledBack: number | null,
];

/** What is signed for an image. No line of a session begins so. @param digest The program's hash, in Base64. */
export function imageText(firmware: string, digest: string): string {
  return "image " + firmware + " " + digest;
}
