// What `--sim` runs: the ready sensor node, or the user's own app, on virtual boards. No other file of the gateway knows the simulator.
import { randomInt } from "node:crypto";
import { setImmediate as nextTick, setTimeout as sleep } from "node:timers/promises";
import type { Clock } from "../../client/clock.js";
import type { Built } from "../build/index.js";
import type { Adapter, Say } from "../hardware/adapter.js";
import { DriverHost } from "../hardware/driver-host.js";
import { ModuleAdapter } from "../hardware/module-adapter.js";
import type { Wire } from "../hardware/wires.js";
import { type Board, type Module, Simulation } from "../sim/index.js";
import { setUpBench } from "../sim/run/bench.js";
import type { StandIns } from "../sim/run/stand-ins.js";
import { toAddress } from "./configuration.js";

const MINUTE_MS = 60_000;
const BACKLOG_MS = 59.5 * MINUTE_MS;
/** More than the first visit to a node takes. */
const VISIT_MS = 8000;
const STEP_MS = 20;
/** The gateway's own module. This one can read advertisements. */
const MODEL = "V609";
/** Time for an app to start and to set its module up. */
const START_MS = 10_000;

/** What a gateway is given in place of the computer's clock and a real adapter. */
export interface Site {
  clock: Clock;
  adapter: Adapter;
  /** Stops the clock. */
  close(): void;
}

/**
 * A site around a simulated module. The virtual clock begins `behindMs` in the past, runs at up to `speed` times real time until it has
 * caught up, and then keeps real time.
 */
export function siteAround(
  simulation: Simulation,
  module: Module,
  behindMs: number,
  { passkey, speed = Infinity }: { passkey?: string; speed?: number } = {},
): Site {
  const origin = Date.now() - behindMs - simulation.now;
  const terminal = simulation.addTerminal(module);
  const wire: Wire = {
    delayMs: 0,
    setUp: (format) => Object.assign(terminal.format, format),
    write: (bytes) => terminal.write(bytes),
    failure: () => undefined,
    close: async () => {},
  };
  terminal.on("data", (bytes) => {
    terminal.received = "";
    wire.onData?.(bytes);
  });

  const [began, start] = [simulation.now, performance.now()];
  let open = true;
  async function runClock(): Promise<void> {
    while (open) {
      simulation.run(STEP_MS);
      const isBehind =
        origin + simulation.now < Date.now() && simulation.now - began < speed * (performance.now() - start);
      await (isBehind ? nextTick() : sleep(STEP_MS));
    }
  }
  void runClock();
  const clock: Clock = {
    now: () => simulation.now,
    date: () => (origin + simulation.now) / 1000,
    after: (ms, run) => simulation.after(ms, run),
  };
  const reach = async () => ({ wire, close: wire.close });
  return {
    clock,
    adapter: new ModuleAdapter({ reach, passkey, clock, host: new DriverHost(simulation) }),
    close() {
      open = false;
      module.uart.detach();
    },
  };
}

function changeWeather(simulation: Simulation, boards: Board[]): void {
  const minutes = simulation.now / MINUTE_MS;
  boards.forEach((board, index) => (board.temperature = 20 + 3 * Math.sin(index + minutes / 55)));
  simulation.after(MINUTE_MS, () => changeWeather(simulation, boards));
}

/** So many Picos that have run this build for an hour. Their logs are new each time, as their readings are. */
export function simulatedSite(count: number, built: Built): { site: Site; nodes: string[] } {
  const simulation = new Simulation({ seed: randomInt(2 ** 31) });
  const boards = Array.from({ length: count }, (_, index) => {
    const board = simulation.addBoard({ profile: "pico", usb: false, traffic: false });
    board.wire(simulation.addModule({ settings: { NAME: `Node ${index + 1}` } }), { statePin: true });
    board.install(built);
    return board;
  });
  changeWeather(simulation, boards);
  simulation.run(BACKLOG_MS);
  return {
    site: siteAround(simulation, simulation.addModule({ model: MODEL }), (count + 1) * VISIT_MS),
    nodes: boards.map((board) => toAddress(board.module!.address)),
  };
}

/** One board that has just started the user's app. What it prints or throws is said. */
export function simulatedApp(
  built: Built,
  options: { standIns?: StandIns; passkey?: string; say: Say },
): { site: Site; nodes: string[] } {
  const { standIns, passkey, say } = options;
  const { simulation, board, module, phone } = setUpBench(built.setup, { standIns, seed: randomInt(2 ** 31) });
  board.on("output", (text) => say(`The board: ${text.trimEnd()}`));
  board.install(built);
  simulation.run(START_MS);
  return {
    site: siteAround(simulation, simulation.addModule({ model: MODEL }), VISIT_MS, {
      passkey: passkey ?? phone.passkey,
    }),
    nodes: [toAddress(module.address)],
  };
}
