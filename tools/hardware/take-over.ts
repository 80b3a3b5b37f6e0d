import { setTimeout as sleep } from "node:timers/promises";
import { type BoardProfile, boards } from "../../boards/index.js";
import { importLibrary } from "../build/config/settings.js";
import { UserError } from "../user-error.js";
import type { BoardConsole } from "./console.js";

/** Longer than the nap of a sensor node on an ESP32. */
export const PROMPT_WAIT_MS = 40_000;
const ANSWER_MS = 700;
const MARGIN_MS = 300;

/** Asks for a prompt once, and a second time after telling a running bridge to give it back. Gives the firmware's name. */
export async function findPrompt(prompt: BoardConsole, keepAwake = false): Promise<string | undefined> {
  const firmware = await prompt.identify(ANSWER_MS, keepAwake);
  if (firmware) return firmware;
  const bridge = await importLibrary<{ ESCAPE: string; SILENCE_BEFORE_MS: number; SILENCE_AFTER_MS: number }>(
    "apps/bridge/escape.js",
  );
  await sleep(bridge.SILENCE_BEFORE_MS + MARGIN_MS - ANSWER_MS);
  prompt.cable.write(bridge.ESCAPE);
  await sleep(bridge.SILENCE_AFTER_MS + MARGIN_MS);
  return prompt.identify(ANSWER_MS, keepAwake);
}

/** Waits for a prompt, which a board in deep sleep has only just after a restart, and checks which board it is. */
export async function reachBoard(
  prompt: BoardConsole,
  board: BoardProfile,
  waitMs: number,
  say: (line: string) => void,
): Promise<void> {
  const end = performance.now() + waitMs;
  const keepAwake = board.sleep === "restart";
  let firmware = await findPrompt(prompt, keepAwake);
  if (!firmware) say("No prompt yet. If the board is asleep, press its reset button.");
  while (!firmware && performance.now() < end) firmware = await prompt.identify(ANSWER_MS / 2, keepAwake);
  if (!firmware) throw new UserError("no Espruino prompt answers; check the port, and that the board runs Espruino");
  if (isFirmwareOf(board, firmware)) return;

  // A bridge has stopped to answer.
  await prompt.send("load()");
  const found = profileOf(firmware);
  throw new UserError(
    `this board is ${found ? `the ${found.title}; use --board ${found.name}` : `${firmware}, not the ${board.title}`}`,
  );
}

export function profileOf(firmware: string): BoardProfile | undefined {
  return boards.find((board) => isFirmwareOf(board, firmware));
}

// The same board has a build for each of Espressif's SDKs.
function isFirmwareOf(board: BoardProfile, firmware: string): boolean {
  const chipOf = (name: string) => name.replace(/_IDF\d+$/, "");
  return chipOf(firmware) === chipOf(board.firmware);
}

/** Stops the saved script and empties RAM. Storage stays as it is. */
export async function stopScript(prompt: BoardConsole): Promise<void> {
  // The reset happens once the interpreter is idle, and what arrives before then is lost.
  for (let attempt = 0; attempt < 5; attempt++) {
    await prompt.send("global.hm10Stale=1;reset()");
    await sleep(MARGIN_MS);
    if (await prompt.evaluate<boolean>("!global.hm10Stale")) return;
  }
  throw new UserError("the board's script does not stop; press its reset button and try again");
}
