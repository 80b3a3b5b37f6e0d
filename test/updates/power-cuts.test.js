import assert from "node:assert/strict";
import { closeAll } from "../../dist/scripts/bench/chips.js";
import { appFor, rigFor, versionOf } from "./support.js";

const isPiece = ({ title, length }) => title.startsWith("write") && (length === 180 || length === 144);

/** Gives each write and erase that `work` makes, with the flash as it was before. */
async function record({ flashChip }, work) {
  const { cells } = flashChip;
  const operations = [];
  for (const name of ["write", "erasePage"]) {
    cells[name] = (address, bytes) => {
      const run = () => Object.getPrototypeOf(cells)[name].call(cells, address, bytes);
      const length = bytes?.length ?? cells.pageOf(address).length;
      operations.push({ title: `${name} at 0x${address.toString(16)}`, before: flashChip.snapshot(), length, run });
      run();
    };
  }
  await work().finally(() => ["write", "erasePage"].forEach((name) => delete cells[name]));
  return operations;
}

/** After how many bytes to cut, and whether torn. A header or a mark is cut at each of its bytes. */
function cutsOf(operation, index) {
  const { length } = operation;
  if (isPiece(operation)) return [[(index * 37) % length, index % 2 === 0]];
  const points = length <= 20 ? [...Array(length).keys()] : [3, length >> 1, length - 1];
  return points.flatMap((point) => (length === 4 || length > 20 ? [false, true] : [true]).map((torn) => [point, torn]));
}

function restartAfterCut({ board, simulation }, { before, run }, bytes, torn) {
  let seed = bytes + 1;
  board.flashChip.restore(before);
  board.flashChip.cutPowerAfter(bytes, torn ? () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff : undefined);
  assert.throws(run, /the power has failed/);
  simulation.run(1000);
  board.powerOn();
}

describe("a power cut at every write and erase of an update (slow)", function () {
  this.timeout(900_000);
  afterEach(closeAll);

  // The fourth update of a Pico finds its slots full, and so moves the program out of them and back.
  for (const [board, earlier] of [
    ["pico", 3],
    ["original", 1],
    ["esp32", 1],
  ]) {
    it(`leaves the ${board} with the old program or the new one, and able to finish`, async () => {
      const app = await appFor(board);
      const rig = rigFor(app);
      for (let version = 1; version <= earlier; version++) await rig.update(versionOf(app, version));
      await rig.visit((device) => device.set("target", 7));
      const image = versionOf(app, earlier + 1);
      const operations = await record(rig.board, () => rig.update(image));
      assert.ok(operations.length > app.bytes / 180);

      const versions = new Set();
      let cuts = 0;
      for (const [index, operation] of operations.entries()) {
        for (const [bytes, torn] of cutsOf(operation, index)) {
          const what = `${operation.title}, cut after ${bytes} bytes${torn ? ", torn" : ""}`;
          restartAfterCut(rig, operation, bytes, torn);
          const [version, target] = await rig
            .visit(async (device) => [await device.call("version"), await device.get("target")])
            .catch((error) => assert.fail(`${what}: ${rig.board.errors[0]?.stack ?? error}`));
          assert.ok([earlier, earlier + 1].includes(version), what);
          assert.equal(target, 7, what);
          versions.add(version);
          // To finish takes a hundred times as long as to start.
          if (cuts++ % 23) continue;
          await rig.update(image);
          rig.board.restart();
          assert.equal(await rig.version(), earlier + 1, what);
        }
      }
      assert.equal(versions.size, 2);
      assert.deepEqual(rig.board.errors, []);
    });
  }

  it("leaves the old program running if it falls in a rollback", async () => {
    const app = await appFor("original");
    const rig = rigFor(app);
    const image = versionOf(app, 1, { before: 'throw new Error("bad")' });
    const operations = await record(rig.board, () => assert.rejects(rig.update(image), { code: "ROLLED_BACK" }));
    const afterPieces = operations.slice(operations.findLastIndex(isPiece) + 1);
    assert.ok(afterPieces.length > 4);
    for (const [index, operation] of afterPieces.entries()) {
      for (const [bytes, torn] of cutsOf(operation, index)) {
        restartAfterCut(rig, operation, bytes, torn);
        assert.equal(await rig.version(), 0, `${operation.title}, cut after ${bytes} bytes`);
      }
    }
  });
});
