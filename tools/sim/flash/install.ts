import type { BoardProfile } from "../../../boards/index.js";
import type { Built } from "../../build/app.js";
import { BOOT_FILE, PROGRAM_FILES } from "../../program-files.js";
import { UserError } from "../../user-error.js";
import type { FlashChip } from "./index.js";

/** Refuses what is no result of `build()` for this board, before anything is erased. */
export function checkBuild(built: Built, profile: BoardProfile): void {
  if (typeof built?.saved !== "string" || !built.setup)
    throw new Error("install takes the whole result of build(); for a script of your own, call flash");
  const { board } = built.setup;
  if (board.name !== profile.name)
    throw new Error(`this was built for the ${board.title}, and the board is the ${profile.title}`);
}

/** Does to Storage what `hm10 flash` does. Other files stay, and so does a sensor log. */
export function replaceProgram(flash: FlashChip, saved: string): void {
  const { Storage } = flash.modules();
  const before = flash.snapshot();
  for (const name of PROGRAM_FILES) Storage.erase(name);
  Storage.compact();
  try {
    if (saved) Storage.write(BOOT_FILE, saved);
  } catch {
    flash.restore(before);
    throw new UserError(`other files leave too little of Storage for the script's ${saved.length} bytes`);
  }
}
