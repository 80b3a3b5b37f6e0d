import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Simulation } from "espruino-hm10/sim";
import { addNode } from "../../dist/scripts/bench/nodes.js";
import { addStreamingNode } from "../sensor/support/streaming-node.js";
import { seeded } from "../sensor/support/parts.js";
import { EPOCH, range } from "../sensor/support/rig.js";
import { folderWith } from "../support/command.js";
import { sideBySide } from "../support/side-by-side.js";
import { addBroker, describeWithBroker, eventually } from "./support/broker.js";
import { exported, serveAdapter, startGateway } from "./support/command.js";
import { A, digitsOf, numbered } from "./support/rig.js";

const READY = "a4:d5:78:01:02:03";
const BACKLOG = 80;
const KILLS = 3;

/** The ready node and one that reports no health, fetched by gateways that die in mid-visit, as their broker does. */
async function survives(seed) {
  const random = seeded(seed);
  const simulation = new Simulation({ realTime: true, seed });
  const modules = [
    await addNode(simulation, BACKLOG),
    addStreamingNode(simulation, digitsOf(A).toUpperCase(), numbered(BACKLOG)).module,
  ];
  const [adapter, broker] = [await serveAdapter(simulation), await addBroker({ qos: 0 })];
  const gateway = { port: adapter.port, nodes: seed % 2 ? [READY, A] : [A, READY], mqtt: broker.url, pauseSeconds: 1 };
  const cwd = folderWith({ "hm10.json": JSON.stringify({ gateway }) });
  let running;
  try {
    for (let life = 0; life < KILLS; life++) {
      await broker.start();
      running = startGateway([], { cwd });
      await eventually(() => running.output.includes("Visiting") && modules.some((module) => module.connected));
      const killLater = (kill) => sleep(300 + 2500 * random()).then(kill);
      await Promise.all([killLater(() => running.end("SIGKILL")), killLater(broker.kill)]);
    }
    await broker.start();
    running = startGateway([], { cwd });
    await eventually(() => [READY, A].every((node) => RegExp(`${node}.*: 0 readings`).test(running.output)));

    const rows = await exported(cwd);
    const ready = rows.filter(({ node }) => node === READY);
    // The ready node has added readings of its own to the backlog.
    assert.deepEqual(
      ready.map(({ sequence }) => Number(sequence)),
      range(1, Math.max(ready.length, BACKLOG + 1)),
    );
    assert.deepEqual(
      ready.slice(0, BACKLOG).map(({ time, temperature }) => [Date.parse(time) / 1000, temperature]),
      range(1, BACKLOG).map((sequence) => [EPOCH + 60 * sequence, "21.5"]),
    );
    assert.deepEqual(
      rows.filter(({ node }) => node === A).map(({ number }) => ({ number: Number(number) })),
      numbered(BACKLOG),
    );

    // QoS 1 may repeat a message, but the first of each is in the database's order.
    const published = () => [...new Set(broker.on(/reading$/).map(({ payload }) => payload))];
    await eventually(() => published().length >= rows.length);
    assert.deepEqual(
      published()
        .map((payload) => JSON.parse(payload))
        .map(({ node, sequence, values }) => `${node} ${sequence} ${values.number ?? values.temperature}`),
      rows.map(({ node, sequence, number, temperature }) => `${node} ${sequence} ${number || temperature}`),
    );
  } finally {
    await running?.end("SIGKILL");
    await broker.close();
    adapter.close();
    simulation.close();
  }
}

describeWithBroker("a gateway and a broker that are killed (slow)", () => {
  const tests = [1001, 2002, 3003].map((seed) => [`lose and double nothing, seed ${seed}`, () => survives(seed)]);
  sideBySide(Object.fromEntries(tests));
});
