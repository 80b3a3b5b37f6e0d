import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { Simulation } from "espruino-hm10/sim";
import { addStreamingNode } from "../sensor/support/streaming-node.js";
import { range } from "../sensor/support/rig.js";
import { folderWith, hm10, serveBoard } from "../support/command.js";
import { withPty } from "../support/pty.js";
import { sideBySide } from "../support/side-by-side.js";
import { addBroker, describeWithBroker, eventually, findProgram } from "./support/broker.js";
import { exported, serveAdapter, startGateway } from "./support/command.js";
import { KEY } from "./support/home.js";
import { A, digitsOf, numbered } from "./support/rig.js";

/** A build on a busy computer. */
const BUILD_MS = 150_000;
const folderFor = (gateway) => folderWith({ "hm10.json": JSON.stringify({ version: 1, gateway }) });
const hasShell = findProgram("sh");
const numbersIn = async (cwd) => (await exported(cwd)).map(({ number }) => Number(number));

/** Runs a test with a node of these readings and an adapter, and ends whatever it has started. */
function withNode(readings, test) {
  return async () => {
    const simulation = new Simulation({ realTime: true });
    const node = addStreamingNode(simulation, digitsOf(A).toUpperCase(), readings);
    const adapter = await serveAdapter(simulation);
    const cwd = folderFor({ port: adapter.port, nodes: [A], pauseSeconds: 1 });
    const gateways = [];
    const start = (args = [], options) => gateways[gateways.push(startGateway(args, { cwd, ...options })) - 1];
    try {
      await test({ simulation, node, adapter, cwd, start });
    } finally {
      await Promise.all(gateways.map((gateway) => gateway.end("SIGKILL")));
      adapter.close();
      simulation.close();
    }
  };
}

describe("hm10 gateway", () => {
  it("can be tried with no hardware, and keeps that apart from the real database and broker (slow)", async () => {
    const cwd = folderFor({ db: "real.db", nodes: [A], mqtt: "mqtt://127.0.0.1:1" });
    const { status, stdout } = await hm10(["gateway", "--sim", "2", "--once"], cwd);
    const counts = [...stdout.matchAll(/ Node \d: (\d+) readings in/g)].map(([, count]) => Number(count));
    assert.deepEqual([status, counts.map((count) => count >= 60)], [0, [true, true]]);
    assert.deepEqual(readdirSync(cwd), ["hm10-sim.db", "hm10.json"]);
    const rows = await exported(cwd, "--db", "hm10-sim.db");
    assert.deepEqual(
      rows.map(({ sequence }) => Number(sequence)),
      counts.flatMap((count) => range(1, count)),
    );
  });
});

describeWithBroker("hm10 gateway --sim APP (slow)", () => {
  it("runs the user's app with its key and its stand-ins, and takes commands for it", async () => {
    const cwd = folderWith({
      "app.js": readFileSync(new URL("fixtures/every-control.js", import.meta.url)),
      "hm10.key": `${KEY}\n`,
      "stand-ins.mjs": 'export default ({ board }) => console.log("a stand-in on the", board.profile.name);',
    });
    const broker = await (await addBroker()).start();
    const gateway = startGateway(["--sim", "app.js", "--mqtt", broker.url], { cwd, env: { HM10_KEY: "" } });
    try {
      const { payload } = await eventually(() => broker.on(/switch.*config$/)[0], BUILD_MS);
      await broker.publish(JSON.parse(payload).command_topic, "ON");
      await eventually(() => JSON.parse(broker.on(/controls$/).at(-1).payload).valve);
      assert.equal(await gateway.end("SIGINT"), 0);
      assert.match(
        gateway.output,
        /a stand-in on the pico[^]*6 controls in[^]*The board: valve true\n.*set valve to true/,
      );
    } finally {
      await gateway.end("SIGKILL");
      await broker.close();
    }
  });
});

