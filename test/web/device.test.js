/* global document, indexedDB */
import assert from "node:assert/strict";
import { KEY } from "../device/support/rig.js";
import { addDevice, fileOf, scriptOf } from "../sensor/support/rig.js";
import { describeInChromium, PHONE } from "./support/chromium.js";
import { usePage } from "./support/rig.js";

describeInChromium("the page with a device (slow)", () => {
  const rig = usePage();
  const { see, press } = rig;
  const row = (name) => rig.page.getByRole("form", { name, exact: true });

  async function serveGreenhouse() {
    const script = await scriptOf(fileOf("test/web/fixtures/greenhouse.js"), "pico", { statePin: true });
    const device = addDevice(rig.simulation, "pico", script, { settings: { NAME: "Greenhouse" } });
    rig.simulation.run(15_000);
    await rig.serve(device.module);
    return device;
  }

  async function enterKey(key) {
    await rig.page.getByLabel("This device needs its key").fill(key);
    await press("Use key");
  }

  async function openGreenhouse() {
    const device = await serveGreenhouse();
    await rig.connect();
    await enterKey(KEY);
    await row("Door").getByText("shut").waitFor();
    return device;
  }

  it("asks for the key once, and keeps it in a form that cannot be exported", async () => {
    await serveGreenhouse();
    await rig.connect();
    await enterKey("1234");
    await see("A key is 32 hex digits");
    await enterKey("f".repeat(32));
    await see("That is not this device's key");
    await rig.photograph("key");
    await enterKey(` ${KEY.toUpperCase()} `);
    await see("1 start");
    await rig.disconnect();
    await rig.connect();
    await row("Door").getByText("shut").waitFor();
    const stored = await rig.page.evaluate(async () => {
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const all = await result(
        (await result(indexedDB.open("hm10-devices"))).transaction("devices").objectStore("devices").getAll(),
      );
      const exported = Object.values(all[0].key).map((key) =>
        crypto.subtle.exportKey("raw", key).catch(({ name }) => name),
      );
      return { text: JSON.stringify(all), count: all.length, exported: await Promise.all(exported) };
    });
    assert.deepEqual([stored.count, stored.exported], [1, ["InvalidAccessError", "InvalidAccessError"]]);
    assert.doesNotMatch(stored.text, new RegExp(KEY, "i"));
  });

  it("refuses a device whose key has been taken away, until its owner forgets the key", async () => {
    const keyless = await scriptOf("sensor-node", "pico");
    const { board } = await openGreenhouse();
    await rig.disconnect();
    board.flash(keyless);
    rig.simulation.run(15_000);
    await rig.connect();
    await see(/the device has no key.*press "Forget key"/);
    await rig.page.getByText("Rename or delete", { exact: true }).click();
    await press("Forget key");
    await see("The key is forgotten");
    await rig.connect();
    await see(/readings? stored/);
  });

  it("makes each kind of control, and shows done or failed", async () => {
    await openGreenhouse();
    await rig.page.getByRole("switch", { name: "Valve" }).click();
    await rig.page.getByRole("switch", { name: "Valve", checked: true }).waitFor();
    await rig.page.getByLabel("New Target").fill("21.5");
    await press("Set Target");
    await row("Target").getByText("Done").waitFor();
    assert.equal(await row("Target").locator(".value").textContent(), "21.5 °C");
    await row("Mode").getByRole("combobox").selectOption({ index: 2 });
    await see("Failed: the fan is stuck");
    assert.equal(await row("Mode").getByRole("combobox").inputValue(), "off");
    await press("Press Open door");
    await row("Door").getByText("open").waitFor();
    for (const [argument, outcome] of [
      ["[1,", "must be JSON"],
      ["[1, 2]", "Done: 3"],
    ]) {
      await rig.page.getByLabel("Argument of Add").fill(argument);
      await press("Run Add");
      await see(outcome);
    }
    assert.equal(await rig.page.locator("b").count(), 0);
    assert.equal(await rig.page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
    await rig.photograph("controls");
  });

  it("shows no value that the device has not confirmed", async () => {
    const { module } = await openGreenhouse();
    module.faults = { loss: 1 };
    await row("Mode").getByRole("combobox").selectOption("auto");
    await rig.page.getByRole("switch").click();
    await see("Switching on");
    await see("Setting to auto");
    assert.deepEqual(
      [await rig.page.getByRole("switch").isChecked(), await row("Mode").getByRole("combobox").inputValue()],
      [false, "off"],
    );
    await rig.photograph("pending");
    rig.peer.disconnect();
    for (const name of ["Mode", "Valve"]) await row(name).locator(".failed").waitFor();
    assert.ok(await rig.page.getByRole("switch").isDisabled());
  });

  it("can be used, named and deleted with the keyboard alone", async () => {
    await serveGreenhouse();
    const { page } = rig;
    const { keyboard } = page;
    /** Tabs to an element once it is there, and presses Enter. */
    async function use(locator, text) {
      await locator.and(page.locator(":not(:disabled)")).waitFor();
      for (let tabs = 0; !(await locator.evaluate((element) => element === document.activeElement)); tabs++) {
        assert.ok(tabs < 40, `Tab never reaches ${locator}`);
        await keyboard.press("Tab");
      }
      if (text) await keyboard.type(text);
      await keyboard.press("Enter");
    }
    await page.goto(rig.server.url);
    await see("No devices yet");
    await use(page.getByRole("button", { name: "Connect" }));
    await use(page.getByLabel("This device needs its key"), KEY);
    await use(page.getByLabel("New Target"), "7");
    await row("Target").getByText("Done").waitFor();
    await use(page.getByText("Rename or delete"));
    await use(page.getByLabel("Name", { exact: true }), "<i>North</i> house");
    await see("Connected to <i>North</i> house");
    await use(page.getByRole("link", { name: "All devices" }));
    await page.getByRole("listitem").waitFor();
    await page.reload();
    await rig.photograph("list");
    await use(page.getByRole("link", { name: "<i>North</i> house" }));
    await see("As reported on");
    await use(page.getByText("Rename or delete"));
    page.once("dialog", (dialog) => dialog.accept());
    await use(page.getByRole("button", { name: "Delete device" }));
    await see("No devices yet");
  });

  it("deletes a node's readings with it, unless the user says no", async () => {
    await rig.serveLines(["LOG 1 5eed01 0 1 1", '1 1800000000 {"level":1}']);
    await rig.connect();
    await see("1 reading stored");
    await rig.page.getByText("Rename or delete").click();
    await press("Delete device");
    assert.equal((await rig.saveCsv()).length, 2);
    rig.page.once("dialog", (dialog) => dialog.accept());
    await press("Delete device");
    await see("No devices yet");
    const left = await rig.page.evaluate(async () => {
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      return result(
        (await result(indexedDB.open("hm10-sensor"))).transaction("entries").objectStore("entries").count(),
      );
    });
    assert.equal(left, 0);
  });
});
