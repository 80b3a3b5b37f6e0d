/* global caches, navigator */
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { folderWith, hm10 } from "../support/command.js";
import { describeInChromium, launchInProfile } from "./support/chromium.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

describe("hm10 page (slow)", () => {
  it("writes over its own files, and over no other site's", async () => {
    const folder = folderWith({ "theirs/index.html": "mine", "docs/CNAME": "kept" });
    for (let run = 0; run < 2; run++)
      assert.match((await hm10(["page", "--out", "docs"], folder)).stdout, /Wrote \d+ files/);
    assert.deepEqual(
      ["CNAME", "simulated-bluetooth.js"].map((name) => existsSync(join(folder, "docs", name))),
      [true, false],
    );
    assert.match((await hm10(["page", "--out", "theirs"], folder)).stderr, /index.html is another site's/);
    assert.equal(readFileSync(join(folder, "theirs/index.html"), "utf8"), "mine");
  });

  describeInChromium("on a static host, under a path", () => {
    let folder, server, url, context, page;
    const pathOf = (name) => join(folder, "my site", name);
    const versionShown = () => page.locator("meta[name=generator]").getAttribute("content");
    const replaceIn = (name, from, to) =>
      writeFileSync(pathOf(name), readFileSync(pathOf(name), "utf8").replaceAll(from, to));

    before(async () => {
      folder = folderWith();
      await hm10(["page", "--out", "my site"], folder);
      server = createServer((request, response) => {
        const file = join(folder, decodeURIComponent(request.url).replace(/\/$/, "/index.html"));
        if (!existsSync(file)) return response.writeHead(404).end();
        const headers = { "Content-Type": TYPES[extname(file)] ?? "text/plain", "Cache-Control": "max-age=600" };
        response.writeHead(200, headers).end(readFileSync(file));
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
      url = `http://127.0.0.1:${server.address().port}/my%20site/`;
      context = await launchInProfile(folderWith());
      page = await context.newPage();
      await page.goto(url);
      await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
    });

    after(async () => {
      await context.close();
      server.close().closeAllConnections();
    });

    it("can be installed", async () => {
      const session = await context.newCDPSession(page);
      assert.deepEqual((await session.send("Page.getInstallabilityErrors")).installabilityErrors, []);
    });

    it("takes a newer version only when it is whole, and when the user says so", async () => {
      const old = (await versionShown()).split(" ")[1];
      const update = () =>
        page.evaluate(async () => {
          const { installing } = await (await navigator.serviceWorker.ready).update();
          while (installing.state === "installing")
            await new Promise((resolve) => (installing.onstatechange = resolve));
          return installing.state;
        });
      replaceIn("service-worker.js", old, "c0ffee");
      assert.equal(await update(), "redundant");
      replaceIn("index.html", old, "c0ffee");
      const script = readFileSync(pathOf("page.js"));
      writeFileSync(pathOf("page.js"), script.subarray(0, 1000));
      assert.equal(await update(), "redundant");
      writeFileSync(pathOf("page.js"), script);
      assert.equal(await update(), "installed");
      assert.equal(await versionShown(), `espruino-hm10 ${old}`);
      await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name: "Reload" }).click()]);
      assert.equal(await versionShown(), "espruino-hm10 c0ffee");
      assert.deepEqual(await page.evaluate(() => caches.keys()), [`hm10 ${url} c0ffee`]);
    });

    it("opens with no network", async () => {
      server.close().closeAllConnections();
      await (await context.newCDPSession(page)).send("Network.clearBrowserCache");
      await context.setOffline(true);
      for (const address of [url, `${url}index.html?from=home#gone`]) {
        await page.goto(address);
        await page.getByText("No devices yet").waitFor();
        assert.equal(
          await page.locator("header").evaluate((header) => header.computedStyleMap().get("position").value),
          "sticky",
        );
      }
    });
  });
});
