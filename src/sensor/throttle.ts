// Espruino 2v26 to 2v29 keeps 64 bytes of each poll of an ESP32's UART, so at 9600 baud no longer line ever arrives, and
// the protocol has no way to slow a node down. At 4800 baud a poll is safe. The module then overflows instead, but only
// some hundred bytes into a burst. So the collector takes the start of each burst, and asks for a new one: when the
// node has finished, or sooner by linking again.
import { ignore } from "../flow";
import type { Radio } from "../index";
import { coreOf } from "../radio/radio";
import { arm, type Timer } from "../timer";

const SAFE_BAUD = 4800;
const CUT_CHUNKS = 3;
const QUIET_MS = 300;
/** The time that the longest line takes at that baud, plus one poll of the UART. */
const LINE_MS = 600;

/** Whether a chunk has the size that such firmware cuts a poll down to. */
export function looksCut(chunk: string): boolean {
  return chunk.length >= 62 && chunk.length <= 64;
}

/** @internal */
export interface Throttle {
  /** How much longer than usual a node may bring nothing new. */
  slackMs: number;
  /** Lowers the module's baud, if that has proved necessary. To be called while there is no link. */
  prepareLink(): Promise<unknown>;
  /** `relink` asks for this link to be ended, and a new one made. */
  beginLink(relink: () => void): void;
  hearChunk(chunk: string): void;
  recordProgress(): void;
  /** Takes a line that must wait, and says whether it did. */
  holdsBack(line: string): boolean;
  endLink(complete: boolean): void;
}

export function createThrottle(radio: Radio): Throttle {
  let slow = false;
  let cutChunks = 0;
  let dialledAt = 0;
  let progressAt = 0;
  let request = "";
  let relink: () => void = ignore;

  const release = (): void => {
    if (request && request.length <= radio.space) radio.write(request);
    request = "";
  };
  const burst: Timer = { fire: release };

  const throttle: Throttle = {
    slackMs: 0,
    prepareLink() {
      const isDue = cutChunks >= CUT_CHUNKS;
      if (isDue) cutChunks = 0;
      return (isDue ? radio.set("baud", SAFE_BAUD) : Promise.resolve()).then(() => {
        dialledAt = getTime() * 1000;
      });
    },
    beginLink(onRelink) {
      relink = onRelink;
      // The module keeps its baud when the board restarts.
      slow = coreOf(radio).line.baud <= SAFE_BAUD;
      throttle.slackMs = 0;
      // A node that is awake starts a burst without being asked.
      if (slow) arm(burst, QUIET_MS);
    },
    hearChunk(chunk) {
      const now = getTime() * 1000;
      if (!slow) {
        // Firmware that has once handed over more does not have the fault.
        if (chunk.length > 64) cutChunks = -Infinity;
        if (looksCut(chunk) && ++cutChunks >= CUT_CHUNKS) relink();
        return;
      }
      arm(burst, QUIET_MS);
      if (!throttle.slackMs) {
        // Waiting for as long as a new link would take never costs more than twice the better of the two choices.
        throttle.slackMs = now - dialledAt + LINE_MS;
        progressAt = now;
      }
      if (now - progressAt > throttle.slackMs) relink();
    },
    recordProgress() {
      progressAt = getTime() * 1000;
    },
    holdsBack(line) {
      // A request makes the node start again, and so would keep the burst going for ever.
      if (!burst.running || !line.startsWith("GET")) return false;
      request = line;
      return true;
    },
    endLink(complete) {
      // The old function would keep that link's whole reader in memory, which is some 300 blocks.
      relink = ignore;
      arm(burst);
      release();
      if (complete && cutChunks > 0) cutChunks = 0;
    },
  };
  return throttle;
}
