import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { line, seeded } from "./support/parts.js";
import { addDevice, EPOCH, fileOf, HOUR, MINUTE, phoneFor, range, scriptOf } from "./support/rig.js";

const SCRIPTED = fileOf("test/sensor/fixtures/scripted-node.js");
const sequencesOf = (phone) => phone.entries.map((entry) => entry.sequence);

describe("the sensor node", () => {
  let simulation;
  beforeEach(() => (simulation = new Simulation()));
  afterEach(() =>
    assert.deepEqual(
      simulation.boards.flatMap((board) => board.errors),
      [],
    ),
  );

  async function start(profile, { entry = "sensor-node", app = {}, module, passkey } = {}) {
    const script = await scriptOf(entry, profile, { statePin: true, app });
    return { ...addDevice(simulation, profile, script, module), phone: await phoneFor(simulation, { passkey }) };
  }

  const kinds = [
    ["original", "V540"],
    ["pico", "V540"],
    ["pico", "V609"],
    ["wifi", "V709"],
    ["esp32", "V540"],
    ["esp32-c3", "V709"],
  ];
  for (const [profile, model] of kinds) {
    it(`delivers the backlog and then live readings, on ${profile} with ${model}${model === "V709" ? " (slow)" : ""}`, async () => {
      const { board, module, phone } = await start(profile, { module: { model } });
      module.battery = 87;
      simulation.run(70.3 * MINUTE);
      assert.ok(board.asleep && module.asleep);
      phone.connect(module);
      simulation.run(10 * MINUTE);
      assert.ok(phone.peer.connected);
      assert.deepEqual(sequencesOf(phone), range(1, phone.status.newest));
      assert.ok(phone.status.newest >= 81);
      const backlog = phone.entries.slice(1, 70);
      for (const { sequence, time } of backlog)
        assert.ok(Math.abs(time - EPOCH - (sequence - 1) * 60) <= 4, `${sequence}`);
      const temperature = profile === "esp32-c3" ? {} : { temperature: 21.5 };
      assert.deepEqual(phone.entries[59].values, temperature);
      assert.deepEqual(phone.entries[60].values, { ...temperature, battery: 87 });
      assert.equal(board.output, "");
    });
  }

  it("fits the Original with both pins, a passkey and settings", async () => {
    const config = { resetPin: true, app: { passkey: "123456" }, settings: { name: "Greenhouse", txPower: -6 } };
    const { board, module } = addDevice(simulation, "original", await scriptOf("sensor-node", "original", config));
    simulation.run(MINUTE);
    assert.deepEqual([module.settings.PASS, module.asleep], ["123456", true]);
    assert.ok(board.flashChip.modules().Storage.read("hm10.A5"));
  });

  it("keeps a Pico awake under 0.5% of the time between visits", async () => {
    const { board, module, phone } = await start("pico");
    simulation.run(5.5 * MINUTE);
    phone.visit(module);
    simulation.resetPower();
    simulation.run(6 * HOUR);
    const power = simulation.power(board);
    assert.ok(power.board.awakeShare < 0.005 && power.module.awakeShare < 0.005, JSON.stringify(power));
  });

  it("pays one reading for each read that fails", async () => {
    const faults = ["throws", "", "rejects", "hangs", "", "late", "long", "nothing", "circle", ""];
    const { board, module, phone } = await start("pico", { entry: SCRIPTED, app: { faults } });
    simulation.run(9.5 * MINUTE);
    phone.visit(module);
    assert.deepEqual(
      phone.entries.map(({ time, values }) => [Math.round((time - EPOCH) / 60), values.sequence]),
      [
        [1, 1],
        [4, 2],
        [9, 3],
      ],
    );
    const tooLong = "read() took too long";
    const malformed = "a reading must be an object, 200 bytes at most";
    assert.deepEqual(board.output.match(/(?<=failed: ).*/g), [
      "no sensor",
      "bad checksum",
      tooLong,
      tooLong,
      malformed,
      malformed,
      malformed,
    ]);
    assert.deepEqual([phone.health.failedReadings, phone.health.lastError], [7, malformed.slice(0, 40)]);
  });

  it("logs on while its module is dead, and delivers when it is back", async () => {
    const { module, phone } = await start("pico");
    module.powerOff();
    simulation.run(10.5 * MINUTE);
    module.powerOn();
    simulation.run(2 * MINUTE);
    phone.visit(module);
    // Learning the date adds a reading, which may come during the visit.
    assert.deepEqual(sequencesOf(phone), range(1, Math.max(13, phone.status.newest)));
  });

  for (const profile of ["pico", "esp32"]) {
    it(`gives readings from before a power cut the right time or none, on ${profile}`, async () => {
      const { board, module, phone } = await start(profile);
      const cutPower = () => {
        board.powerOff();
        simulation.run(HOUR);
        board.powerOn();
      };
      simulation.run(2.5 * MINUTE);
      cutPower();
      simulation.run(1.5 * MINUTE);
      phone.visit(module);
      assert.deepEqual(
        phone.entries.slice(0, 5).map(({ time }) => time && Math.round((time - EPOCH) / 30) / 2),
        [null, null, null, 62.5, 63.5],
      );
      const told = phone.entries.length;
      simulation.run(5 * MINUTE);
      const cutAt = EPOCH + simulation.now / 1000;
      cutPower();
      simulation.run(1.5 * MINUTE);
      phone.visit(module);
      const beforeCut = phone.entries.slice(told, told + 5);
      for (const { time } of beforeCut) assert.ok(time > cutAt - 305 && time <= cutAt + 2, `${time - cutAt}`);
      assert.deepEqual(sequencesOf(phone), range(1, phone.status.newest));
    });
  }

  it("does not offer again what was acknowledged, and numbers on after a restart with an empty log", async () => {
    const { board, module, phone } = await start("wifi");
    simulation.run(3.5 * MINUTE);
    phone.visit(module);
    board.powerOff();
    board.powerOn();
    simulation.run(1.2 * MINUTE);
    const stranger = await phoneFor(simulation);
    stranger.visit(module);
    assert.deepEqual([sequencesOf(phone), sequencesOf(stranger)], [range(1, 4), [5, 6, 7]]);
  });

  for (const [profile, dead] of [["pico"], ["original"], ["esp32"], ["pico", true]]) {
    it(`logs when it has power for 12 s at a time, on ${profile}${dead ? " with a dead module" : ""} (slow)`, async () => {
      const { board, module, phone } = await start(profile, { entry: SCRIPTED });
      if (dead) module.powerOff();
      for (let cycle = 0; cycle < 10; cycle++) {
        simulation.run(12_000);
        board.powerOff();
        board.powerOn();
      }
      module.powerOn();
      simulation.run(20_000);
      phone.visit(module);
      assert.deepEqual(sequencesOf(phone).slice(0, 11), range(1, 11));
    });
  }

  it("drops its oldest readings when full, says how many, and counts its erases (slow)", async () => {
    const { board, module, phone } = await start("wifi", { app: { intervalSeconds: 2 } });
    simulation.run(1.5 * HOUR);
    phone.visit(module);
    const [gap, ...readings] = phone.entries;
    assert.ok(gap.dropped === gap.sequence && gap.dropped > 1000 && readings.length > 1000);
    assert.deepEqual(
      readings.map(({ sequence }) => sequence),
      range(gap.sequence + 1, phone.status.newest),
    );
    assert.equal(phone.status.erases, board.flashChip.erases);
  });

  it("keeps its readings when another script is flashed (slow)", async () => {
    const { board, module, phone } = await start("pico", { app: { intervalSeconds: 2 } });
    simulation.run(2.3 * HOUR);
    assert.equal(board.flashChip.erases, 2);
    board.flash(await scriptOf("sensor-node", "pico"));
    simulation.run(MINUTE);
    phone.connect(module);
    simulation.until(() => phone.entries.length === 5);
    assert.ok(phone.status.newest > 4100);
    assert.deepEqual([sequencesOf(phone), phone.status.erases], [range(1, 5), 2]);
  });

  it("runs the manual's example", async () => {
    const { board, module, phone } = await start("pico", {
      entry: fileOf("examples/sensor-door.ts"),
      passkey: "482913",
    });
    simulation.run(MINUTE);
    board.pin("B3").hold(true);
    simulation.run(5 * MINUTE);
    phone.visit(module);
    assert.deepEqual(
      phone.entries.slice(0, 2).map(({ values }) => values),
      [
        { door: "shut", temperature: 21.5 },
        { door: "open", temperature: 21.5 },
      ],
    );
  });

  it("is read afresh after its flash is wiped", async () => {
    const { board, module, phone } = await start("pico");
    simulation.run(3.5 * MINUTE);
    phone.visit(module);
    board.flashChip.modules().Flash.erasePage(0x08060000);
    board.restart();
    simulation.run(10 * MINUTE);
    phone.visit(module);
    assert.deepEqual(sequencesOf(phone), [...range(1, 4), ...range(1, Math.max(11, phone.status.newest))]);
    assert.notEqual(phone.entries[0].log, phone.entries[4].log);
  });

  it("shows a terminal each reading once, erases nothing for junk, and hangs up on it", async () => {
    const { board, module, phone } = await start("pico");
    simulation.run(2.5 * MINUTE);
    const terminal = simulation.addPeer({ rate: 900 });
    const random = seeded(3);
    terminal.connect(module);
    terminal.write("ACK 3\nGET\n" + "x".repeat(20000));
    terminal.write(range(1, 20000).map(() => Math.floor(random() * 256)));
    simulation.run(20_000);
    assert.deepEqual(terminal.received.match(/^\S+/gm), ["LOG", "1", "2", "3"]);
    assert.match(terminal.received, /^[ -~\n]+$/);
    assert.ok(!terminal.connected && board.asleep);
    phone.visit(module);
    assert.deepEqual(sequencesOf(phone), range(1, Math.max(3, phone.status.newest)));
  });

  describe("with a passkey", () => {
    const app = { passkey: "024680" };

    function intrude(module, log = "-") {
      const intruder = simulation.addPeer({ passkey: "000000" });
      assert.ok(intruder.connect(module));
      intruder.write(line(`GET ${log} 2 0`));
      simulation.run(40_000);
      intruder.disconnect();
      simulation.run(2000);
      return intruder.received;
    }

    for (const profile of ["pico", "esp32"]) {
      it(`lets only a paired peer read or acknowledge, on ${profile}`, async () => {
        const { module, phone } = await start(profile, { app, passkey: app.passkey });
        simulation.run(20_000);
        phone.visit(module);
        simulation.run(3 * MINUTE);
        assert.equal(intrude(module, phone.status.log), "");
        phone.visit(module);
        assert.deepEqual(sequencesOf(phone), range(1, phone.status.newest));
        assert.ok(phone.status.newest > 3);
      });

      it(`serves nobody who got in before the module was set up, on ${profile} (slow)`, async () => {
        const { module } = await start(profile, { app, module: { settings: { PIO1: "1" } } });
        assert.doesNotMatch(intrude(module), /LOG|temperature/);
        assert.deepEqual([module.settings.TYPE, module.settings.PASS], ["3", app.passkey]);
      });
    }
  });

  it("names a bad option", async () => {
    const { board } = await start("pico", { entry: SCRIPTED, app: { intervalSeconds: 0.5 } });
    simulation.run(100);
    assert.match(board.errors.splice(0).join(), /intervalSeconds must be a whole number from 1 to 86400/);
    await assert.rejects(scriptOf("sensor-node", "pico", { app: { passkey: "12345" } }), /passkey must be six digits/);
    await assert.rejects(scriptOf("sensor-node", "pico", { settings: { passkey: "123456" } }), /as app.passkey/);
  });
});
