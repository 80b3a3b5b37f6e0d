import assert from "node:assert/strict";
import { join } from "node:path";
import { setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { pause } from "../../dist/client/clock.js";
import { readSettings } from "../../dist/tools/gateway/configuration.js";
import { runGateway } from "../../dist/tools/gateway/index.js";
import { BluezAdapter } from "../../dist/tools/hardware/bluez/index.js";
import { KEY } from "../device/support/rig.js";
import { eventually } from "../gateway/support/broker.js";
import { exported, startGateway } from "../gateway/support/command.js";
import { A, B, digitsOf, gatewayRig, numbered } from "../gateway/support/rig.js";
import { fileOf } from "../sensor/support/rig.js";
import { addStreamingNode } from "../sensor/support/streaming-node.js";
import { built } from "../support/built.js";
import { folderWith, hm10, randomBytes } from "../support/command.js";
import { BluezStandIn } from "./bluez-stand-in.js";
import { DBUS_DAEMON, startBus } from "./private-bus.js";

describe("the computer's own Bluetooth", () => {
  if (!DBUS_DAEMON) return it("skipped: dbus-daemon is not installed");
  const original = process.env.DBUS_SYSTEM_BUS_ADDRESS;
  let toClose;
  beforeEach(() => {
    toClose = [];
    // No test may reach the system's own bus.
    process.env.DBUS_SYSTEM_BUS_ADDRESS = `unix:path=${join(folderWith(), "none")}`;
  });
  afterEach(async () => {
    for (const each of toClose.reverse()) await each.close();
    if (original === undefined) delete process.env.DBUS_SYSTEM_BUS_ADDRESS;
    else process.env.DBUS_SYSTEM_BUS_ADDRESS = original;
  });
  const closing = (thing) => (toClose.push(thing), thing);

  async function computer({ simulation = new Simulation(), denies, ...options } = {}) {
    const { address } = closing(await startBus({ denies }));
    process.env.DBUS_SYSTEM_BUS_ADDRESS = address;
    const bluez = closing(await BluezStandIn.start(simulation, address, options));
    if (!simulation.realTime) void bluez.runClock();
    const clock = {
      now: () => simulation.now,
      date: () => 1.8e9 + simulation.now / 1000,
      after: (ms, run) => simulation.after(ms, run),
    };
    const adapterWith = (given) => closing(new BluezAdapter({ clock, ...given }));
    const opened = async (given) => {
      const adapter = adapterWith(given);
      await adapter.open();
      return adapter;
    };
    const addModule = (settings) => simulation.addModule({ address: digitsOf(A).toUpperCase(), settings });
    return { simulation, bluez, clock, adapterWith, opened, addModule };
  }

  for (const [what, options, message, given] of [
    ["no adapter", { adapter: false }, /no Bluetooth adapter; plug one in, or use an HM-10 with --port/],
    [
      "an adapter that is off",
      { powered: false },
      /hci0 is off; run: rfkill unblock bluetooth && bluetoothctl power on/,
    ],
    ["no permission", { denies: true }, /may not use Bluetooth; run: sudo usermod -aG bluetooth/],
    ["another adapter's name", {}, /no Bluetooth adapter "hci1"; this computer has hci0/, { name: "hci1" }],
  ])
    it(`says what to do about ${what}`, async () => assert.rejects((await computer(options)).opened(given), message));

  it("says what to do about no D-Bus, and no BlueZ", async () => {
    await assert.rejects(new BluezAdapter().open(), /D-Bus is not running.*mount \/run\/dbus/);
    const { bluez, opened } = await computer();
    await bluez.setRunning(false);
    await assert.rejects(opened(), /BlueZ is not running.*systemctl start bluetooth/);
  });

  it("lists what it hears, and not what BlueZ only remembers", async () => {
    const { addModule, opened } = await computer();
    const module = addModule({ NAME: "Shed" });
    const adapter = await opened({ name: "00:1a:7d:da:71:13" });
    const listed = async () => (await adapter.scan()).map(({ address, name, rssi }) => [address, name, rssi < 0]);
    assert.deepEqual(await listed(), [[A, "Shed", true]]);
    module.powerOff();
    assert.deepEqual(await listed(), []);
  });

  it("gives the flag that a module advertises, and ends that scan when it is told to", async () => {
    const { simulation, clock, addModule, opened } = await computer();
    const module = addModule();
    const adapter = await opened();
    const stopping = new AbortController();
    const flags = async () => (await adapter.listen(stopping.signal)).map(({ flag }) => flag);
    assert.deepEqual(await flags(), [0]);
    module.serviceData[2] = 1;
    assert.deepEqual(await flags(), [1]);
    const start = clock.now();
    simulation.after(300, () => stopping.abort());
    await flags();
    assert.ok(clock.now() - start < 1000);
  });

  it("links through failed and slow attempts, and carries every byte both ways at a module's pace", async () => {
    const { simulation, bluez, clock, addModule, opened } = await computer();
    const module = addModule();
    const uart = simulation.addTerminal(module);
    Object.assign(bluez, { aborts: 2, connectMs: 1500, servicesMs: 6000 });
    const link = await (await opened()).connect(A);
    const [there, back] = [randomBytes(2000, 1), randomBytes(300, 2)];
    let received = "";
    uart.write(back);
    link.send(there);
    await pause(clock, 4000);
    link.onData = (bytes) => (received += bytes);
    await link.close();
    assert.deepEqual([uart.received, received, link.name, module.connected], [there, back, "HMSoft", false]);
  });

  it("gives up on a device that it has never seen, or that has gone, and cancels the dial", async () => {
    const { clock, addModule, opened } = await computer();
    const module = addModule();
    const adapter = await opened();
    await assert.rejects(adapter.connect(B), { code: "CONNECT_FAILED", message: /out of range/ });
    module.powerOff();
    await assert.rejects(adapter.connect(A), { code: "CONNECT_FAILED" });
    assert.ok(clock.now() < 22_000 && adapter.isOpen);
    module.powerOn();
    await pause(clock, 2000);
    assert.equal(module.connected, false);
  });

  it("reports a lost link, and hangs up when it is closed or finds a link left over", async () => {
    const { bluez, addModule, opened } = await computer();
    const module = addModule();
    const adapter = await opened();
    const link = await adapter.connect(A);
    module.powerOff();
    assert.equal(await new Promise((resolve) => (link.onClose = resolve)), "the link was lost");
    module.powerOn();
    await adapter.connect(A);
    let links = 0;
    module.on("connect", () => links++);
    const second = await opened();
    await second.connect(A);
    await second.close();
    await eventually(() => !module.connected);
    assert.deepEqual([links, bluez.calls.at(-1)], [1, "Disconnect"]);
  });

  it("pairs with a passkey, again after the module has forgotten, and says when one is missing or wrong", async () => {
    const { addModule, opened } = await computer();
    const module = addModule({ TYPE: "3", PASS: "024680" });
    const dial = async (passkey) => (await (await opened({ passkey })).connect(A)).close();
    await assert.rejects(dial(), /needs pairing; give its passkey with --passkey/);
    await assert.rejects(dial("111111"), /refused to pair; check that the passkey/);
    await dial("024680");
    await dial();
    module.radio.bonds.clear();
    await assert.rejects(dial(), /forgotten its pairing.*bluetoothctl remove a4:/);
    await dial("024680");
    assert.deepEqual([module.radio.bonds.size, module.connected], [1, false]);
  });

  it("serves a gateway through lost packets, a switched-off adapter and a stopped BlueZ (slow)", async () => {
    const rig = await gatewayRig();
    const { bluez, clock, adapterWith } = await computer({ simulation: rig.simulation });
    const node = rig.addNode(A, numbered(200));
    node.module.faults = { loss: 0.01 };
    bluez.failedWrites = 0.1;
    const stopping = new AbortController();
    const settings = readSettings({ nodes: [A], pauseSeconds: 2 });
    const run = { clock, adapter: adapterWith(), settings, stop: stopping.signal, say: (line) => rig.lines.push(line) };
    const ended = runGateway(run, rig.store);
    closing({ close: () => (stopping.abort(), ended) });
    await eventually(() => node.acknowledged);
    bluez.setPowered(false);
    await eventually(() => rig.said(/^Waiting.*hci0 is off/).length);
    await bluez.setRunning(false);
    await eventually(() => rig.said(/^Waiting.*BlueZ is not running/).length);
    bluez.setPowered(true);
    await bluez.setRunning(true);
    await eventually(() => node.acknowledged === 200);
    assert.deepEqual(rig.stored(A), numbered(200));
  });

  it("is what hm10 gateway --bluetooth uses (slow)", async () => {
    const simulation = closing(new Simulation({ realTime: true }));
    addStreamingNode(simulation, digitsOf(A).toUpperCase(), numbered(5));
    await computer({ simulation });
    const cwd = folderWith({ "hm10.json": '{ "gateway": { "port": "/dev/none" } }' });
    const gateway = startGateway(["--bluetooth", "--once", "--nodes", A], { cwd });
    assert.equal(await gateway.ended, 0, gateway.output);
    assert.match(gateway.output, /Visiting 1 node through the Bluetooth adapter hci0\n.*HMSoft: \d readings/);
    assert.equal((await exported(cwd)).length, 5);
  });

  it("is what hm10 update and hm10 call use with --bluetooth (slow)", async function () {
    this.timeout(300_000);
    const config = { statePin: true, updates: true };
    const lock = await built({ entry: fileOf("examples/lock.ts"), board: "pico", config, key: KEY });
    const simulation = closing(new Simulation({ realTime: true }));
    const { board, module } = setUpBench(lock.setup, { simulation });
    board.install(lock);
    await computer({ simulation });
    await simulation.waitFor(() => module.restarts && module.running);
    const cwd = folderWith({ "hm10.key": KEY, "hm10.json": JSON.stringify({ board: "pico", ...config }) });
    const updated = await hm10(["update", module.address, fileOf("examples/valve.ts"), "--bluetooth"], cwd);
    assert.match(updated.stdout, /^Updated /m, updated.stderr);
    const called = await hm10(["call", module.address, "valve", "true", "--bluetooth"], cwd);
    assert.deepEqual([called.stdout, board.pin("B4").level], ["true\n", true], called.stderr);
  });
});
