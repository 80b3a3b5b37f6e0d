import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";

describe("a virtual board's time", () => {
  /** The true second at which a timer of 600 s fires, and what the board's clock then shows. */
  function fire(options, setUp = "") {
    const simulation = new Simulation();
    const board = simulation.addBoard({ usb: false, ...options });
    board.run(`${setUp}; setTimeout(() => print(getTime()), 600000)`);
    simulation.until(() => board.output, 1_000_000);
    return [simulation.now / 1000, Number(board.output)].map(Math.round);
  }

  it("runs fast or slow by clockError", () => {
    assert.deepEqual(fire({ profile: "pico", clockError: 0.2 }), [500, 600]);
    assert.deepEqual(fire({ profile: "esp32", clockError: -0.25 }), [800, 600]);
    assert.throws(() => fire({ clockError: 4 }), /clockError must be a number, from -0.5 to 0.5/);
  });

  it("is overslept only by an Original under the watchdog", () => {
    const guarded = "E.enableWatchdog(26); setDeepSleep(true)";
    assert.deepEqual(fire({ profile: "original" }, guarded), [692, 692]);
    assert.deepEqual(fire({ profile: "original" }, "setDeepSleep(true)"), [600, 600]);
    assert.deepEqual(fire({ profile: "pico" }, guarded), [600, 600]);
  });
});
