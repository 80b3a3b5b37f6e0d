import assert from "node:assert/strict";
import { join } from "node:path";
import { explainPositions, setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { findBoard } from "../../dist/boards/index.js";
import { built } from "../support/built.js";
import { chipRig, describeOnChip } from "../support/chip.js";
import { folderWith } from "../support/command.js";

const buildOf = (saved, board = "pico") => ({ saved, setup: { board: findBoard(board) } });

describe("install on a virtual board", () => {
  let board, Storage;
  beforeEach(() => {
    board = new Simulation().addBoard({ profile: "pico" });
    ({ Storage } = board.flashChip.modules());
    board.flash('print("old")');
  });

  it("erases the old program and the wake marker, and keeps other files", () => {
    for (const name of [".bootrst", "hm10.node", "mine"]) Storage.write(name, "1");
    board.install(buildOf('print("new")'));
    assert.deepEqual([Storage.list().sort(), board.output], [[".bootcde", "mine"], "old\nnew\n"]);
  });

  it("refuses a bare script, another board's build and one that has no room, and erases nothing", () => {
    Storage.write("mine", "x".repeat(40_000));
    assert.throws(() => board.install("print(1)"), /the whole result of build\(\)/);
    assert.throws(() => board.install(buildOf("1", "esp32")), /built for the .*ESP32.*Pico/);
    assert.throws(() => board.install(buildOf("1;".repeat(5000))), /too little of Storage .* 10000 bytes/);
    assert.equal(Storage.read(".bootcde"), 'print("old")');
  });

  it("gives positions in the saved bytes, which lead to the source (slow)", async () => {
    const source = `${'if (getTime() === -1) print("never");\n'.repeat(9)}JSON.parse("1").x.y();\nprint("never");\n`;
    const app = await built({ entry: join(folderWith({ "app.js": source }), "app.js"), board: "pico" });
    const { board } = setUpBench(app.setup);
    board.install(app);
    assert.match(explainPositions(board.errors[0].stack, app.map), /script:2:\d+ \[.*app\.js:10:\d+\]/);
  });
});

describeOnChip("install on an emulated chip (slow)", () => {
  for (const board of ["pico", "original"]) {
    it(`replaces the ${board}'s program and its saved error, and keeps other files`, () => {
      const { sim, chip, evaluate } = chipRig({
        board,
        script: "missing()",
        files: { mine: "kept", "hm10.node": "1" },
      });
      sim.until(() => chip.savedError);
      chip.install(buildOf("var version = 2;", board));
      sim.run(2000);
      const read = (name) => `require("Storage").read("${name}")`;
      assert.deepEqual(evaluate(`[version, ${read("mine")}, ${read("hm10.node")}]`), [2, "kept", null]);
      assert.equal(chip.savedError, undefined);
    });
  }
});
