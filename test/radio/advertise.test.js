import assert from "node:assert/strict";
import { describeOnEspruino } from "../support/espruino.js";
import { realRig } from "../support/real-rig.js";
import { ALL_BYTES, GENERATIONS, readyRig } from "../support/rig.js";

const VALUES = { flag: 1, temperature: 21, humidity: 45, battery: 90 };

/** The four bytes that the module has on the air. */
const onAir = (module) => [...Buffer.from(module.radio.advertisement().serviceData, "latin1").subarray(2)];

function advertisingRig(options) {
  const test = readyRig({ model: "V609", ...options });
  return Object.assign(test, { advertise: (values) => test.HM10.advertise(test.radio, values) });
}

describe("advertise", () => {
  it("sets bytes that a scan of a second module finds, and writes no flash", () => {
    const test = advertisingRig();
    const writes = test.module.flashWrites;
    test.settle(test.advertise({ flag: 0, temperature: 13, humidity: 10, battery: 255 }));
    const scanner = readyRig({ sim: test.sim, model: "V609" });
    const [found] = scanner.settle(scanner.HM10.central(scanner.radio).scanAdvertisements());
    assert.equal(found.data, "\x07\tHMSoft\x07\x16\0\xb0\0\r\n\xff");
    assert.equal(test.module.flashWrites, writes);
  });

  for (const options of [
    { model: "V709", variants: { namedPack: true }, faults: { cut: "random" } },
    { model: "V607", profile: "esp32", variants: { namedByte: false } },
  ]) {
    it(`takes every byte on a ${options.model}`, () => {
      const test = advertisingRig(options);
      for (let byte = 0; byte < 256; byte++) {
        test.settle(test.advertise({ flag: byte, battery: 255 - byte }));
        assert.deepEqual(onAir(test.module), [byte, 0, 0, 255 - byte]);
      }
      assert.deepEqual([test.stats.retries, test.stats.dropped, test.events], [0, 0, []]);
    });
  }

  it("keeps what a call leaves out, also when 63 needs AT+PACK", () => {
    const test = advertisingRig();
    test.advertise(VALUES);
    test.settle(test.advertise({ temperature: 63, flag: undefined }));
    assert.deepEqual([onAir(test.module), test.written.at(-1)], [[1, 63, 45, 90], "AT+PACK00B0013F2D5A"]);
  });

  it("turns the module's own battery level off only for a battery byte", () => {
    const test = advertisingRig({ settings: { BATC: "1" } });
    test.settle(test.advertise({ flag: 2 }));
    assert.deepEqual(onAir(test.module), [2, 0, 0, 100]);
    test.settle(test.advertise({ battery: 7 }));
    assert.deepEqual(onAir(test.module), [2, 0, 0, 7]);
  });

  const powerCut = ({ module, sim }) => {
    module.powerOff();
    module.powerOn();
    sim.run(1000);
  };
  for (const [title, restart] of Object.entries({
    "a reset": ({ radio }) => radio.reset(),
    "a setting that needs a restart": ({ radio }) => radio.configure({ baud: 19200 }),
    "a factory reset": ({ radio }) => radio.factoryReset(),
    "a power cut and a ping": (test) => powerCut(test) ?? test.radio.ping(),
    "a power cut and another value": (test) => powerCut(test) ?? test.advertise({ flag: 1 }),
    "a power cut in its sleep": (test) => test.settle(test.radio.sleep()) ?? powerCut(test) ?? test.radio.get("name"),
    "a lock-up that the reset pin ends": (test) => {
      test.module.lockUp();
      test.rejects(test.radio.ping(), "TIMEOUT");
      return test.radio.get("name");
    },
  })) {
    it(`sets them again after ${title}`, () => {
      for (const model of ["V544", "V709"]) {
        const test = advertisingRig({ model, resetPin: true });
        test.settle(test.advertise(VALUES));
        const restarts = test.module.restarts;
        test.settle(restart(test));
        assert.ok(test.module.restarts > restarts);
        assert.deepEqual(onAir(test.module), Object.values(VALUES));
      }
    });
  }

  for (const statePin of [false, true]) {
    it(`waits for the end of a link that follows a restart, and lets the module sleep (state pin ${statePin})`, () => {
      const test = advertisingRig({ statePin, options: { settings: { autoSleep: true } } });
      test.settle(test.advertise(VALUES));
      test.module.once("ready", () => test.sim.after(100, () => test.phone.connect(test.module)));
      test.settle(test.radio.reset());
      test.sim.run(2000);
      test.rejects(test.advertise({ flag: 9 }), "CONNECTED");
      test.phone.disconnect();
      test.sim.run(3000);
      assert.deepEqual([onAir(test.module), test.module.asleep, test.phone.received], [[1, 21, 45, 90], true, ""]);
    });
  }

  it("sets them again after a hang-up by the reset pin", () => {
    const test = advertisingRig({ resetPin: true });
    test.settle(test.advertise(VALUES));
    test.link();
    test.module.lockUp();
    test.settle(test.radio.disconnect());
    test.sim.run(3000);
    assert.deepEqual(onAir(test.module), Object.values(VALUES));
  });

  it("gives UNSUPPORTED, with nothing sent or kept, where the firmware lacks a value", () => {
    for (const [model, values] of [
      ["V529", { flag: 1 }],
      ["V540", { flag: 1, humidity: 0 }],
      ["V606", { temperature: 63 }],
      ["V701", { battery: 63 }],
      ["MLT-BT05", { flag: 1 }],
    ]) {
      const test = advertisingRig({ model });
      test.rejects(test.advertise(values), "UNSUPPORTED", /lacks .*advertise/);
      assert.deepEqual(test.written, []);
      if (!/V5[4-9]|V[67]/.test(model)) continue;
      test.settle(test.advertise({ flag: 63 }));
      assert.deepEqual(onAir(test.module), [63, 0, 0, 0]);
    }
  });

  it("takes silence for UNSUPPORTED where the version does not tell", () => {
    for (const model of ["V530", "V005"]) {
      const test = advertisingRig({ model });
      test.rejects(test.advertise(model === "V530" ? { flag: 1 } : { humidity: 1 }), "UNSUPPORTED", /FLAG|HUMI/);
    }
  });

  it("refuses bad arguments before any byte is sent", () => {
    const test = advertisingRig();
    for (const values of [undefined, 1, { flags: 1 }, ...[-1, 256, 1.5, "1", true, null].map((flag) => ({ flag }))])
      test.rejects(test.advertise(values), "BAD_ARGUMENT");
    test.rejects(test.HM10.advertise({}, VALUES), "BAD_ARGUMENT");
    assert.deepEqual(test.written, []);
  });
});

