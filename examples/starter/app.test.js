import assert from "node:assert/strict";
import { test } from "node:test";
import { build, readConfiguration, setUpBench } from "espruino-hm10/build";
import { connectPhone } from "espruino-hm10/sim";

// The test has a key of its own, so that it also runs where there is no hm10.key.
const key = "0123456789abcdef0123456789abcdef";
const config = readConfiguration("hm10.json");
const built = await build({ entry: "app.ts", board: config.board, config, key });

test("a phone switches the LED on", async () => {
  const bench = setUpBench(built.setup);
  bench.board.install(built);
  bench.simulation.run(10_000);

  const device = await connectPhone(bench, { key });
  assert.equal(await device.set("led", true), true);

  assert.ok(bench.board.pin("LED1").level);
  assert.deepEqual(bench.board.errors, []);
});
