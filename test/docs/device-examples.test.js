// The examples of docs/devices.md and docs/client.md.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setUpBench } from "espruino-hm10/build";
import { connectPhone, linkOf, Simulation } from "espruino-hm10/sim";
import { buildSync } from "esbuild";
import { findBoard } from "../../dist/boards/index.js";
import { savedModule } from "../../dist/tools/build/modules/plain-build.js";
import { PLAIN_MODULES } from "../../dist/tools/build/modules/plain.js";
import { KEY } from "../device/support/rig.js";
import { fileOf } from "../sensor/support/rig.js";
import { built } from "../support/built.js";
import { checkHealth, chipRig, describeOnChip, imageOf } from "../support/chip.js";
import { started } from "../support/command.js";

async function start(name, board, options) {
  const app = await built({ entry: fileOf(`examples/${name}.ts`), board, config: { statePin: true }, key: KEY });
  const bench = setUpBench(app.setup, options);
  bench.phone.rate = 900;
  bench.board.install(app);
  bench.simulation.run(12_000);
  return bench;
}

function cutPower({ board, phone, simulation }) {
  phone.disconnect();
  board.powerOff();
  board.powerOn();
  simulation.run(12_000);
}

/** @param wires Holds an input and reads an output, which a chip and a virtual board do in their own ways. */
async function useLock(bench, wires) {
  const { simulation, module } = bench;
  let lock = await connectPhone(bench, { key: KEY });
  const changes = [];
  lock.on("change", (name, value) => changes.push(`${name} ${value}`));
  assert.deepEqual(
    (await lock.list()).map(({ name }) => name),
    ["unlock", "door", "openSeconds"],
  );
  await assert.rejects(lock.set("openSeconds", 31), { message: "openSeconds must be a number from 1 to 30" });
  await assert.rejects(lock.call("clone"), { message: "no control or command is named clone" });
  module.faults.loss = 0.05;
  for (let seconds = 30; seconds >= 2; seconds -= 4) assert.equal(await lock.set("openSeconds", seconds), seconds);
  module.faults.loss = 0;
  for (const isOpen of [false, true, false]) {
    wires.holdContact(isOpen);
    simulation.run(500);
  }
  assert.deepEqual(changes.slice(-2), ["door open", "door shut"]);

  module.renew();
  cutPower(bench);
  await assert.rejects(connectPhone(bench, { key: "f".repeat(32) }), { code: "WRONG_KEY" });
  simulation.run(5000);
  lock = await connectPhone(bench, { key: KEY });
  assert.equal(wires.relay(), false);
  await lock.press("unlock");
  simulation.run(1500);
  assert.equal(wires.relay(), true);
  simulation.run(1000);
  assert.equal(wires.relay(), false);
  assert.equal((await lock.health()).restarts, 2);
}

async function useThermostat(bench, heater) {
  let thermostat = await connectPhone(bench, { key: KEY });
  assert.equal((await thermostat.list())[0].unit, "°C");
  await thermostat.set("target", 29.5);
  await thermostat.set("mode", "auto");
  cutPower(bench);
  thermostat = await connectPhone(bench, { key: KEY });
  const { temperature, ...status } = await thermostat.call("status");
  assert.deepEqual([status, heater()], [{ target: 29.5, mode: "auto", heating: true }, true]);
  await thermostat.set("target", Math.floor(temperature) - 1);
  bench.simulation.run(6000);
  assert.equal(heater(), false);
}

describe("the examples of a device, on the virtual ESP32 (slow)", () => {
  it("lock.ts", async () => {
    const bench = await start("lock", "esp32");
    const pin = (name) => bench.board.pin(name);
    await useLock(bench, { holdContact: (level) => pin("D26").hold(level), relay: () => pin("D25").level });
    assert.deepEqual(bench.board.errors, []);
  });

  it("thermostat.ts", async () => {
    const bench = await start("thermostat", "esp32");
    await useThermostat(bench, () => bench.board.pin("D25").level);
    assert.deepEqual(bench.board.errors, []);
  });

  it("echo.ts answers a raw line", async () => {
    const { simulation, module, phone } = await started(fileOf("examples/echo.ts"), "esp32");
    phone.connect(module);
    simulation.run(2000);
    phone.write("ping\n");
    simulation.run(2000);
    assert.equal(phone.received, "Hello\nYou said: ping\n");
  });
});

for (const board of ["pico", "original"]) {
  describeOnChip(`the examples of a device, on the ${board}'s firmware (slow)`, () => {
    const onChip = (name) => start(name, board, { firmware: imageOf(board) });

    it("lock.ts", async () => {
      const bench = await onChip("lock");
      const chip = bench.board;
      await useLock(bench, { holdContact: (level) => chip.hold("B3", level), relay: () => chip.level("B4") });
      checkHealth(chip);
      bench.simulation.close();
    });

    it("thermostat.ts", async () => {
      const bench = await onChip("thermostat");
      await useThermostat(bench, () => bench.board.level("B4"));
      checkHealth(bench.board);
      bench.simulation.close();
    });
  });
}

describeOnChip("plain-device.js on a Pico's firmware (slow)", () => {
  it("fits, and takes a call", async () => {
    const script = readFileSync(fileOf("examples/plain-device.js"), "utf8");
    const { saved } = await savedModule(
      PLAIN_MODULES.find(({ name }) => name === "HM10Device"),
      findBoard("pico"),
    );
    const rig = chipRig({ script, files: { HM10Device: saved }, statePin: true });
    rig.sim.run(10_000);
    const device = await connectPhone({ ...rig, simulation: rig.sim }, { key: /key: "(\w+)"/.exec(script)[1] });
    assert.equal(await device.call("light"), 0);
    checkHealth(rig.chip);
  });
});

describe("unlock-page.js (slow)", () => {
  it("bundles for a browser, and opens the lock", async () => {
    const simulation = new Simulation({ realTime: true });
    const app = await built({
      entry: fileOf("examples/lock.ts"),
      board: "esp32",
      config: { statePin: true },
      key: KEY,
    });
    const { board, module, phone } = setUpBench(app.setup, { simulation });
    try {
      board.install(app);
      await simulation.waitFor(() => module.settings.PIO1 === "1" && module.restarts && phone.connect(module));
      const { text } = buildSync({ entryPoints: [fileOf("examples/unlock-page.js")], bundle: true, write: false })
        .outputFiles[0];
      const page = [{ value: KEY }, {}, {}];
      const document = { querySelectorAll: () => page };
      new Function("document", "navigator", text)(document, { bluetooth: bluetoothOver(linkOf(phone)) });
      await page[1].onclick();
      assert.deepEqual([page[2].value, board.pin("D25").level], ["Unlocked", true]);
    } finally {
      simulation.close();
    }
  });
});

/** As much of Web Bluetooth as one link needs. */
function bluetoothOver(link) {
  const characteristic = Object.assign(new EventTarget(), {
    properties: { writeWithoutResponse: true },
    startNotifications: async () => {},
    writeValueWithoutResponse: async (bytes) => link.send(Buffer.from(bytes).toString("latin1")),
  });
  link.onData = (bytes) => {
    characteristic.value = new DataView(Uint8Array.from(Buffer.from(bytes, "latin1")).buffer);
    characteristic.dispatchEvent(new Event("characteristicvaluechanged"));
  };
  const service = { getCharacteristic: async () => characteristic };
  const gatt = { connected: true, connect: async () => gatt, disconnect: link.close };
  gatt.getPrimaryService = async () => service;
  return { requestDevice: async () => Object.assign(new EventTarget(), { gatt }) };
}
