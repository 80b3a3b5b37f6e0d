// What a board's owner should know about its version of Espruino.
import type { BoardProfile } from "../../boards/index.js";

const OLDEST = 22;
/** Builds of Espruino's main branch count on from the last release, and this one ended the loss of bytes. */
const FIXED = { release: 29, build: 96 };

/** "2v29" is release 29 of the second series, and "2v29.96" a later build. */
function parse(version: string): { release: number; build: number } {
  const [, series, release, build = 0] = /^(\d+)v(\d+)(?:\.(\d+))?/.exec(version) ?? [];
  return { release: (Number(series) - 2) * 100 + Number(release), build: Number(build) };
}

export function tooOld(version: string): string | undefined {
  if (!(parse(version).release < OLDEST)) return undefined;
  return `Espruino ${version} is too old for the driver, which needs 2v${OLDEST} or later: https://www.espruino.com/Download`;
}

export function losesBytes(board: BoardProfile, version: string): string | undefined {
  const { release, build } = parse(version);
  if (!(release >= 26 && (release < FIXED.release || (release === FIXED.release && build < FIXED.build))))
    return undefined;
  const when = board.pollMs
    ? `when a host or a peer sends over ${64_000 / board.pollMs} bytes a second`
    : "while the script is busy";
  return `Espruino ${version} can lose received bytes, uncounted, when more than 64 wait, as ${when}. Use 2v25, or a build from 2v${FIXED.release}.${FIXED.build} on.`;
}

/** For a bridge whose host is on the console's port. */
export function stallsOnTrickle(board: BoardProfile, version: string): string | undefined {
  const { release, build } = parse(version);
  if (board.name !== "esp32" || release > 29 || (release === 29 && build)) return undefined;
  return `Espruino ${version} reads no port while bytes trickle in on the console, until they pause for 100 ms or 256 have come. Have the bridge's host send in bursts, or put it on a second port with app.host.`;
}

/** The blocks that the benchmark holds the ready apps to, and those that the largest apps of a user's take. */
export const READY_APP_BLOCKS = 2450;
const LARGE_APP_BLOCKS = 2650;

/** Gives the board's total of blocks, or 0 if it does not tell. */
export const TOTAL_BLOCKS = "process.memory&&process.memory().total||0";

/** An ESP32 sizes the interpreter's memory at boot, from what its own radios leave. */
export function lacksMemory(board: BoardProfile, total: number, isReadyApp = false): string | undefined {
  const need = isReadyApp ? READY_APP_BLOCKS : LARGE_APP_BLOCKS;
  if (!board.firmware.startsWith("ESP32") || !total || total >= need) return undefined;
  return `This board has ${total} blocks of memory, and ${isReadyApp ? "a ready" : "a large"} app can need ${need}; without them it may crash with no message. To get more, type ESP32.enableBLE(false) and then ESP32.enableWifi(false) at its prompt. Each turns one of its own radios off for good, erases the saved script and restarts the board, so flash afterwards.`;
}
