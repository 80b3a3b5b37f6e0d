// What owners of clones have reported, and other cases of the same kinds.
import assert from "node:assert/strict";
import { answerWith, emitCut, readyRig, rig } from "../support/rig.js";

const [FIRST, SECOND] = ["0a:1b:2c:3d:4e:05", "0a:1b:2c:3d:4e:06"];

describe("a clone's reply", () => {
  for (const versionText of ["+VERSION=v5.6", "Some-V1.0"]) {
    it(`may shorten the command's name, on ${versionText}`, () => {
      const test = readyRig({ model: "CC41-A", address: FIRST, variants: { versionText, addressName: "LADD" } });
      assert.equal(test.settle(test.radio.get("address")), FIRST);
    });
  }

  it("may hold a passkey of four digits, which six cannot replace", () => {
    const test = readyRig({ model: "BT05", variants: { passkeyDigits: 4 } });
    assert.equal(test.settle(test.radio.get("passkey")), "1234");
    test.rejects(test.radio.set("passkey", "482913"), "UNSUPPORTED");
  });

  for (const [name, reply, value] of [
    ["address", "+MAC=0A1B2C3D4E05", FIRST],
    ["passkey", "+PASSWORD = 0042", "0042"],
    ["role", "+ROLE=00", "peripheral"],
    ["beaconMajor", "+MAJOR=0x1A", 26],
    ["service", "+UUID=0000FFE0", 0xffe0],
  ]) {
    it(`may be ${reply}`, () => {
      const test = readyRig({ model: "CC41-A" });
      answerWith(test, /^AT\+/, `${reply}\r\n`, 3);
      assert.equal(test.settle(test.radio.get(name)), value);
    });
  }

  it("with a shorter number shows a setting to be right, so that it is not written again", () => {
    const test = readyRig({ model: "CC41-A" });
    answerWith(test, "AT+MARJ\r\n", "+MARJ=0x7\r\n");
    assert.equal(test.settle(test.radio.configure({ beaconMajor: 7 })).length, 0);
  });

  it("is no value if it is empty or an error", () => {
    const test = readyRig({ model: "CC41-A" });
    answerWith(test, "AT+ROLE\r\n", "+ROLE=\r\n");
    test.rejects(test.radio.get("role"), "BAD_REPLY");
    answerWith(test, "AT+NAME\r\n", "+ERROR=102\r\n");
    test.rejects(test.radio.get("name"), "UNSUPPORTED");
  });

  it("that comes late does not answer the next query (slow)", () => {
    for (const model of ["CC41-A", "AT-09"]) {
      for (let lateNext = 150; lateNext < 900; lateNext += 45) {
        const test = readyRig({ model, settings: { NAME: "Shed" } });
        test.module.faults.lateNext = lateNext;
        const calls = [test.radio.get("name"), test.radio.get("passkey")];
        assert.deepEqual(calls.map(test.settle), ["Shed", "000000"], `${model}, ${lateNext} ms`);
      }
    }
  });

  it("differs from an HM-10's, whose short passkey has been cut off", () => {
    const test = readyRig();
    answerWith(test, "AT+PASS?", "OK+Get:1234");
    test.rejects(test.radio.get("passkey"), "BAD_REPLY");
  });
});

describe("a module that answers every probe", () => {
  it("works if it refuses only the version query", () => {
    const test = rig({ model: "BT05", variants: { versionText: "ERROR=102" } });
    assert.equal(test.settle(test.radio.ready).firmware, "unknown clone");
    assert.equal(test.settle(test.radio.get("name")), "BT05");
  });

  for (const answer of ["ERROR", "ERROR=102\r\n", "OK\r\n", "+ERR\r\n"]) {
    it(`is quoted if all that it says is ${answer.trim()}`, () => {
      const test = rig();
      test.module.on("command", (command) => {
        test.module.faults.ignoreNext = Number(command !== "AT");
        if (command !== "AT") test.module.emit(answer);
      });
      test.rejects(test.radio.ready, "UNSUPPORTED", new RegExp(`${answer.trim().replace("+", "")}.* 9600 baud`));
    });
  }
});

