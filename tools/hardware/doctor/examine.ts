import { importLibrary } from "../../build/config/settings.js";
import { fromBytes } from "../../build/config/source.js";
import { type Board, Simulation } from "../../sim/index.js";
import { UserError } from "../../user-error.js";
import { addDriverBoard, joinWire } from "../driver-host.js";
import type { Wire } from "../wires.js";

export interface Findings {
  firmware: string;
  baud: number;
  /** In the driver's names and units; `null` for a value that is empty. */
  settings: Record<string, unknown>;
  /** The error's code, for each setting that could not be read. */
  unread: Record<string, string>;
}

interface Outcome {
  value?: unknown;
  code?: string;
  message?: string;
}

const LONGEST_CALL_MS = 300_000;
const NOT_SETTINGS = ["version", "help"];

export function examineSimulated(model?: string): Promise<Findings> {
  const simulation = new Simulation();
  const board = addDriverBoard(simulation);
  board.wire(simulation.addModule({ model }));
  return examine(simulation, board, { pollMs: 0 });
}

export async function examineOver(wire: Wire, baud?: number): Promise<Findings> {
  const simulation = new Simulation({ realTime: true });
  const board = addDriverBoard(simulation);
  joinWire(board, wire);
  try {
    return await examine(simulation, board, { pollMs: wire.delayMs, baud }, wire.failure);
  } finally {
    wire.onData = undefined;
    simulation.close();
  }
}

async function examine(
  simulation: Simulation,
  board: Board,
  options: object,
  failure?: Wire["failure"],
): Promise<Findings> {
  const call = async (code: string): Promise<Outcome> => {
    board.run(`outcome=undefined;${code}.then(v=>{outcome={value:v}},e=>{outcome={code:e.code,message:e.message}})`);
    await simulation.waitFor(() => board.global.outcome ?? failure?.(), LONGEST_CALL_MS);
    if (failure?.()) throw new UserError(`the port was lost: ${failure()}`);
    return board.evaluate("outcome") as Outcome;
  };

  const start = await call(
    `radio=require("HM10").connect(Serial1,${JSON.stringify({ ...options, passive: true })});radio.ready`,
  );
  if (start.message) throw Object.assign(new UserError(start.message), { code: start.code });

  const findings = { ...(start.value as Pick<Findings, "firmware" | "baud">), settings: {}, unread: {} } as Findings;
  const { SETTINGS } = await importLibrary<{ SETTINGS: object }>("at/settings.js");
  for (const name of Object.keys(SETTINGS).filter((name) => !NOT_SETTINGS.includes(name))) {
    const { value, code, message } = await call(`radio.get("${name}")`);
    if (code === "CONNECTED")
      throw Object.assign(new UserError("a peer has connected; keep phones away and try again"), { code });
    if (code === "NO_MODULE") throw Object.assign(new UserError(message), { code });
    if (message) findings.unread[name] = code ?? message;
    else findings.settings[name] = typeof value === "string" ? fromBytes(value) : (value ?? null);
  }
  return findings;
}
