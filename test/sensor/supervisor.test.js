import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { line } from "./support/parts.js";
import { addDevice, fileOf, HOUR, MINUTE, phoneFor, range, scriptOf } from "./support/rig.js";

const SCRIPTED = fileOf("test/sensor/fixtures/scripted-node.js");
const PASSKEY = "024680";
const READER = "c0:ff:ee:00:00:01";

describe("a node that is left alone", () => {
  let simulation;
  beforeEach(() => (simulation = new Simulation()));
  afterEach(() =>
    assert.deepEqual(
      simulation.boards.flatMap((board) => board.errors),
      [],
    ),
  );

  async function start(profile, app = {}, { entry = SCRIPTED, model = "V540", ...config } = {}) {
    const script = await scriptOf(entry, profile, { statePin: true, ...config, app });
    const node = addDevice(simulation, profile, script, { model }, config);
    const phone = await phoneFor(simulation, { passkey: PASSKEY, address: READER });
    simulation.run(2.5 * MINUTE);
    return { ...node, phone, script };
  }

  function assertDelivers({ module, phone }, least) {
    phone.visit(module);
    assert.ok(phone.entries.length >= least, `${phone.entries.length} readings`);
    assert.deepEqual(
      phone.entries.map(({ sequence }) => sequence),
      range(1, phone.entries.length),
    );
  }

  function currentOver(ms, board) {
    simulation.resetPower();
    simulation.run(ms);
    return simulation.power(board);
  }

  for (const profile of ["pico", "original", "esp32"]) {
    describe(`on ${profile}${profile === "pico" ? "" : " (slow)"}`, () => {
      const counts = (phone, name) => (profile === "original" ? phone.health === undefined : phone.health[name] > 0);

      it("resets a module that locks up asleep, within the hour (slow)", async () => {
        const node = await start(profile, { intervalSeconds: 86400 }, { resetPin: true });
        node.module.lockUp();
        simulation.run(HOUR);
        assert.deepEqual([node.module.locked, node.module.asleep], [false, true]);
        assertDelivers(node, 1);
        if (profile === "pico") assert.equal(node.phone.health.moduleResets, 1);
      });

      it("puts a module that has restarted back to sleep, within the hour", async () => {
        const node = await start(profile);
        node.module.powerOff();
        node.module.powerOn();
        simulation.run(HOUR - 10_000);
        assert.ok(node.module.asleep);
        assertDelivers(node, 62);
        if (profile === "pico") assert.equal(node.phone.health.moduleResets, 1);
      });

      it("repairs a passkey that was lost unseen, within the hour (slow)", async () => {
        const { module } = await start(profile, { passkey: PASSKEY });
        Object.assign(module.settings, { TYPE: "0", PASS: "000000" });
        simulation.run(HOUR);
        assert.deepEqual([module.settings.TYPE, module.settings.PASS], ["3", PASSKEY]);
      });

      for (const model of ["V540", "V709"]) {
        it(`serves no stranger after a ${model} falls back to its factory settings, and repairs them`, async () => {
          const { module, phone } = await start(profile, { passkey: PASSKEY }, { model });
          // An Original cannot tell a link in the first second, before the pin has blinked.
          for (const waitMs of profile === "original" ? [2000, 2600, 20_000] : [0, 300, 900, 2000, 20_000]) {
            simulation.until(() => module.asleep && module.settings.TYPE === "3", HOUR);
            simulation.run(5000);
            module.renew();
            simulation.until(() => module.running && module.restarts && !module.asleep);
            simulation.run(waitMs);
            const stranger = simulation.addPeer();
            simulation.until(() => stranger.connect(module));
            for (let tries = 0; tries < 60 && stranger.connected; tries++) {
              stranger.write(line("GET - 0 0"));
              simulation.run(2000);
            }
            assert.deepEqual([stranger.connected, /sequence/.test(stranger.received)], [false, false], `${waitMs} ms`);
          }
          simulation.run(5 * MINUTE);
          assertDelivers({ module, phone }, 5);
          assert.ok(counts(phone, "moduleResets"));
        });
      }

      it("sleeps and logs on while its module is dead, and finds it again (slow)", async () => {
        const node = await start(profile, { napSeconds: 60 });
        const alive = currentOver(HOUR, node.board).board.averageMilliamps;
        node.module.powerOff();
        simulation.run(3 * HOUR);
        const dead = currentOver(3 * HOUR, node.board).board.averageMilliamps;
        assert.ok(dead < alive + 0.3, `${dead} mA, but ${alive} before`);
        node.module.powerOn();
        simulation.run(HOUR);
        assert.ok(node.module.asleep);
        assertDelivers(node, 8 * 60);
        if (profile !== "original") assert.match(node.phone.health.lastError, /^no module answers/);
      });

      it("drops a silent peer within 20 s of noticing it", async () => {
        const { module, phone } = await start(profile, { napSeconds: 10 });
        const stranger = simulation.addPeer();
        stranger.connect(module);
        simulation.until(() => stranger.received);
        simulation.until(() => !stranger.connected, 20_000);
        simulation.run(10_000);
        phone.visit(module);
        assert.ok(counts(phone, "strangers"));
      });
    });
  }

  it("sleeps although its module has locked up in a link", async () => {
    const { board, module } = await start("pico");
    simulation.addPeer().connect(module);
    simulation.run(1000);
    module.lockUp();
    simulation.run(2 * HOUR);
    assert.ok(currentOver(2 * HOUR, board).board.awakeShare < 0.01);
  });

  it("lets only its readers link, until the list is emptied (slow)", async () => {
    const node = await start("pico", { readers: [READER] }, { entry: "sensor-node" });
    const stranger = simulation.addPeer();
    assert.deepEqual(
      [stranger.connect(node.module), stranger.refusal],
      [false, "the peer is not on the module's white list"],
    );
    assertDelivers(node, 3);
    node.board.flash(await scriptOf("sensor-node", "pico", { statePin: true, app: { readers: [] } }));
    simulation.run(30_000);
    assert.ok(stranger.connect(node.module));
  });

  it("refuses readers that it cannot hold", async () => {
    await assert.rejects(scriptOf("sensor-node", "pico", { app: { readers: Array(4).fill(READER) } }), /up to 3/);
    await assert.rejects(scriptOf("sensor-node", "original", { app: { readers: [READER] } }), /no room/);
  });

  for (const profile of ["pico", "esp32"]) {
    it(`keeps the interval that a paired reader gives it, until its app is given another, on ${profile} (slow)`, async () => {
      const { board, module, phone } = await start(profile, { passkey: PASSKEY });
      phone.visit(module, 300);
      simulation.run(MINUTE);
      board.powerOff();
      board.powerOn();
      const before = phone.entries.length;
      simulation.run(HOUR);
      phone.visit(module, 86401);
      assert.deepEqual([phone.health.intervalSeconds, phone.health.restarts], [300, 2]);
      assert.ok(Math.abs(phone.entries.length - before - 14) <= 2, `${phone.entries.length - before} readings`);
      simulation.until(() => board.loop.running);
      board.flash(
        await scriptOf(SCRIPTED, profile, { statePin: true, app: { passkey: PASSKEY, intervalSeconds: 90 } }),
      );
      simulation.run(MINUTE);
      phone.visit(module);
      assert.equal(phone.health.intervalSeconds, 90);
    });
  }

  it("takes no interval from just anyone", async () => {
    const { module, phone } = await start("pico");
    phone.visit(module, 300);
    assert.equal(phone.health.intervalSeconds, 60);
  });

  it("starts on a log in which a block ends as a checkpoint begins (slow)", async () => {
    const node = await start("pico", { intervalSeconds: 10, faults: Array(12).fill("brackets") });
    node.board.powerOff();
    node.board.powerOn();
    simulation.run(20_000);
    assertDelivers(node, 17);
  });

  it("counts a page that it passes over (slow)", async () => {
    const node = await start("esp32", { intervalSeconds: 10, napSeconds: 10 });
    node.board.flashChip.spoil(0x311000, "noWrite");
    simulation.run(20 * MINUTE);
    assertDelivers(node, 130);
    assert.equal(node.phone.health.badPages, 1);
  });

  it("advertises slowly as a ready app, unless it is told otherwise or its module cannot (slow)", async () => {
    const entry = "sensor-node";
    const usual = await start("pico", {}, { entry });
    const told = await start("pico", {}, { entry, settings: { advertisingInterval: 100 } });
    const clone = await start("pico", {}, { entry, model: "MLT-BT05" });
    assert.deepEqual(
      [usual, told, clone].map(({ module, board }) => [
        module.radio.advertisement().intervalMs,
        module.asleep,
        board.output,
      ]),
      [
        [1285, true, ""],
        [100, true, ""],
        [100, true, ""],
      ],
    );
  });
});
