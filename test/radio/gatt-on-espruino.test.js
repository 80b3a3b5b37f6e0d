import assert from "node:assert/strict";
import { addScale, AWKWARD, CHARACTERISTICS, LONG_UUID, SCALE, SERVICES } from "../support/devices.js";
import { describeOnEspruino } from "../support/espruino.js";
import { realRig } from "../support/real-rig.js";

// Only a stall of the computer this long would end a value early.
const pollMs = 300;

describeOnEspruino("other makers' devices on Espruino's Linux build (slow)", function () {
  this.timeout(120_000);
  let test;
  afterEach(() => test.close());

  it("are scanned, linked to, listed, written, read and followed", async () => {
    test = await realRig({
      model: "V709",
      settings: { ROLE: "1", IMME: "1", MODE: "0", NOTP: "1", SCAN: "1" },
      variants: { beforeValue: "OK+SEND-OK\r\n", busyAfterLinkMs: 1000 },
      options: { baud: 115200, pollMs, settings: { notifyPeer: true } },
    });
    const { run, receive, sim } = test;
    const data = "\0\r\nOK+DISCE\xff\xc3\xa9OK+DISA:";
    const both = addScale(sim, { data, addressType: 1, rssi: -70 }).characteristic(0xfff3);
    await run("global.central = HM10.central(radio); global.gatt = HM10.gatt(radio); 0");
    await assert.rejects(run("gatt.read(3)"), { code: "NOT_CONNECTED" });
    const found = await run(
      "central.scanAdvertisements().then(list => list.map(one => Object.assign(one, { data: btoa(one.data) })))",
    );
    assert.deepEqual(found, [{ address: SCALE, addressType: 1, rssi: -70, data: btoa(data) }]);

    await run(`central.connect("${SCALE}", undefined, { write: 0xfff3, notify: "fff3" })`);
    assert.equal(await run("radio.peer"), SCALE);
    await receive(AWKWARD.join("").length, () => AWKWARD.forEach((value) => both.notify(value)));
    assert.deepEqual([await run("gatt.services()"), await run("gatt.characteristics()")], [SERVICES, CHARACTERISTICS]);
    await run('gatt.unsubscribe(11).then(() => { radio.write("piped"); })');
    await sim.waitFor(() => both.value === "piped");

    const value = "\0\r\nOK\xff\xc3\xa9O";
    await run(`gatt.write(11, atob("${btoa(value)}"))`);
    assert.equal(atob(await run("gatt.read(11).then(btoa)")), value);
    await run("gatt.write(11, new Uint8Array([0, 200]))");
    await sim.waitFor(() => both.writes.length === 3);
    assert.deepEqual(both.writes, ["piped", value, "\0\xc8"]);
    await assert.rejects(run("gatt.subscribe(3)"), { code: "UNSUPPORTED" });
    assert.equal(atob(await run("btoa(data)")), AWKWARD.join(""));

    await run('data = ""; radio.disconnect()');
    await run(`central.connect("${SCALE}", 1, { write: { handle: 9 }, notify: "${LONG_UUID}" })`);
    const lines = "i4\r\n:\r\n\r\n****\r\n";
    test.module.once("command", () => sim.after(60, () => test.module.emit(lines)));
    assert.deepEqual(await run("gatt.characteristics()"), CHARACTERISTICS);
    assert.equal(atob(await run("btoa(data)")), lines);
    assert.doesNotMatch(test.espruino.output, /Uncaught/);
  });
});