describe("the address behind a clone's notice", () => {
  for (const [statePin, settings] of [[false], [true, { notify: true }]]) {
    it(`is no payload ${statePin ? "with" : "without"} a state pin`, () => {
      const test = readyRig({ model: "CC41-A", statePin, options: { settings }, variants: { addressInNotice: true } });
      test.link();
      test.phone.write("hello");
      test.sim.run(300);
      assert.deepEqual([test.data, test.radio.peer], ["hello", undefined]);
    });
  }

  it("is taken out wherever it is cut, and a payload that only begins like one is kept", () => {
    const test = readyRig({ model: "CC41-A" });
    for (const [behind, payload] of [
      ["0x0A1B2C3D4E05hello", "hello"],
      ["0x0A1B,hello", "0x0A1B,hello"],
      ["0x0A", "0x0A"],
    ]) {
      for (let at = 1; at < 7 + behind.length; at++) {
        test.forget();
        emitCut(test, `OK+CONN${behind}`, at);
        test.sim.run(200);
        test.module.emit("OK+LOST\r\n");
        test.sim.run(200);
        assert.deepEqual([test.events, test.data], [["connect", "disconnect"], payload], `cut at ${at}`);
      }
    }
  });
});

function centralRig(options) {
  const test = readyRig({ model: "BT05", settings: { ROLE: "1" }, ...options });
  const devices = [FIRST, SECOND].map((address) => test.sim.addAdvertiser({ address }));
  return Object.assign(test, { devices, central: test.HM10.central(test.radio) });
}

for (const [profile, statePin] of [
  ["pico", false],
  ["pico", true],
  ["esp32", true],
]) {
  describe(`a clone as a central, on ${profile} ${statePin ? "with" : "without"} a state pin`, () => {
    function assertLinkedTo(test, index) {
      const device = test.devices[index];
      device.write("hello");
      test.sim.run(1500);
      assert.deepEqual([test.events, test.data, device.received], [["connect"], "hello", ""]);
    }

    it("sends no command to a peer that it has linked to unasked, and finishes its scan", () => {
      for (let seed = 1; seed <= 4; seed++) {
        const test = centralRig({ profile, statePin, seed, variants: { linksAfterScan: true } });
        const [found, name] = [test.central.scan(), test.radio.get("name")];
        assert.equal(test.settle(found).length, 2);
        test.rejects(name, "CONNECTED");
        assertLinkedTo(test, 0);
      }
    });

    it("notices such a link at any other time", () => {
      const test = centralRig({ profile, statePin });
      test.settle(test.central.scan());
      test.module.central.connect("0A1B2C3D4E06", undefined, "");
      test.sim.until(() => test.module.connected);
      assertLinkedTo(test, 1);
    });

    it("dials by the last scan's index where it lacks CONA, also beyond the scan's limit", () => {
      const test = centralRig({ profile, statePin, variants: { dialsByAddress: false } });
      test.settle(test.central.scan({ limit: 1 }));
      test.module.commands.length = 0;
      test.settle(test.central.connect(SECOND));
      assert.deepEqual(
        test.module.commands.filter((text) => /INQ|CONN/.test(text)),
        ["AT+CONN2\r\n"],
      );
      assertLinkedTo(test, 1);
    });
  });
}

describe("a clone that dials only by index", () => {
  const variants = { dialsByAddress: false };

  it("scans first if it has no list, or has lost it in a restart", () => {
    for (const hasScanned of [false, true]) {
      const test = centralRig({ variants });
      if (hasScanned) test.settle(test.central.scan());
      test.settle(test.radio.reset());
      test.settle(test.central.connect(SECOND));
      assert.deepEqual(
        test.devices.map((device) => device.connected),
        [false, true],
      );
    }
  });

  it("says that a device is not in range", () => {
    const test = centralRig({ variants });
    test.rejects(test.central.connect("00:11:22:33:44:55"), "CONNECT_FAILED", /scan.*001122334455/);
  });

  it("does not take a link that its own scan has made to another device for the one that was asked for", () => {
    const test = centralRig({ variants: { ...variants, linksAfterScan: true } });
    test.rejects(test.central.connect(SECOND), "CONNECTED");
  });
});

it("a clone's scan ends although the link that it attempts unasked never comes", () => {
  const test = centralRig();
  answerWith(test, "AT+INQ\r\n", "OK\r\n+INQS\r\n+INQ:1 0x0A1B2C3D4E05\r\n+INQE\r\n+Connecting  0x0A1B2C3D4E05\r\n");
  assert.equal(test.settle(test.central.scan()).length, 1);
  assert.equal(test.settle(test.radio.get("name")), "BT05");
});
