import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { buildIdOf, locate } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { start } from "../../dist/scripts/bench/chips.js";
import { untidyLogCases } from "../../dist/scripts/bench/untidy-logs.js";
import { built } from "../support/built.js";
import { describeOnChip } from "../support/chip.js";
import { addDevice, EPOCH, fileOf, HOUR, MINUTE, phoneFor } from "./support/rig.js";

const TROUBLED = fileOf("test/sensor/fixtures/troubled-node.js");
const appOn = (board) => ({ entry: TROUBLED, board, config: { statePin: true } });

describe("what a node says of its failures (slow)", () => {
  async function startNode(profile) {
    const simulation = new Simulation();
    const script = await built(appOn(profile));
    const { board, module } = addDevice(simulation, profile, script.saved);
    const phone = await phoneFor(simulation);
    const health = () => {
      simulation.run(20_000);
      phone.visit(module);
      return phone.health;
    };
    return { simulation, script, board, health };
  }

  for (const profile of ["pico", "esp32"]) {
    it(`names its build and the cause of its last restart, on ${profile}`, async () => {
      const { simulation, script, board, health } = await startNode(profile);
      const causeAfter = (action) => {
        simulation.until(() => board.loop.running);
        action();
        return health().restartCause;
      };
      assert.equal(health().build, buildIdOf(script.map));
      assert.deepEqual(
        [
          causeAfter(() => board.install(script)),
          causeAfter(() => [board.powerOff(), board.powerOn()]),
          causeAfter(() => simulation.run(5 * MINUTE)),
          causeAfter(() => board.evaluate("E.reboot()")),
          causeAfter(() => board.restart()),
          causeAfter(() => board.evaluate("E.enableWatchdog(0.001, false)")),
        ],
        ["software", "power", "power", "software", ...(profile === "pico" ? ["pin", "watchdog"] : ["power", "crash"])],
      );
    });
  }

  it("records an uncaught error, and leaves it to the console or to the app's own listener", async () => {
    const { simulation, board, health } = await startNode("pico");
    simulation.run(10_000);
    board.run(`setTimeout(() => { throw new Error("first " + "x".repeat(100)) }, 1)`);
    const { lastError, errorMessage } = health();
    assert.deepEqual([lastError, errorMessage], ["first ".padEnd(40, "x"), "first ".padEnd(72, "x")]);
    assert.equal(board.errors.length, 1);
    board.run(
      `process.on("uncaughtException", (error) => print("mine: " + error)); setTimeout(() => { throw "second" }, 1)`,
    );
    assert.equal(health().lastError, "second");
    assert.deepEqual([board.errors.length, board.output.match(/mine.*/g)], [1, ["mine: second"]]);
  });
});

describeOnChip("a node's troubles on the real firmware (slow)", () => {
  async function startNode(board, app, clockError = 0) {
    const bench = await start(appOn(board), { ".boot0": `global.chosen = ${JSON.stringify(app)}` });
    const { simulation, module } = bench;
    bench.board.clockError = clockError;
    bench.board.restart();
    const phone = await phoneFor(simulation);
    const loggedAt = [];
    bench.board.on("output", (text) => text.includes("logged") && loggedAt.push(simulation.now / 1000));
    const visit = (afterMs) => {
      simulation.run(afterMs);
      phone.visit(module);
      return phone.health;
    };
    return { ...bench, phone, loggedAt, visit };
  }

  for (const { name, run } of untidyLogCases) {
    it(`is quick with ${name}`, async () => {
      for (const [target, seconds] of await run()) assert.ok(seconds <= target.reach, `${target.name}: ${seconds} s`);
    });
  }

  for (const [fault, message, line] of [
    ["throws", "no sensor", 'throw new Error("no sensor")'],
    ["uncaught", "Can't read property 'member' of undefined", "given.missing.member"],
  ]) {
    it(`gives the position of an error that ${fault === "throws" ? "read throws" : "nothing catches"}`, async () => {
      const { errorMessage, errorAt, build, leastFreeBlocks } = (
        await startNode("pico", { faults: ["", fault], intervalSeconds: 5 })
      ).visit(12_000);
      const { map } = await built(appOn("pico"));
      const id = buildIdOf(map);
      const [inBuild, ...position] = errorAt.split(":");
      const sourceLine = locate(map, ...position.map(Number)).split(":")[1];
      assert.deepEqual([errorMessage, inBuild, build], [message, id, id]);
      assert.ok(readFileSync(TROUBLED, "utf8").split("\n")[sourceLine - 1].includes(line), errorAt);
      assert.ok(leastFreeBlocks > 2000 && leastFreeBlocks < 4000, `${leastFreeBlocks}`);
    });
  }

  for (const [fault, cause] of [
    ["stuck", "watchdog"],
    ["reboots", "software"],
    ["leaks", "memory"],
    ["spikes", "memory"],
  ]) {
    it(`restarts when read ${fault === "stuck" ? "is stuck" : fault}, and says "${cause}"`, async () => {
      const node = await startNode("pico", { faults: ["", fault], intervalSeconds: 100 });
      node.simulation.until(() => node.loggedAt.length > 1, 5 * MINUTE);
      const { restarts, restartCause } = node.visit(2000);
      assert.deepEqual([restarts, restartCause], [2, cause]);
    });
  }

  it("restarts at most twice an hour if it keeps running out of memory", async () => {
    const { simulation, loggedAt } = await startNode("pico", { faults: ["", "leaks"], intervalSeconds: 10 });
    simulation.run(35 * MINUTE);
    assert.deepEqual(
      loggedAt.map((seconds) => Math.round(seconds / 60)),
      [0, 1, 31],
    );
  });

  it("is not reset by a sleep that ends just behind a slice", async () => {
    const node = await startNode("pico", { faults: ["probes"], intervalSeconds: 86400 });
    const { restarts, restartCause } = node.visit(20 * MINUTE);
    assert.deepEqual([restarts, restartCause], [1, "power"]);
  });

  it("takes an Original's readings on time", async () => {
    const { simulation, loggedAt } = await startNode("original", { intervalSeconds: 600 });
    simulation.run(31 * MINUTE);
    assert.deepEqual(
      loggedAt.slice(1).map((seconds) => Math.floor(seconds / 4) * 4),
      [600, 1200, 1800],
    );
  });

  for (const [board, clockError] of [
    ["pico", -0.1],
    ["original", 0.15],
  ]) {
    it(`gives true times although the clock of the ${board} is off by ${100 * clockError}%`, async () => {
      const { phone, loggedAt, visit, board: chip } = await startNode(board, { intervalSeconds: 600 }, clockError);
      visit(10_000);
      visit(3 * HOUR);
      assert.ok(Math.abs((loggedAt[5] - loggedAt[4]) * (1 + chip.clockError) - 600) < 4, "the clock is not off");
      assert.ok(phone.entries.length > 15);
      for (const { sequence, time } of phone.entries)
        assert.ok(Math.abs(time - EPOCH - loggedAt[sequence - 1]) < 5, `${sequence}: ${time - EPOCH}`);
    });
  }
});
