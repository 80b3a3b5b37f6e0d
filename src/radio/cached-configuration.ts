// A board that starts during a link cannot ask the module anything, so the line and the firmware's version are cached
// in Storage. Only a radio with a state pin keeps such a link, and so only that one has a cached configuration.
import { adoptVersion, BAUDS, isHmVersion } from "../at/dialect";
import { HAS_PASSIVE, HAS_STATE_PIN, RESTRICTS_LINKS } from "../needs";
import type { Core } from "./core";
import { presetLine } from "./line";
import { setRestrictions } from "./restrictions";

const FORMAT = 1;

type Cached = [format: number, firmware: string, baud: number, parity: string, stopBits: number, restrictions?: number];

/** The file's name in Storage, if this radio keeps one. */
function fileOf(core: Core): string | undefined {
  if (core.options.statePin && !(HAS_PASSIVE && core.options.passive)) return "hm10." + core.options.statePin;
}

export function loadConfiguration(core: Core): void {
  const file = fileOf(core);
  const cached = file && (require("Storage").readJSON(file, true) as Cached | undefined);
  if (!cached || cached[0] !== FORMAT || typeof cached[1] !== "string" || !BAUDS.includes(cached[2])) return;
  adoptVersion(core, cached[1], !isHmVersion(cached[1]));
  presetLine(core, { baud: cached[2], parity: cached[3], stopBits: cached[4] });
  if (RESTRICTS_LINKS) setRestrictions(core, cached[5]);
}

export function saveConfiguration(core: Core): void {
  if (!HAS_STATE_PIN) return;
  const file = fileOf(core);
  const cached: Cached = [FORMAT, core.versionText, core.line.baud, core.line.parity, core.line.stopBits];
  if (RESTRICTS_LINKS && core.restrictions) cached.push(core.restrictions);
  try {
    // Storage leaves a file alone if it already holds the same bytes.
    if (file) require("Storage").write(file, JSON.stringify(cached));
  } catch {
    // If Storage is full, all that is lost is a link that would have outlived a restart of the board.
  }
}
