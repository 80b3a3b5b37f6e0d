// The part of a program that takes an update: it writes a new program into a free slot, checks it, and restarts. Only
// the lines of a signed session come here. The loader does the rest.
import { transact } from "../../at/channel";
import { fail } from "../../errors";
import { ignore } from "../../flow";
import { FIRMWARE, IS_ESP32 } from "../../needs";
import type { Fields } from "../../protocol/lines";
import {
  imageText,
  PICO_JOURNAL,
  PICO_PAGE_BYTES,
  PICO_PARKING,
  PICO_PROGRAM_BYTES,
  REASON_BYTES,
  REASON_OFFSET,
  SLOT_FORMAT,
  SLOT_HEADER_BYTES,
  SLOT_MAGIC,
  type UpdateStatus,
  Word,
} from "../../protocol/slots";
import { digestOf, type Sign } from "../hmac";
import { failToWrite, type Journal } from "../journal";
import { IS_PICO } from "../pages";
import { GENERATION } from "../records";
import type { Requests } from "../requests";
import type { Endpoint } from "../service";
import { saveChanges, type Supervisor } from "../supervisor";
import { FIRST_SLOT, flash, isSet, running, SLOT_BYTES, SLOTS_END, wordOf, zero } from "./slots";

const PROGRAM_BYTES = IS_PICO ? PICO_PROGRAM_BYTES : SLOT_BYTES - SLOT_HEADER_BYTES;
const PAGE_BYTES = IS_ESP32 ? 4096 : 2048;
/** Time for the last answer to leave. */
const RESTART_MS = 400;

/** The slot whose program failed its trial, if the last update did. */
function failedSlot(): number | undefined {
  for (let slot = FIRST_SLOT; slot < SLOTS_END; slot += SLOT_BYTES)
    if (wordOf(slot, Word.Magic) === SLOT_MAGIC && isSet(slot, Word.Reason)) return slot;
}

/**
 * Has the loader erase the Pico's slots, which are one page and so cannot be erased by a program that runs from one.
 * The journal is brought down to its first two checkpoints, and a copy of the program goes into the room behind them.
 */
function park(journal: Journal): void {
  journal.openNextPage();
  if (journal.head % (2 * GENERATION) >= GENERATION) journal.openNextPage();
  if (journal.head % (2 * GENERATION) >= GENERATION) failToWrite();
  flash.erasePage(PICO_JOURNAL + PICO_PAGE_BYTES);
  flash.write(E.memoryArea(running, SLOT_HEADER_BYTES + wordOf(running, Word.Length)), PICO_PARKING);
}

function erase(slot: number): void {
  // An erase that is cut short could leave the program whole and its marks changed, so the slot is spoilt first.
  zero(slot, Word.Magic);
  for (let page = slot; page < slot + SLOT_BYTES; page += PAGE_BYTES) flash.erasePage(page);
}

/** Gives the slot for a program: the one that holds a part of it already, or else a blank one. A Pico may have none. */
function openSlot(crc: number, length: number): number | undefined {
  const opening = E.toString(new Int32Array([SLOT_MAGIC, crc, length, wordOf(running, Word.Number) + 1, -1]).buffer);
  const next = IS_PICO || running === FIRST_SLOT ? running + SLOT_BYTES : FIRST_SLOT;
  for (let slot = next; slot < SLOTS_END; slot += SLOT_BYTES) {
    if (E.memoryArea(slot, opening.length) === opening) return slot;
    if (IS_PICO && isSet(slot, Word.Magic)) {
      zero(slot, Word.Magic);
      continue;
    }
    if (!IS_PICO) erase(slot);
    flash.write(opening, slot);
    return slot;
  }
}

/** A module cannot be asked during a link, so each check of it ends with reading its battery. */
function watchBattery(supervisor: Supervisor): void {
  const guard = supervisor.check.access;
  const repairRest = guard.repairRest || ignore;
  guard.repairRest = () => [
    repairRest,
    // Only genuine firmware has a release, and no clone knows the command.
    (core) =>
      core.release
        ? [
            () => transact(core, "BATT", "...", true),
            (_core, level) => void (supervisor.check.journal.kept.battery = parseInt(level, 10)),
            { guard: ignore },
          ]
        : undefined,
  ];
}

/** Adds the request `UPDATE`, and gives the endpoint that takes the pieces of a program. */
export function createReceiver(requests: Requests, supervisor: Supervisor, sign: Sign): Endpoint {
  const answers: Fields[] = [];
  /** The program that is being received: its slot, and its length, which is 0 while there is none. */
  let slot = 0;
  let length = 0;

  requests.verbs.UPDATE = (action, rest) => {
    const journal = supervisor.check.journal;
    const failed = failedSlot();
    if (action === "BEGIN") {
      const asked = JSON.parse(rest) as [crc: number, length: number];
      // During a trial the other slot holds the program to go back to.
      if (!isSet(running, Word.Kept) || !(asked[1] <= PROGRAM_BYTES)) fail("FULL", "no slot for it");
      slot = openSlot(asked[0], asked[1])!;
      if (IS_PICO && !slot) {
        // This is the script's last act, because a later checkpoint could erase the copy.
        E.on("kill", () => park(journal));
        setTimeout(E.reboot, RESTART_MS);
        length = 0;
        return;
      }
      length = asked[1];
      // Written out, these blank bytes would be found in every program.
      return E.memoryArea(slot + SLOT_HEADER_BYTES, length).indexOf("\xff".repeat(4));
    }
    if (action === "INSTALL" && length) {
      const digest = btoa(digestOf(E.memoryArea(slot + SLOT_HEADER_BYTES, length)));
      const isSigned = rest === sign(imageText(FIRMWARE, digest));
      zero(slot, isSigned ? Word.Checked : Word.Magic);
      length = 0;
      if (isSigned) setTimeout(E.reboot, RESTART_MS);
      return isSigned;
    }
    if (action === "WHY") return failed && btoa(E.memoryArea(failed + REASON_OFFSET, REASON_BYTES));
    if (action === "KEEP") zero(running, Word.Kept);
    return [
      SLOT_FORMAT,
      FIRMWARE,
      PROGRAM_BYTES,
      supervisor.check.core.line.baud,
      journal.kept.battery!,
      wordOf(running, Word.Crc),
      !isSet(running, Word.Kept),
      failed! && wordOf(failed, Word.Crc),
    ] satisfies UpdateStatus;
  };

  watchBattery(supervisor);
  const failed = failedSlot();
  if (failed && !isSet(failed, Word.Reported)) {
    supervisor.complain("rolled back: " + E.memoryArea(failed + REASON_OFFSET, REASON_BYTES).split(/[\n\xff]/)[0]);
    saveChanges(supervisor);
    zero(failed, Word.Reported);
  }

  return {
    takeLine(fields) {
      if (fields[0] !== "PUT") return false;
      const offset = +fields[1];
      const piece = atob(fields[2]);
      const address = slot + SLOT_HEADER_BYTES + offset;
      if (offset >= 0 && offset + piece.length <= length) {
        if (E.memoryArea(address, piece.length) !== piece) flash.write(piece, address);
        answers.push(["GOT", offset]);
      }
      return true;
    },
    nextFields: () => answers.shift(),
  };
}
