import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { seeded } from "./support/parts.js";
import { addDevice, EPOCH, fileOf, HOUR, MINUTE, phoneFor, range, scriptOf } from "./support/rig.js";

const SCRIPTED = fileOf("test/sensor/fixtures/scripted-node.js");
const ADDRESSES = ["a4:d5:78:00:00:01", "a4:d5:78:00:00:02", "a4:d5:78:00:00:03"];
const DAY = 24 * HOUR;

describe("the collector", () => {
  let simulation;
  beforeEach(() => (simulation = new Simulation({ seed: 6 })));
  afterEach(() =>
    assert.deepEqual(
      simulation.boards.flatMap((board) => board.errors),
      [],
    ),
  );

  async function addNode(index, profile, app = {}, model = "V540") {
    const script = await scriptOf(SCRIPTED, profile, { statePin: true, app });
    const node = addDevice(simulation, profile, script, { address: ADDRESSES[index], model });
    return { ...node, address: ADDRESSES[index] };
  }

  async function addCollector(app, profile = "esp32") {
    const collector = addDevice(
      simulation,
      profile,
      await scriptOf("collector", profile, { app }),
      { model: "V609" },
      { usb: true },
    );
    const lines = [];
    const reports = [];
    collector.board.on("output", (text) => {
      const line = { ...JSON.parse(Buffer.from(text, "latin1").toString()), at: simulation.now };
      (line.health ? reports : lines).push(line);
      collector.board.output = "";
    });
    const readingsOf = (node) => lines.filter((line) => line.node === node.address && line.values);
    return { ...collector, lines, reports, readingsOf };
  }

  it("prints a line of JSON for each reading, with its age while the date is unknown, and text as UTF-8", async () => {
    const { board } = await addNode(0, "pico", { faults: ["text"] });
    simulation.until(() => board.output.includes("logged"));
    const takenAt = simulation.now;
    simulation.run(20_000);
    const { lines } = await addCollector({ nodes: [ADDRESSES[0]] }, "pico");
    const { log, age, at, ...rest } = simulation.until(() => lines[0]);
    assert.match(log, /^[\da-f]{6}$/);
    // The stamp and the age are each whole seconds, and the line takes a moment to arrive.
    assert.ok(Math.abs(age - (at - takenAt) / 1000) < 1.5, `${age} s for ${at - takenAt} ms`);
    assert.deepEqual(rest, {
      node: ADDRESSES[0],
      sequence: 1,
      time: null,
      values: { état: '=1 "é" \\u00C3 OK+LOST\n*' },
    });
  });

  it("is not held up by a node that is gone, mute or leaves in the middle of a visit (slow)", async () => {
    const mute = await addNode(0, "pico");
    const node = await addNode(2, "pico", { intervalSeconds: 1 });
    simulation.run(200_000);
    mute.board.powerOff();
    const start = simulation.now;
    const { lines, readingsOf } = await addCollector({ nodes: ADDRESSES, pauseSeconds: 60 });
    simulation.until(() => lines.length > 50, 2 * MINUTE);
    assert.deepEqual(
      lines.slice(0, 2).map(({ node, error }) => [node, error]),
      [
        [ADDRESSES[0], "TIMEOUT"],
        [ADDRESSES[1], "CONNECT_FAILED"],
      ],
    );
    assert.ok(lines[2].at - start < 60_000);
    node.module.powerOff();
    simulation.run(20_000);
    assert.equal(lines.at(-1).error, "NOT_CONNECTED");
    node.module.powerOn();
    simulation.run(3 * MINUTE);
    const sequences = readingsOf(node).map(({ sequence }) => sequence);
    assert.ok(sequences.length > 350);
    assert.deepEqual(sequences, range(1, sequences.length));
  });

  it("reads nodes that have its passkey, and no others (slow)", async () => {
    const ours = await addNode(0, "pico", { passkey: "135790" });
    const theirs = await addNode(1, "pico", { passkey: "111111" });
    simulation.run(20_000);
    const { readingsOf } = await addCollector({ nodes: ADDRESSES.slice(0, 2), passkey: "135790" });
    simulation.run(3 * MINUTE);
    assert.deepEqual([readingsOf(ours).length > 0, readingsOf(theirs).length], [true, 0]);
  });

  it("reports at each visit that a node's readings fail (slow)", async () => {
    await addNode(0, "pico", { faults: Array(50).fill("throws") });
    simulation.run(20.5 * MINUTE);
    const { lines, reports } = await addCollector({ nodes: [ADDRESSES[0]] }, "pico");
    simulation.run(6 * MINUTE);
    const well = { intervalSeconds: 60, restarts: 1, moduleResets: 0, badPages: 0, strangers: 0 };
    assert.deepEqual([lines, reports.length], [[], 2]);
    assert.deepEqual(reports[0].health, { ...well, failedReadings: 21, lastError: "no sensor" });
  });

  it("reports readings that another reader took (slow)", async () => {
    const node = await addNode(0, "pico");
    simulation.run(2.5 * MINUTE);
    const { lines, readingsOf } = await addCollector({ nodes: [ADDRESSES[0]] }, "pico");
    simulation.run(3 * MINUTE);
    const phone = await phoneFor(simulation);
    phone.visit(node.module);
    simulation.run(4 * MINUTE);
    const [{ sequence, taken }, ...others] = lines.filter((line) => line.taken);
    assert.deepEqual([sequence, taken, others], [phone.status.newest, phone.entries.length, []]);
    assert.equal(readingsOf(node)[3].sequence, sequence + 1);
  });

  for (const profile of ["pico", "wifi"]) {
    it(`acknowledges nothing while its USB is unplugged, on ${profile} (slow)`, async () => {
      const node = await addNode(0, "pico", { intervalSeconds: 1 });
      simulation.run(200_000);
      const { board, lines, readingsOf } = await addCollector({ nodes: [ADDRESSES[0]], pauseSeconds: 30 }, profile);
      simulation.until(() => lines.length > 50);
      board.usb = false;
      const printed = lines.length;
      let links = 0;
      node.module.on("connect", () => links++);
      simulation.run(2 * MINUTE);
      assert.deepEqual([lines.length, links], [printed, 0]);
      board.usb = true;
      simulation.run(MINUTE);
      const sequences = readingsOf(node).map(({ sequence }) => sequence);
      assert.deepEqual(sequences, range(1, Math.max(320, sequences.length)));
    });
  }

  it("sets its nodes' interval (slow)", async () => {
    await addNode(0, "pico", { passkey: "135790" });
    simulation.run(20_000);
    const { reports } = await addCollector({ nodes: [ADDRESSES[0]], passkey: "135790", intervalSeconds: 600 });
    assert.equal(simulation.until(() => reports[0]).health.intervalSeconds, 600);
  });

  it("dials napping nodes just before they wake, and so gets their batteries and at most doubles their current (slow)", async () => {
    const script = await scriptOf("sensor-node", "esp32", { app: { intervalSeconds: 600, napSeconds: 600 } });
    const nodes = ADDRESSES.map((address) => ({
      address,
      ...addDevice(simulation, "esp32", script, { address, model: "V709" }),
    }));
    const { lines, readingsOf } = await addCollector({ nodes: ADDRESSES.slice(0, 2), patienceSeconds: 620 });
    simulation.run(2 * HOUR);
    simulation.resetPower();
    lines.length = 0;
    simulation.run(12 * HOUR);
    const [first, second, alone] = nodes.map(({ board }) => simulation.power(board).averageMilliamps);
    assert.ok(Math.max(first, second) <= 2 * alone, `${first} and ${second} mA, but ${alone} alone`);
    assert.ok(lines.every(({ values }) => values));
    for (const node of nodes.slice(0, 2)) {
      assert.ok(readingsOf(node).length >= 68);
      assert.ok(readingsOf(node).filter(({ values }) => values.battery).length >= 11);
    }
  });

  it("is refused at build time without good addresses", async () => {
    await assert.rejects(scriptOf("collector", "esp32"), /app.nodes must be a list.*missing/);
    await assert.rejects(scriptOf("collector", "esp32", { app: { nodes: [] } }), /at least one address/);
    await assert.rejects(scriptOf("collector", "esp32", { app: { nodes: ["greenhouse"] } }), /an address like/);
  });

  it("receives exactly what three nodes log in a month of dropped links, lost bytes and power cuts (slow)", async function () {
    this.timeout(600_000);
    const random = seeded(30);
    const app = { intervalSeconds: 600, napSeconds: 300 };
    const nodes = [
      await addNode(0, "pico", app),
      await addNode(1, "wifi", app, "V709"),
      await addNode(2, "esp32", app, "V609"),
    ];
    const collector = await addCollector({ nodes: ADDRESSES, pauseSeconds: 3 * 3600, patienceSeconds: 320 });
    collector.board.time = EPOCH + simulation.now / 1000;
    const faults = { cuts: 0, cutsInWrites: 0, drops: 0 };
    let stormy = true;

    for (const node of nodes) {
      const { board, module } = node;
      node.logged = [];
      const restoreLater = () => {
        module.powerOff();
        simulation.after(random() * HOUR, () => [board, module].forEach((device) => device.powerOn()));
      };
      const cutPower = () => {
        if (!stormy || !board.powered) return;
        faults.cuts++;
        board.powerOff();
        restoreLater();
      };
      const trouble = () => {
        if (!stormy) return;
        if (random() < 0.5) cutPower();
        else board.flashChip.cutPowerAfter(Math.floor(random() ** 4 * 20000), random);
        simulation.after(random() * DAY, trouble);
      };
      simulation.after(HOUR, trouble);
      board.on("powerCut", () => {
        faults.cutsInWrites++;
        restoreLater();
      });
      board.on("output", (text) => {
        if (text.startsWith("logged"))
          node.logged.push({ values: JSON.parse(text.slice(7)), time: EPOCH + simulation.now / 1000 });
        board.output = "";
      });
      module.faults = { loss: 0.03, noise: 0.001, cut: "random" };
      module.on("connect", () => {
        const luck = random();
        if (luck < 0.05) simulation.after(random() * 2000, cutPower);
        if (luck < 0.8) return;
        simulation.after(random() * 2000, () => {
          if (!stormy || !module.connected) return;
          faults.drops++;
          module.powerOff();
          module.powerOn();
        });
      });
    }
    collector.module.faults = { loss: 0.03, cut: "random" };
    simulation.run(30 * DAY);
    stormy = false;
    for (const { board, module } of [...nodes, collector]) {
      module.faults = {};
      board.flashChip.cutPowerAfter(Infinity);
    }
    simulation.run(2 * HOUR);
    for (const node of nodes) node.due = node.logged.length;
    simulation.run(4 * HOUR);

    assert.ok(faults.cuts > 50 && faults.cutsInWrites > 30 && faults.drops > 50, JSON.stringify(faults));
    // A cut in a record's last byte looks like damage, so a reading that was never reported as logged may be a gap.
    const gaps = collector.lines.filter((line) => line.dropped);
    assert.ok(gaps.length < faults.cutsInWrites / 10 && gaps.every(({ dropped }) => dropped === 1));
    for (const node of nodes) {
      const received = collector.readingsOf(node);
      const entries = collector.lines.filter((line) => line.node === node.address && line.sequence);
      assert.ok(node.due > 4000 && received.length >= node.due && node.module.lostBytes > 1000);
      assert.deepEqual(
        entries.map(({ sequence }) => sequence),
        range(1, entries.length),
      );
      assert.deepEqual(
        received.map(({ sequence, values }) => [sequence, values]),
        node.logged.slice(0, received.length).map(({ values }) => [values.sequence, values]),
      );
      const timed = received.filter(({ time }) => time !== null);
      assert.ok(timed.length > 0.9 * received.length);
      for (const [index, { sequence, time }] of received.entries())
        assert.ok(time === null || Math.abs(time - node.logged[index].time) < 5, `${sequence}`);
    }
  });
});
