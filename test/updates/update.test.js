import assert from "node:assert/strict";
import { makeImage } from "../../dist/client/image.js";
import { closeAll } from "../../dist/scripts/bench/chips.js";
import { built } from "../support/built.js";
import { appFor, KEY, rigFor, versionOf } from "./support.js";

const OTHER_KEY = "ffeeddccbbaa99887766554433221100";
const stateOf = (rig) => rig.visit(async (device) => [await device.call("version"), await device.get("target")]);

/** Hands on the links of a rig, after `change` has had its way with each. */
const dialling = (rig, change) => async () => {
  const link = await rig.dial();
  change(link);
  return link;
};

describe("an update (slow)", () => {
  afterEach(closeAll);

  for (const board of ["pico", "original", "esp32", "esp32-c3"]) {
    const times = board === "pico" ? 7 : 2;
    it(`replaces a sleeping device's program ${times} times on the ${board}, and keeps its restored value`, async () => {
      const app = await appFor(board);
      const rig = rigFor(app);
      for (let version = 1; version <= times; version++) {
        await rig.visit((device) => device.set("target", 100 + version));
        assert.equal(await rig.update(versionOf(app, version)), "updated");
        rig.simulation.run(400_000);
        if (version % 2) rig.board.restart();
        assert.deepEqual(await stateOf(rig), [version, 100 + version]);
      }
      assert.equal(await rig.update(versionOf(app, times)), "unchanged");
      assert.deepEqual(rig.board.errors, []);
    });
  }

  it("reports its stages, and never sends the key", async () => {
    const app = await appFor("pico");
    const rig = rigFor(app);
    const seen = [];
    const image = versionOf(app, 1);
    await rig.update(image, { onProgress: (progress) => seen.push(progress) });
    assert.deepEqual(
      [...new Set(seen.map(({ stage }) => stage))],
      ["connecting", "sending", "restarting", "confirming"],
    );
    const bytes = atob(image.program).length;
    assert.deepEqual(seen.at(-1), { stage: "confirming", sent: bytes, bytes });
    assert.ok(app.updates.loader.includes(KEY));
    for (const text of [atob(app.updates.image.program), app.script, app.map]) assert.ok(!text.includes(KEY));
  });

  for (const board of ["pico", "esp32"]) {
    it(`goes on where a lost link and a power cut have left it, on the ${board}`, async () => {
      const app = await appFor(board);
      const rig = rigFor(app);
      let pieces = 0;
      const mishaps = [() => rig.phone.vanish(), () => (rig.board.powerOff(), rig.board.powerOn())];
      const onProgress = ({ stage }) =>
        stage === "sending" && ++pieces % 45 === 0 && rig.simulation.after(0, mishaps.shift() ?? (() => {}));
      await rig.update(versionOf(app, 1), { onProgress });
      assert.equal(await rig.version(), 1);
      assert.deepEqual(mishaps, []);
      assert.ok(pieces < app.bytes / 180 + 10, `${pieces} pieces were sent`);
    });
  }

  it("gets through a link that loses one packet in twenty", async () => {
    const app = await appFor("original");
    const rig = rigFor(app);
    rig.module.faults.loss = 0.05;
    await rig.update(versionOf(app, 1));
    assert.ok(rig.module.lostBytes > 1000);
    assert.equal(await rig.version(), 1);
  });

  it("goes on keeping changes on a Pico while its journal goes round, before and after its slots are erased", async () => {
    const app = await appFor("pico");
    const rig = rigFor(app);
    for (let version = 1; version <= 5; version++) {
      const last = version * 1000 + 70 * version;
      await rig.visit(async (device) => {
        for (let value = version * 1000; value <= last; value++) await device.set("target", value);
      });
      await rig.update(versionOf(app, version));
      rig.board.restart();
      assert.deepEqual(await stateOf(rig), [version, last]);
    }
    assert.ok(rig.board.flashChip.erases > 12);
  });

  describe("is refused before its first byte", () => {
    let app, rig;
    beforeEach(async () => (rig = rigFor((app = await appFor("pico")))));

    async function refuses(image, expected, options) {
      const before = rig.board.flashChip.textAt(0x08060000, 0x20000);
      await assert.rejects(rig.update(image, options), expected);
      assert.ok(rig.board.flashChip.textAt(0x08060000, 0x20000) === before);
      assert.equal(await rig.version(), 0);
    }

    it("for another board", () =>
      refuses(makeImage(app.saved, "ESP32", KEY), { code: "WRONG_BOARD", message: /for ESP32, not PICO_R1_3/ }));

    it("if it is too large", () =>
      refuses(makeImage("1".repeat(30_433), "PICO_R1_3", KEY), { code: "FULL", message: /30433 bytes.*takes 30432/ }));

    it("if it has been changed, or another key has signed it", async () => {
      await refuses({ ...app.updates.image, program: btoa("1;") }, { code: "WRONG_KEY", message: /changed since/ });
      await refuses(makeImage("1;", "PICO_R1_3", OTHER_KEY), { code: "WRONG_KEY", message: /another key/ });
    });

    it("if the updater has another key than the device", () =>
      refuses(makeImage("1;", "PICO_R1_3", OTHER_KEY), /the device has another key/, { key: OTHER_KEY }));

    it("on a low battery", async () => {
      rig.module.battery = 12;
      rig.simulation.run(3_100_000);
      await refuses(versionOf(app, 1), { code: "LOW_BATTERY", message: /at 12%/ });
    });

    it("by a device that was flashed without updates", async () => {
      rig.board.install(await appFor("pico", "valve", false));
      rig.simulation.run(15_000);
      await assert.rejects(rig.update(versionOf(app, 1)), /takes no updates.*--updates/);
    });

    it("by a device that has no key, without asking for another key", async () => {
      rig.board.install(await built({ entry: "sensor-node", board: "pico", config: { statePin: true } }));
      rig.simulation.run(15_000);
      await assert.rejects(rig.update(versionOf(app, 1)), { code: "UNSUPPORTED", message: /cable with --updates/ });
    });
  });

  it("reaches a device with a passkey again, whose module has another baud than at first", async () => {
    const app = await appFor("pico", "paired");
    const rig = rigFor(app);
    rig.phone.passkey = "123456";
    for (const version of [1, 2]) assert.equal(await rig.update(versionOf(app, version)), "updated");
  });

  it("is not refused by a clone, which reports no battery", async () => {
    const app = await appFor("pico");
    assert.equal(await rigFor(app, { model: "MLT-BT05" }).update(versionOf(app, 1)), "updated");
  });

  describe("is checked by the device itself", () => {
    let app, rig;
    beforeEach(async () => (rig = rigFor((app = await appFor("original")))));

    it("for its signature, its bounds, and a free slot", async () => {
      const { signature } = makeImage("good;", "ESPRUINOBOARD", KEY);
      const header = () => rig.board.flashChip.textAt(0x08050000, 224);
      const before = header();
      await rig.visit(async (device) => {
        await assert.rejects(device.request("UPDATE", "BEGIN", "[1,32545]"), { code: "FULL" });
        await device.request("UPDATE", "BEGIN", "[1,5]");
        for (const offset of [-32_992, 4, 0]) device.session.send(["PUT", offset, btoa("evil;")]);
        assert.equal(await device.request("UPDATE", "INSTALL", signature), false);
      });
      assert.equal(rig.board.flashChip.textAt(0x08058000 + 224, 9), "evil;\xff\xff\xff\xff");
      assert.equal(header(), before);
      rig.board.restart();
      assert.equal(await rig.version(), 0);
    });

    it("and a recording of it changes nothing when it is played again", async () => {
      const recordings = [];
      const dial = dialling(rig, (link) => {
        const { send } = link;
        const packets = recordings[recordings.push([]) - 1];
        link.send = (bytes) => (packets.push(bytes), send(bytes));
      });
      await rig.update(versionOf(app, 1), { dial });
      await rig.update(versionOf(app, 2));
      const slots = () => rig.board.flashChip.textAt(0x08050000, 0x10000);
      const before = slots();
      rig.phone.rate = 900;
      for (const packets of recordings) {
        rig.simulation.run(5000);
        assert.ok(rig.phone.connect(rig.module));
        rig.simulation.run(1500);
        rig.phone.write(packets.join(""));
        rig.simulation.run(60_000);
      }
      assert.ok(slots() === before);
      assert.equal(await rig.version(), 2);
    });
  });
});

