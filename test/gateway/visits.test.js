import assert from "node:assert/strict";
import { addDevice, HOUR, MINUTE, phoneFor, range, scriptOf } from "../sensor/support/rig.js";
import { eventually } from "./support/broker.js";
import { A, B, digitsOf, gatewayRig, numbered } from "./support/rig.js";

describe("the gateway's visits", () => {
  it("store each reading once, by node, log and sequence", async () => {
    const rig = await gatewayRig();
    const nodes = [rig.addNode(A, numbered(20)), rig.addNode(B, numbered(3))];
    await rig.round({ nodes: [A, B] });
    // A node that loses power forgets what was acknowledged.
    nodes[0].acknowledged = 5;
    nodes[0].readings.push({ number: 21 });
    await rig.round({ nodes: [A, B] });
    assert.deepEqual([rig.stored(A), rig.stored(B)], [numbered(21), numbered(3)]);
    assert.deepEqual([nodes[0].acknowledged, nodes[1].acknowledged], [21, 3]);
    assert.deepEqual(
      rig.said(/^a4/).map((line) => line.replace(/ in \d+\.\d s$/, "")),
      [`${A} HMSoft: 20 readings`, `${B} HMSoft: 3 readings`, `${A} HMSoft: 1 reading`, `${B} HMSoft: 0 readings`],
    );
  });

  it("wait for the disk at each commit", async () => {
    const { database } = await gatewayRig();
    assert.deepEqual(database.all("PRAGMA synchronous"), [{ synchronous: 2 }]);
  });

  it("acknowledge nothing that a full disk did not take, and fetch it later", async () => {
    const rig = await gatewayRig();
    const readings = numbered(120).map((reading) => ({ ...reading, note: "x".repeat(100) }));
    const node = rig.addNode(A, readings);
    const [{ page_count: pages }] = rig.database.all("PRAGMA page_count");
    rig.database.all(`PRAGMA max_page_count = ${pages + 2}`);
    const gateway = rig.start({ nodes: [A], pauseSeconds: 5 });
    await eventually(() => rig.said(/failed: the node keeps its readings.*disk is full/).length > 1);
    // The gateway goes on trying, so an acknowledgement of what is stored may be on its way.
    const stored = rig.stored(A);
    assert.ok(node.acknowledged > 0 && node.acknowledged <= stored.length && stored.length < 120);
    assert.deepEqual(stored, readings.slice(0, stored.length));
    rig.database.all("PRAGMA max_page_count = 100000");
    await eventually(() => node.acknowledged === 120).finally(gateway.stop);
    assert.deepEqual(rig.stored(A), readings);
  });

  it("go on past a node that is gone, and one that stays silent", async () => {
    const rig = await gatewayRig();
    const silent = "a4:d5:78:00:00:03";
    rig.simulation.addModule({ address: digitsOf(silent).toUpperCase() });
    rig.addNode(B, numbered(2), 30_000);
    await assert.rejects(rig.round({ nodes: [A, silent, B] }), /2 of 3 visits failed/);
    assert.match(rig.said(/^a4/).join("\n"), /01: failed: out of range.*\n.*03 HMSoft: failed: linked, but no answer/);
    assert.deepEqual(rig.stored(B), numbered(2));
  });

  it("lose nothing to lost packets and a lost link, and show their progress", async () => {
    const rig = await gatewayRig();
    const node = rig.addNode(A, numbered(300));
    node.module.faults = { loss: 0.01 };
    node.module.once("connect", () => {
      rig.simulation.after(7000, () => node.module.powerOff());
      rig.simulation.after(20_000, () => node.module.powerOn());
    });
    const gateway = rig.start({ nodes: [A], pauseSeconds: 10 });
    await eventually(() => node.acknowledged === 300).finally(gateway.stop);
    assert.deepEqual(rig.stored(A), numbered(300));
    assert.match(rig.lines.join("\n"), /: \d+ of 300 readings\n[^]*failed: the link was lost/);
  });

  for (const model of ["V540", "V709", "MLT-BT05"]) {
    it(`take a node's text for text, through ${model}`, async () => {
      const rig = await gatewayRig({ model });
      const bytes = (text) => Buffer.from(text).toString("latin1");
      const plain = [
        { note: "OK+LOST" },
        { "'); DROP TABLE readings; --": "\0OK+CONN\r\n" },
        JSON.parse('{"__proto__":1}'),
      ];
      rig.addNode(A, [...plain, { [bytes("größe")]: [bytes("€")], raw: "\xff" }]);
      await rig.round({ nodes: [A] });
      assert.deepEqual(rig.stored(A), [...plain, { größe: ["€"], raw: "\xff" }]);
    });
  }

  it("keep both histories of a node that was put back to an older state", async () => {
    const rig = await gatewayRig();
    const node = rig.addNode(A, numbered(4));
    await rig.round({ nodes: [A] });
    node.acknowledged = 1;
    node.readings.splice(1, 3, { number: 20 });
    await rig.round({ nodes: [A] });
    node.readings.push({ number: 30 });
    await rig.round({ nodes: [A] });
    const rows = rig.database.all("SELECT log || ' ' || sequence || ' ' || data AS row FROM readings WHERE id > 3");
    assert.deepEqual(
      rows.map(({ row }) => row),
      ['5eed01 4 {"number":4}', '5eed01+1 2 {"number":20}', '5eed01+1 3 {"number":30}'],
    );
  });

  it("find the module again after it has lost power", async () => {
    const rig = await gatewayRig();
    const node = rig.addNode(A, numbered(1));
    const gateway = rig.start({ nodes: [A], pauseSeconds: 60 });
    await eventually(() => node.acknowledged);
    rig.module.powerOff();
    await eventually(() => rig.said(/^Waiting for the module/).length);
    node.readings.push({ number: 2 });
    rig.module.powerOn();
    await eventually(() => node.acknowledged === 2).finally(gateway.stop);
    assert.deepEqual(rig.stored(A), numbered(2));
  });

  it("hang up when stopped in mid-backlog, with all that was acknowledged stored", async () => {
    const rig = await gatewayRig();
    const node = rig.addNode(A, numbered(1000));
    const gateway = rig.start({ nodes: [A] });
    node.module.once("connect", () => rig.simulation.after(3000, gateway.stop));
    await gateway.ended;
    const stored = rig.stored(A);
    assert.ok(node.acknowledged > 0 && node.acknowledged <= stored.length && stored.length < 1000);
    assert.deepEqual([stored, node.module.connected], [numbered(stored.length), false]);
  });

  describe("to the ready node", () => {
    async function readyRig(board, app) {
      const rig = await gatewayRig();
      const script = await scriptOf("sensor-node", board, app && { app });
      const node = addDevice(rig.simulation, board, script, { address: digitsOf(A).toUpperCase() });
      return Object.assign(rig, { node });
    }
    const sequences = ({ database }) => database.all("SELECT sequence FROM readings").map((row) => row.sequence);
    const gaps = ({ database }) => database.all("SELECT sequence, count, cause FROM gaps");

    it("date its readings, and record those that another reader took (slow)", async () => {
      const rig = await readyRig("pico");
      rig.simulation.run(5.5 * MINUTE);
      const gateway = rig.start({ nodes: [A] }, true);
      const began = gateway.clock.date() - 330;
      await gateway.ended;
      const times = rig.database.all("SELECT time FROM readings WHERE sequence <= 6").map(({ time }) => time - began);
      assert.deepEqual(
        times.map((seconds) => Math.abs(Math.round(seconds / 60))),
        range(0, 5),
      );

      const phone = await phoneFor(rig.simulation);
      const kept = sequences(rig).length;
      rig.simulation.run(3 * MINUTE);
      phone.visit(rig.node.module);
      rig.simulation.run(2 * MINUTE);
      await rig.round({ nodes: [A] });
      const taken = phone.status.acknowledged;
      assert.deepEqual(gaps(rig), [{ sequence: taken, count: taken - kept, cause: "taken" }]);
      assert.deepEqual(sequences(rig).slice(kept - 1, kept + 1), [kept, taken + 1]);
    });

    it("pair with its passkey, and wait out an ESP32's nap (slow)", async () => {
      const rig = await readyRig("esp32", { passkey: "482913" });
      rig.simulation.run(3 * MINUTE);
      await assert.rejects(rig.round({ nodes: [A] }), /1 of 1 visit failed/);
      assert.deepEqual(sequences(rig), []);
      await rig.round({ nodes: [A], passkey: "482913" });
      assert.deepEqual(sequences(rig).slice(0, 4), range(1, 4));
    });

    it("come just before an ESP32 wakes, so that its module can sleep, and store its health once (slow)", async () => {
      const rig = await readyRig("esp32", { intervalSeconds: 60, napSeconds: 60 });
      const { simulation, node } = rig;
      simulation.run(MINUTE);
      const gateway = rig.start({ nodes: [A], patienceSeconds: 70, pauseSeconds: 20 });
      // At the end of a visit, since the clock would be in the middle of another by the time that a poll had looked.
      rig.onLine = () => {
        if (rig.said(/^a4/).length === 1) simulation.resetPower();
        if (rig.said(/^a4/).length === 5) gateway.stop();
      };
      await gateway.ended;
      assert.ok(simulation.power(node.board).module.awakeShare < 0.1);
      assert.deepEqual([rig.said(/failed/), rig.database.all("SELECT id FROM health").length], [[], 1]);
    });

    it("store the gap that its full log leaves (slow)", async () => {
      const rig = await readyRig("wifi");
      rig.simulation.run(27 * HOUR);
      await rig.round({ nodes: [A] });
      const [{ sequence, count, cause }] = gaps(rig);
      assert.deepEqual([count, cause], [sequence, "dropped"]);
      assert.deepEqual(sequences(rig), range(sequence + 1, Math.max(27 * 60, sequences(rig).at(-1))));
      assert.equal(rig.said(/its log gave up [\d,]+ readings/).length, 1);
    });
  });
});
