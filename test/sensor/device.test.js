import assert from "node:assert/strict";
import { setUpBench } from "espruino-hm10/build";
import { connectPhone } from "espruino-hm10/sim";
import { checkHealth, imageOf, newSimulation } from "../../dist/scripts/bench/chips.js";
import { KEY } from "../device/support/rig.js";
import { built } from "../support/built.js";
import { describeOnChip } from "../support/chip.js";
import { line } from "./support/parts.js";
import { addDevice, fileOf, HOUR, MINUTE, phoneFor, range } from "./support/rig.js";

const VALVE = fileOf("test/sensor/fixtures/valve-node.js");
const OTHER_KEY = "f".repeat(32);
const flagOf = (module) => module.serviceData[2];

describe("a node that is a device too (slow)", () => {
  let bench;
  afterEach(() => assert.deepEqual(bench.board.errors, []));

  async function start(options, board = "pico", model = "V709") {
    const app = await built({ entry: VALVE, board, config: { statePin: true } });
    bench = setUpBench(app.setup, { model });
    const { simulation, phone } = bench;
    phone.rate = 900;
    bench.board.unplugUsb();
    bench.board.flashChip.modules().Storage.write("options", JSON.stringify(options));
    bench.board.install(app);
    simulation.run(8000);
    const connect = (key = options.key) => connectPhone(bench, { key });
    return {
      ...bench,
      connect,
      run: (code, ms = 0) => [bench.board.evaluate(code), simulation.run(ms)],
      async fetch() {
        const [client, entries] = [await connect(), []];
        await simulation.resolve(client.fetchReadings((some) => void entries.push(...some)));
        await simulation.resolve(client.close());
        simulation.run(4000);
        return entries;
      },
    };
  }

  for (const board of ["pico", "esp32"]) {
    for (const options of [{ key: KEY }, { open: true }]) {
      it(`takes calls for minutes and delivers in the same link, on ${board} with ${Object.keys(options)}`, async () => {
        const { simulation, phone, connect } = await start(options, board);
        simulation.run(21 * MINUTE);
        const client = await connect();
        assert.equal(await simulation.resolve(client.set("valve", true)), true);
        simulation.run(3 * MINUTE);
        assert.equal(await simulation.resolve(client.call("add", [2, 3])), 5);
        if (board === "pico") assert.doesNotMatch(phone.received, /"door"/);
        const entries = [];
        await simulation.resolve(client.fetchReadings((some) => void entries.push(...some)));
        assert.deepEqual(entries.map(({ sequence }) => sequence).slice(0, 3), [1, 2, 3]);
        const { intervalSeconds, strangers, build } = await simulation.resolve(client.health());
        assert.deepEqual([intervalSeconds, strangers, build.length], [600, 0, 6]);
      });
    }

    it(`advertises an urgent reading until it is fetched, whatever restarts, on ${board}`, async () => {
      const { simulation, module, run, fetch, ...node } = await start({ key: KEY }, board);
      run("node.readNow()", 1500);
      assert.equal(flagOf(module), 0);
      run("state.door = true; node.readNow(true)");
      // An ESP32 leaves its module alone for the 10 s in which it waits to be flashed.
      simulation.until(() => flagOf(module) === 1 && module.asleep, board === "pico" ? 3000 : 8000);
      module.powerOff();
      module.powerOn();
      simulation.run(HOUR);
      assert.equal(flagOf(module), 1);
      for (const part of [module, node.board]) {
        part.powerOff();
        part.powerOn();
      }
      simulation.run(20_000);
      assert.equal(flagOf(module), 1);
      assert.deepEqual(
        (await fetch()).slice(0, 3).map(({ values }) => values.door),
        [false, false, true],
      );
      assert.deepEqual([flagOf(module), module.asleep], [0, true]);
    });
  }

  it("lets a reader that knows nothing of sessions fetch, if there is no key", async () => {
    const { simulation, module } = await start({ open: true });
    const reader = await phoneFor(simulation);
    reader.visit(module);
    assert.deepEqual([reader.entries[0].values, reader.health.intervalSeconds], [{ door: false }, 600]);
  });

  it("gives a peer without the key nothing, and takes no acknowledgement, date or interval from it", async () => {
    const { simulation, module, phone, connect, fetch, run } = await start({ key: KEY });
    const [{ log }] = await fetch();
    run("node.readNow()", 2000);
    phone.received = "";
    phone.connect(module);
    for (const text of ["HELLO x", `GET ${log} 2 1900000000 5`, `ACK ${log} 2`]) {
      simulation.run(1000);
      phone.write(line(text));
    }
    simulation.until(() => !phone.connected, 15_000);
    assert.match(phone.received, /^HELLO [^\n]*\n$/);
    simulation.run(5000);
    await assert.rejects(connect(OTHER_KEY), { code: "WRONG_KEY" });
    simulation.run(MINUTE);
    const entries = await fetch();
    assert.ok(entries[0].sequence === 2 && entries.length < 4 && entries[0].time < 1_890_000_000);
  });

  it("takes an interval from the key's holder", async () => {
    const { simulation, connect } = await start({ key: KEY });
    const client = await connect();
    client.visit({ keep() {}, recall: () => 0, onFailure: assert.fail }).changeInterval(30);
    simulation.run(2000);
    assert.equal((await simulation.resolve(client.health())).intervalSeconds, 30);
  });

  it("refuses every call at once if it has a key and no controls", async () => {
    const app = await built({
      entry: fileOf("examples/door-alarm.ts"),
      board: "pico",
      config: { statePin: true },
      key: KEY,
    });
    bench = setUpBench(app.setup);
    bench.board.install(app);
    bench.simulation.run(8000);
    const client = await connectPhone(bench, { key: KEY });
    assert.deepEqual(await client.list(), []);
    for (const request of [() => client.get("door"), () => client.call("door", 1)])
      await assert.rejects(request, { code: "BAD_ARGUMENT", message: "no control or command is named door" });
  });

  it("refuses controls that nothing guards", async () => {
    const { board } = await start({});
    assert.match(board.errors.splice(0).join(), /open must be true/);
  });

  it("logs few readings of a contact that chatters for a day, and then its last state", async () => {
    const { simulation, board, run, fetch } = await start({ key: KEY, intervalSeconds: 86400 });
    run("global.chatter = setInterval(() => { state.door = !state.door; node.readNow(true) }, 700)", 24 * HOUR);
    run("clearInterval(chatter); state.door = 'last'; node.readNow(true)");
    simulation.run(5 * MINUTE);
    const entries = await fetch();
    assert.ok(entries.length > 288 && entries.length < 315, `${entries.length} readings`);
    assert.ok(entries.some(({ values }) => values.door === "last"));
    assert.equal(board.flashChip.erases, 1);
  });

  it("logs each move of a door that opens and shuts", async () => {
    const { run, fetch } = await start({ key: KEY });
    for (const ms of [300, 5000, 2000, 2000]) run("state.door = !state.door; node.readNow()", ms);
    assert.deepEqual(
      (await fetch()).slice(1, 5).map(({ values }) => values.door),
      [true, false, true, false],
    );
  });

  it("keeps an urgent change, and advertises it, until a client has seen it", async () => {
    const { simulation, module, connect, run } = await start({ key: KEY });
    run("node.changed()", 3000);
    assert.equal(flagOf(module), 0);
    run("state.door = true; node.changed(true)", 100);
    run("state.door = false; node.changed()", 4000);
    assert.equal(flagOf(module), 1);
    await assert.rejects(connect(OTHER_KEY));
    simulation.run(5000);
    assert.equal(flagOf(module), 1);
    const [client, seen] = [await connect(), []];
    client.on("change", (_name, value) => seen.push(value));
    simulation.run(2000);
    await simulation.resolve(client.close());
    simulation.run(4000);
    assert.deepEqual([seen, flagOf(module)], [[true, false], 0]);
  });

  it("says once that a clone cannot advertise the flag, and logs and sleeps as ever", async () => {
    const { board, module, run, fetch } = await start({ key: KEY }, "pico", "MLT-BT05");
    run("state.door = true; node.readNow(true)", 5 * MINUTE);
    assert.equal(board.output.match(/advertised values/g).length, 1);
    assert.ok(board.asleep && module.asleep);
    assert.deepEqual((await fetch())[1].values, { door: true });
  });

  it("does not nap while an ESP32 is held awake", async () => {
    const { simulation, board, run, fetch } = await start({ key: KEY }, "esp32");
    const { restarts } = board;
    run("node.stayAwake(true)", 21 * MINUTE);
    assert.ok((await fetch()).length >= 3);
    assert.equal(board.restarts, restarts);
    run("node.stayAwake(false)");
    simulation.until(() => board.asleep, 5000);
  });

  for (const board of ["pico", "esp32"]) {
    it(`is fetched by a collector on ${board} that has its key, as are nodes with no key`, async () => {
      const { simulation, module } = await start({ open: true });
      const nodeWith = async (key, profile) =>
        addDevice(simulation, profile, (await built({ entry: "sensor-node", board: profile, key })).saved, {});
      const nodes = [
        { module },
        await nodeWith(KEY, "pico"),
        await nodeWith(KEY, "esp32"),
        await nodeWith(undefined, "pico"),
        await nodeWith(OTHER_KEY, "pico"),
      ];
      simulation.run(20 * MINUTE);
      const config = { app: { nodes: nodes.map((node) => node.module.address) } };
      const script = (await built({ entry: "collector", board, config, key: KEY })).saved;
      const collector = addDevice(simulation, board, script, {}, { usb: true }).board;
      const linesOf = (index) =>
        (collector.output.match(/^\{.*/gm) ?? [])
          .map(JSON.parse)
          .filter(({ node }) => node === config.app.nodes[index]);
      simulation.run(3 * MINUTE);
      for (const [index, least] of [3, 20, 20, 20].entries()) {
        const sequences = linesOf(index).flatMap(({ sequence }) => sequence ?? []);
        assert.deepEqual(sequences, range(1, Math.max(least, sequences.length)), `node ${index}`);
        assert.ok(linesOf(index)[0].details.build);
      }
      assert.deepEqual(
        linesOf(4).map(({ message }) => message),
        ["the node has another key"],
      );

      nodes[1].board.flash((await built({ entry: "sensor-node", board: "pico" })).saved);
      simulation.run(6 * MINUTE);
      assert.equal(linesOf(1).at(-1).message, "the node had the key before, and answers without it");
      assert.deepEqual(collector.errors, []);
    });
  }
});

describe("a node that the Original has no room for (slow)", () => {
  it("is refused by the build, which points to --updates", () =>
    assert.rejects(built({ entry: "sensor-node", board: "original", key: KEY }), /has room for.*--updates/));
});

describeOnChip("a node that is a device too, on the real firmware (slow)", () => {
  async function start(entry, config, simulation = newSimulation()) {
    const app = await built({ entry, board: "pico", config: { statePin: true, ...config }, key: KEY });
    const bench = setUpBench(app.setup, { firmware: imageOf("pico"), simulation, model: "V709" });
    bench.phone.rate = 900;
    bench.board.install(app);
    return bench;
  }

  it("runs the manual's example, for a phone and then a collector", async () => {
    const bench = await start(fileOf("examples/sensor-mailbox.ts"));
    const { simulation, board, module } = bench;
    simulation.run(15_000);
    for (const level of [true, false]) {
      board.hold("B3", level);
      simulation.run(3000);
    }
    assert.equal(flagOf(module), 1);
    const client = await connectPhone(bench, { key: KEY });
    await simulation.resolve(client.press("unlock"));
    await simulation.resolve(client.close());
    simulation.run(3000);
    assert.equal(flagOf(module), 1);

    const collector = await start("collector", { app: { nodes: [module.address], serialConsole: true } }, simulation);
    simulation.until(() => flagOf(module) === 0, MINUTE);
    assert.deepEqual(collector.board.output.match(/(?<="flap":")\w+/g).slice(0, 3), ["shut", "open", "shut"]);
    for (const chip of [board, collector.board]) {
      checkHealth(chip);
      assert.ok(chip.usage.stackBytes < 8500, `${chip.usage.stackBytes} bytes of stack`);
    }
  });
});