describe("command with a raw byte", () => {
  for (const model of GENERATIONS) {
    it(`sends any on a ${model}, and gives it back`, () => {
      const test = advertisingRig({ model });
      for (const byte of model === "V709" ? ALL_BYTES : "\0\r\n\x1fa\xff") {
        assert.equal(test.settle(test.radio.command(`AT+FLAG${byte}`)), `OK+FLAG${byte}`);
        assert.equal(onAir(test.module)[0], byte.charCodeAt(0));
      }
    });
  }

  it("still refuses a line end anywhere else", () => {
    const test = advertisingRig();
    for (const text of ["AT+FLAG1\n", "AT+FLAG\r\n", "AT+FLAG\0\0", "AT+NAME\n", "AT\nFLAG1"])
      test.rejects(test.radio.command(text), "BAD_ARGUMENT");
  });
});

describeOnEspruino("advertise on Espruino's Linux build (slow)", () => {
  let test;
  afterEach(() => test.close());

  it("sets awkward bytes, and sets them again", async () => {
    test = await realRig({ model: "V609", settings: { MODE: "0" } });
    await test.run("HM10.advertise(radio, { humidity: 13 })");
    await test.run("HM10.advertise(radio, { flag: 0, temperature: 10, battery: 255 })");
    await test.run("radio.reset()");
    assert.deepEqual(onAir(test.module), [0, 10, 13, 255]);
    await test.run("HM10.advertise(radio, { battery: 63 })");
    assert.equal(await test.run('radio.command("AT+HUMI\\x00").then(btoa)'), btoa("OK+HUMI\0"));
    await assert.rejects(test.run('radio.command("AT+FLAG\\x00\\x00")'), { code: "BAD_ARGUMENT" });
    assert.deepEqual(onAir(test.module), [0, 10, 0, 63]);
    assert.equal(await test.run("radio.stats.retries"), 0);
  });
});
