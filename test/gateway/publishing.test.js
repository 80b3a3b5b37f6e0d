import assert from "node:assert/strict";
import { addBroker, describeWithBroker, eventually } from "./support/broker.js";
import { A, B, digitsOf, entriesOf, gatewayRig, numbered } from "./support/rig.js";

describeWithBroker("the gateway's publishing", () => {
  let broker, rig;
  beforeEach(async () => ([broker, rig] = [await addBroker(), await gatewayRig()]));
  afterEach(() => broker.close());
  const statusIs = (payload) => broker.retained.get(`hm10/gateway-${rig.store.id}/status`) === payload;
  const payloadsOn = (pattern) => broker.on(pattern).map(({ payload }) => JSON.parse(payload));

  it("sends each reading and gap once, in order, at QoS 1 and in the collector's JSON", async () => {
    await broker.start();
    rig.addNode(A, numbered(70));
    rig.store.keep(B, [{ log: "5eed02", sequence: 9, dropped: 2 }], 0);
    for (let round = 0; round < 2; round++) await rig.round({ nodes: [A], mqtt: broker.url });
    await eventually(() => broker.on(/status$/).length === 4);

    const rows = rig.database.all("SELECT sequence, time FROM readings");
    assert.equal(rows.length, 70);
    assert.deepEqual(
      broker.on(/reading$/),
      rows.map(({ sequence, time }) => ({
        topic: `hm10/${digitsOf(A)}/reading`,
        payload: `{"node":"${A}","log":"5eed01","sequence":${sequence},"time":${time},"values":{"number":${sequence}}}`,
        qos: 1,
        retain: false,
      })),
    );
    assert.deepEqual(payloadsOn(/02\/gap$/), [{ node: B, log: "5eed02", sequence: 9, dropped: 2 }]);
    assert.deepEqual(payloadsOn(/state$/), [{ number: 70 }, { number: 70 }]);
    assert.ok(statusIs("offline"));
  });

  it("holds no node up while the broker is down, and announces everything again after its restart", async () => {
    const node = rig.addNode(A, numbered(60));
    const gateway = rig.start({ nodes: [A], mqtt: broker.url, overdueSeconds: 30_000_000 });
    try {
      await eventually(() => node.acknowledged === 60 && rig.said(/^Readings wait in the database/).length);
      await broker.start();
      await eventually(() => rig.store.published("readings") === 60 && broker.on(/reading$/).length === 60);
      const announced = [...broker.retained.keys()];
      assert.ok(announced.includes(`homeassistant/sensor/hm10_${digitsOf(A)}/value_number/config`));

      await broker.kill();
      node.readings.push({ number: 61 });
      await eventually(() => node.acknowledged === 61);
      await broker.start();
      await eventually(() => broker.on(/reading$/).length === 61);
      assert.deepEqual([[...broker.retained.keys()], statusIs("online")], [announced, true]);
      assert.deepEqual(
        payloadsOn(/reading$/).map(({ values }) => values),
        numbered(61),
      );
    } finally {
      await gateway.stop();
    }
  });

  it("marks a node that has gone as unavailable, and withdraws a sensor that has changed its kind", async () => {
    await broker.start();
    const node = rig.addNode(A, [{ door: "open" }]);
    const gateway = rig.start({ nodes: [A], mqtt: broker.url, pauseSeconds: 20, overdueSeconds: 600 });
    const has = (component) => broker.retained.has(`homeassistant/${component}/hm10_${digitsOf(A)}/value_door/config`);
    const availability = () => broker.retained.get(`hm10/${digitsOf(A)}/availability`);
    try {
      await eventually(() => has("sensor") && availability() === "online");
      node.readings.push({ door: true });
      await eventually(() => has("binary_sensor") && !has("sensor"));
      node.module.powerOff();
      await eventually(() => availability() === "offline");
      assert.ok(statusIs("online"));
    } finally {
      await gateway.stop();
    }
  });

  it("withdraws a sensor that changed its kind or expired while the gateway was not running", async () => {
    await broker.start();
    const configs = () => [...broker.retained.keys()].filter((topic) => topic.includes("/value_")).sort();
    const configOf = (component, name) => `homeassistant/${component}/hm10_${digitsOf(A)}/value_${name}/config`;
    const node = rig.addNode(A, [{ door: "open", typo: 1 }]);
    await rig.round({ nodes: [A], mqtt: broker.url });
    await eventually(() => statusIs("offline"));
    assert.deepEqual(configs(), [configOf("sensor", "door"), configOf("sensor", "typo")]);
    node.readings.push(...numbered(64).map(({ number }) => ({ door: true, [`_${number}`]: null })));
    await rig.round({ nodes: [A] });
    await rig.round({ nodes: [A], mqtt: broker.url });
    await eventually(() => broker.on(/status$/).length === 4);
    assert.deepEqual(configs(), [configOf("binary_sensor", "door")]);
  });

  it("reads no other node's state for a visit", async () => {
    await broker.start();
    rig.store.endVisit(B, { erases: 1, complete: true }, 0);
    rig.addNode(A, numbered(1));
    const gateway = rig.start({ nodes: [A], mqtt: broker.url, pauseSeconds: 5 });
    try {
      await eventually(() => statusIs("online"));
      // To read it would now throw.
      rig.database.run("UPDATE nodes SET present = 'no JSON' WHERE node = ?", B);
      const published = broker.on(/01\/health$/).length;
      await eventually(() => broker.on(/01\/health$/).length > published + 3 || rig.said(/^Readings wait/).length);
      assert.deepEqual(rig.said(/^Readings wait/), []);
    } finally {
      await gateway.stop();
    }
  });

  it("says how to log in when the broker wants a user", async () => {
    await broker.close();
    broker = await (await addBroker({ login: { user: "pi", password: "secret", plain: true } })).start();
    const gateway = rig.start({ nodes: [A], mqtt: broker.url });
    const [told] = await eventually(() => rig.said(/^Readings wait/).length && rig.said(/^Readings wait/)).finally(
      gateway.stop,
    );
    assert.match(told, /Not authorized.*mqtt:\/\/USER@127\.0\.0\.1.*HM10_MQTT_PASSWORD/);
  });

  it("repeats nothing for a broker that confirms four messages a second (slow)", async () => {
    await broker.close();
    broker = await (await addBroker({ confirmMs: 250 })).start();
    rig.store.keep(B, entriesOf(numbered(50)), 0);
    const gateway = rig.start({ nodes: [A], mqtt: broker.url, pauseSeconds: 86400 });
    await eventually(() => rig.store.published("readings") === 50 || rig.said(/^Readings wait/).length).finally(
      gateway.stop,
    );
    assert.deepEqual([rig.said(/^Readings wait/), broker.on(/reading$/).length], [[], 50]);
  });
});
