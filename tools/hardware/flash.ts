import type { BoardProfile } from "../../boards/index.js";
import { explainError } from "../build/explain-error.js";
import { BOOT_FILE } from "../program-files.js";
import { END_TRIAL, finishSlots, prepareSlots } from "../slots/install.js";
import type { Steps } from "../slots/steps.js";
import { UserError } from "../user-error.js";
import type { Cable } from "./cable.js";
import { BoardConsole } from "./console.js";
import { lacksMemory, losesBytes, stallsOnTrickle, tooOld, TOTAL_BLOCKS } from "./firmware.js";
import { ERASE_MS, save, type SaveOptions } from "./save.js";
import { PROMPT_WAIT_MS, reachBoard, stopScript } from "./take-over.js";

/** How long a new script is watched for an error. */
const START_MS = 2000;

export interface FlashOptions extends Partial<SaveOptions> {
  board: BoardProfile;
  /** How long to wait for a prompt. */
  waitMs?: number;
  /** The script's source map, to explain an error with. */
  map?: string;
  /** With updates: this is saved in place of the script, which goes into a slot. */
  loader?: string;
  /** Modules that the script requires and does not bring. */
  modules?: string[];
  /** The script is one of the ready apps, whose need of memory is known. */
  isReadyApp?: boolean;
  /** The script makes up for bytes that the firmware loses. */
  recoversBytes?: boolean;
  /** The script takes data on the console's port. */
  readsConsole?: boolean;
  say?(line: string): void;
}

/** Saves a script to run at boot, or another `file`, and restarts the saved script. Rejects if the new one throws. */
export async function flash(cable: Cable, contents: string, options: FlashOptions): Promise<void> {
  const { board, waitMs = PROMPT_WAIT_MS, file = BOOT_FILE, eraseAll, say = () => {}, onProgress = () => {} } = options;
  const prompt = new BoardConsole(cable);
  await reachBoard(prompt, board, waitMs, say);
  try {
    await stopScript(prompt);
    await prompt.evaluate(END_TRIAL);
    const version = await prompt.evaluate<string>("process.version");
    if (tooOld(version)) throw new UserError(tooOld(version));
    const warnings = [
      lacksMemory(board, await prompt.evaluate<number>(TOTAL_BLOCKS), options.isReadyApp),
      !options.recoversBytes && losesBytes(board, version),
      options.readsConsole && stallsOnTrickle(board, version),
    ];
    for (const warning of warnings) if (warning) say(`Warning: ${warning}`);
    await checkModules(prompt, options);
    const { loader } = options;
    const installation = { board, program: contents, loader, eraseAll };
    const findings = file === BOOT_FILE && (await runSteps(prompt, prepareSlots(installation)));
    await save(prompt, loader ?? contents, { file, eraseAll, onProgress: loader ? () => {} : onProgress });
    if (findings) await runSteps(prompt, finishSlots(installation, findings, onProgress));
  } catch (error) {
    // After a refusal this starts the old script again.
    await prompt.send("load()");
    throw error;
  }
  const error = await prompt.load(file === BOOT_FILE ? START_MS : 0);
  if (error) throw new UserError(`the script was saved, but threw as it started:\n${explainError(error, options.map)}`);
}

async function runSteps<Result>(prompt: BoardConsole, steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done)
    step = steps.next(await prompt.evaluate(step.value, /erase|compact/.test(step.value) ? ERASE_MS : 0));
  return step.value;
}

/** Refuses a script that would end in "Module not found". */
async function checkModules(prompt: BoardConsole, { modules = [], eraseAll }: FlashOptions): Promise<void> {
  if (!modules.length) return;
  // The firmware may be another build than the stock one.
  const builtIn = (await prompt.evaluate<string>('""+process.env.MODULES')).split(",");
  const stored = await prompt.evaluate<string[]>(`${JSON.stringify(modules)}.filter(f=>require("Storage").read(f))`);
  const problems = modules
    .filter((name) => !builtIn.includes(name) && (eraseAll || !stored.includes(name)))
    .map((name) =>
      stored.includes(name)
        ? `--erase-all would erase the module "${name}", which the app requires; put it in modules/ first`
        : `the app requires the module "${name}", which is not in modules/, the firmware or Storage; try: hm10 add ${name}`,
    );
  if (problems.length) throw new UserError([...problems, "nothing was erased"].join("\n"));
}
