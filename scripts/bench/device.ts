// A device that takes signed calls.
import { join } from "node:path";
import type { DeviceClient } from "../../client/device.js";
import { crc32 } from "../../client/session.js";
import { makeLine } from "../../src/protocol/lines.js";
import { packageRoot } from "../../tools/paths.js";
import { connectPhone } from "../../tools/sim/index.js";
import { type App, buildOnce } from "./builds.js";
import { checkHealth, type ChipBench, onBoth, start, waitForQuiet } from "./chips.js";
import { type Case, type Measured, rounded } from "./figure.js";
import { TARGETS } from "./targets.js";

const KEY = "000102030405060708090a0b0c0d0e0f";
const CALLS = 1000;
const TIMED_CALLS = 100;

const lock = (board: string): App => ({
  entry: join(packageRoot, "examples", "lock.ts"),
  board,
  config: { statePin: true },
  key: KEY,
});

/** Its command gives how often it has run. */
const counter = (board: string): App => ({
  entry: `import { connect } from "espruino-hm10";
    import { key, options, port } from "espruino-hm10/board";
    import { startDevice } from "espruino-hm10/device";
    let runs = 0;
    startDevice(connect(port, options), { key, commands: { count: () => ++runs } });`,
  board,
  config: { statePin: true },
  key: KEY,
});

async function startAndConnect(app: App): Promise<[ChipBench, DeviceClient]> {
  const bench = await start(app);
  waitForQuiet(bench);
  return [bench, await connectPhone(bench, { key: KEY })];
}

/** The first byte leaves the phone as the call is made. The pauses differ, so that the calls meet every phase of the chip's timers. */
async function timeCalls(board: string): Promise<Measured[]> {
  const [{ simulation }, device] = await startAndConnect(lock(board));
  const times: number[] = [];
  while (times.length < TIMED_CALLS) {
    simulation.run(310 + 1.37 * times.length);
    const began = simulation.now;
    await device.press("unlock");
    times.push(simulation.now - began);
  }
  times.sort((one, other) => one - other);
  return [
    [TARGETS.usualCall, rounded(times[TIMED_CALLS * 0.9 - 1])],
    [TARGETS.slowestCall, rounded(times[TIMED_CALLS - 1])],
  ];
}

async function countRuns(): Promise<Measured[]> {
  const [bench, device] = await startAndConnect(counter("original"));
  bench.module.faults.loss = 0.05;
  let wrong = 0;
  for (let call = 1, runs = 0; call <= CALLS; call++) {
    const before = runs;
    runs = (await device.call("count")) as number;
    if (runs !== before + 1) wrong++;
  }
  checkHealth(bench.board);
  return [[TARGETS.miscalled, wrong]];
}

/** A stranger sends greetings, calls and lines with no end, as fast as the module takes them. */
function flood({ simulation, phone, module }: ChipBench, seconds: number): void {
  phone.connect(module);
  for (let second = 0; second < seconds; second++) {
    for (let line = 0; line < 3; line++) {
      phone.write(makeLine(crc32, ["HELLO", `${simulation.now}${line}`.padEnd(100, "x")]));
      phone.write(makeLine(crc32, ["CALL", 1, "unlock", " ".repeat(200), 1, "A".repeat(16)]));
    }
    if (second % 3 === 2) phone.write("x".repeat(600));
    simulation.until(() => !phone.pending);
    if (!phone.connected) break;
  }
  phone.disconnect();
  simulation.run(8000);
}

/** Every request, good and bad, then a factory reset of the module, and then a start with the module lost. */
async function measureLock(): Promise<Measured[]> {
  const [{ simulation, board, module }, device] = await startAndConnect(lock("original"));
  await device.list();
  await device.health();
  await device.press("unlock");
  for (const seconds of [5, 6, 99]) await device.set("openSeconds", seconds).catch(() => {});
  for (const level of [true, false, true]) {
    board.hold("B3", level);
    simulation.run(100);
  }
  await device.close();
  module.renew();
  simulation.run(20_000);
  module.powerOff();
  board.restart();
  simulation.run(30_000);
  checkHealth(board);
  return [
    [TARGETS.lockBytes, (await buildOnce(lock("original"))).bytes],
    [TARGETS.lockBlocks, board.usage.peakBlocks],
    [TARGETS.lockStack, board.usage.stackBytes],
  ];
}

/** The owner sends the largest arguments that there can be, and a stranger floods the lock four times. */
async function floodLock(): Promise<Measured[]> {
  const [bench, device] = await startAndConnect(lock("original"));
  const { board } = bench;
  const deepest = JSON.parse(`${"[".repeat(16)}"${"x".repeat(166)}"${"]".repeat(16)}`);
  for (const value of [deepest, " ".repeat(198), Array(99).fill(0)])
    await device.set("openSeconds", value).catch(() => {});
  await device.close();
  // The first of each kind leaves a few blocks behind, such as the count of strangers.
  flood(bench, 3);
  flood(bench, 9);
  const blocks = board.usage.blocks;
  flood(bench, 9);
  flood(bench, 3);
  checkHealth(board);
  return [
    [TARGETS.floodBlocks, board.usage.peakBlocks],
    [TARGETS.floodGain, board.usage.blocks - blocks],
    [TARGETS.lockStack, board.usage.stackBytes],
  ];
}

export const deviceCases: Case[] = [
  ...onBoth("a call", timeCalls),
  { name: "the lock", run: measureLock },
  { name: "a flood", run: floodLock },
  { name: "lost packets", run: countRuns },
];
