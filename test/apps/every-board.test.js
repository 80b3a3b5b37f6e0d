// Every ready app on every board, saved and started as `hm10 sim` does it.
import assert from "node:assert/strict";
import { boards } from "../../dist/boards/index.js";
import { readyApps } from "../../dist/tools/build/ready/index.js";
import { phoneFor } from "../sensor/support/rig.js";
import { started } from "../support/command.js";

const NODE = "a4:d5:78:00:00:01";
const CONFIGS = { collector: { app: { nodes: [NODE] } } };

/** What shows that each app is at work. */
const CHECKS = {
  bridge({ simulation, module, phone, host }) {
    phone.connect(module);
    simulation.run(2000);
    phone.write("hello");
    simulation.until(() => host.received.includes("hello"));
  },
  beacon: ({ module }) => assert.ok(module.radio.advertisement().beacon),
  async "sensor-node"({ simulation, module }) {
    const phone = await phoneFor(simulation);
    phone.visit(module);
    assert.ok(phone.entries.length);
  },
  collector({ simulation, board }) {
    simulation.until(() => board.traffic.some(({ text }) => /^AT\+CO.A4D578000001/.test(text)));
  },
};

describe("every ready app on every board (slow)", () => {
  for (const { name } of readyApps) {
    for (const board of boards) {
      it(`${name} works on ${board.name}`, async () => {
        const bench = await started(name, board.name, CONFIGS[name]);
        await CHECKS[name](bench);
        assert.deepEqual(bench.board.errors, []);
      });
    }
  }
});
