import assert from "node:assert/strict";
import { describeOnEspruino } from "../support/espruino.js";
import { realRig, until } from "../support/real-rig.js";
import { ALL_BYTES, GENERATIONS } from "../support/rig.js";
import { SAMPLE } from "../support/settings-sample.js";

const BEACON = { uuid: "e2c56db5-dffb-48d2-b060-d0f5a71096e0", major: 7, minor: 70, power: -66 };

// A pty has no parity; the next two put the module out of reach; the rest are not common to all three generations.
const SKIPPED = ["parity", "autoSleep", "wakeOnUart", "onlyHmModules", "sevenBit", "sensor", "sensorInterval"];
const SETTINGS = Object.fromEntries(
  Object.entries(SAMPLE)
    .filter(([name]) => !SKIPPED.includes(name))
    .map(([name, [value]]) => [name, value]),
);

const SCENARIOS = {
  async "every common setting is written, read back and not written again (slow)"({ run, module }) {
    const text = JSON.stringify(SETTINGS);
    assert.deepEqual(await run(`radio.configure(${text})`), Object.keys(SETTINGS));
    for (const [name, value] of Object.entries(SETTINGS)) {
      assert.deepEqual({ ...module.settings, ...SAMPLE[name][1] }, module.settings);
      assert.deepEqual(await run(`radio.get("${name}")`), value);
    }
    assert.deepEqual(await run(`radio.configure(${text})`), []);
    Object.assign(module, { battery: 70, temperature: -7.5 });
    assert.deepEqual(await run('Promise.all(["battery", "temperature"].map(name => radio.get(name)))'), [70, -7.5]);
    for (const call of [
      'set("name", "?")',
      'set("baud", "9600")',
      'set("notify", 1)',
      'get("on")',
      'command("AT+BAUD7")',
    ])
      await assert.rejects(run(`radio.${call}`), { code: "BAD_ARGUMENT" });
    await run("radio.factoryReset()");
    assert.equal(await run('radio.get("name")'), "HMSoft");
  },

  async "payload crosses both ways, and is never taken for a command or a notice"({
    run,
    receive,
    sim,
    module,
    phone,
  }) {
    const payload = `Fig${ALL_BYTES}OK\0OK+LOS`;
    await receive(payload.length, () => {
      phone.connect(module);
      phone.write(payload);
    });
    assert.equal(atob(await run("btoa(data)")), payload);
    await assert.rejects(run("radio.sleep()"), { code: "CONNECTED" });

    const piped = ALL_BYTES.repeat(12).slice(0, 3000);
    await run('radio.write("AT")');
    await sim.waitFor(() => phone.received === "AT");
    await run(`E.pipe(atob("${btoa(piped)}"), radio)`);
    await sim.waitFor(() => phone.received.length >= 3002);
    await run('radio.write("AT+RENEW"); radio.disconnect()');
    assert.ok(phone.received === `AT${piped}AT+RENEW`, "the bytes were changed");
    assert.deepEqual(await run("events"), ["connect", "disconnect"]);
  },

  async "arrays of bytes are sent, and any other number is refused (slow)"({ run, sim, module, phone }) {
    for (const data of ["[1, 256]", "[-1]", "[1.5]", '["1"]', "[null]", "new Uint16Array([258])", "{ length: 2 }"])
      await assert.rejects(run(`radio.write(${data})`), { code: "BAD_ARGUMENT" });
    await run("[[], [0, 255, 130 / 2], new Uint8Array([1, 2, 3]).subarray(1), new Uint16Array([4])].map(radio.write)");
    phone.connect(module);
    await sim.waitFor(() => phone.received.length >= 6);
    assert.equal(phone.received, "\0\xffA\x02\x03\x04");
  },

  async "PIO and sleep work"({ run, sim, module, phone }) {
    await run("global.pio = HM10.pio(radio); pio.write(11, true)");
    module.setVoltage(4, 1.25);
    assert.deepEqual([module.pins[11], await run("pio.read(11)"), await run("pio.analog(4)")], [true, true, 1.25]);
    assert.equal((await run("pio.inputs()"))[11], true);

    await run("radio.sleep()");
    assert.deepEqual([module.asleep, await run('radio.get("battery")')], [true, 100]);
    assert.equal(await run("HM10.hibernate(radio, 300)"), "time");
    const woken = run("HM10.hibernate(radio)");
    sim.after(1500, () => phone.connect(module));
    assert.equal(await woken, "connection");
    await run('radio.disconnect(); radio.configure({ mode: "collect", collectInterval: 1, autoSleep: false })');
    module.setInput(5, true);
    await run(until("events.length > 6"));
    const events = await run("events");
    assert.deepEqual([events.slice(0, 6).join(" "), events[6][5]], ["sleep wake sleep wake connect disconnect", true]);
  },

  async "a central scans, connects to a second module and controls it (slow)"({ run, sim, module }) {
    const far = sim.addModule({
      model: module.model.name,
      address: "0011223344AA",
      settings: { MODE: "2", NAME: "OK: far" },
    });
    sim.addAdvertiser({ address: "0011223344BB", beacon: BEACON, rssi: -70 });
    await run("global.central = HM10.central(radio); global.remote = HM10.remote(radio); 0");
    const devices = await run("central.scan()");
    assert.equal(devices.find((device) => device.address === "00:11:22:33:44:aa").name, "OK: far");
    assert.deepEqual(await run("central.scanBeacons()"), [{ address: "00:11:22:33:44:bb", ...BEACON, rssi: -70 }]);
    await run('central.connect("00:11:22:33:44:aa")');
    await run('remote.pio.write(2, true); remote.set("collectInterval", 7)');
    assert.deepEqual([far.pins[2], far.settings.CYC, await run("remote.rssi()")], [true, "07", -60]);
    await run("radio.disconnect(); central.forget()");
    await assert.rejects(run("central.connect()"), { code: "CONNECT_FAILED" });
    assert.equal(await run("data"), "");
  },

  async "a beacon is set up and deployed (slow)"({ run, module, phone }) {
    await run(`HM10.beacon(radio, ${JSON.stringify({ ...BEACON, deploy: true })})`);
    const { IBEA, IBE0, MINO, MEA } = module.active;
    assert.deepEqual([IBEA, IBE0, MINO, MEA, phone.connect(module)], ["1", "E2C56DB5", "0x0046", "0xBE", false]);
  },
};

