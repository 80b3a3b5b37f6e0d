// What `hm10 sim --web` runs: an app that has been running for some hours, and the page to use it.
import type { Built } from "../../build/index.js";
import { type BenchOptions, setUpBench } from "./bench.js";
import type { Board, Simulation } from "../index.js";
import { UserError } from "../../user-error.js";
import { servePage } from "./page-server.js";

const MINUTE_MS = 60_000;
/** Ends half-way between two readings, so that the first live one is not long in coming. */
const BACKLOG_MS = 240.5 * MINUTE_MS;
const STEP_MS = 10;
/** A phone's pace, which a module at 9600 baud keeps up with. */
const PHONE_RATE = 900;

/** Gives the default app something to measure. */
function changeWeather(simulation: Simulation, board: Board): void {
  const minutes = simulation.now / MINUTE_MS;
  board.temperature = 20 + 3 * Math.sin(minutes / 55) + 0.5 * Math.sin(minutes / 7);
  board.module!.battery = Math.max(1, Math.round(96 - minutes / 90));
  simulation.after(MINUTE_MS, () => changeWeather(simulation, board));
}

/** Serves until the process is ended. The clock is virtual, so that it can run ahead, and then keeps real time. */
export async function runDemo(built: Built, options: BenchOptions, port: number): Promise<void> {
  const { simulation, board, module, phone } = setUpBench(built.setup, options);
  phone.rate = PHONE_RATE;
  board.install(built);
  changeWeather(simulation, board);
  simulation.run(BACKLOG_MS);
  if (board.faults.length) throw new UserError(board.faults.join("\n"));
  if (board.errors.length)
    throw new UserError(`the app threw an error that nothing caught: ${board.errors[0].message}`);

  const { url } = await servePage(phone, module, port);
  console.log(`The app has run for four hours. Open ${url} and press Connect; Ctrl-C stops.`);
  const lead = simulation.now - performance.now();
  setInterval(() => simulation.run(Math.max(0, lead + performance.now() - simulation.now)), STEP_MS);
}
