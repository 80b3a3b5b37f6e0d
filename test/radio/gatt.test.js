import assert from "node:assert/strict";
import { addScale, AWKWARD, CHARACTERISTICS, SCALE, SERVICES } from "../support/devices.js";
import { gattRig, linkedRig } from "../support/gatt-rig.js";
import { ALL_BYTES, answerWith } from "../support/rig.js";

const RULE = `${"*".repeat(56)}\r\n`;
const CALLS = [
  ["services"],
  ["characteristics"],
  ["read", 3],
  ["write", 11, "x"],
  ["subscribe", 11],
  ["unsubscribe", 11],
];

for (const [title, options] of Object.entries({
  "with notices": {},
  "with a state pin, at 9600 baud": { statePin: true, baud: 9600 },
  "on an ESP32, in the other forms": {
    profile: "esp32",
    variants: { gattDone: "OK+SEND-OK", beforeValue: "OK+SEND-OK\r\n", asterisks: 58 },
  },
})) {
  describe(`gatt ${title}`, () => {
    let test;
    beforeEach(() => (test = linkedRig({ ...options, faults: { cut: "random" } })));
    afterEach(() => assert.deepEqual([test.scale.received, test.board.errors], ["", []]));

    it("lists services and characteristics", () => {
      assert.deepEqual(test.settle(test.gatt.services()), SERVICES);
      assert.deepEqual(test.settle(test.gatt.characteristics()), CHARACTERISTICS);
      assert.deepEqual(test.settle(test.gatt.characteristics(SERVICES[1])), CHARACTERISTICS.slice(1, 4));
      assert.deepEqual([test.data, test.stats.received], ["", 0]);
    });

    it("writes and reads any bytes", () => {
      for (const value of [...AWKWARD, ...ALL_BYTES.match(/[^]{1,20}/g)]) {
        test.settle(test.gatt.write(11, value));
        assert.equal(test.both.writes.at(-1), value);
        assert.equal(test.settle(test.gatt.read(11)), value);
      }
      assert.deepEqual([test.data, test.events], ["", []]);
    });

    it("gives notifications as data, from the first byte behind the reply, until it unsubscribes", () => {
      test.both.on("subscribe", () => AWKWARD.forEach((value) => test.both.notify(value)));
      test.settle(test.gatt.subscribe(11));
      test.sim.run(500);
      test.settle(test.gatt.unsubscribe(11));
      assert.deepEqual([test.data, test.both.subscribed], [AWKWARD.join(""), false]);
      assert.equal(test.stats.received, test.data.length);
    });

    it("keeps notifications that run through other calls whole, and out of their results", () => {
      test.settle(test.gatt.subscribe(11));
      let sent = "";
      const tick = () => {
        const value = `${sent.length}:\0OK\r\n${sent.length}`;
        if (test.both.notify(value)) sent += value;
        test.sim.after(23, tick);
      };
      tick();
      assert.deepEqual(test.settle(test.gatt.characteristics()), CHARACTERISTICS);
      test.settle(test.gatt.write(11, [1]));
      test.settle(test.gatt.subscribe(0x37));
      test.settle(test.gatt.unsubscribe(11));
      test.sim.run(500);
      assert.ok(sent.length > 100);
      assert.equal(test.data, sent);
    });

    it("fails with the link, and works in the next", () => {
      for (const [name, ...values] of CALLS) {
        test.module.once("command", () => test.scale.disconnect());
        test.rejects(test.gatt[name](...values), "NOT_CONNECTED");
        test.settle(test.central.connect(SCALE));
      }
      test.scale.vanish();
      test.rejects(test.gatt.read(3), "NOT_CONNECTED");
      test.settle(test.central.connect(SCALE));
      assert.deepEqual([test.settle(test.gatt.read(3)), test.data], ["Z", ""]);
    });
  });
}

