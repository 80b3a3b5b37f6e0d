// The memory of the ready apps as they are built for an ESP32. No ESP32 is emulated, so they run on the Pico's firmware,
// with stand-ins for what only an ESP32 has. The blocks that those take before the app starts are not counted.
import assert from "node:assert/strict";
import { findBoard } from "../../boards/index.js";
import type { Built, Configuration } from "../../tools/build/index.js";
import { Global } from "../../tools/build/config/source.js";
import { pretokenise } from "../../tools/build/saved.js";
import { setUpBench } from "../../tools/sim/run/bench.js";
import { JOBS } from "./apps.js";
import { buildOnce } from "./builds.js";
import { checkHealth, type ChipBench, imageOf, newSimulation, waitFor, waitForQuiet } from "./chips.js";
import type { Case } from "./figure.js";
import { NODE_ADDRESS, visit } from "./nodes.js";
import { TARGETS } from "./targets.js";

/** The Pico's pin for each of the ESP32's. The state pin keeps its number, from which a node tells that it can wake. */
const PINS: Record<string, string> = { D17: "A2", D16: "A3", D4: "A4", D18: "A6" };
const WIRING = { statePin: true, resetPin: true, settings: { name: "Greenhouse", txPower: -6 } };
const WOKEN_BY_TIMER = 4;
const LOST_MS = 40_000;
const FLASH_START = 0x08000000;
const LOG = { onEsp32: 0x310000, onPico: 0x08060000, bytes: 64 * 1024 };
const LOGGED_MS = 30 * 60_000;

/** Runs before the app: the pins, the console's speed, and a UART that is polled. With `cuts`, a poll keeps what 2v26 to 2v29 keep of it. */
const prelude = (cuts: boolean): string => `
  var ${Object.entries(PINS).map((pair) => pair.join("="))};
  E.setFlags({ onErrorSave: 1 });
  setTime(ESP32.seconds());
  Serial1.setup(115200);
  Serial1.setConsole(true);
  Serial2.on = (event, listener) => { if (event == "data") Serial2.polled = listener; };
  setInterval(() => {
    var bytes = Serial2.read();
    if (bytes && Serial2.polled) Serial2.polled(${cuts} && bytes.length > 64 ? bytes.substr(0, 62) : bytes);
  }, 100);`;

/** The pages of a node's log after it has run for a while on a virtual ESP32. */
function logOf(built: Built): Uint8Array {
  const { simulation, board } = setUpBench(built.setup);
  board.install(built);
  simulation.run(LOGGED_MS);
  return board.flashChip.modules().Flash.read(LOG.bytes, LOG.onEsp32)!;
}

/** A node finds its pin's number and its log where the Pico has them. That log's pages are blank, and need no erasing. */
function forPico(script: string): string {
  return (
    script
      .replaceAll('"D"', '"A"')
      .replaceAll(`${LOG.onEsp32}`, `${LOG.onPico}`)
      // The Pico has nothing at the address of the ESP32's reset register.
      .replace(/peek32\(\w+\)/, "1")
      .replaceAll(".erasePage(", ".getPage(")
  );
}

function provideEsp32({ simulation, board }: ChipBench): void {
  let cause = 0;
  const nothing = () => {};
  function deepSleep(microseconds: number): void {
    cause = WOKEN_BY_TIMER;
    simulation.after(0, () => board.powerOff());
    simulation.after(microseconds / 1000, () => board.powerOn());
  }
  const seconds = () => (LOGGED_MS + simulation.now) / 1000;
  board.provide({
    ESP32: { deepSleep, seconds, getWakeupCause: () => cause, getState: () => ({ BLE: true, Wifi: true }) },
    NRF: { wake: nothing, sleep: nothing },
  });
  board.provideModules({ Wifi: { stopAP: nothing, disconnect: nothing } });
}

/** Starts an app, and gives the bench and the blocks that are not the app's. */
async function startAsEsp32(entry: string, config: Configuration, cuts: boolean): Promise<[ChipBench, number]> {
  const built = await buildOnce({ entry, board: "esp32", config });
  const options = { ...built.setup.options };
  for (const [key, pin] of Object.entries(options))
    if (pin instanceof Global) options[key] = new Global(PINS[pin.name]);
  const setup = { ...built.setup, board: findBoard("pico"), options };
  const [bench, empty] = [forPico(built.script), ""].map((script) => {
    const started = setUpBench(setup, { firmware: imageOf("pico"), simulation: newSimulation() });
    provideEsp32(started);
    started.phone.rate = 900;
    started.board.flash(pretokenise(script).saved, { ".boot3": prelude(cuts) });
    return started;
  });
  if (entry === "sensor-node") bench.board.flashMemory.set(logOf(built), LOG.onPico - FLASH_START);
  const bare = empty.simulation.addChip({ firmware: imageOf("pico") });
  bare.flash("");
  empty.simulation.run(2000);
  return [bench, empty.board.usage.blocks - bare.usage.blocks];
}

function readNode(bench: ChipBench): void {
  const { simulation, board, module, phone } = bench;
  for (const isAwake of [false, true, false]) waitFor(bench, "a nap", () => board.powered === isAwake, 120_000);
  const reader = visit(simulation, phone, module);
  waitFor(bench, "the backlog", () => reader.done, 120_000);
  assert.ok(reader.readings.length > 80);
  phone.disconnect();
  waitFor(bench, "the next nap", () => !board.powered);
}

function passBytes(bench: ChipBench): void {
  bench.host!.format.baud = 115200;
  waitForQuiet(bench);
  JOBS.bridge.work(bench);
}

const APPS: Record<string, { app?: Configuration["app"]; work(bench: ChipBench): void }> = {
  bridge: { work: passBytes },
  beacon: { app: JOBS.beacon.app("esp32").config!.app, work: JOBS.beacon.work },
  "sensor-node": { app: { intervalSeconds: 20, passkey: "482913" }, work: readNode },
  collector: { app: { nodes: [NODE_ADDRESS], pauseSeconds: 10 }, work: JOBS.collector.work },
};

function caseOf(entry: string, trouble?: "lost at start" | "with cut polls"): Case {
  return {
    name: trouble ? `${entry} ${trouble}` : entry,
    async run() {
      const { app, work } = APPS[entry];
      const [bench, others] = await startAsEsp32(entry, { ...WIRING, app }, trouble === "with cut polls");
      if (entry === "collector") await JOBS.collector.prepare!(bench);
      if (trouble === "lost at start") {
        bench.module.powerOff();
        bench.simulation.run(LOST_MS);
        bench.module.powerOn();
      }
      work(bench);
      checkHealth(bench.board);
      return [[TARGETS.esp32Blocks, bench.board.usage.peakBlocks - others]];
    },
  };
}

export const esp32Cases: Case[] = [
  ...Object.keys(APPS).map((entry) => caseOf(entry)),
  caseOf("collector", "with cut polls"),
  caseOf("collector", "lost at start"),
];
