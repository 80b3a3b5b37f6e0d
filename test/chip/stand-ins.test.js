import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { chipRig, describeOnChip, imageOf } from "../support/chip.js";
import { folderWith, hm10, root } from "../support/command.js";

describeOnChip("an emulated chip's unique ID (slow)", () => {
  it("differs from that of every other chip in the simulation", () => {
    const first = chipRig();
    const others = ["pico", "original", "original"].map((board) => chipRig({ board, sim: first.sim }));
    assert.equal(new Set([first, ...others].map(({ evaluate }) => evaluate("getSerial()"))).size, 4);
  });
});

describeOnChip("stand-ins on real firmware (slow)", () => {
  for (const board of ["pico", "original"]) {
    it(`replace modules and globals on the ${board}, also after a restart`, () => {
      const { sim, chip, evaluate } = chipRig({ board });
      const written = [];
      class Probe {
        count = 0;
        read(scale) {
          return { value: ++this.count * scale, text: "\xe9\n" };
        }
      }
      chip.provideModules({
        Probe: { connect: () => new Probe() },
        Slow: { now: (done) => done(1), later: (done) => chip.global.setTimeout(done, 50, 2) },
        Broken: { read: () => assert.fail("no answer"), promise: async () => 1 },
      });
      chip.provide({ I2C1: { writeTo: (...values) => void written.push(values), readFrom: () => Uint8Array.of(7) } });
      chip.flash(`Modules.addCached("Probe", "throw 1"); Modules.addCached("Own", "exports.value = 3");
        var probe = require("Probe").connect(I2C1, B1);`);
      chip.restart();
      sim.run(1500);

      assert.deepEqual(evaluate("[probe.read(10).value, probe.read(10)]"), [10, { value: 20, text: "\xe9\n" }]);
      assert.deepEqual(
        evaluate('Promise.all([new Promise(f=>require("Slow").now(f)), new Promise(f=>require("Slow").later(f))])'),
        [1, 2],
      );
      assert.deepEqual(evaluate('[I2C1.writeTo(64, [1, 2], "a"), I2C1.readFrom(64, 1)[0]]'), [null, 7]);
      assert.deepEqual([written, evaluate('require("Own").value')], [[[64, [1, 2], "a"]], 3]);
      assert.throws(() => evaluate('require("Broken").read()'), /no answer/);
      assert.throws(() => evaluate('require("Broken").promise()'), /cannot give a promise/);
    });
  }

  it("let hm10 sim measure the weather station", async () => {
    const folder = folderWith({ "package.json": '{ "type": "module" }' });
    cpSync(join(root, "examples/weather"), folder, { recursive: true });
    const args = ["sim", "app.ts", "--firmware", imageOf("pico"), "--stand-ins", "stand-ins.js", "--send", "GET 1"];
    const { status, stdout } = await hm10(args, folder);
    assert.equal(status, 0);
    assert.match(stdout, /phone receives .*soil\\":12\.5[^]*Peak blocks/);
  });

  it("are passed over, with a warning, where the project's own file needs a virtual board", async () => {
    const folder = folderWith({ "stand-ins.mjs": 'export default ({ board }) => (board.pin("A4").analog = 1);' });
    const { status, stdout } = await hm10(["sim", "beacon", "--firmware", imageOf("pico"), "--seconds", "0"], folder);
    assert.equal(status, 0);
    assert.match(stdout, /Warning: stand-ins\.mjs: board\.pin is not a function/);
  });
});
