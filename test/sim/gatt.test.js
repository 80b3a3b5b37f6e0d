import assert from "node:assert/strict";
import { addScale } from "../support/devices.js";
import { CENTRAL, moduleBench } from "./bench.js";

const listOf = (...rows) => ["*".repeat(56), ...rows, "*".repeat(56), ""].join("\r\n");

function linked(model, settings, suffix = "") {
  const bench = moduleBench({ model, settings: { ...CENTRAL, ...settings } });
  const scale = addScale(bench.sim);
  bench.ask(`AT+CON${scale.address}${suffix}`, 1000);
  return { ...bench, scale, both: scale.characteristic(0xfff3) };
}

describe("simulator: a device with services", () => {
  it("is listed by a V7xx central", () => {
    const { ask } = linked("V709");
    assert.equal(
      ask("AT+FINDSERVICES?", 500),
      listOf("0001:0003:180F", "0004:000C:FFF0", "000D:0038:EBE0CCC1-7A0A-4B0C-8A1A-6FF2997DA3A6"),
    );
    assert.equal(ask("AT+CHAR0007000c?\r\n", 500), listOf("0009:--|--|WN|--|--:FFF2", "000B:RD|WR|--|NO|--:FFF3"));
  });

  it("is not listed while the module is busy with a new link", () => {
    const { sim, ask } = moduleBench({
      model: "V709",
      settings: CENTRAL,
      variants: { busyAfterLinkMs: 1200, asterisks: 58 },
    });
    ask(`AT+CON${addScale(sim).address}`, 1000);
    assert.equal(ask("AT+FINDALLCHARS?", 1000), `${"*".repeat(58)}\r\n${"=".repeat(56)}\r\n`);
    assert.match(ask("AT+FINDALLCHARS?", 500), /2A19/);
  });

  it("is read, written and followed as its properties allow", () => {
    const { ask, listen, scale, both } = linked("V709");
    assert.deepEqual(
      ["READDATA0003?", "READDATA0009?", "NOTIFY_ON0006", "INDICA_ON0006", "SET_WAYWR0009"].map((text) =>
        ask(`AT+${text}`),
      ),
      ["Z", "OK+DATA-ER\r\n", "OK+DATA-ER\r\n", "OK+DATA-OK\r\n", "OK+DATA-ER\r\n"],
    );
    assert.deepEqual(
      [ask("AT+SEND_DATAWN000Bno"), ask("AT+SEND_DATAWR000Ba\0\r\n"), both.writes],
      ["", "", ["a\0\r\n"]],
    );
    assert.equal(both.notify("early"), false);
    ask("AT+NOTIFY_ON000B");
    assert.deepEqual([both.notify([0, 255]), listen(), scale.received], [true, "\0\xff", ""]);
    ask("AT");
    assert.equal(both.subscribed, false);
  });

  it("gets those commands as payload from other firmware, as does a peripheral's peer", () => {
    const older = linked("V609");
    const peripheral = moduleBench({ model: "V709" });
    peripheral.phone.connect(peripheral.module);
    for (const [bench, peer] of [
      [older, older.scale],
      [peripheral, peripheral.phone],
    ]) {
      bench.listen();
      assert.deepEqual([bench.ask("AT+FINDSERVICES?"), peer.received], ["", "AT+FINDSERVICES?"]);
    }
  });

  it("is a pipe only to a central that has its UUIDs", () => {
    const own = { COMP: "1", UUID: "0xFFF0", CHAR: "0xFFF3" };
    for (const [model, settings, suffix, works] of [
      ["V550", own, "", true],
      ["V550", { ...own, COMP: "0" }, "", false],
      ["V550", { ...own, "128B": "1" }, "", false],
      ["V550", { ...own, UUID: "0xFFE0" }, "", false],
      ["V609", { COMP: "1" }, "FFF3FFF3", true],
      ["V609", {}, "FFF3FFF3", false],
      ["V709", {}, "FFF3FFF3", false],
    ]) {
      const { ask, both } = linked(model, settings, suffix);
      ask("hello");
      assert.deepEqual([both.writes, both.subscribed], [works ? ["hello"] : [], works]);
    }
  });

  it("names what is wrong with its options", () => {
    const { sim } = moduleBench();
    const one = (changes) => ({
      services: [{ uuid: 1, characteristics: [{ uuid: 2, properties: ["read"], ...changes }] }],
    });
    for (const [options, message] of [
      [{}, /services must be a list/],
      [{ servces: [] }, /unknown device option "servces"/],
      [{ services: [{ uuid: 1 }] }, /characteristics must be a list/],
      [one({ uuid: 0x10000 }), /uuid must be/],
      [one({ properties: ["reed"] }), /unknown property "reed"/],
      [one({ handle: 1 }), /must rise/],
      [one({ value: [256] }), /not a byte/],
      [{ ...one(), data: "x".repeat(32) }, /from 0 to 31/],
    ])
      assert.throws(() => sim.addGattDevice(options), message);
    const device = sim.addGattDevice(one());
    assert.throws(() => device.characteristic(3), /no characteristic 0003/);
    assert.throws(() => device.characteristic(2).notify("x".repeat(21)), /at most 20/);
  });
});
