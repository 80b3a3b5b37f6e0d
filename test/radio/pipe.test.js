import assert from "node:assert/strict";
import { addScale, CHARACTERISTICS, SCALE } from "../support/devices.js";
import { gattRig } from "../support/gatt-rig.js";
import { answerWith } from "../support/rig.js";

describe("a connection with the peer's UUIDs", () => {
  const TWO = { write: 0xfff2, notify: "FFF3" };
  const ONE = { service: 0xfff0, write: 0xfff3, notify: 0xfff3 };

  for (const [model, pipe, commands] of [
    ["V542", ONE, "COMP1 UUID0xFFF0 CHAR0xFFF3 IMME1 ROLE1 CO11"],
    ["V601", ONE, "COMP1 UUID0xFFF0 CHAR0xFFF3 IMME1 ROLE1 CO11"],
    ["V609", TWO, "COMP1 IMME1 ROLE1 CO11FFF2FFF3"],
    ["V709", TWO, "IMME1 ROLE1 CO11 NOTIFY_ON000B SET_WAYWN0009"],
    ["V701", ONE, "IMME1 ROLE1 CO11 NOTIFY_ON000B SET_WAYWR000B"],
  ]) {
    for (const statePin of [false, true]) {
      it(`carries payload both ways on a ${model}, and writes its settings once (state pin ${statePin})`, () => {
        const test = gattRig({ model, statePin });
        const scale = addScale(test.sim, { addressType: 1 });
        const [sink, source] = [pipe.write, pipe.notify].map((uuid) => scale.characteristic(uuid));
        sink.on("write", (value) => source.notify(value.toUpperCase()));
        test.board.evaluate('radio.on("connect", () => radio.write("early"))');
        const visit = () => {
          test.settle(test.central.connect(SCALE, 1, pipe));
          test.sim.run(500);
          test.settle(test.radio.disconnect());
          return [test.module.flashWrites, test.module.restarts];
        };
        const counts = visit();
        const orders = test.module.commands.filter((command) => /^AT\+[^?]*$/.test(command));
        assert.equal(orders.join(" ").replaceAll("AT+", "").replace("C47C8D000001", "1"), commands);
        assert.deepEqual(visit(), counts);
        assert.deepEqual([sink.writes, test.data], [["early", "early"], "EARLYEARLY"]);
      });
    }
  }

  const UART = ["6e400002-b5a3-f393-e0a9-e50e24dcca9e", "6e400003-b5a3-f393-e0a9-e50e24dcca9e"];
  const backwards = (uuid) => Buffer.from(uuid.replaceAll("-", ""), "hex").reverse().toString("hex");
  const HANDLES = { write: { handle: 0x21 }, notify: { handle: 0x23 } };
  const SUBSCRIBE = "NOTIFY_ON0023 INDICA_ON0023";

  for (const [title, pipe, property, commands, listed = UART] of [
    [
      "long UUIDs",
      { write: UART[0], notify: UART[1].toUpperCase() },
      "write",
      `FINDALLCHARS? ${SUBSCRIBE} SET_WAYWR0021`,
    ],
    [
      "long UUIDs that are listed backwards",
      { write: UART[0], notify: UART[1] },
      "write",
      `FINDALLCHARS? ${SUBSCRIBE} SET_WAYWR0021`,
      UART.map(backwards),
    ],
    ["handles", HANDLES, "write", `${SUBSCRIBE} SET_WAYWR0021`],
    ["handles, without response", HANDLES, "writeWithoutResponse", `${SUBSCRIBE} SET_WAYWR0021 SET_WAYWN0021`],
    ["one of each", { ...HANDLES, write: UART[0] }, "writeWithoutResponse", `FINDALLCHARS? ${SUBSCRIBE} SET_WAYWN0021`],
  ]) {
    it(`is opened by ${title}, on a module that is busy at first`, () => {
      const test = gattRig({ variants: { busyAfterLinkMs: 500 } });
      const characteristics = [
        { uuid: listed[0], handle: 0x21, properties: [property] },
        { uuid: listed[1], handle: 0x23, properties: ["indicate"] },
      ];
      const device = addScale(test.sim, { services: [{ uuid: 0xfff0, characteristics }] });
      const [sink, source] = device.services[0].characteristics;
      sink.on("write", (value) => source.notify(value.toUpperCase()));
      test.radio.write("early");
      test.settle(test.central.connect(SCALE, 0, pipe));
      test.sim.run(500);
      const inLink = test.module.commands.slice(test.module.commands.indexOf("AT+CONC47C8D000001") + 1);
      assert.equal([...new Set(inLink)].join(" ").replaceAll("AT+", ""), commands);
      assert.deepEqual([sink.writes, test.data], [["early"], "EARLY"]);
    });
  }

  it("writes without response to a handle for which the module is silent", () => {
    const test = gattRig();
    const scale = addScale(test.sim);
    answerWith(test, /SET_WAYWR/, "");
    test.settle(test.central.connect(SCALE, 0, { write: CHARACTERISTICS[2], notify: CHARACTERISTICS[3] }));
    assert.equal(scale.pipe, scale.characteristic(0xfff2));
  });

  it("takes only short UUIDs before V701, also where they are written out", () => {
    const test = gattRig({ model: "V609" });
    const scale = addScale(test.sim);
    for (const write of [UART[0], { handle: 9 }])
      test.rejects(test.central.connect(SCALE, 0, { ...TWO, write }), "UNSUPPORTED", /handles or long UUIDs/);
    assert.deepEqual(test.written, []);
    test.settle(test.central.connect(SCALE, 0, { ...TWO, write: "0000fff2-0000-1000-8000-00805f9b34fb" }));
    assert.equal(scale.pipe, scale.characteristic(0xfff2));
  });

  it("ends a link whose device lacks one of them, and keeps the bytes that wait", () => {
    const test = gattRig();
    const scale = addScale(test.sim);
    test.radio.write("kept");
    test.rejects(test.central.connect(SCALE, 0, { write: 0x2a19, notify: 0xfff3 }), "CONNECT_FAILED", /2A19 to write/);
    test.rejects(test.central.connect(SCALE, 0, { write: 0xfff3, notify: 0xfff2 }), "CONNECT_FAILED", /FFF2 to notify/);
    answerWith(test, /SET_WAY/, "");
    test.rejects(test.central.connect(SCALE, 0, TWO), "CONNECT_FAILED", /SET_WAY/);
    assert.deepEqual([scale.connected, test.radio.connected, scale.received], [false, false, ""]);
    test.settle(test.central.connect(SCALE, 0, TWO));
    test.sim.run(200);
    assert.deepEqual(scale.characteristic(0xfff2).writes, ["kept"]);
  });

  it("is refused, with nothing sent, where the firmware has no form for it or an argument is bad", () => {
    for (const model of ["V540", "V550", "V700", "HM-19", "MLT-BT05"]) {
      const test = gattRig({ model });
      test.rejects(test.central.connect(SCALE, 0, TWO), "UNSUPPORTED");
      assert.deepEqual(test.written, []);
    }
    const test = gattRig();
    for (const pipe of [
      null,
      0xffe1,
      { write: 1 },
      { ...TWO, write: 0x10000 },
      { ...TWO, notify: "fff" },
      { ...TWO, uuid: 1 },
      ...[{}, { handle: 0 }, { handle: "21" }, null, UART[0].slice(1)].map((write) => ({ ...TWO, write })),
    ])
      test.rejects(test.central.connect(SCALE, 0, pipe), "BAD_ARGUMENT");
    test.rejects(test.central.connect(undefined, 0, TWO), "BAD_ARGUMENT");
    assert.deepEqual(test.written, []);
  });
});