async function withRig(options, scenario) {
  const test = await realRig(options);
  try {
    await scenario(test);
    assert.doesNotMatch(test.espruino.output, /Uncaught/);
  } catch (error) {
    error.message = `${options.model}: ${error.message}`;
    throw error;
  } finally {
    await test.close();
  }
}

/** These wait on a real clock, so they wait side by side. */
async function together(runs) {
  const failed = (await Promise.allSettled(runs)).find((outcome) => outcome.reason);
  if (failed) throw failed.reason;
}

describeOnEspruino("the built driver on Espruino's Linux build", function () {
  this.timeout(180_000);

  for (const [title, scenario] of Object.entries(SCENARIOS)) {
    it(`${title}, on each generation`, () => together(GENERATIONS.map((model) => withRig({ model }, scenario))));
  }

  it("finds and configures sleeping clones and an HM-19 at another baud (slow)", () =>
    together(
      ["CC41-A", "MLT-BT05", "HM-19"].map((model) =>
        withRig({ model, baud: 57600, asleep: true }, async ({ run, found, module }) => {
          assert.equal(found.baud, 57600);
          assert.match(found.firmware, /^(Firmware V3|MLT-BT05-V4|HMSoft V1)/);
          assert.deepEqual(await run('radio.configure({ name: "a=b", baud: 19200 })'), ["name", "baud"]);
          assert.deepEqual([await run('radio.get("name")'), module.baud], ["a=b", 19200]);
        }),
      ),
    ));

  it("parses a scan of 200 devices (slow)", () =>
    withRig({ model: "V709", options: { baud: 115200 } }, async ({ run, sim }) => {
      for (let index = 0; index < 200; index++) sim.addAdvertiser({ name: `OK+CONN ${index}`, rssi: -70 });
      const found = await run("HM10.central(radio).scan()");
      assert.equal(new Set(found.map(({ name, rssi }) => rssi === -70 && name)).size, 200);
    }));

  it("gives the same events and bytes at every cut (slow)", () =>
    withRig({ model: "V540" }, async ({ run }) => {
      // The chunks go straight to the driver's listener, because a pty would join them again.
      const wrong = await run(`
        const feed = Serial1["#ondata"].find(Boolean), wrong = [];
        ["Apple", "Echo", "Fig", atob("${btoa(ALL_BYTES)}"), "xO", "xOK", "xOK+", "xOK+L", "xOK+LO", "xOK+LOS", "OK\\0"].forEach(payload => {
          const text = "OK+CONN" + payload + "OK+LOST";
          for (let at = 1; at < text.length; at++) {
            events = [];
            data = "";
            feed(text.substr(0, at));
            feed(text.substr(at));
            if (events.join() !== "connect,disconnect" || data !== payload) wrong.push([btoa(payload), at]);
          }
        });
        wrong`);
      assert.deepEqual(wrong, []);
    }));
});
