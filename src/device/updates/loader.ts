// The loader is the script that a board with updates starts. It is put there over the cable and never replaced. It
// chooses the slot to run, and watches over a program that is on trial without any help from that program.
//
// The build makes this file the body of a function, so that its variables are not globals, which a program could
// overwrite. The program is then run from the top level, where its functions stay in flash.
import { IS_ESP32 } from "../../needs";
import {
  PICO_PARKING,
  REASON_BYTES,
  REASON_OFFSET,
  SLOT_HEADER_BYTES,
  SLOT_MAGIC,
  TICK_MS,
  TICKS_OFFSET,
  TRIAL_TICKS,
  Word,
} from "../../protocol/slots";
import { IS_PICO } from "../pages";
import { FIRST_SLOT, flash, isSet, SLOT_BYTES, SLOTS_END, wordOf, zero } from "./slots";

/* eslint @typescript-eslint/no-unused-vars: [error, { varsIgnorePattern: '^(HM10_SLOT|program)$' }] */
/** The slot that runs. The program's receiver reads it. */
declare let HM10_SLOT: number;
/** The text to run. */
declare let program: string;

/** The most that an STM32 takes. */
const WATCHDOG_SECONDS = 26;
const RESERVE_BYTES = 400;

let chosen = 0;

/** Gives the program that a slot holds, if that was checked and is still whole. */
function programIn(slot: number): string | undefined {
  if (wordOf(slot, Word.Magic) !== SLOT_MAGIC || !isSet(slot, Word.Checked)) return;
  // A length that has gone bad must not lead beyond the flash.
  const text = E.memoryArea(slot + SLOT_HEADER_BYTES, wordOf(slot, Word.Length) & (SLOT_BYTES - 1));
  if ((E.CRC32(text) | 0) === wordOf(slot, Word.Crc)) return text;
}

/** If a program is parked, erases the Pico's slots and moves it into the first. After a power cut it simply begins again. */
function unpark(parking: number): void {
  const text = programIn(parking);
  if (!text) return;
  flash.erasePage(FIRST_SLOT);
  flash.write(E.memoryArea(parking, SLOT_HEADER_BYTES + text.length), FIRST_SLOT);
  if (programIn(FIRST_SLOT)) zero(parking, Word.Magic);
}

/** Restarts with the old program. Once a slot has a reason, it is never run again. */
function rollBack(reason: string): void {
  if (isSet(chosen, Word.Kept)) return;
  flash.write(reason.substr(0, REASON_BYTES), chosen + REASON_OFFSET);
  E.reboot();
}

function runTrial(): void {
  const enableWatchdog = E.enableWatchdog;
  let isAutomatic: boolean | undefined;
  let ticks = IS_ESP32 ? E.memoryArea(chosen + TICKS_OFFSET, TRIAL_TICKS + 1).indexOf("\xff") : 0;

  function onError(error: unknown): void {
    rollBack(error + "\n" + (error && (error as Error).stack));
  }

  function tick(): void {
    E.kickWatchdog();
    if (isSet(chosen, Word.Kept)) {
      clearInterval(ticker);
      clearInterval(reserve);
      process.removeListener("uncaughtException", onError);
      E.enableWatchdog = enableWatchdog;
      enableWatchdog(WATCHDOG_SECONDS, isAutomatic);
    } else if (E.getErrorFlags().includes("MEMORY")) rollBack("out of memory");
    else if (ticks++ >= TRIAL_TICKS) rollBack("not reached in time");
    else if (IS_ESP32) flash.write([0], chosen + TICKS_OFFSET - 1 + ticks);
  }

  // The firmware drops a timer that finds no memory. This one needs more than the ticker, runs before it, and then leaves
  // it enough. Its function is built in, because the firmware can crash in a script's function that has no memory at all.
  const reserve = setInterval(btoa, TICK_MS, new Uint8Array(RESERVE_BYTES));
  // A program can clear the ticker, but the watchdog then restarts the board. It must not be able to undo that.
  const ticker = setInterval(tick, TICK_MS);
  enableWatchdog(WATCHDOG_SECONDS, false);
  E.enableWatchdog = (_seconds, automatic) => (isAutomatic = automatic);
  process.on("uncaughtException", onError);
  if (IS_ESP32) {
    // Every sleep lasts one tick, so that the trial neither outlasts its time nor is slept through.
    const deepSleep = ESP32.deepSleep;
    ESP32.deepSleep =
      ESP32.deepSleepExt0 =
      ESP32.deepSleepExt1 =
        () => {
          if (!isSet(chosen, Word.Kept)) tick();
          deepSleep(TICK_MS * 1000);
        };
  }
}

if (IS_PICO) unpark(PICO_PARKING);

for (let slot = FIRST_SLOT, highest = 0; slot < SLOTS_END; slot += SLOT_BYTES) {
  const mayRun = isSet(slot, Word.Kept) || !isSet(slot, Word.Reason);
  const text = mayRun && wordOf(slot, Word.Number) > highest && programIn(slot);
  if (!text) continue;
  highest = wordOf(slot, Word.Number);
  HM10_SLOT = chosen = slot;
  program = text;
}

if (chosen && !isSet(chosen, Word.Kept)) {
  // A program has one try. An ESP32's wake is part of that try.
  if (!isSet(chosen, Word.Started)) zero(chosen, Word.Started);
  else if (!(IS_ESP32 && ESP32.getWakeupCause())) rollBack("hung, or lost power");
  runTrial();
}
