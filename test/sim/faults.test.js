// What breaks an app on a board although it leaves no error uncaught.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { Simulation } from "espruino-hm10/sim";
import { chipRig, describeOnChip, imageOf } from "../support/chip.js";
import { folderWith, hm10, root } from "../support/command.js";

const CAUGHT_OVERFLOW = `function dive(depth) {
  return depth && dive(depth + 1) + 1;
}
Promise.resolve(1).then(dive).catch(() => print("caught"));`;

/** Gives whether each watch was set. */
const WATCHES = `var watch = pin => !!setWatch(print, pin), set = [watch(B5), watch(A5), watch(B5), watch(A6)];
  clearWatch(); set.push(watch(A5));`;
const SET = [true, false, true, true, true];

async function assertOverflows(...flags) {
  const { status, stderr } = await hm10(["sim", "app.js", ...flags], folderWith({ "app.js": CAUGHT_OVERFLOW }));
  assert.equal(status, 1);
  assert.match(stderr, /^hm10: the app ran out of stack$/m);
}

describe("the faults of a virtual board", () => {
  function run(profile, script) {
    const simulation = new Simulation();
    const board = simulation.addBoard({ profile });
    board.run(script);
    simulation.run(10);
    return board;
  }

  it("include an overflow that the app has caught", () => {
    const { output, errors, faults } = run("original", CAUGHT_OVERFLOW);
    assert.deepEqual([output, errors, faults], ["caught\n", [], ["the app ran out of stack"]]);
  });

  for (const profile of ["pico", "wifi", "original"]) {
    it(`include a watch that the ${profile} refuses, because a pin of its number has one`, () => {
      const board = run(profile, WATCHES);
      assert.deepEqual(board.evaluate("set"), SET);
      assert.match(board.faults.join(), /^A5 cannot be watched, because B5 is/);
    });
  }

  it("fail hm10 sim on a caught overflow (slow)", () => assertOverflows("--board", "original"));

  it("fail hm10 sim, with both pins, when a watch takes that of the state pin (slow)", async () => {
    const app = `import { connect } from "espruino-hm10";
      import { options, port } from "espruino-hm10/board";
      setWatch(() => print("door"), B5, { repeat: true });
      connect(port, options);`;
    const args = ["sim", "app.js", "--board", "pico", "--state-pin"];
    const { status, stderr } = await hm10(args, folderWith({ "app.js": app }));
    assert.equal(status, 1);
    assert.match(stderr, /A5 cannot be watched, because B5 is/);
  });
});

describeOnChip("the same faults on real firmware (slow)", () => {
  it("refuses the same watches", () => assert.deepEqual(chipRig({ script: WATCHES }).evaluate("set"), SET));
  it("fails hm10 sim on a caught overflow", () => assertOverflows("--firmware", imageOf("original")));
});

describe("the simulator under node --expose-gc", () => {
  it("runs a script, and restarts it (slow)", () => {
    const program = `import { Simulation } from "espruino-hm10/sim";
      const board = new Simulation().addBoard({ profile: "pico" });
      board.flash("print(1)");
      board.restart();
      process.stdout.write(board.output);`;
    const args = ["--expose-gc", "--input-type=module", "--eval", program];
    assert.equal(execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" }), "1\n1\n");
  });
});
