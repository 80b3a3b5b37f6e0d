import assert from "node:assert/strict";
import { test } from "node:test";
import { build, readConfiguration, setUpBench } from "espruino-hm10/build";

const config = readConfiguration("hm10.json");
const built = await build({ entry: "app.ts", board: config.board, config });

test("greets a phone and answers it", () => {
  const { simulation, board, module, phone } = setUpBench(built.setup);
  board.install(built);
  simulation.run(10_000);

  phone.connect(module);
  simulation.run(2000);
  phone.write("ping\n");
  simulation.run(2000);

  assert.equal(phone.received, "Hello\nYou said: ping\n");
  assert.deepEqual(board.errors, []);
});
