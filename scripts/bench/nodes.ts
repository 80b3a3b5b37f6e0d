// A sensor node's log and its reader, written from the manual so that they hold the node to it.
import CRC32 from "crc-32";
import type { Board, Chip, Module, Peer, Simulation } from "../../tools/sim/index.js";
import { buildOnce } from "./builds.js";

export const LOG = "5eed01";
const FIRST_RECORD = 36;
export const FLASH_START = 0x08000000;
const FIRST_SECOND = 1_800_000_000;
const PAGES: Record<string, { address: number; bytes: number; count: number }> = {
  pico: { address: 0x08060000, bytes: 128 * 1024, count: 1 },
  original: { address: 0x08040000, bytes: 2048, count: 64 },
};

function record(sequence: number, stamp: number, contents: unknown): Buffer {
  const json = JSON.stringify(contents);
  const bytes = Buffer.alloc(12 + Math.ceil(json.length / 4) * 4, " ");
  bytes.writeUInt32LE(sequence, 4);
  bytes.writeUInt32LE(stamp, 8);
  bytes.write(json, 12);
  bytes.writeInt32LE((CRC32.buf(bytes.subarray(4)) & ~0xff) | (bytes.length / 4));
  return bytes;
}

/** The pages of a log of format 1, by address. On the Original, a log of more than 3,904 readings has gone round. */
function pagesOf(board: string, readings: number, failures: number): Map<number, Buffer> {
  const { address, bytes, count } = PAGES[board];
  const pages = new Map<number, Buffer>();
  let [page, generation, at] = [Buffer.alloc(0), -1, 0];
  const checkpoint = (newest: number, ...kept: object[]) =>
    record(newest, Math.max(generation, 0), [1, LOG, 0, 0, 1, 0, ...kept]);

  function add(newest: number, make: () => Buffer): void {
    if (at + make().length > page.length) {
      if (++generation && count === 1) throw new Error(`so many records do not fit the ${board}'s first page`);
      if (generation) page.writeUInt32LE(0, FIRST_RECORD - 4);
      pages.set(address + (generation % count) * bytes, (page = Buffer.alloc(bytes, 0xff)));
      at = FIRST_RECORD + checkpoint(newest).copy(page, FIRST_RECORD);
    }
    at += make().copy(page, at);
  }

  for (let failed = 1; failed <= failures; failed++)
    add(0, () => checkpoint(0, { starts: 1, runs: [], failed, error: "no sensor answers" }));
  for (let sequence = 1; sequence <= readings; sequence++)
    add(sequence - 1, () => record(sequence, FIRST_SECOND + 60 * sequence, { temperature: 21.5 }));
  return pages;
}

/**
 * Gives a board, before it starts, a log of so many readings that nobody has fetched.
 * @param failures So many readings failed before them, and each left a checkpoint.
 */
export function fillLog(board: Board | Chip, readings: number, failures = 0): void {
  for (const [address, page] of pagesOf(board.profile.name, readings, failures)) {
    if ("flashMemory" in board) page.copy(board.flashMemory, address - FLASH_START);
    else board.flashChip.modules().Flash.write(page.toString("latin1"), address);
  }
}

export const NODE_ADDRESS = "A4D578010203";

/** A node on a virtual board, with a backlog, for a collector to visit. */
export async function addNode(simulation: Simulation, readings: number): Promise<Module> {
  const built = await buildOnce({
    entry: "sensor-node",
    board: "pico",
    config: { app: { intervalSeconds: 86400 } },
  });
  const module = simulation.addModule({ address: NODE_ADDRESS });
  const board = simulation.addBoard({ profile: "pico", usb: false, traffic: false });
  board.wire(module, { statePin: true });
  fillLog(board, readings);
  board.install(built);
  return module;
}

export const lineOf = (text: string): string => `${text}*${(CRC32.bstr(text) >>> 8).toString(16).padStart(6, "0")}\n`;

export interface Visit {
  readings: { sequence: number; values: Record<string, number>; ms: number }[];
  /** The node has confirmed that it holds nothing more. */
  done: boolean;
}

/** Connects, and fetches and acknowledges readings as the simulation runs, until the link ends. */
export function visit(simulation: Simulation, phone: Peer, module: Module): Visit {
  const result: Visit = { readings: [], done: false };
  let [log, kept, newest, rest, progressMs] = ["-", 0, 0, "", simulation.now];
  const get = () => phone.write(lineOf(`GET ${log} ${kept} 0`));

  function hear(line: string): void {
    const text = line.slice(0, -"*000000".length);
    const fields = text.split(" ");
    if (lineOf(text) !== `${line}\n`) return;
    if (fields[0] === "LOG") {
      [log, kept, newest] = [fields[2], Math.max(kept, Number(fields[3])), Number(fields[4])];
      result.done = Number(fields[3]) === newest;
    } else if (Number(fields[0]) === kept + 1) {
      progressMs = simulation.now;
      result.readings.push({ sequence: ++kept, values: JSON.parse(fields.slice(2).join(" ")), ms: progressMs });
      if (kept >= newest) get();
      else if (kept % 8 === 0) phone.write(lineOf(`ACK ${log} ${kept}`));
    }
  }

  function onData(packet: string): void {
    const lines = (rest + packet).split("\n");
    rest = lines.pop()!;
    lines.forEach(hear);
  }

  function poll(): void {
    if (!result.done && simulation.now - progressMs >= 3000) get();
    polling = simulation.after(3000, poll);
  }

  if (!phone.connect(module)) throw new Error(`the phone cannot connect: ${phone.refusal}`);
  let polling = simulation.after(3000, poll);
  simulation.after(300, get);
  phone.on("data", onData).once("disconnect", () => {
    phone.off("data", onData);
    polling.cancel();
  });
  return result;
}
