import assert from "node:assert/strict";
import { ALL_BYTES, GENERATIONS, readyRig, rig } from "../support/rig.js";

for (const model of [...GENERATIONS, "HM-19"]) {
  for (const statePin of [false, true]) {
    describe(`a link on ${model} ${statePin ? "with" : "without"} a state pin`, () => {
      it("refuses commands, and lets none reach the peer", () => {
        const test = readyRig({ model, statePin });
        test.link();
        const { radio } = test;
        for (const call of ["ping", "sleep", "reset", "factoryReset", "start"])
          test.rejects(radio[call](), "CONNECTED");
        test.rejects(radio.get("name"), "CONNECTED");
        test.rejects(radio.command("AT+ADDR?"), "CONNECTED");
        test.sim.run(500);
        assert.deepEqual([test.written, test.phone.connected], [[], true]);
      });

      it("ends with disconnect, after the bytes that were written", () => {
        const test = readyRig({ model, statePin });
        test.link();
        test.radio.write(ALL_BYTES);
        const ended = test.radio.disconnect();
        const address = test.radio.get("address");
        test.settle(ended);
        assert.deepEqual([test.phone.received, test.radio.connected], [ALL_BYTES, false]);
        assert.match(test.settle(address), /^(\w\w:){5}\w\w$/);
        assert.deepEqual([test.events, test.data, test.phone.connected], [["connect", "disconnect"], "", false]);
      });

      it("is seen to end when the peer walks away", () => {
        const test = readyRig({ model, statePin });
        test.link();
        test.phone.vanish();
        test.sim.run(7000);
        assert.deepEqual([test.events, test.board.timers], [["connect", "disconnect"], 0]);
      });

      it("delivers the first and last bytes on a board that polls", () => {
        for (let offset = 0; offset < 100; offset += 13) {
          const test = readyRig({ model, statePin, profile: "esp32" });
          test.sim.run(offset);
          test.phone.connect(test.module);
          test.phone.write("first to last");
          test.phone.disconnect();
          test.sim.run(1000);
          assert.deepEqual([test.events, test.data], [["connect", "disconnect"], "first to last"]);
        }
      });
    });
  }
}

describe("disconnect", () => {
  it("does nothing without a link", () => {
    const test = readyRig();
    test.settle(test.radio.disconnect());
    assert.deepEqual(test.written, []);
  });

  it("ends although the program keeps writing", () => {
    const test = readyRig();
    test.board.run('radio.on("drain", () => radio.write("more"))');
    test.link();
    test.radio.write("go");
    test.settle(test.radio.disconnect());
    assert.match(test.phone.received, /^go(more)*$/);
    assert.equal(test.phone.connected, false);
  });

  it("leaves alone a peer that connects right after", () => {
    const test = readyRig({ profile: "esp32" });
    test.link();
    test.module.once("disconnect", () => test.sim.after(20, () => test.phone.connect(test.module)));
    test.settle(test.radio.disconnect());
    test.sim.run(2000);
    assert.deepEqual([test.radio.connected, test.phone.connected], [true, true]);
  });

  it("recovers from a link that a brown-out ended without a notice", () => {
    const test = readyRig();
    test.link();
    test.module.powerOff();
    test.module.powerOn();
    test.sim.run(1000);
    test.settle(test.radio.disconnect());
    assert.deepEqual([test.events, test.data], [["connect", "disconnect"], ""]);
    assert.equal(test.settle(test.radio.get("name")), "HMSoft");
  });

  it("sends no wake text into a link that a brown-out may have ended, and finds the sleeping module afterwards", () => {
    const test = readyRig({ model: "V540" });
    test.link();
    test.module.powerOff();
    test.module.powerOn();
    test.sim.run(1000);
    test.module.setAsleep(true);
    test.rejects(test.radio.disconnect(), "TIMEOUT");
    assert.deepEqual([test.written.slice(0, 3), test.radio.connected], [["AT", "AT", "AT"], false]);
    assert.equal(test.settle(test.radio.get("name")), "HMSoft");
  });

  it("gives up the link of a module that is gone", () => {
    const test = readyRig();
    test.link();
    test.module.powerOff();
    test.rejects(test.radio.disconnect(), "TIMEOUT");
    assert.equal(test.radio.connected, false);
  });

  it("uses the command of an MLT-BT05", () => {
    const test = readyRig({ model: "MLT-BT05", statePin: true });
    test.link();
    test.settle(test.radio.disconnect());
    assert.deepEqual([test.phone.connected, test.phone.received], [false, ""]);
  });

  it("needs the reset pin on a clone that has no such command", () => {
    const plain = readyRig({ model: "CC41-A" });
    plain.link();
    plain.rejects(plain.radio.disconnect(), "UNSUPPORTED", /resetPin/);
    plain.radio.write("still here");
    plain.sim.run(200);
    assert.equal(plain.phone.received, "still here");

    const wired = readyRig({ model: "CC41-A", resetPin: true });
    wired.link();
    wired.settle(wired.radio.disconnect());
    assert.deepEqual([wired.module.connected, wired.events], [false, ["connect", "disconnect"]]);
  });
});

