// Builds the modules for plain JavaScript: once for every board, and again for a board that is short of room.
import type { BoardProfile } from "../../../boards/index.js";
import { UserError } from "../../user-error.js";
import { bundleModule, library } from "../bundle.js";
import { withErrorTexts } from "../positions.js";
import { savedDriver } from "../saved.js";
import { GIVEN_FILE } from "../shrink/device-usage.js";
import { boardNeeds, NEEDS_FILE } from "../shrink/specialise.js";
import type { PlainModule } from "./plain.js";

/** A module leaves at least this much of the board's limit to the script that requires it. */
const SCRIPT_BYTES = 2048;

export function bundlePlainModule({ entry, lacks = [] }: PlainModule, board?: BoardProfile) {
  const values = new Map<string, unknown>([
    ...lacks.map((flag) => [flag, false] as const),
    ...Object.entries(board ? boardNeeds(board.firmware) : {}),
  ]);
  const setFlag = (line: string, name: string) =>
    values.has(name) ? `${name} = ${JSON.stringify(values.get(name))};` : line;
  const specialise = (file: string, code: string) =>
    file === NEEDS_FILE || file === GIVEN_FILE ? code.replace(/(\w+) = .*;/g, setFlag) : code;
  // The driver alone must suit a board that is short of memory, and the others one that is short of flash.
  return bundleModule(entry, [library(specialise)], { board, sharesWords: lacks.length > 0 });
}

/** What `hm10 flash` saves for a module. It has a map if its error messages had to be numbered. */
export async function savedModule(module: PlainModule, board: BoardProfile): Promise<{ saved: string; map?: string }> {
  const forAnyBoard = savedDriver(module.name);
  const room = module.keepsJournal ? board.scriptBytes : board.storageBytes - SCRIPT_BYTES;
  if (forAnyBoard.length <= room - SCRIPT_BYTES) return { saved: forAnyBoard };
  const { code, map, errorTexts = [] } = await bundlePlainModule(module, board);
  const { toSaved } = await import("../saved-map.js");
  const built = toSaved(code, withErrorTexts(map, errorTexts));
  if (built.saved.length <= room) return errorTexts.length ? built : { saved: built.saved };
  throw new UserError(
    `${module.name} does not fit the ${board.title}, being ${built.saved.length} bytes; flash your app's file, which takes only what it needs`,
  );
}
