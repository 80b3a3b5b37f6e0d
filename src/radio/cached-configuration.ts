import { adoptVersion, BAUDS } from "../at/dialect";
import { HAS_PASSIVE, HAS_STATE_PIN } from "../needs";
import type { Core } from "./core";

// A board that starts during a link can ask the module nothing, so it needs a note of the line and the firmware.
// Only a radio with a state pin keeps such a link, and so only that one keeps the note.

const FORMAT = 1;

type Note = [format: number, firmware: string, baud: number, parity: string, stopBits: number];

/** The note's name in Storage, if this radio keeps one. */
function fileOf(core: Core): string | undefined {
  if (core.options.statePin && !(HAS_PASSIVE && core.options.passive)) return "hm10." + core.options.statePin;
}

export function recall(core: Core): void {
  const file = fileOf(core);
  const note = file && (require("Storage").readJSON(file, true) as Note | undefined);
  if (!note || note[0] !== FORMAT || typeof note[1] !== "string" || !BAUDS.includes(note[2])) return;
  adoptVersion(core, note[1], !note[1].startsWith("HM"));
  core.line = { baud: note[2], parity: note[3], stopBits: note[4] };
}

export function remember(core: Core): void {
  if (!HAS_STATE_PIN) return;
  const file = fileOf(core);
  const note: Note = [FORMAT, core.versionText, core.line.baud, core.line.parity, core.line.stopBits];
  try {
    // Storage leaves a file alone if it already holds the same bytes.
    if (file) require("Storage").write(file, JSON.stringify(note));
  } catch {
    // A full Storage costs only that one link.
  }
}