describe("a program that fails its trial (slow)", () => {
  afterEach(closeAll);

  const FAULTS = {
    "throws as it starts": [{ before: 'throw new Error("at once")' }, /Error: at once/],
    "throws later": [{ after: 'setTimeout(()=>{throw "later"},8000)' }, /later/],
    "has a syntax error": [{ after: "}{" }, /SyntaxError/],
    "falls silent, and clears every timer": [
      { after: "setTimeout(()=>{clearTimeout();E.enableWatchdog(26);Serial2.write=()=>{}},6000)" },
      /hung, or lost power/,
    ],
    "resets the interpreter": [{ after: "reset()" }, /hung, or lost power/],
    "cannot be reached": [{ before: "Serial2.write=()=>{}" }, /not reached in time/],
    "has another key": [{ before: `HM10_KEY="${OTHER_KEY}"` }, /not reached in time/],
  };

  for (const board of ["pico", "esp32"]) {
    it(`is rolled back on the ${board}, and the updater and the health say why`, async () => {
      const app = await appFor(board);
      const rig = rigFor(app);
      await rig.visit((device) => device.set("target", 7));
      for (const [fault, [code, reason]] of Object.entries(FAULTS)) {
        await assert.rejects(rig.update(versionOf(app, 1, code)), { code: "ROLLED_BACK", message: reason }, fault);
        const { lastError } = await rig.visit((device) => device.health());
        assert.match(lastError, new RegExp(`^rolled back: .*${reason.source}`), fault);
        assert.deepEqual(await stateOf(rig), [0, 7], fault);
      }
      assert.equal(await rig.update(versionOf(app, 2)), "updated");
    });
  }

  it("is rolled back on an ESP32 that would sleep for good", async () => {
    const app = await appFor("esp32");
    const image = versionOf(app, 1, { before: "ESP32.deepSleepExt0(D25,1)" });
    await assert.rejects(rigFor(app).update(image), /not reached in time/);
  });

  it("is rolled back if the updater leaves, and no other update can begin meanwhile", async () => {
    const app = await appFor("pico");
    const rig = rigFor(app);
    const leave = ({ stage }) => assert.notEqual(stage, "confirming");
    await assert.rejects(rig.update(versionOf(app, 1), { onProgress: leave }), assert.AssertionError);
    assert.equal(await rig.version(), 1);
    await assert.rejects(rig.update(versionOf(app, 2)), { code: "ON_TRIAL" });
    await rig.visit((device) => assert.rejects(device.request("UPDATE", "BEGIN", "[1,5]"), { code: "FULL" }));
    rig.simulation.run(180_000);
    assert.equal(await rig.version(), 0);
  });

  it("is not one that throws after it was confirmed", async () => {
    const app = await appFor("pico");
    const rig = rigFor(app);
    await rig.update(versionOf(app, 1, { after: 'setTimeout(()=>{throw "late"},50000)' }));
    rig.simulation.run(60_000);
    assert.deepEqual([rig.board.errors.map(({ message }) => message), await rig.version()], [["late"], 1]);
  });
});
