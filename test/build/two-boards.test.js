import assert from "node:assert/strict";
import { join } from "node:path";
import { build } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { folderWith } from "../support/command.js";

const IMPORT = 'import { name } from "espruino-hm10/board";\n';
const buildFor = (board, source) => build({ entry: join(folderWith({ "app.ts": IMPORT + source }), "app.ts"), board });

describe("one app for two boards", () => {
  const EVERY_FORM = `print(name === "esp32" ? D25 : B4);
    const isEsp32 = name.startsWith("esp32");
    print(isEsp32 ? D25 : B4, ["pico", "wifi"].includes(name) ? B4 : D25, name.includes("esp") ? D25 : B4);
    function onEsp32() { print(D25); }
    if (name !== "esp32") print(B4); else onEsp32();
    function pin() { if (name === "esp32") return D25; return B4; }
    print(pin());
    switch (name) { case "wifi": case "pico": print(B4); break; default: print(D25); }`;

  for (const [board, pin] of Object.entries({ esp32: "D25", pico: "B4" })) {
    it(`takes ${pin} on the ${board} (slow)`, async () => {
      const chip = new Simulation().addBoard({ profile: board });
      chip.run((await buildFor(board, EVERY_FORM)).script);
      assert.deepEqual(chip.output.trim().split(/\s+/), Array(7).fill(pin));
    });
  }

  for (const source of [
    'print(name === "esp32" ? B4 : D25);',
    "print(name, getTime() > 1 ? B4 : D25);",
    'switch (name) { case "pico": print(1); default: print(D25); }',
  ]) {
    it(`is refused with its line where this board would reach the pin: ${source} (slow)`, () =>
      assert.rejects(buildFor("pico", source), /app\.ts:2:\d+: the .*Pico has no pin D25/));
  }
});
