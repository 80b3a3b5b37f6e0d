// Starting apps on the real firmware, for the benchmark and for the tests.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadProcessor } from "../../tools/sim/chip/native.js";
import { type Chip, Simulation } from "../../tools/sim/index.js";
import { type Bench, setUpBench } from "../../tools/sim/run/bench.js";
import { faultsOf } from "../../tools/sim/run/report.js";
import { UserError } from "../../tools/user-error.js";
import { type App, buildOnce } from "./builds.js";
import type { Case } from "./figure.js";

export const CHIPS = ["pico", "original"];
/** Free on both boards. An app of the benchmark watches it, to do something when asked. */
export const BUTTON = "A7";

export type ChipBench = Bench<Chip>;

export const imageOf = (board: string): string => join(process.env.ESPRUINO_IMAGES ?? "", `${board}.bin`);

/** Why real firmware cannot run here, if it cannot. */
export function whatIsMissing(): string | undefined {
  if (!process.env.ESPRUINO_IMAGES) return "ESPRUINO_IMAGES does not name a folder with pico.bin and original.bin";
  const absent = CHIPS.map(imageOf).find((file) => !existsSync(file));
  if (absent) return `there is no ${absent}`;
  try {
    loadProcessor();
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

const open: Simulation[] = [];

/** One that `closeAll` closes. */
export function newSimulation(seed?: number): Simulation {
  return open[open.push(new Simulation({ seed })) - 1];
}

export function closeAll(): void {
  for (const simulation of open.splice(0)) simulation.close();
}

/** Wires an app to a module and starts it. No time has passed yet, so its flash can still be filled. */
export async function start(app: App, files?: Record<string, string>): Promise<ChipBench> {
  const built = await buildOnce(app);
  const bench = setUpBench(built.setup, { firmware: imageOf(app.board), simulation: newSimulation() });
  bench.phone.rate = 900;
  if (files) bench.board.flash(built.saved, files);
  else bench.board.install(built);
  return bench;
}

export function checkHealth(chip: Chip): void {
  const [fault] = [...chip.errors, chip.savedError].flatMap((error) => error?.stack ?? []).concat(faultsOf(chip.usage));
  if (fault) throw new Error(fault.split("\n").slice(0, 4).join("\n"));
}

/** Runs until `condition` gives something, and fails early if the script does. */
export function waitFor<Value>(
  { simulation, board }: ChipBench,
  what: string,
  condition: () => Value,
  limitMs = 60_000,
): NonNullable<Value> {
  for (const end = simulation.now + limitMs; simulation.now < end; simulation.run(10)) {
    const value = condition();
    if (value) return value;
    if (board.errors.length || board.savedError) break;
  }
  checkHealth(board);
  throw new Error(`waited ${limitMs} ms for ${what}; the console ends ${JSON.stringify(board.output.slice(-200))}`);
}

/** Runs until the module's UART has been silent for longer than any time-out of the driver. */
export function waitForQuiet(bench: ChipBench): void {
  const { simulation, board } = bench;
  const since = simulation.now;
  waitFor(bench, "quiet", () => simulation.now - Math.max(since, board.traffic.at(-1)?.time ?? 0) > 2000, 120_000);
  checkHealth(board);
}

/** Connects the phone, and leaves the app the second that it may take to believe that. */
export function link({ simulation, module, phone }: ChipBench): void {
  if (!phone.connect(module)) throw new Error(`the phone cannot connect: ${phone.refusal}`);
  simulation.run(1200);
}

export function press({ simulation, board }: ChipBench, ms = 50): void {
  board.hold(BUTTON, true);
  simulation.run(ms);
  board.hold(BUTTON, false);
}

/** A case for each of the two boards. */
export function onBoth(name: string, run: (board: string) => ReturnType<Case["run"]>): Case[] {
  return CHIPS.map((board) => ({ name: name ? `${name}, ${board}` : board, run: () => run(board) }));
}