describe("a state pin", () => {
  it("makes any payload safe", () => {
    const test = readyRig({ model: "V609", statePin: true });
    const payload = `OK+CONNOK+LOST\r\nOK+WAKE${ALL_BYTES}O`;
    test.link();
    test.phone.write(payload);
    test.sim.run(1000);
    assert.deepEqual([test.events, test.data], [["connect"], payload]);
  });

  it("takes no blink for a link", () => {
    for (const model of ["V540", "MLT-BT05"]) {
      const test = rig({ model, statePin: true });
      test.settle(test.radio.ready);
      test.sim.run(10_000);
      assert.deepEqual(test.events, []);
    }
  });

  it("finds a clone's link in spite of the blinking, with its first bytes", () => {
    const test = readyRig({ model: "MLT-BT05", statePin: true });
    test.phone.connect(test.module);
    test.phone.write("hello");
    test.sim.run(1500);
    assert.deepEqual([test.events, test.data], [["connect"], "hello"]);
  });

  it("keeps a reply out of a link that begins within the same poll", () => {
    const test = readyRig({ statePin: true, profile: "esp32" });
    test.module.once("command", () =>
      test.sim.after(30, () => {
        test.phone.connect(test.module);
        test.phone.write("hello");
      }),
    );
    test.radio.get("battery").catch(() => {});
    test.sim.run(1000);
    assert.deepEqual([test.events, test.data], [["connect"], "hello"]);
  });

  it("keeps the link of a peer that connects as soon as a new setting has restarted the module", () => {
    const test = readyRig({ statePin: true });
    test.module.once("ready", () => test.sim.after(1, () => test.phone.connect(test.module)));
    test.settle(test.radio.set("name", "Renamed"));
    test.sim.run(2000);
    assert.deepEqual([test.written.at(-1), test.phone.connected, test.events], ["AT+RESET", true, ["connect"]]);
  });

  const searches = {
    "start-up": () => rig({ statePin: true, settings: { PIO1: "1" } }),
    "a restart": () => {
      const test = readyRig({ statePin: true });
      test.radio.reset();
      test.sim.until(() => test.written.includes("AT"));
      return test;
    },
  };
  for (const [when, begin] of Object.entries(searches)) {
    it(`goes back to the expected baud for a peer that connects during the search of ${when}`, () => {
      for (let ms = 1000; ms <= 4000; ms += 500) {
        const test = begin();
        test.module.faults.ignore = 1;
        test.sim.run(ms);
        test.link();
        test.sim.run(500);
        test.forget();
        test.phone.received = "";
        test.phone.write("hello");
        test.radio.write("back");
        test.sim.run(500);
        assert.deepEqual([test.data, test.phone.received], ["hello", "back"], `after ${ms} ms`);
      }
    });
  }

  it("gives way to notices when the program turns them on", () => {
    const test = readyRig({ statePin: true, options: { settings: { notify: true } } });
    test.link();
    test.phone.write("hello");
    test.phone.disconnect();
    test.sim.run(500);
    assert.deepEqual([test.events, test.data], [["connect", "disconnect"], "hello"]);
  });

  for (const model of GENERATIONS) {
    it(`keeps the link of a ${model} when the board restarts`, () => {
      const test = readyRig({ model, statePin: true, options: { settings: { name: "Kept" } } });
      test.link();
      test.board.restart();
      test.forget();
      test.phone.write("during");
      assert.deepEqual(test.settle(test.radio.ready), { firmware: `HMSoft ${model}`, baud: test.module.baud });
      test.radio.write("back");
      test.sim.run(500);
      assert.deepEqual([test.events, test.data, test.phone.received], [["connect"], "during", "back"]);

      test.module.settings.NAME = "Changed";
      test.phone.disconnect();
      test.sim.run(5000);
      assert.deepEqual([test.module.settings.NAME, test.board.timers], ["Kept", 0]);
    });
  }

  it("reads the cached configuration of format 1, and passes over a damaged one", () => {
    const test = readyRig({ model: "V709", statePin: true });
    const files = test.board.flashChip.modules().Storage;
    const cached = '[1,"HMSoft V709",115200,"none",1]';
    assert.equal(files.read("hm10.A5"), cached);
    for (const text of [cached, "[1,", '[2,"future"]', "[1,5]"]) {
      files.write("hm10.A5", text);
      test.board.restart();
      test.forget();
      assert.equal(test.settle(test.radio.ready).baud, 115200);
      assert.equal(test.written[0] === "AT" && test.written[1] === "AT+VERS?", text === cached);
    }
  });
});