describe("gatt", () => {
  it("sends the forms of the data sheet", () => {
    const test = linkedRig();
    for (const [name, ...values] of CALLS) test.gatt[name](...values);
    test.settle(test.gatt.characteristics({ start: 1, end: 0xffff }));
    assert.deepEqual(test.written.filter(Boolean), [
      ...["AT+FINDSERVICES?", "AT+FINDALLCHARS?", "AT+READDATA0003?", "AT+SEND_DATAWR000Bx"],
      ...["AT+NOTIFY_ON000B", "AT+NOTIFYOFF000B", "AT+CHAR0001FFFF?"],
    ]);
  });

  it("gives the same at every cut", () => {
    const test = linkedRig();
    const row = "000b:RD|WR|--|NO|--:FFF3\r\n";
    for (const [call, reply, value, data] of [
      [() => test.gatt.subscribe(11), "aOKOK+DATA-OK\r\n\r\nb", undefined, "aOK\r\nb"],
      [() => test.gatt.subscribe(11), "OK+SEND-OK", undefined, ""],
      [() => test.gatt.read(11), "OK+SEND-OK\r\n\0OK\r\nOK", "\0OK\r\nOK", ""],
      [() => test.gatt.characteristics(), `a${RULE}b${row}${RULE}c`, [CHARACTERISTICS[3]], "abc"],
      [() => test.gatt.services(), RULE + RULE.trim(), [], ""],
    ]) {
      for (let at = 0; at < reply.length; at++) {
        test.forget();
        answerWith(test, /^AT/, reply, at);
        assert.deepEqual(test.settle(call()), value);
        test.sim.run(200);
        assert.equal(test.data, data);
      }
    }
  });

  it("leaves lines that come during a listing in the payload, however much they look like part of it", () => {
    const test = linkedRig();
    const row = "000B:RD|WR|--|NO|--:FFF3\r\n";
    const lines = ["i4", "", ":", "a:b", "********", "OK+DATA-OK", "0001:0003:180F", "000B:RD|WR|--|NO|--:volts"];
    for (const line of lines.map((text) => `${text}\r\n`)) {
      test.forget();
      answerWith(test, /^AT/, `${row}${line}**${RULE}${line}${row}${line}*${RULE}`);
      assert.deepEqual(test.settle(test.gatt.characteristics()), [CHARACTERISTICS[3]]);
      assert.equal(test.data, `${row}${line.repeat(3)}*`);
    }
  });

  it("lists again when the module refuses, and gives an error soon if it goes on refusing", () => {
    const test = linkedRig({ variants: { busyAfterLinkMs: 1000, asterisks: 58 } });
    assert.deepEqual(test.settle(test.gatt.services()), SERVICES);
    assert.ok(test.stats.retries > 0);
    answerWith(test, /^AT/, `${RULE}0001:0003:180F\r\n${"=".repeat(56)}\r\n`);
    test.rejects(test.gatt.services(), "BAD_REPLY", /busy/);
    const busy = linkedRig({ variants: { busyAfterLinkMs: 60_000 } });
    const start = busy.sim.now;
    busy.rejects(busy.gatt.characteristics(), "BAD_REPLY", /FINDALLCHARS.*busy/);
    assert.ok(busy.sim.now - start < 3000);
    busy.sim.run(500);
    assert.deepEqual([test.data, busy.data, busy.scale.received, busy.radio.connected], ["", "", "", true]);
  });

  it("takes indications where there are no notifications, from V705", () => {
    const test = linkedRig();
    test.settle(test.gatt.subscribe(6));
    test.scale.characteristic(0xfff1).notify("71 kg");
    test.sim.run(100);
    assert.equal(test.data, "71 kg");
    const older = linkedRig({ model: "V702" });
    older.rejects(older.gatt.subscribe(6), "UNSUPPORTED");
    assert.equal(older.scale.received, "");
  });

  it("writes without response when told to, or when a list of this link has shown that it must", () => {
    const test = linkedRig();
    const write = (...values) => test.settle(test.gatt.write(...values)) ?? test.written.at(-1).slice(12);
    assert.equal(write(9, "a", { response: false }), "WN0009a");
    test.settle(test.gatt.characteristics());
    assert.deepEqual(
      [write(9, "b"), write(11, "c"), write(9, "d", { response: true })],
      ["WN0009b", "WR000Bc", "WR0009d"],
    );
    assert.deepEqual(test.scale.characteristic(0xfff2).writes, ["a", "b"]);
    test.settle(test.radio.disconnect());
    test.settle(test.central.connect(SCALE));
    assert.equal(write(9, "e"), "WR0009e");
  });

  it("names a refusal, and a failure to send", () => {
    const test = linkedRig();
    for (const name of ["read", "subscribe", "unsubscribe"])
      test.rejects(test.gatt[name](9), "UNSUPPORTED", /0009.*property/);
    for (const [name, ...values] of CALLS) {
      answerWith(test, /^AT/, "OK+SEND-ER\r\n");
      test.rejects(test.gatt[name](...values), "BAD_REPLY", /SEND-ER/);
    }
    assert.deepEqual([test.data, test.radio.connected], ["", true]);
  });

  it("times out once on silence or half a list, and leaves no timer", () => {
    const test = linkedRig();
    for (const [name, ...values] of CALLS.filter(([name]) => name !== "write")) {
      test.module.faults.ignoreNext = 1;
      test.rejects(test.gatt[name](...values), "TIMEOUT");
    }
    answerWith(test, /^AT/, `${RULE}0001:0003:180F\r\n`);
    test.rejects(test.gatt.services(), "TIMEOUT");
    test.sim.run(100);
    assert.deepEqual([test.module.commands.length, test.stats.timeouts, test.board.timers], [6, 6, 0]);
  });

  it("waits for a value behind a status and a zero, and keeps the zero", () => {
    const test = linkedRig();
    answerWith(test, /^AT/, "OK+SEND-OK\r\n\0");
    test.sim.after(600, () => test.module.emit("late"));
    assert.equal(test.settle(test.gatt.read(3)), "\0late");
  });

  it("gives up a read that notifications never let end", () => {
    const test = linkedRig();
    test.settle(test.gatt.subscribe(11));
    const tick = () => test.both.notify("0123456789") && test.sim.after(20, tick);
    tick();
    test.rejects(test.gatt.read(3), "BAD_REPLY", /unsubscribe/);
    assert.ok(test.stats.dropped > 512);
  });

  it("refuses a list that the board has no room for, and lets none of it into the payload", () => {
    const test = gattRig();
    const characteristics = Array(41).fill({ uuid: 0x2a19, properties: ["read"] });
    addScale(test.sim, { services: [{ uuid: 0x180f, characteristics }] });
    test.settle(test.central.connect(SCALE));
    test.rejects(test.gatt.characteristics(), "FULL", /40/);
    assert.deepEqual([test.settle(test.gatt.characteristics({ start: 1, end: 81 })).length, test.data], [40, ""]);
  });

  it("keeps payload and commands apart, and works beside remote", () => {
    const test = gattRig();
    const far = test.sim.addModule({ address: SCALE, settings: { MODE: "2" }, baud: 115200 });
    const terminal = test.sim.addTerminal(far);
    test.settle(test.central.connect(SCALE));
    const payload = `AT+READDATA0012?${"x".repeat(200)}`;
    test.radio.write(payload);
    const rssi = test.HM10.remote(test.radio).rssi();
    assert.deepEqual(test.settle(test.gatt.services()), [{ uuid: "ffe0", start: 1, end: 0x13 }]);
    assert.equal(test.settle(rssi), -60);
    test.sim.run(1000);
    assert.deepEqual([terminal.received, test.data], [payload, ""]);
  });

  it("ends with the radio", () => {
    const test = linkedRig();
    const call = test.gatt.characteristics();
    test.sim.after(250, () => test.radio.close());
    test.rejects(call, "CLOSED");
    assert.equal(test.board.timers, 0);
  });

  for (const [title, prepare, code] of [
    ...["V540", "V609", "HM-19"].map((model) => [`on a ${model}`, () => linkedRig({ model }), "UNSUPPORTED"]),
    ["on a clone", () => gattRig({ model: "MLT-BT05" }), "UNSUPPORTED"],
    ["as a peripheral", (test = gattRig()) => test.link() ?? test, "UNSUPPORTED"],
    ["without a link", () => gattRig(), "NOT_CONNECTED"],
  ]) {
    it(`sends nothing ${title}`, () => {
      const test = prepare();
      for (const [name, ...values] of CALLS) test.rejects(test.gatt[name](...values), code);
      assert.deepEqual(test.written, []);
    });
  }

  it("refuses bad arguments before any byte is sent", () => {
    const test = linkedRig();
    for (const call of [
      ...['read("0003")', "read(0)", "subscribe(0x10000)", "unsubscribe()", "write(1.5, [1])"],
      ...['write(11, "")', 'write(11, "x".repeat(21))', "write(11, [256])", "write(11, 7)", "write(11)"],
      ...['write(11, "x", { response: 0 })', 'write(11, "x", { respond: false })', 'write(11, "x", false)'],
      ...["characteristics(null)", "characteristics(0x180f)", "characteristics({ start: 1 })"],
    ])
      test.rejects(test.board.evaluate(`HM10.gatt(radio).${call}`), "BAD_ARGUMENT");
    assert.deepEqual(test.written, []);
  });
});
