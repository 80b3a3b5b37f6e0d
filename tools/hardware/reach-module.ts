import { type BoardProfile, findBoard } from "../../boards/index.js";
import { type Configuration, setUp } from "../build/config/setup.js";
import { UserError } from "../user-error.js";
import { openBoardCable } from "./board-cable.js";
import { openCable } from "./cable.js";
import { BoardConsole } from "./console.js";
import { TOTAL_BLOCKS } from "./firmware.js";
import { findPort } from "./ports.js";
import { findPrompt, profileOf, PROMPT_WAIT_MS, reachBoard } from "./take-over.js";
import { adapterWire, boardWire, type Wire } from "./wires.js";

export interface Reached {
  wire: Wire;
  /** The baud to try first. */
  baud?: number;
  /** The board that the module is behind, if it is not on an adapter. */
  behind?: { board: BoardProfile; version: string; radiosOn: boolean; blocks: number };
  /** Lets go of the port, and starts a board's saved script again. */
  close(): Promise<void>;
}

/** The ESP32's. USB takes any. */
const CONSOLE_BAUD = 115200;
/** The firmware cannot tell whether it advertises, or whether the console is pinned, so the ready apps leave a mark. */
const RADIOS_ON = "!!global.ESP32&&!global.radiosOff&&(s=>s.BLE||s.Wifi)(ESP32.getState())";

/** Opens the way to the module at a port. With `insist` the port must be the named board; without, it may be anything. */
export async function reachModule(
  given: string | undefined,
  config: Configuration,
  insist: boolean,
  say: (line: string) => void,
): Promise<Reached> {
  const { uart, tx, rx, path, baud } = config;
  const { options } = await setUp(findBoard("linux"), { baud });
  const named = insist ? findBoard(config.board!) : undefined;
  const onBoard = named && (await openBoardCable(given, named, PROMPT_WAIT_MS, say));
  const port = onBoard?.path ?? given ?? (await findPort());
  const cable = onBoard ?? (await openCable(port, { baud: CONSOLE_BAUD }));
  let wire: Wire | undefined;
  let restartScript: (() => Promise<void>) | undefined;
  const close = async () => {
    // Reaching the prompt may have stopped the board's script, whatever came of the rest.
    await restartScript?.();
    await (wire ?? cable).close();
  };
  try {
    const prompt = new BoardConsole(cable);
    if (named) await reachBoard(prompt, named, PROMPT_WAIT_MS, say);
    const firmware = named?.firmware ?? (await findPrompt(prompt));
    if (firmware) restartScript = () => prompt.send("load()");
    const board = firmware === undefined ? undefined : profileOf(firmware);
    if (firmware && !board) throw new UserError(`${port} is an Espruino board, ${firmware}, that has no profile here`);

    // Before the script is stopped, which would change the answer.
    const facts =
      board && (await prompt.evaluate<[string, boolean, number]>(`[process.version,${RADIOS_ON},${TOTAL_BLOCKS}]`));
    const behind = facts && { board, version: facts[0], radiosOn: facts[1], blocks: facts[2] };
    if (!board) await cable.close();
    wire = board ? await boardWire(prompt, await setUp(board, { uart, tx, rx, path })) : await adapterWire(port);
    say(`Looking for a module ${board ? `behind the ${board.title}` : "on the adapter"} at ${port}`);
    return { wire, baud: options.baud as number | undefined, behind, close };
  } catch (error) {
    await close();
    throw error;
  }
}
