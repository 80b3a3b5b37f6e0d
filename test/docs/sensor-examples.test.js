import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { readConfiguration, savedDriver, setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import standIns from "../../examples/weather/stand-ins.js";
import { fileOf, MINUTE, phoneFor } from "../sensor/support/rig.js";
import { built } from "../support/built.js";
import { checkHealth, chipRig, describeOnChip } from "../support/chip.js";

const plainNode = readFileSync(fileOf("examples/plain-node.js"), "utf8");

describe("the examples with sensors", () => {
  it("weather/ logs a DS18B20 and a BME280, here stand-ins", async () => {
    const config = readConfiguration(fileOf("examples/weather/hm10.json"));
    const app = await built({ entry: fileOf("examples/weather/app.ts"), board: config.board, config });
    const { simulation, board, module } = setUpBench(app.setup, { standIns });
    board.install(app);
    simulation.run(6 * MINUTE);
    const phone = await phoneFor(simulation);
    phone.visit(module);
    assert.deepEqual(phone.entries[0].values, { soil: 12.5, temperature: 20, humidity: 61.2, pressure: 1013.3 });
    assert.deepEqual([phone.entries[1].values.soil, board.errors], [12.6, []]);
  });

  it("plain-node.js also builds, and then needs nothing in Storage (slow)", async () => {
    const app = await built({
      entry: fileOf("examples/plain-node.js"),
      board: "pico",
      config: { statePin: true },
    });
    const { simulation, board, module } = setUpBench(app.setup);
    board.install(app);
    simulation.run(MINUTE);
    const phone = await phoneFor(simulation);
    phone.visit(module);
    assert.deepEqual([phone.entries[0].values, app.missingModules], [{ light: 0 }, []]);
  });

  it("plain-node.js runs unbuilt, and a collector in plain JavaScript reads it", () => {
    const simulation = new Simulation();
    const [node, collector] = ["HM10Node", "HM10Collector"].map((name) => {
      const board = simulation.addBoard({ profile: "pico" });
      board.wire(simulation.addModule({ model: "V609" }), { statePin: true });
      board.flashChip.modules().Storage.write(name, savedDriver(name));
      return board;
    });
    node.pin("A4").analog = 0.42;
    node.flash(`${plainNode}radio.on("disconnect", () => print("heard", radio.stats.received > 0));`);
    simulation.run(10_000);
    collector.flash(`var HM10 = require("HM10Collector");
      HM10.startCollector(HM10.connect(Serial2, { tx: A2, rx: A3, statePin: A5 }), {
        nodes: ["${node.module.address}"],
        onEntry: (entry) => print(entry.sequence, entry.values.light),
      });`);
    simulation.until(() => collector.output.includes("1 42\n"), 5 * MINUTE);
    simulation.until(() => node.output.includes("heard true"), MINUTE);
    assert.deepEqual([...node.errors, ...collector.errors], []);
  });
});

describeOnChip("plain-node.js on a Pico's firmware (slow)", () => {
  it("fits, logs and is read", async () => {
    const { sim, chip, module } = chipRig({
      script: plainNode,
      files: { HM10Node: savedDriver("HM10Node") },
      statePin: true,
    });
    sim.run(70_000);
    const phone = await phoneFor(sim);
    phone.visit(module);
    assert.deepEqual(Object.keys(phone.entries[1].values), ["light"]);
    checkHealth(chip);
  });
});
