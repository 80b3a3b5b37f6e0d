/* global navigator */
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileOf } from "../sensor/support/rig.js";
import { folderWith } from "../support/command.js";
import { describeInChromium, launchChromium, PHONE } from "./support/chromium.js";

const COMMAND = [fileOf("bin/hm10.js"), "sim", "sensor-node"];

describe("hm10 sim --web", () => {
  it("names a mistake in one line (slow)", () => {
    for (const [flags, message] of [
      [["--web", "70000"], /on port 70000/],
      [["--web", "--send", "x"], /cannot go with --send/],
    ]) {
      const { status, stderr } = spawnSync(process.execPath, [...COMMAND, ...flags], { encoding: "utf8" });
      assert.deepEqual([status !== 0, stderr.trim().split("\n").length], [true, 1]);
      assert.match(stderr, message);
    }
  });

  describeInChromium("in a browser", () => {
    let child, browser;
    afterEach(async () => {
      await browser?.close();
      if (child?.kill()) await once(child, "exit");
    });

    /** Runs the command, and connects. Gives the page, and what the command has printed. */
    async function open(...args) {
      child = spawn(process.execPath, args, { cwd: folderWith(), stdio: ["ignore", "pipe", "inherit"] });
      let [url, printed] = [undefined, ""];
      for await (const line of createInterface(child.stdout))
        if ((url = /http:\S+/.exec((printed += `${line}\n`))?.[0])) break;
      assert.match(url, /^http:\/\/127\.0\.0\.1:/);
      browser = await launchChromium();
      const page = await (await browser.newContext(PHONE)).newPage();
      // The browser then keeps the readings, as it does for a page that is installed.
      await page.addInitScript(() => (navigator.storage.persist = async () => true));
      await page.goto(url);
      await page.getByRole("button", { name: "Connect" }).click();
      return { page, printed };
    }

    // With SCREENSHOT=docs/page.png it also takes the picture for the README.
    it("serves the page against a node that has hours of readings (slow)", async () => {
      const { page, printed } = await open(...COMMAND, "--web", "--set", "name=Greenhouse");
      assert.match(printed, /:8910\//);
      await page.getByText("Connected to Greenhouse").waitFor();
      await page.getByText(/^2\d\d readings stored/).waitFor();
      await page.getByText(/^24\d readings stored/).waitFor();
      if (process.env.SCREENSHOT)
        await page
          .getByText("Up to date")
          .waitFor()
          .then(() => page.screenshot({ path: process.env.SCREENSHOT }));
      assert.equal(await page.locator("canvas").count(), 2);
    });

    it("serves it against a user's own node, with its key, controls and readings (slow)", async () => {
      const app = fileOf("examples/sensor-mailbox.ts");
      const { page, printed } = await open(COMMAND[0], "sim", app, "--state-pin", "--web", "0");
      await page.getByLabel("This device needs its key").fill(/the key is (\w+)/.exec(printed)[1]);
      await page.getByRole("button", { name: "Use key" }).click();
      await page.getByText("Up to date").waitFor();
      await page.getByText(/^\d+ readings? stored/).waitFor();
      await page.getByRole("button", { name: "Press Unlock" }).click();
      await page.locator(".control .done").waitFor();
      await page.getByText("The power came on").waitFor();
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/mailbox.png`, fullPage: true });
    });
  });
});
