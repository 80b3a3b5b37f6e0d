import assert from "node:assert/strict";
import { makeImage } from "../../dist/client/image.js";
import { appFor, KEY, rigFor, versionOf } from "../updates/support.js";
import { describeInChromium } from "./support/chromium.js";
import { usePage } from "./support/rig.js";

describeInChromium("the page's update (slow)", function () {
  this.timeout(300_000);
  const rig = usePage();
  const { see, press } = rig;
  let app;

  beforeEach(async () => {
    app = await appFor("pico");
    const { simulation, module } = rigFor(app);
    rig.simulation = simulation;
    rig.page.setDefaultTimeout(200_000);
    await rig.serve(module);
    await rig.connect();
    await rig.page.getByLabel("This device needs its key").fill(KEY);
    await press("Use key");
  });

  async function upload(contents) {
    const buffer = Buffer.from(JSON.stringify(contents));
    await rig.page
      .locator("#image:visible")
      .setInputFiles({ name: "app.update.json", mimeType: "application/json", buffer });
    await press("Update");
  }

  it("refuses a wrong file, shows the progress of a right one, and connects to the new program", async () => {
    await upload({ board: "pico" });
    await see("Failed: this is no image");
    await upload(makeImage(app.saved, app.setup.board.firmware, "f".repeat(32)));
    await see("Failed: the image was built with another key");
    assert.match(await rig.page.getByRole("status").textContent(), /^Connected/);

    await upload(versionOf(app, 2));
    await see(/Sending: [3-9]\d%/);
    await rig.photograph("update");
    await rig.page.goBack();
    await see("Done: the device runs the new program");
    await press("Run Version");
    await see("Done: 2");
  });

  it("says why the device went back to its old program", async () => {
    await upload(versionOf(app, 2, { before: 'throw new Error("no valve")' }));
    await see(/Failed: the device went back to its old program: .*no valve/);
    assert.ok(await rig.page.getByRole("button", { name: "Connect" }).isEnabled());
  });
});
