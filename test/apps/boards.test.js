// The ready apps, on the faults of real boards.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Simulation } from "espruino-hm10/sim";
import { ESCAPE } from "../../dist/lib/apps/bridge/escape.js";
import { addStreamingNode } from "../sensor/support/streaming-node.js";
import { MINUTE, phoneFor, range } from "../sensor/support/rig.js";
import { built } from "../support/built.js";

const NODE = "a4:d5:78:00:00:01";
const COLLECTOR = { app: { nodes: [NODE] } };
const PASSKEY = { app: { passkey: "024680" } };
const inPackage = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

describe("on a real board's faults (slow)", () => {
  let simulation;
  beforeEach(() => (simulation = new Simulation()));
  afterEach(() =>
    assert.deepEqual(
      simulation.boards.flatMap((board) => board.errors),
      [],
    ),
  );

  async function start(entry, config = {}, { profile = "esp32", address, key, ...options } = {}) {
    const app = await built({ entry, board: profile, config, key });
    const module = simulation.addModule({ address });
    const board = simulation.addBoard({ profile, lossyPoll: true, ...options });
    board.wire(module, { statePin: !!app.setup.options.statePin });
    board.install(app);
    return { board, module, app };
  }

  function readingsOf(board) {
    return board.output
      .split("\n")
      .filter(Boolean)
      .map(JSON.parse)
      .filter(({ values }) => values);
  }

  describe("an ESP32", () => {
    for (const [entry, config] of [["bridge"], ["beacon"], ["sensor-node"], ["collector", COLLECTOR]]) {
      it(`is closed to strangers by ${entry}, after a reset, an upload and a stranger's link`, async () => {
        const { board, app } = await start(entry, config);
        const { ownRadios } = board;
        const assertClosed = () => {
          simulation.run(1000);
          assert.deepEqual([ownRadios.wifi, ownRadios.bluetooth], [false, false]);
        };
        assertClosed();
        board.install(app);
        assertClosed();
        board.restart();
        simulation.run(200);
        assert.deepEqual([ownRadios.bluetooth, ownRadios.visit("Bluetooth")], [true, false]);
        simulation.run(1000);
        ownRadios.leave();
        assertClosed();
        assert.deepEqual([board.restarts, board.evaluate('require("Storage").read(".bootcde")')], [3, app.saved]);
      });
    }

    it("logs no temperature if its chip has no thermometer", async () => {
      const { board, module } = await start("sensor-node", { app: { intervalSeconds: 20 } });
      simulation.run(MINUTE);
      board.temperature = NaN;
      simulation.run(MINUTE);
      const phone = await phoneFor(simulation);
      phone.visit(module);
      const temperatures = new Set(phone.entries.map(({ values }) => values.temperature));
      assert.deepEqual([...temperatures], [21.5, undefined]);
    });

    it("is closed by the example for a user's own app", async () => {
      const { board } = await start(inPackage("examples/radios-off.ts"));
      board.restart();
      simulation.run(1000);
      assert.deepEqual([board.ownRadios.wifi, board.ownRadios.bluetooth], [false, false]);
    });

    for (const entry of ["examples/starter/app.ts", "examples/echo.ts", "test/sensor/fixtures/scripted-node.js"]) {
      it(`keeps its prompt under ${entry}`, async () => {
        const { board } = await start(inPackage(entry), { statePin: true }, { key: "0".repeat(32) });
        board.restart();
        simulation.run(1000);
        assert.deepEqual([board.ownRadios.visit("Bluetooth"), board.ownRadios.visit("Telnet")], [false, false]);
        assert.ok(board.ownRadios.bluetooth && board.ownRadios.wifi);
      });
    }
  });

  describe("the collector", () => {
    const reading = (bytes) => (sequence) => ({ sequence, text: "x".repeat(bytes) });
    for (const [title, readings, napMs, minutes] of [
      ["short readings", range(1, 200).map(reading(0)), 0, 3],
      ["the longest readings", range(1, 30).map(reading(170)), 0, 3],
      ["naps", range(1, 200).map(reading(0)), 30_000, 5],
    ]) {
      it(`fetches everything from a node that streams and reports no health, with ${title}`, async () => {
        const node = addStreamingNode(simulation, NODE, readings, napMs);
        const { board } = await start("collector", COLLECTOR);
        simulation.until(() => node.acknowledged === readings.length, minutes * MINUTE);
        assert.deepEqual(
          readingsOf(board).map(({ values }) => values),
          readings,
        );
        assert.doesNotMatch(board.output, /"error"/);
      });
    }

    it("fetches everything from an ESP32's node, also after a restart of its own", async () => {
      await start("sensor-node", {}, { address: NODE });
      simulation.run(120 * MINUTE);
      const { board } = await start("collector", COLLECTOR);
      simulation.run(4 * MINUTE);
      assert.ok(readingsOf(board).length > 120);
      board.powerOff();
      simulation.run(60 * MINUTE);
      board.powerOn();
      simulation.run(3 * MINUTE);
      const sequences = readingsOf(board).map(({ sequence }) => sequence);
      assert.deepEqual(sequences, range(1, Math.max(185, sequences.length)));
    });

    it("leaves the module's baud alone on firmware that loses nothing", async () => {
      const node = addStreamingNode(simulation, NODE, range(1, 200).map(reading(0)));
      const { module } = await start("collector", COLLECTOR, { lossyPoll: false });
      simulation.until(() => node.acknowledged === 200, MINUTE);
      assert.equal(module.baud, 9600);
    });

    for (const bytes of [0, 170]) {
      it(`fetches readings with ${bytes} bytes of text while a 9600-baud console blocks an STM32`, async () => {
        const readings = range(1, 60).map(reading(bytes));
        const node = addStreamingNode(simulation, NODE, readings);
        const { board } = await start(
          "collector",
          { app: { ...COLLECTOR.app, serialConsole: true } },
          { profile: "pico", usb: false },
        );
        simulation.until(() => node.acknowledged === readings.length, 4 * MINUTE);
        assert.deepEqual(
          readingsOf(board).map(({ values }) => values),
          readings,
        );
      });
    }
  });

  describe("the node", () => {
    for (const [title, first] of [
      ["a node without a passkey", () => start("sensor-node")],
      [
        "another script",
        async () => {
          const node = await start("sensor-node", PASSKEY);
          simulation.run(MINUTE + 15_000);
          simulation.until(() => !node.board.asleep && node.board.timers);
          node.board.flash(`Serial2.setup(19200); Serial2.write("${"x".repeat(90)}");
          setTimeout(() => Serial2.write("AT+TYPE0"), 500); setTimeout(() => Serial2.write("AT+RESET"), 1000)`);
          simulation.run(5000);
          assert.equal(node.module.settings.TYPE, "0");
          return node;
        },
      ],
    ]) {
      it(`serves no link that it finds when it is flashed over ${title}, with an old wake cause`, async () => {
        const app = await built({ entry: "sensor-node", board: "esp32", config: PASSKEY });
        const { board, module } = await first();
        simulation.run(MINUTE + 15_000);
        const intruder = simulation.addPeer();
        assert.ok(intruder.connect(module));
        simulation.until(() => board.loop.running);
        assert.equal(board.evaluate("ESP32.getWakeupCause()"), 4);
        board.install(app);
        intruder.received = "";
        simulation.run(MINUTE);
        assert.doesNotMatch(intruder.received, /LOG|temperature/);
        assert.deepEqual([intruder.connected, module.settings.PASS], [false, PASSKEY.app.passkey]);
      });
    }

    it("keeps a link that begins at any moment of an ESP32's wake", async () => {
      const { board, module } = await start("sensor-node", { settings: { name: "Shed" } });
      const phone = await phoneFor(simulation);
      const dropped = [];
      for (let ms = 0; ms < 2500; ms += 37) {
        simulation.run(MINUTE);
        simulation.until(() => board.asleep);
        simulation.until(() => !board.asleep);
        simulation.run(ms);
        phone.connect(module);
        simulation.run(35_000);
        if (!phone.peer.connected || !phone.status) dropped.push(ms);
        phone.peer.disconnect();
      }
      assert.deepEqual(dropped, []);
    });
  });

  it("the beacon is set up", async () => {
    const { board, module } = await start("beacon");
    simulation.run(30_000);
    assert.equal(board.output, "hm10: the beacon is on\n");
    assert.ok(module.radio.advertisement().beacon);
  });

  describe("the bridge", () => {
    async function linked(config, port = "Serial1", options) {
      const { board, module } = await start("bridge", config, options);
      const [host, phone] = [board.port(port), simulation.addPeer({ rate: 500 })];
      simulation.run(10_000);
      phone.connect(module);
      simulation.run(1000);
      return { board, host, phone };
    }

    it("sends its host nothing of its own, and echoes again once it has stopped", async () => {
      const { host } = await linked();
      assert.equal(host.received, "");
      host.write(ESCAPE);
      simulation.run(1000);
      host.write("6*7\n");
      simulation.run(1000);
      assert.match(host.received, /=42/);
    });

    it("owns up to a poll that was cut", async () => {
      const { board, host, phone } = await linked();
      host.write("x".repeat(200));
      simulation.run(1000);
      assert.deepEqual([phone.received.length, board.evaluate("bridgeStats().cutPolls")], [64, 1]);
    });

    it("loses nothing, and does not stall, with a host on a second port at 4800 baud", async () => {
      const app = { host: "Serial3", hostTx: "D25", hostRx: "D26", hostBaud: 4800 };
      const { host, phone } = await linked({ app }, "Serial3");
      phone.write("y".repeat(200));
      for (let count = 0; count < 40; count++) {
        host.write(count ? "x" : "x".repeat(200));
        simulation.run(50);
      }
      assert.equal(host.received, "y".repeat(200));
      simulation.run(500);
      assert.equal(phone.received, "x".repeat(239));
    });

    it("hears a host on a Pico's A10", async () => {
      const app = { host: "Serial1", hostTx: "B6", hostRx: "A10" };
      const { host, phone } = await linked({ app }, "Serial1", { profile: "pico" });
      host.write("hello");
      simulation.run(500);
      assert.equal(phone.received, "hello");
    });
  });
});
