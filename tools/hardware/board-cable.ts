import { setTimeout as sleep } from "node:timers/promises";
import type { BoardProfile } from "../../boards/index.js";
import { type Cable, openCable } from "./cable.js";
import { findPort, SeveralPorts } from "./ports.js";

const RETRY_MS = 50;

/** Opens a board's console at a port, or else at the only USB one. A port that sleeps with its chip is waited for. */
export async function openBoardCable(
  given: string | undefined,
  board: BoardProfile,
  waitMs: number,
  say: (line: string) => void,
): Promise<Cable & { path: string }> {
  const end = performance.now() + waitMs;
  let path = given;
  const open = async () => openCable((path ??= await findPort()), { baud: board.consoleBaud });
  if (!board.portSleeps) return Object.assign(await open(), { path: path! });

  const listeners: ((bytes: string) => void)[] = [];
  let closed = false;
  let told = false;
  async function openWhenThere(): Promise<Cable> {
    for (; ; await sleep(RETRY_MS)) {
      try {
        const opened = await open();
        opened.onData((bytes) => listeners.forEach((listener) => listener(bytes)));
        return opened;
      } catch (error) {
        if (closed || performance.now() > end || error instanceof SeveralPorts) throw error;
        if (!told)
          say(`Waiting for the port, which the ${board.title} has only while awake. Its reset button wakes it.`);
        told = true;
      }
    }
  }

  let cable = await openWhenThere();
  const following = (async () => {
    for (; !closed && performance.now() < end; await sleep(RETRY_MS)) {
      if (!cable.failure) continue;
      await cable.close();
      cable = await openWhenThere().catch(() => cable);
    }
  })();
  return {
    path: path!,
    write: (bytes) => cable.write(bytes),
    onData: (listener) => void listeners.push(listener),
    get failure() {
      return performance.now() > end ? cable.failure : undefined;
    },
    async close() {
      closed = true;
      await following;
      await cable.close();
    },
  };
}
