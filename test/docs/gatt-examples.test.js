// The examples of docs/gatt.md and docs/advertising.md, on the virtual board and on real firmware.
import assert from "node:assert/strict";
import { join } from "node:path";
import { setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { newSimulation } from "../../dist/scripts/bench/chips.js";
import { TARGETS } from "../../dist/scripts/bench/targets.js";
import { packageRoot } from "../../dist/tools/paths.js";
import { built } from "../support/built.js";
import { checkHealth, CHIPS, describeOnChip, imageOf } from "../support/chip.js";

const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const printed = (board) => board.output.split(/\r?\n/).filter((line) => / mV$|^a4:.*\}$|range$/.test(line));

const EXAMPLES = {
  "thermometer.ts"({ simulation, board }) {
    simulation.until(() => printed(board).length);
    const thermometer = simulation.addGattDevice({
      name: "LYWSD03MMC",
      services: [{ uuid: 0x181a, characteristics: [{ uuid: 0x2a6e, handle: 0x37, properties: ["notify"] }] }],
    });
    const readings = thermometer.characteristic(0x2a6e);
    // The second holds a line end and "OK"; the last comes in a new link.
    for (const values of [["2909 37 b80b", "0d0a 4f 4b0b"], ["f3fd 00 0a0b"]]) {
      simulation.until(() => readings.subscribed);
      for (const value of values) readings.notify(bytes(value));
      simulation.run(1000);
      thermometer.vanish();
    }
    assert.deepEqual(printed(board), [
      "no thermometer in range",
      ...["23.45 C, 55 %, 3000 mV", "25.73 C, 79 %, 2891 mV", "-5.25 C, 0 %, 2826 mV"],
    ]);
  },

  "advertised-values.ts"({ simulation, board }) {
    const advertisers = [
      "020106 0e16d2fc 40 000a 0164 02f3fd 03bf13",
      "10161a18 a4c138000001 00ea 37 5a 0bb8 0d",
      // Encrypted; cut short; and another kind of device.
      "020106 0716d2fc 41 02ca09",
      "0816d2fc 40 0161 02ca",
      "0509 4c616d70 00",
    ].map((data, index) => simulation.addAdvertiser({ address: `a4c13800000${index}`, data: bytes(data) }));
    for (let index = 0; index < 25; index++) simulation.addAdvertiser({ data: "\x1e\xff".padEnd(31, "\r\n") });
    simulation.until(() => printed(board).length === 3);
    advertisers[0].advertise(bytes("0716d2fc 40 02ca09"));
    simulation.until(() => printed(board).length > 3);
    assert.deepEqual(printed(board).slice(0, 4), [
      'a4:c1:38:00:00:00 {"packet":10,"battery":100,"temperature":-5.25,"humidity":50.55}',
      'a4:c1:38:00:00:01 {"temperature":23.4,"humidity":55,"battery":90}',
      'a4:c1:38:00:00:03 {"battery":97}',
      'a4:c1:38:00:00:00 {"temperature":25.06}',
    ]);
  },
};

async function run(name, board, simulation, firmware) {
  const app = await built({ entry: join(packageRoot, "examples", name), board });
  const bench = setUpBench(app.setup, { model: "V709", simulation, firmware });
  bench.board.install(app);
  EXAMPLES[name](bench);
  return bench.board;
}

describe("the examples for other makers' devices", () => {
  for (const name of Object.keys(EXAMPLES)) {
    it(`${name} prints its readings`, async () => {
      assert.deepEqual((await run(name, "original", new Simulation())).errors, []);
    });
  }
});

describe("the example of values in the advertisement", () => {
  it("shows the board's temperature, and again after the module has lost power (slow)", async () => {
    const app = await built({ entry: join(packageRoot, "examples", "advertise.ts"), board: "original" });
    const { simulation, board, module } = setUpBench(app.setup, { model: "V609" });
    board.install(app);
    const expected = [0, 0xb0, 0, Math.round(board.evaluate("E.getTemperature()")), 0, 100];
    for (let cut = 0; cut < 2; cut++) {
      simulation.run(70_000);
      assert.deepEqual([[...module.serviceData], module.asleep, board.errors], [expected, true, []]);
      module.powerOff();
      module.powerOn();
    }
  });
});

describeOnChip("the examples for other makers' devices, on real firmware (slow)", () => {
  for (const name of Object.keys(EXAMPLES)) {
    for (const board of CHIPS) {
      it(`${name} prints its readings on the ${board}, with room to spare`, async () => {
        const chip = await run(name, board, newSimulation(), imageOf(board));
        checkHealth(chip);
        const { stackBytes, peakBlocks } = chip.usage;
        assert.ok(stackBytes <= TARGETS.stack.reach, `${stackBytes} bytes of stack`);
        assert.ok(peakBlocks <= TARGETS.appBlocks.reach, `${peakBlocks} blocks`);
      });
    }
  }
});
