import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describeOnEspruino, startEspruino } from "../support/espruino.js";
import { drainOnLinux, readProbe, wakeForBatteryOnLinux, withLinuxNode } from "./support/linux.js";
import { fileOf, range, scriptOf } from "./support/rig.js";

const SCRIPTED = fileOf("test/sensor/fixtures/scripted-node.js");

describeOnEspruino("the sensor node on Espruino's Linux build", function () {
  this.timeout(180_000);

  it("is killed while it logs and while it sends, restarts, and delivers everything (slow)", () => {
    // The backlog ends just before a page does, so the run also erases one.
    const backlog = 28;
    const node = {
      entry: SCRIPTED,
      backlog,
      app: { intervalSeconds: 1, timeoutSeconds: 1, faults: ["throws", "rejects", "hangs"] },
    };
    return withLinuxNode(node, async ({ simulation, module, phone, boot, catchUp }) => {
      const runs = [boot()];
      await runs[0].waitFor(/(logged[^]*){3}/);
      await runs[0].kill();
      runs.push(boot());
      await runs[1].waitFor(/logged/);
      await simulation.waitFor(() => module.asleep);
      phone.connect(module);
      await simulation.waitFor(() => phone.entries.length > 5);
      await runs[1].kill();
      phone.peer.disconnect();
      runs.push(boot());
      await runs[2].waitFor(/logged/);
      await simulation.waitFor(() => module.asleep && !phone.peer.connected);
      phone.connect(module);
      await catchUp();

      const output = runs.map((run) => run.output).join("");
      assert.doesNotMatch(output, /Uncaught|corrupt/);
      assert.deepEqual(
        phone.entries.map(({ sequence }) => sequence),
        range(1, phone.entries.length),
      );
      const logged = output.match(/(?<=logged )\{.*\}/g).map((json) => JSON.parse(json));
      await simulation.waitFor(() => phone.entries.length >= logged.at(-1).sequence);
      for (const values of logged) assert.deepEqual(phone.entries[values.sequence - 1].values, values);
      assert.ok(logged.length >= 5 && phone.status.erases >= 2);
      assert.equal(new Set(phone.entries.map(({ log }) => log)).size, 1);
    });
  });

  it("is read by the collector, also on the Linux build (slow)", () =>
    withLinuxNode(
      { entry: SCRIPTED, backlog: 20, app: { faults: ["accents"] } },
      async ({ simulation, module, boot }) => {
        boot();
        await simulation.waitFor(() => module.asleep);
        const { path } = await simulation.servePty(simulation.addModule());
        const script = await scriptOf("collector", "linux", { path: "module", app: { nodes: [module.address] } });
        const collector = startEspruino();
        symlinkSync(path, join(collector.folder, "module"));
        try {
          await collector.evaluate(`${script};0`);
          await collector.waitFor(/"sequence":21,.*\r\n/, 60_000);
        } finally {
          await collector.kill();
        }
        const printed = Buffer.from(collector.output, "latin1").toString().split("\r\n");
        const first = printed.findIndex((text) => text.includes('"sequence":1,'));
        const lines = printed
          .slice(first + 1, -1)
          .map((json) => JSON.parse(json))
          .filter((line) => line.values);
        assert.deepEqual(
          lines.slice(0, 20).map(({ sequence }) => sequence),
          range(2, 21),
        );
        assert.deepEqual(
          [lines[0].time, lines[19].values],
          [1700000060, { place: "Zürich \\u00C3", temperature: -0.5 }],
        );
      },
    ));

  it("drains ten times the backlog in the same memory, within the Original's blocks (slow)", async () => {
    const [short, long] = [await drainOnLinux(20), await drainOnLinux(200)];
    assert.ok(short.received > 20 && long.received > 200 && short.fitted && long.fitted, JSON.stringify([short, long]));
    assert.ok(long.drainPeak > long.resting, "the probe saw no line go out");
    // Where the chunks are cut moves the peak by a few blocks. One block a reading would be 180.
    assert.ok(
      long.drainPeak < short.drainPeak + 40 && long.resting < short.resting + 40,
      JSON.stringify([short, long]),
    );
  });

  it("wakes its module for the battery within the Original's blocks (slow)", async () => {
    const { fitted, peak } = await wakeForBatteryOnLinux();
    assert.ok(fitted, `${peak} blocks`);
  });

  it("spends bounded memory on junk and an endless line, and erases nothing (slow)", () =>
    withLinuxNode({ app: { intervalSeconds: 86400 }, backlog: 3, probed: true }, async (rig) => {
      const { simulation, module, phone } = rig;
      const espruino = rig.boot();
      await simulation.waitFor(() => module.asleep);
      const vandal = simulation.addPeer();
      // Made inside the interpreter, which is far quicker than the link.
      const send = async (packets, byte) => {
        await espruino.evaluate(
          `new Promise(function (resolve) {
          var left = ${packets};
          var timer = setInterval(function () {
            Serial1.emit("data", E.toString(new Uint8Array(20).map(function () { return ${byte}; })));
            if (!--left) { clearInterval(timer); setTimeout(resolve, 50); }
          }, 1);
        })`,
          120_000,
        );
        return readProbe(espruino);
      };
      vandal.connect(module);
      await simulation.waitFor(() => vandal.received.includes("battery"));
      const before = await send(20, "120");
      const afterLine = await send(1000, "120");
      const afterJunk = await send(500, "E.hwRand()");
      for (const after of [afterLine, afterJunk]) {
        assert.ok(after.fitted && after.resting < before.resting + 40, JSON.stringify([before, after]));
      }
      vandal.disconnect();
      await simulation.waitFor(() => module.asleep);
      phone.connect(module);
      await rig.catchUp();
      assert.deepEqual(
        phone.entries.slice(0, 4).map(({ sequence }) => sequence),
        range(1, 4),
      );
      assert.doesNotMatch(espruino.output, /Uncaught/);
    }));
});
