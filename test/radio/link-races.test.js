// A phone links at every moment of something that the driver is doing.
import assert from "node:assert/strict";
import { readyRig, rig } from "../support/rig.js";

const moments = (until, step) => Array.from({ length: Math.ceil(until / step) }, (_, index) => index * step);

/** Gives the list of what the board begins to write from now on while the module has a link. */
function writtenInLink({ board, module }) {
  const texts = [];
  board.on("traffic", ({ direction, text }) => direction === "toModule" && module.connected && texts.push(text));
  return texts;
}

describe("a phone that links while the state pin is watched", () => {
  for (const [model, statusLed] of [["V540", "steady"], ["V540", "blink"], ["MLT-BT05"]]) {
    it(`gets no command of configure on a ${model} whose pin is ${statusLed ?? "never steady"}${statusLed === "steady" ? "" : " (slow)"}`, () => {
      for (const ms of moments(600, 23)) {
        const test = readyRig({ model, statePin: true, options: { settings: statusLed ? { statusLed } : {} } });
        const leaks = writtenInLink(test);
        test.radio.configure({ name: "Shed", passkey: "482913", pairing: "bond" }).catch(() => {});
        test.sim.run(ms);
        test.phone.connect(test.module);
        test.sim.run(2500);
        assert.deepEqual([leaks, test.radio.connected], [[], test.module.connected], `at ${ms} ms`);
      }
    });
  }

  for (const [profile, latencyMs] of [
    ["pico", 15],
    ["pico", 150],
    ["esp32", 150],
  ]) {
    it(`does not turn a reply into payload (${profile}, replies after ${latencyMs} ms)${latencyMs > 15 ? " (slow)" : ""}`, () => {
      for (const ms of moments(latencyMs + 45, 1 + latencyMs / 15)) {
        const test = readyRig({
          profile,
          latencyMs,
          statePin: true,
          settings: { NAME: "Greenhouse12" },
          baud: 4800,
          options: { baud: 4800 },
        });
        test.board.run('var name; radio.get("name").then(value => name = value, error => name = error.code)');
        test.sim.run(ms);
        test.phone.connect(test.module);
        test.sim.run(600);
        test.phone.write("hello");
        test.sim.run(400);
        assert.equal(test.data, "hello", `at ${ms} ms`);
        assert.match(test.board.global.name, /^(Greenhouse12|CONNECTED)$/, `at ${ms} ms`);
      }
    });
  }

  it("keeps its first bytes, though the command before them is never answered", () => {
    const test = readyRig({ statePin: true, faults: {} });
    test.module.faults.ignoreNext = 1;
    test.radio.get("name").catch(() => {});
    test.sim.run(40);
    test.phone.connect(test.module);
    test.phone.write("hello");
    test.sim.run(400);
    assert.equal(test.data, "hello");
  });

  it("does not turn the notices of a module from the factory into payload (slow)", () => {
    for (const ms of moments(900, 37)) {
      const test = rig({ model: "V609", statePin: true });
      test.sim.run(ms);
      test.phone.connect(test.module);
      test.sim.run(2000);
      test.phone.disconnect();
      test.sim.run(200);
      assert.equal(test.data, "", `at ${ms} ms`);
    }
  });
});

describe("a phone without the passkey that links during start-up", () => {
  const settings = { pairing: "bond", passkey: "482913" };

  function intrude(test) {
    test.radio.write("secret");
    if (test.phone.connect(test.module)) test.phone.write("open");
    test.sim.run(25_000);
  }

  for (const [model, statePin, profile] of [
    ["V540", true],
    ["V709", true, "esp32"],
    ["V609", false],
  ]) {
    it(`is sent away unserved by a ${model} ${statePin ? "with" : "without"} a state pin${model === "V540" ? "" : " (slow)"}`, () => {
      let intrusions = 0;
      for (const ms of moments(2400, 171)) {
        const test = rig({ model, statePin, profile, options: { settings } });
        test.sim.run(ms);
        // From then on it is the module that keeps the phone from the data.
        if (test.module.settings.TYPE === "3") break;
        intrusions++;
        intrude(test);
        const { phone, module } = test;
        assert.deepEqual([test.events, test.data, phone.connected], [[], "", false], `at ${ms} ms`);
        assert.doesNotMatch(phone.received, /secret/);
        assert.deepEqual([module.active.TYPE, module.active.PASS], ["3", "482913"]);
        assert.equal(test.settle(test.radio.ready).firmware, `HMSoft ${model}`);
      }
      assert.ok(intrusions > 2);
    });
  }

  it("is sent away also if the link is older than the program that asks for a passkey", () => {
    const test = readyRig({ statePin: true });
    test.link();
    test.board.run(
      `radio.close(); radio = HM10.connect(Serial2, { statePin: A5, settings: ${JSON.stringify(settings)} })`,
    );
    test.settle(test.radio.ready);
    assert.deepEqual([test.radio.connected, test.phone.connected, test.module.active.TYPE], [false, false, "3"]);
  });

  it("stays unserved where the module cannot hang up, and the error says why", () => {
    const test = rig({ model: "V540", statePin: true, options: { settings: { whiteList: true } } });
    test.module.faults.ignore = 1;
    intrude(test);
    test.sim.run(15_000);
    assert.deepEqual([test.events, test.data, test.radio.connected, test.stats.dropped], [["TIMEOUT"], "", false, 4]);
    assert.doesNotMatch(test.phone.received, /secret/);
    test.module.faults.ignore = 0;
    test.phone.disconnect();
    test.sim.run(5000);
    assert.equal(test.module.active.ALLO, "1");
  });

  it("differs from one with the passkey, whose link outlives a restart of the board", () => {
    const test = readyRig({ statePin: true, options: { settings } });
    const phone = test.sim.addPeer({ passkey: "482913" });
    phone.connect(test.module);
    test.sim.run(500);
    test.board.restart();
    phone.write("still here");
    test.sim.run(2000);
    assert.deepEqual([test.events, test.data, phone.connected], [["connect"], "still here", true]);
  });
});
