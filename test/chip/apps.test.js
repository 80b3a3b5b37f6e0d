import assert from "node:assert/strict";
import { JOBS, runJob, sequences } from "../../dist/scripts/bench/apps.js";
import { start, waitFor } from "../../dist/scripts/bench/chips.js";
import { visit } from "../../dist/scripts/bench/nodes.js";
import { TARGETS } from "../../dist/scripts/bench/targets.js";
import { fileOf } from "../sensor/support/rig.js";
import { checkHealth, CHIPS, describeOnChip } from "../support/chip.js";

const SCRIPTED = fileOf("test/sensor/fixtures/scripted-node.js");

for (const board of CHIPS) {
  // The Original has the least stack and memory, so it is the one for the quick run.
  describeOnChip(`on the ${board}'s real firmware${board === "original" ? "" : " (slow)"}`, () => {
    for (const name of Object.keys(JOBS)) {
      it(`${name} does its job, with room to spare${name === "hello" ? "" : " (slow)"}`, async () => {
        const { stackBytes, peakBlocks, blockLimit } = (await runJob(name, board)).board.usage;
        assert.ok(stackBytes <= (TARGETS.stack.missed ?? TARGETS.stack.reach), `${stackBytes} bytes of stack`);
        assert.ok(peakBlocks > 0 && peakBlocks < blockLimit, `${peakBlocks} blocks`);
      });
    }

    it("a node that loses its module finds it again, within the board's blocks (slow)", async () => {
      const { peakBlocks, blockLimit } = (await runJob("sensor-node", board, "work")).board.usage;
      assert.ok(peakBlocks > 0 && peakBlocks < blockLimit, `${peakBlocks} blocks`);
    });

    it("a node's watchdog lets it sleep, and restarts it when its script is stuck (slow)", async () => {
      const config = { statePin: true, app: { intervalSeconds: 100, faults: [null, null, "stuck"] } };
      const bench = await start({ entry: SCRIPTED, board, config });
      const { simulation, board: chip } = bench;
      const logged = () => chip.output.match(/logged/g)?.length;
      simulation.run(190_000);
      assert.equal(logged(), 2);
      simulation.run(30_000);
      assert.equal(logged(), 2);
      waitFor(bench, "the reading of a new start", () => logged() === 3, 40_000);
    });

    it("a node delivers its backlog after a power cut, and once only", async () => {
      const bench = await start({ entry: "sensor-node", board, config: { app: { intervalSeconds: 10 } } });
      const { simulation, board: chip, module, phone } = bench;
      const cutPower = () => {
        for (const device of [chip, module]) device.powerOff();
        simulation.run(5000);
        for (const device of [chip, module]) device.powerOn();
        waitFor(bench, "the module's sleep", () => module.asleep);
      };
      const fetch = () => {
        const fetched = visit(simulation, phone, module);
        waitFor(bench, "the whole backlog", () => fetched.done);
        phone.disconnect();
        simulation.run(2000);
        return fetched.readings;
      };

      // Readings at 0, 10, 20 and 30 s, and one more when the power is back.
      simulation.run(36_000);
      assert.ok(chip.usage.deepSleepMs > 10_000, "the node has not slept");
      cutPower();
      const readings = fetch();
      assert.ok(readings.length >= 5, `${readings.length} readings`);
      const numbers = readings.map(({ sequence }) => sequence);
      assert.deepEqual(numbers, sequences(readings.length));
      assert.equal(readings[0].values.battery, 100);
      for (const { values } of readings) assert.equal(Math.round(values.temperature), 25);

      cutPower();
      simulation.run(12_000);
      assert.equal(fetch()[0].sequence, readings.length + 1);
      checkHealth(chip);
    });
  });
}
