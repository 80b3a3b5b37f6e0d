// More calls than memory holds, more bytes than the firmware keeps, and needless work.
import assert from "node:assert/strict";
import { appOf } from "../../dist/scripts/bench/builds.js";
import { link, press, start, waitFor, waitForQuiet } from "../../dist/scripts/bench/chips.js";
import { onPress, stream } from "../../dist/scripts/bench/speed.js";
import { checkHealth, describeOnChip } from "../support/chip.js";
import { readyRig } from "../support/rig.js";

describe("the port", () => {
  it("is set up again only when the line changes", () => {
    const test = readyRig({ profile: "esp32", statePin: true });
    test.board.run(`
      var bauds = [], setup = Serial2.setup;
      Serial2.setup = (baud, options) => { bauds.push(baud); setup.call(Serial2, baud, options); };
      radio.close();
      radio = HM10.connect(Serial2, { statePin: ${test.board.profile.statePin} });`);
    test.settle(test.radio.set("name", "Shed"));
    test.settle(test.radio.reset());
    test.settle(test.radio.set("baud", 19200));
    assert.deepEqual(test.board.evaluate("bauds"), [9600, 19200]);
  });

  for (const [baud, lastingMs] of [
    [9600, 75],
    [115200, 26],
  ]) {
    it(`gives batches of 25 ms, and of ${lastingMs} ms once a stream at ${baud} baud has lasted a second`, () => {
      const test = readyRig({ baud, options: { baud } });
      test.board.run('var times = []; radio.on("data", () => times.push(getTime() * 1000))');
      test.link();
      for (let round = 0; round < 2; round++) {
        test.board.run("times = []");
        test.phone.write("x".repeat(1800));
        test.sim.run(3000);
        const times = test.board.evaluate("times");
        assert.deepEqual([times[9] - times[8], times.at(-2) - times.at(-3)].map(Math.round), [25, lastingMs]);
      }
      assert.deepEqual([test.data.length, test.board.timers], [3600, 0]);
    });
  }
});

describeOnChip("a real board under too much load (slow)", () => {
  for (const [board, calls, fewest] of [
    ["pico", 64, 30],
    ["original", 24, 10],
  ]) {
    it(`gives FULL before the ${board} runs out of memory, and then serves the calls that it took`, async () => {
      const code = `
        let done = 0, full = 0;
        const count = (error) => {
          if (error) full += error.code === "FULL"; else done++;
          if (done + full === ${calls}) print("done", done);
        };
        ${onPress(`for (let call = 0; call < ${calls}; call++) radio.set("name", "Shed").then(count, count)`)}`;
      const bench = await start(appOf(board, [], code, { statePin: true }));
      waitForQuiet(bench);
      press(bench);
      const [, done] = waitFor(bench, "every call", () => /done (\d+)/.exec(bench.board.output));
      checkHealth(bench.board);
      assert.ok(done >= fewest && done < calls, `${done} calls were taken`);
    });
  }

  it("counts what is lost behind a slow listener, each time", async () => {
    const code = `
      let chunks = 0;
      radio.on("data", () => {
        if (++chunks === 5) for (const end = getTime() + 0.7; getTime() < end; );
      });
      ${onPress("chunks = 0; print(JSON.stringify(radio.stats))")}`;
    const bench = await start(appOf("original", [], code, { statePin: true }));
    waitForQuiet(bench);
    link(bench);
    for (const round of [1, 2]) {
      stream(bench, "x".repeat(1000), 950, (packet) => bench.phone.write(packet));
      bench.simulation.run(1500);
      press(bench);
      bench.simulation.run(300);
      const { received, dropped } = JSON.parse(bench.board.output.match(/\{"sent".*\}/g).at(-1));
      const lost = 1000 * round - received;
      assert.ok(lost > 0 && dropped > lost / 2 && dropped < lost * 2, `${lost} were lost and ${dropped} counted`);
    }
  });
});
