import CRC from "crc-32";
import { compileFunction } from "node:vm";
import type { BoardProfile } from "../../../boards/index.js";
import type { Built } from "../../build/app.js";
import { BOOT_FILE, PROGRAM_FILES } from "../../program-files.js";
import { finishSlots, prepareSlots } from "../../slots/install.js";
import type { Steps } from "../../slots/steps.js";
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

/** Gives these steps what they would get from a board's prompt. */
function runSteps<Result>(steps: Steps<Result>, flash: FlashChip): Result {
  const modules = flash.modules();
  const globals = {
    require: (name: keyof typeof modules) => modules[name],
    E: {
      CRC32: CRC.bstr,
      sum: (bytes: Uint8Array) => bytes.reduce((sum, byte) => sum + byte, 0),
      memoryArea: (address: number, length: number) => flash.textAt(address, length),
    },
    btoa: (bytes: Uint8Array) => Buffer.from(bytes).toString("base64"),
  };
  let step = steps.next();
  while (!step.done)
    step = steps.next(compileFunction(`return ${step.value}`, Object.keys(globals))(...Object.values(globals)));
  return step.value;
}

/**
 * Does to the flash what `hm10 flash` does. Other files stay, and so does a sensor log.
 * @param files More files to replace. An empty one is only erased.
 */
export function replaceProgram(
  flash: FlashChip,
  { saved, setup, updates }: Built,
  files: Record<string, string> = {},
): void {
  const { Storage } = flash.modules();
  const installation = { board: setup.board, program: saved, loader: updates?.loader };
  const script = installation.loader ?? saved;
  const findings = runSteps(prepareSlots(installation), flash);
  const before = flash.snapshot();
  for (const name of [...PROGRAM_FILES, ...Object.keys(files)]) Storage.erase(name);
  Storage.compact();
  try {
    for (const [name, contents] of Object.entries({ ...files, [BOOT_FILE]: script }))
      if (contents) Storage.write(name, contents);
  } catch {
    flash.restore(before);
    throw new UserError(`other files leave too little of Storage for the script's ${script.length} bytes`);
  }
  runSteps(finishSlots(installation, findings), flash);
}
