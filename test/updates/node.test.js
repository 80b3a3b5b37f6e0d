import assert from "node:assert/strict";
import { closeAll } from "../../dist/scripts/bench/chips.js";
import { built } from "../support/built.js";
import { appFor, KEY, rigFor, versionOf } from "./support.js";

async function fetch(rig) {
  const readings = [];
  await rig.visit((device) => device.fetchReadings((entries) => void readings.push(...entries)));
  return readings;
}

const assertWhole = (readings, first) =>
  assert.deepEqual(
    readings.map(({ sequence, values }) => [sequence, values.twice]),
    readings.map((_, index) => [first + index, 2 * (first + index)]),
  );

describe("a node with updates (slow)", () => {
  afterEach(closeAll);

  for (const board of ["original", "esp32"]) {
    it(`keeps its waiting readings through an update, a rollback and a flash on the ${board}`, async () => {
      const app = await appFor(board, "node");
      const rig = rigFor(app);
      rig.simulation.run(2_000_000);
      await rig.update(versionOf(app, 1));
      await assert.rejects(rig.update(versionOf(app, 2, { after: "throw 1" })), { code: "ROLLED_BACK" });
      assert.equal(await rig.version(), 1);
      rig.board.install(app);
      const readings = await fetch(rig);
      assert.ok(readings.length > 100);
      assertWhole(readings, 1);
    });
  }

  it("cannot have its log's pages changed while readings wait, and numbers on afterwards", async () => {
    const [on, off] = [await appFor("original", "node"), await appFor("original", "valve", false)];
    const rig = rigFor(on);
    // This takes the log round its 32 pages.
    for (let visits = 0; visits < 2; visits++) {
      rig.simulation.run(25_000_000);
      await fetch(rig);
    }
    rig.simulation.run(100_000);
    assert.throws(() => rig.board.install(off), /turn updates off .* \d+ of its readings still wait/);
    const { sequence: last } = (await fetch(rig)).at(-1);
    rig.board.install(off);
    rig.simulation.run(10_000);
    rig.board.install(on);
    rig.simulation.run(100_000);
    const readings = await fetch(rig);
    assert.ok(readings.length > 3);
    assertWhole(readings, last + 1);
  });

  it("may be the ready one", async () => {
    const app = await built({ entry: "sensor-node", board: "original", config: { updates: true }, key: KEY });
    assert.equal(await rigFor(app).update(versionOf(app, 1)), "updated");
  });
});