describe("hm10 gateway on the real clock (slow)", () => {
  const canSecure = findProgram("mosquitto") && findProgram("openssl");
  const password = "pass word:@/#";
  const overTls = withNode(numbered(3), async ({ start }) => {
    const broker = await (await addBroker({ login: { user: "pi", password } })).start();
    const flags = ["--mqtt", `mqtts://pi@127.0.0.1:${broker.port}`];
    const trusting = { NODE_EXTRA_CA_CERTS: broker.certificate, DEBUG: "mqtt*" };
    try {
      for (const [env, expected] of [
        [{ HM10_MQTT_PASSWORD: password }, /wait in the database.*self.signed certificate/],
        [{ ...trusting, HM10_MQTT_PASSWORD: `${password}?` }, /wait in the database.*Not authorized/],
        [{ ...trusting, HM10_MQTT_PASSWORD: password }, /Publishing to[^]*3 readings/],
      ]) {
        const gateway = start(flags, { env });
        await eventually(() => expected.test(gateway.output));
        if (gateway.output.includes("Publishing")) await eventually(() => broker.on(/reading$/).length === 3);
        await gateway.end("SIGKILL");
        assert.ok(!gateway.output.includes(password));
      }
      // The broker says so for a gateway that could not.
      await eventually(() => broker.on(/status$/).at(-1).payload === "offline");
    } finally {
      await broker.close();
    }
  });

  sideBySide({
    "carries on through an unplugged adapter, and stops cleanly on Ctrl-C": withNode(
      numbered(400),
      async ({ node, adapter, cwd, start }) => {
        const gateway = start();
        await eventually(() => node.acknowledged);
        adapter.close();
        await eventually(() => /failed: the port was lost[^]*Waiting for the module/.test(gateway.output));
        const before = node.acknowledged;
        adapter.open();
        await eventually(() => node.acknowledged > before + 20);
        assert.equal(await gateway.end("SIGINT"), 0);
        assert.deepEqual([node.module.connected, readdirSync(cwd)], [false, ["hm10.db", "hm10.json"]]);
        const numbers = await numbersIn(cwd);
        assert.deepEqual(numbers, range(1, Math.max(numbers.length, node.acknowledged)));
      },
    ),

    [`acknowledges only what is in a file that cannot grow${hasShell ? "" : " (skipped: it needs sh for ulimit)"}`]:
      hasShell &&
      withNode(numbered(400), async ({ node, cwd, start }) => {
        const gateway = start([], { through: ["sh", "-c", 'ulimit -f 400 && exec "$@"', "sh"] });
        await eventually(() => gateway.output.match(/the node keeps its readings/g)?.length > 1);
        await gateway.end("SIGKILL");
        assert.ok(node.acknowledged > 0);
        assert.deepEqual(await numbersIn(cwd), range(1, node.acknowledged));
      }),

    "works behind a board, whose script then runs again": withNode(
      numbered(30),
      async ({ simulation, node, cwd, start }) => {
        const board = simulation.addBoard({ profile: "wifi", consoleBaud: 1_000_000 });
        board.wire(simulation.addModule());
        const server = await serveBoard(board);
        board.flash('print("running")');
        const gateway = start(["--port", server.port]);
        await eventually(() => node.acknowledged === 30).finally(server.close);
        assert.equal(await gateway.end("SIGTERM"), 0);
        assert.deepEqual(await numbersIn(cwd), range(1, 30));
        await eventually(() => board.output.endsWith("running\n"));
      },
    ),

    ...withPty(
      "lists what is in range of a serial port",
      withNode([], async ({ simulation, cwd, start }) => {
        simulation.addAdvertiser({ address: "A4D578000009", name: "Shed\x1b[2J", rssi: -70 });
        const { path } = await simulation.servePty(simulation.addModule({ model: "V609" }));
        const gateway = start(["--scan", "--port", path]);
        assert.equal(await gateway.ended, 0, gateway.output);
        assert.match(gateway.output, /^a4:d5:78:00:00:01 .* HMSoft$[^]*^a4:d5:78:00:00:09 {2}-70 dBm {2}Shed\?\[2J$/m);
        assert.deepEqual(readdirSync(cwd), ["hm10.json"]);
      }),
    ),

    "fails with --once if the broker stays away": withNode(numbered(3), async ({ cwd, start }) => {
      const broker = await addBroker();
      const gateway = start(["--once", "--mqtt", broker.url]);
      assert.equal(await gateway.ended.finally(broker.close), 1);
      const { length } = await numbersIn(cwd);
      assert.match(gateway.output, new RegExp(`hm10: the broker .* the next run publishes ${length} readings`));
    }),

    [`logs in over TLS, and prints no password${canSecure ? "" : " (skipped: it needs mosquitto and openssl)"}`]:
      canSecure && overTls,
  });
});
