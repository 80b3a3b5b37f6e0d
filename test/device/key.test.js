import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { connectDevice, importKey } from "espruino-hm10/client";
import { clockOf, linkOf } from "espruino-hm10/sim";
import { line, seeded } from "../sensor/support/parts.js";
import { KEY, record, startGadget } from "./support/rig.js";

const textOf = (checked) => checked.trim().slice(0, -7);

describe("a device's key", () => {
  let rig;
  beforeEach(async () => (rig = await startGadget()));
  afterEach(() => assert.deepEqual(rig.board.errors, []));

  function play({ simulation, module, phone }, lines) {
    if (!phone.connected) assert.ok(phone.connect(module));
    for (const text of lines) {
      phone.write(text);
      simulation.run(100);
    }
    simulation.run(1000);
  }

  async function recordOwner() {
    const sent = record(rig.phone);
    const device = await rig.connect();
    await device.press("bell");
    await device.set("valve", true);
    await device.call("echo", 7);
    return { device, lines: [...sent] };
  }

  it("signs as the manual says", () => {
    const signatureOf = (text) => createHmac("sha256", KEY).update(text).digest("base64").slice(0, 16);
    play(rig, [line("HELLO abc")]);
    const [, greeting, challenge] = /^(HELLO 1 calls SHA256 (\S{16}) 1) /.exec(rig.phone.received);
    const signed = (direction, text) => line(`${text} ${signatureOf(`${direction}${challenge}abc ${text}`)}`);
    play(rig, [signed(">", "CALL 1 level 2.5 1")]);
    assert.equal(rig.phone.received, signed("<", greeting) + signed("<", "DONE 1 2.5 2"));
  });

  it("lets no recorded line run a handler: changed, repeated, reordered or sent back", async () => {
    const { device, lines } = await recordOwner();
    const random = seeded(3);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const calls = lines.filter((text) => text.startsWith("CALL"));
    const changed = calls.flatMap((text) => {
      const fields = textOf(text).split(" ");
      const others = ["9", "99", "bell", "false", ""];
      return [
        ...fields.flatMap((_, at) => others.map((other) => fields.with(at, other))),
        fields.with(1, "50").with(-2, "50"),
        fields.slice(0, -2).with(1, "60"),
      ].map((some) => line(some.join(" ")));
    });
    const answers = rig.phone.received.match(/DONE.*\n/g);
    rig.phone.received = "";
    play(rig, [...calls, ...calls.toReversed(), ...changed, ...answers]);
    assert.equal(rig.phone.received, "");
    assert.equal(await device.get("valve"), true);
    play(rig, [line("HELLO other"), ...lines, ...Array.from({ length: 60 }, () => pick(lines))]);
    assert.deepEqual(rig.runs(), ["bell", "valve", "echo"]);
  });

  it("lets no recorded link work again: later, after a power cut, or on another device at the same moment", async () => {
    // An ESP32's random numbers are the same at every start, so these boards have none.
    const twin = await startGadget({ key: KEY }, { seed: 2 });
    const startAlike = (each) => {
      each.board.on("boot", () => (each.board.global.E.hwRand = () => 0));
      each.cutPower();
    };
    [rig, twin].forEach(startAlike);
    const { device, lines } = await recordOwner();
    const challenges = () => [rig, twin].flatMap(({ phone }) => phone.received.match(/SHA256 \S+/g));
    await device.close();
    play(rig, lines);
    rig.phone.disconnect();
    rig.cutPower();
    play(rig, lines);
    play(twin, lines);
    assert.deepEqual([rig.runs(), twin.runs()], [["bell", "valve", "echo"], []]);
    assert.equal(new Set(challenges()).size, 4);
  });

  it("tells a peer without it nothing, and drops that peer whatever it sends", async () => {
    const { device, lines } = await recordOwner();
    await device.close();
    const { simulation, board, module, phone } = rig;
    phone.received = "";
    phone.connect(module);
    for (let second = 0; second < 17 && phone.connected; second++) {
      phone.write([...lines, line("READ 9 door"), line("LIST 10 0"), line("PING 0")].join(""));
      board.run('change("door", "open")');
      simulation.run(1000);
    }
    assert.equal(phone.connected, false);
    assert.match(phone.received, /^(HELLO .*\n)+$/);
    simulation.run(3000);
    assert.equal((await (await rig.connect()).health()).strangers, 1);
  });

  it("holds after the module has fallen back to its factory settings, and never goes over the air", async () => {
    rig.module.renew();
    rig.simulation.run(3_600_000);
    await assert.rejects(rig.connect({ key: undefined }), { code: "WRONG_KEY", message: /none was given/ });
    rig.simulation.run(3000);
    const { lines } = await recordOwner();
    assert.deepEqual(rig.runs(), ["bell", "valve", "echo"]);
    assert.ok(![...lines, rig.phone.received, rig.board.output].join().includes(KEY));
  });

  it("makes the client refuse another key, a device without one, and an answer that is forged or old", async () => {
    await assert.rejects(rig.connect({ key: "f".repeat(32) }), { code: "WRONG_KEY", message: /another key/ });
    const open = await startGadget({ open: true });
    await assert.rejects(open.connect({ key: KEY }), { code: "WRONG_KEY", message: /has no key/ });
    open.simulation.run(3000);
    assert.equal((await open.connect({ key: KEY, allowUnsigned: true })).signed, false);

    rig.simulation.run(3000);
    const { device } = await recordOwner();
    const recorded = rig.phone.received.match(/.*\n/g);
    await device.close();
    const later = await rig.connect();
    rig.module.faults.loss = 1;
    rig.simulation.after(100, () => {
      for (const text of [...recorded, line("DONE 1 null"), line("DONE 1 null 9 AAAAAAAAAAAAAAAA")])
        rig.phone.takePacket(text);
    });
    await assert.rejects(later.press("bell"), { code: "UNKNOWN_OUTCOME" });
  });

  it("can be kept in a form that cannot be exported", async () => {
    const { simulation, module, phone } = rig;
    const key = await importKey(KEY.toUpperCase());
    await assert.rejects(crypto.subtle.exportKey("raw", key.SHA256));
    // Such a key signs in real time, so the virtual clock waits for each signature.
    const { sign } = crypto.subtle;
    const signing = [];
    crypto.subtle.sign = (...given) => (signing[signing.length] = sign.apply(crypto.subtle, given));
    try {
      phone.connect(module);
      let answer;
      connectDevice(linkOf(phone), { key, clock: clockOf(simulation) })
        .then((device) => device.call("echo", 5))
        .then(
          (value) => (answer = value),
          (error) => (answer = error),
        );
      for (; answer === undefined; simulation.run(10)) await Promise.all(signing).then(() => new Promise(setImmediate));
      assert.equal(answer, 5);
    } finally {
      delete crypto.subtle.sign;
    }
  });
});
