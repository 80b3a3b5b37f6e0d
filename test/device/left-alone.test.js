import assert from "node:assert/strict";
import { setUpBench } from "espruino-hm10/build";
import { connectPhone } from "espruino-hm10/sim";
import { seeded } from "../sensor/support/parts.js";
import { fileOf, HOUR, phoneFor, range } from "../sensor/support/rig.js";
import { built } from "../support/built.js";
import { KEY, startGadget } from "./support/rig.js";

describe("a control with restore", () => {
  it("has its value again after a power cut, whether a client or the app has changed it", async () => {
    const rig = await startGadget();
    const before = await rig.connect();
    await before.set("level", 7.5);
    await before.set("valve", true);
    rig.board.run('change("mode", "\\xc3\\xa9t\\xc3\\xa9")');
    rig.simulation.run(100);
    await before.close();
    rig.cutPower();
    const device = await rig.connect();
    assert.deepEqual(await Promise.all(["level", "mode", "valve"].map((name) => device.get(name))), [
      7.5,
      "été",
      false,
    ]);
  });

  it("writes flash only on a change, and no file", async () => {
    const { board, simulation, connect } = await startGadget();
    const files = board.flashChip.modules().Storage.list();
    const device = await connect();
    await device.set("level", 2);
    const written = board.flashChip.bytesChanged;
    await device.set("level", 2);
    await device.set("valve", true);
    await device.close();
    simulation.run(3 * HOUR);
    assert.equal(board.flashChip.bytesChanged, written);
    assert.deepEqual(board.flashChip.modules().Storage.list(), files);
  });

  it("has the old value or the new after a cut at any byte, also as a page is erased (slow)", async () => {
    const rig = await startGadget({ key: KEY }, { board: "esp32" });
    const { board, simulation } = rig;
    const { erases } = board.flashChip;
    let level = 1;
    for (let byte = 0; byte < 260 || board.flashChip.erases < erases + 20; byte += 3) {
      let device = await rig.connect();
      const wanted = (level + 1) % 10;
      board.flashChip.cutPowerAfter(byte % 2 ? byte : byte * 17, seeded(byte));
      const answered = await device.set("level", wanted).catch(() => undefined);
      board.flashChip.cutPowerAfter(Infinity);
      await device.close();
      rig.cutPower();
      device = await rig.connect();
      const found = await device.get("level");
      assert.ok(found === wanted || (found === level && answered === undefined), `${found} after a cut at ${byte}`);
      level = found;
      await device.close();
      simulation.run(1000);
    }
    assert.deepEqual(board.errors, []);
  });
});

describe("a device on a board that was a node (slow)", () => {
  for (const profile of ["original", "pico"]) {
    it(`leaves the log whole, on ${profile}`, async () => {
      const [node, lock] = await Promise.all(
        ["sensor-node", fileOf("examples/lock.ts")].map((entry) =>
          built({ entry, board: profile, config: { statePin: true }, key: entry === "sensor-node" ? undefined : KEY }),
        ),
      );
      const bench = setUpBench(node.setup);
      const { simulation, board, module } = bench;
      board.install(node);
      simulation.run(HOUR / 6);
      board.install(lock);
      simulation.run(10_000);
      const device = await connectPhone(bench, { key: KEY });
      for (let seconds = 1; seconds <= 30; seconds++) await device.set("openSeconds", seconds);
      await device.close();
      board.install(node);
      simulation.run(10_000);
      const phone = await phoneFor(simulation);
      phone.visit(module);
      assert.ok(phone.entries.length >= 11);
      assert.deepEqual(
        phone.entries.map(({ sequence, values }) => values && sequence),
        range(1, phone.entries.length),
      );
    });
  }
});

describe("a device that is left alone", () => {
  it("repairs a passkey that the module has lost, and serves nobody until then", async () => {
    const rig = await startGadget({ passkey: "024680" });
    const { simulation, module, phone } = rig;
    module.renew();
    simulation.run(1500);
    await assert.rejects(rig.connect().then((device) => device.press("bell")));
    simulation.run(HOUR);
    phone.passkey = "024680";
    const device = await rig.connect();
    await device.press("bell");
    assert.deepEqual([rig.runs(), module.settings.TYPE, (await device.health()).moduleResets], [["bell"], "3", 1]);
  });

  for (const board of ["pico", "esp32"]) {
    it(`sleeps between links only with sleep, and not while it is kept awake, on ${board}${board === "pico" ? "" : " (slow)"}`, async () => {
      const awakeShare = ({ simulation, board }) => {
        simulation.run(5000);
        simulation.resetPower();
        simulation.run(HOUR);
        return simulation.power(board).board.awakeShare;
      };
      assert.equal(awakeShare(await startGadget({ key: KEY }, { board })), 1);
      const rig = await startGadget({ key: KEY, sleep: true }, { board });
      assert.ok(awakeShare(rig) < 0.1);
      assert.ok(rig.module.asleep);
      const device = await rig.connect();
      assert.equal((await device.call("echo", "x".repeat(190))).length, 190);
      rig.board.run("stayAwake(true)");
      await device.close();
      assert.equal(awakeShare(rig), 1);
      rig.board.run("stayAwake(false)");
      assert.ok(awakeShare(rig) < 0.1);
      assert.deepEqual([(await (await rig.connect()).health()).restarts, rig.board.errors], [1, []]);
    });
  }
});

describe("a device's news (slow)", () => {
  for (const [name, sleep] of [
    ["pico", false],
    ["pico", true],
    ["esp32", true],
  ]) {
    it(`is advertised until a client has seen it, on ${name} that ${sleep ? "sleeps" : "stays up"}`, async () => {
      const { simulation, board, module, connect } = await startGadget(
        { key: KEY, sleep },
        { board: name, model: "V709" },
      );
      simulation.until(() => board.loop.running && board.global.change);
      board.run('change("door", true, true); change("door", false)');
      simulation.until(() => module.serviceData[2] === 1, 3000);
      simulation.run(2 * HOUR);
      assert.equal(module.serviceData[2], 1);
      const [device, seen] = [await connect(), []];
      device.on("change", (_name, value) => seen.push(value));
      simulation.run(2000);
      await device.close();
      simulation.until(() => module.serviceData[2] === 0, 3000);
      assert.deepEqual(seen, name === "pico" ? [true, false] : []);
    });
  }

  it("includes why it restarted, and its last error", async () => {
    const { board, simulation, connect } = await startGadget();
    board.run('setTimeout(() => { throw new Error("lost in a timer") }, 1)');
    simulation.run(100);
    board.run("E.reboot()");
    simulation.run(15_000);
    const { restarts, restartCause, errorMessage } = await (await connect()).health();
    assert.deepEqual([restarts, restartCause, errorMessage], [2, "software", "lost in a timer"]);
  });
});
