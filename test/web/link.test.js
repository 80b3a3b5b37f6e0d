/* global navigator */
import assert from "node:assert/strict";
import { describeInChromium } from "./support/chromium.js";
import { PASSKEY, usePage } from "./support/rig.js";

const EMPTY_LOG = () => ["LOG 1 5eed01 0 0 1"];

describeInChromium("the page's link (slow)", () => {
  const rig = usePage();
  const { see, press } = rig;
  const setFaults = (faults) => rig.page.evaluate((given) => Object.assign(navigator.bluetooth.faults, given), faults);

  async function askInterval(seconds) {
    await rig.page.getByLabel("Interval (s)").fill(String(seconds));
    await press("Set");
  }

  it("can be cancelled while it is pending, and times out", async () => {
    await rig.serveLines(EMPTY_LOG());
    await rig.page.clock.install();
    await rig.connect("?connectMs=60000");
    await see("Connecting to Shed");
    await press("Cancel");
    await see("Not connected");
    assert.ok(await rig.page.getByRole("alert").isHidden());
    await press("Connect");
    await see("Connecting to Shed");
    await rig.page.evaluate(() => navigator.storage.persist());
    await rig.page.clock.runFor(70_000);
    await see("Could not connect: no answer in 30 s");
    assert.equal(rig.peer.connected, false);
  });

  it("repeats a write that was refused as busy, and reports writes that are always refused", async () => {
    const uart = await rig.serveLines(EMPTY_LOG());
    await rig.connect("?busyEvery=2");
    await see("Up to date");
    await new Promise((resolve) => uart.on("data", () => /GET .*\n/.test(uart.received) && resolve()));
    assert.match(uart.received, /^HELLO \S{16}\*\w{6}\nGET 5eed01 0 \d{10} 0\*\w{6}\n/);
    await setFaults({ refusesWrites: true });
    await see(/has ended: a write was refused: GATT operation failed/);
  });

  it("says to pair first where the system does not ask for the passkey", async () => {
    await rig.serveLines(EMPTY_LOG(), "Shed", { TYPE: "2", PASS: PASSKEY });
    await rig.connect("?unpaired");
    await see(/Could not connect: .*pair with its passkey in the system's Bluetooth settings/);
  });

  it("lists a node with another service once that is named, and remembers it", async () => {
    const lines = EMPTY_LOG();
    await rig.serveLines(lines, "Shed", { UUID: "0xFFF0", CHAR: "0xFFF4" });
    await rig.connect();
    await see("No simulated device has a service");
    await press("Close");
    await rig.page.getByText("Cannot find or reach a device?").click();
    await rig.page.getByLabel("Service").fill("fff");
    await press("Connect");
    await see("the service must be four hex digits");
    await rig.photograph("help");
    await rig.page.getByLabel("Service").fill("0xFFF0");
    await press("Connect");
    await see("Up to date");
    await rig.disconnect();
    rig.simulation.run(1000);
    lines.push(...EMPTY_LOG());
    await rig.connect();
    await see("Up to date");
  });

  it("takes two quick Sets, and does not call one done that never arrived", async () => {
    const module = await rig.serveNode(2, { passkey: PASSKEY });
    await rig.connect();
    await see("1 start");
    await rig.page.getByLabel("Interval (s)").evaluate((input) => {
      for (input.value of ["120", "180"]) input.form.requestSubmit();
    });
    await see("Done: a reading every 180 s");
    module.faults = { loss: 1 };
    await askInterval(240);
    await see("Asking for 240 s");
    await see("The node has not confirmed the new interval");
    assert.equal(await rig.page.getByLabel("Interval (s)").inputValue(), "180");
  });
});
