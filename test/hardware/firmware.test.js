import assert from "node:assert/strict";
import { findBoard } from "../../dist/boards/index.js";
import { adviseOnBoard } from "../../dist/tools/hardware/doctor/advice.js";

describe("advice on a board's firmware", () => {
  for (const [board, version, ids] of [
    ["pico", "1v99", ["old-espruino"]],
    ["pico", "2v21.50", ["old-espruino"]],
    ["pico", "2v22", []],
    ["pico", "2v25", []],
    ["pico", "2v26", ["lost-bytes"]],
    ["esp32", "2v29", ["lost-bytes", "console-trickle"]],
    ["esp32-c3", "2v29.95", ["lost-bytes"]],
    ["esp32-c3", "2v29.96", []],
    ["esp32", "2v30", []],
  ]) {
    it(`is [${ids}] for ${version} on ${board}`, () => {
      assert.deepEqual(
        adviseOnBoard(findBoard(board), version, false).map(({ id }) => id),
        ids,
      );
    });
  }

  it("says how an ESP32 with little memory gets more", () => {
    const adviceFor = (board, blocks) => adviseOnBoard(findBoard(board), "2v30", false, blocks);
    const [{ id, text }] = adviceFor("esp32", 2630);
    assert.equal(id, "low-memory");
    assert.match(text, /has 2630 blocks.*can need 2650.*ESP32\.enableBLE\(false\)/);
    assert.deepEqual([adviceFor("esp32", 2650), adviceFor("esp32", 0), adviceFor("original", 2000)], [[], [], []]);
  });
});
