import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { findBoard } from "../../dist/boards/index.js";
import { closeAll } from "../../dist/scripts/bench/chips.js";
import { appFor, rigFor, versionOf } from "./support.js";

const filesOf = (board) => board.flashChip.modules().Storage;

describe("flashing with updates and without (slow)", () => {
  afterEach(closeAll);

  for (const board of ["pico", "original", "esp32"]) {
    it(`recovers the ${board}, turns updates off and on, and keeps its files, its restored value and its health`, async () => {
      const [on, off] = [await appFor(board), await appFor(board, "valve", false)];
      const rig = rigFor(off);
      filesOf(rig.board).write("notes", "mine");
      for (const [step, app] of [on, on, off, on].entries()) {
        const { restarts } = await rig.visit(async (device) => (await device.set("target", step), device.health()));
        rig.board.install(app);
        const found = await rig.visit(async (device) => [
          await device.call("version"),
          await device.get("target"),
          (await device.health()).restarts,
        ]);
        assert.deepEqual(found, [0, step, restarts + 1]);
        assert.equal(filesOf(rig.board).read("notes"), "mine");
        assert.equal(filesOf(rig.board).list().includes("hm10.slots"), app === on && board !== "original");
        if (app === on) await rig.update(versionOf(on, 1));
      }
      assert.deepEqual(rig.board.errors, []);
    });
  }

  it("keeps an ESP32's slots in place when its other files are compacted", async () => {
    const app = await appFor("esp32");
    const rig = rigFor(await appFor("esp32", "valve", false));
    filesOf(rig.board).write("notes", "mine");
    rig.board.install(app);
    filesOf(rig.board).erase("notes");
    filesOf(rig.board).compact();
    rig.board.restart();
    assert.equal(await rig.version(), 0);
  });

  it("keeps a Pico's loader when a bit at the start of a page of its journal goes low", async () => {
    const rig = rigFor(await appFor("pico"));
    for (const page of [0x08008000, 0x0800c000]) rig.board.flashChip.flip(page + 5, 1);
    rig.board.restart();
    assert.equal(await rig.version(), 0);
  });
});

describe("flashing with updates", () => {
  it("erases nothing on a Pico whose other files reach the journal's pages", () => {
    const board = new Simulation().addBoard({ profile: "pico" });
    board.flash('print("old")');
    filesOf(board).write("big", "x".repeat(16_300));
    const app = { saved: "1", updates: { loader: "2;".repeat(50) }, setup: { board: findBoard("pico") } };
    assert.throws(() => board.install(app), /other files take 16332 bytes.*--erase-all/);
    assert.equal(filesOf(board).read(".bootcde"), 'print("old")');
  });
});
