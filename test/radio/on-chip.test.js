// The patterns and the timing that only the real firmware can prove.
import assert from "node:assert/strict";
import { checkHealth, describeOnChip, driverRig } from "../support/chip.js";
import { answerWith } from "../support/rig.js";

const ADDRESS = "0a:1b:2c:3d:4e:05";
const LISTEN = 'var data = ""; radio.on("data", (text) => { data += text; });';

describeOnChip("the driver on a Pico (slow)", () => {
  it("reads a clone's odd replies, and takes the address out of its notice", () => {
    const variants = { versionText: "ERROR=102", addressName: "LADD", passkeyDigits: 4, addressInNotice: true };
    const test = driverRig({ model: "CC41-A", address: ADDRESS, variants, script: LISTEN });
    assert.equal(test.evaluate('radio.get("address")'), ADDRESS);
    assert.equal(test.evaluate('radio.get("passkey")'), "1234");
    answerWith(test, "AT+MARJ\r\n", "+MAJOR = 0x00001A\r\n");
    assert.equal(test.evaluate('radio.get("beaconMajor")'), 26);
    test.phone.connect(test.module);
    test.phone.write("hello");
    test.sim.run(500);
    assert.equal(test.evaluate("data"), "hello");
    checkHealth(test.chip);
  });

  for (const [variants, call] of [
    [{ dialsByAddress: false }, `connect("${ADDRESS}")`],
    [{ linksAfterScan: true }, "scan()"],
  ]) {
    it(`has a link after ${call} on a clone with ${JSON.stringify(variants)}`, () => {
      const test = driverRig({ model: "BT05", statePin: true, settings: { ROLE: "1" }, variants, script: LISTEN });
      const device = test.sim.addAdvertiser({ address: ADDRESS });
      assert.equal(test.evaluate(`HM10.central(radio).${call}.then(() => radio.connected)`), true);
      device.write("hello");
      test.sim.run(300);
      assert.deepEqual([test.evaluate("data"), device.received], ["hello", ""]);
      checkHealth(test.chip);
    });
  }

  it("gives no part of a name as payload, whenever a phone links during the query", () => {
    const test = driverRig({ statePin: true, script: LISTEN });
    const { sim, module, phone } = test;
    test.evaluate("radio.ready");
    for (let ms = 0; ms < 40; ms += 2) {
      const linkSoon = (command) => command === "AT+NAME?" && sim.after(ms, () => phone.connect(module));
      module.on("command", linkSoon);
      assert.match(test.evaluate('radio.get("name").then(name => name, error => error.code)'), /^(HMSoft|CONNECTED)$/);
      module.off("command", linkSoon);
      sim.run(300);
      phone.disconnect();
      sim.run(200);
      assert.equal(test.evaluate("data"), "", `at ${ms} ms`);
    }
    checkHealth(test.chip);
  });

  it("sends away a phone that links before the passkey is in force", () => {
    const options = { settings: { pairing: "bond", passkey: "482913" } };
    const test = driverRig({ statePin: true, options, script: LISTEN });
    test.sim.until(() => test.module.commands.includes("AT+VERS?"));
    test.sim.run(50);
    assert.ok(test.phone.connect(test.module));
    test.phone.write("open");
    test.evaluate("radio.ready");
    assert.deepEqual([test.evaluate("data"), test.phone.connected, test.module.active.TYPE], ["", false, "3"]);
    checkHealth(test.chip);
  });
});
