import assert from "node:assert/strict";
import { build } from "espruino-hm10/build";
import { started } from "../support/command.js";

const app = { uuid: "01234567-89ab-cdef-0123-456789abcdef", major: 1, minor: 7, power: -60 };
const writesIn = (board) =>
  board.traffic.filter(({ direction, text }) => direction === "toModule" && /^AT\+.*[^?]$/.test(text));

describe("the beacon app", () => {
  for (const model of ["V540", "V609", "V709"]) {
    it(`advertises what it was given on ${model}, and writes nothing at the next start`, async () => {
      const { simulation, board, module } = await started("beacon", "esp32", { app }, { model });
      simulation.run(20_000);
      assert.deepEqual(
        { ...module.radio.advertisement().beacon },
        { ...app, uuid: "0123456789ABCDEF0123456789ABCDEF" },
      );
      assert.equal(board.output, "hm10: the beacon is on\n");
      assert.notDeepEqual(writesIn(board), []);

      board.traffic = [];
      board.restart();
      simulation.run(30_000);
      assert.deepEqual(writesIn(board), []);
      assert.deepEqual(board.errors, []);
    });
  }

  it("refuses connections once deployed (slow)", async () => {
    const { simulation, module, phone } = await started("beacon", "pico", { app: { ...app, deploy: true } });
    simulation.run(20_000);
    assert.equal(phone.connect(module), false);
  });

  it("refuses at build time a UUID that the module would not take", async () => {
    await assert.rejects(
      build({ entry: "beacon", board: "pico", config: { app: { uuid: "0".repeat(32) } } }),
      /four words/,
    );
  });
});
