/* global document, indexedDB, IDBObjectStore */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { MINUTE, phoneFor, range } from "../sensor/support/rig.js";
import { describeInChromium, PHONE } from "./support/chromium.js";
import { PASSKEY, usePage } from "./support/rig.js";

describeInChromium("the page", () => {
  const rig = usePage();
  const { serveNode, serveLines, connect, saveCsv, prepareDatabase } = rig;
  let page, simulation;
  beforeEach(() => void ({ page, simulation } = rig));

  it("fetches a backlog over a lossy link, plots it, keeps it and saves it", async () => {
    const module = await serveNode(100);
    module.faults = { loss: 0.02 };
    await connect();
    await page.getByText(/Fetching the backlog: \d+ of 10\d readings/).waitFor();
    await page.getByText("Up to date").waitFor();
    await page.locator(".card", { hasText: "temperature" }).locator("canvas").waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
    await page.getByRole("button", { name: "Disconnect" }).click();
    await page.reload();
    await page.getByText(/^10\d readings stored$/).waitFor();
    const [header, ...rows] = await saveCsv();
    assert.deepEqual(header, ["node", "log", "sequence", "time", "dropped", "temperature", "battery"]);
    assert.deepEqual(
      rows.map((row) => Number(row[2])),
      range(1, rows.length),
    );
    assert.deepEqual(rows[0].slice(4), ["", "21.5", "100"]);
    assert.equal(Math.round((Date.parse(rows[50][3]) - Date.parse(rows[0][3])) / MINUTE), 50);
    assert.ok(module.lostBytes > 0);
  });

  it("shows live readings, and says when the link is lost", async () => {
    // If the clock jumped to the next reading instead, the node could drop the page for its silence.
    const module = await serveNode(1, { intervalSeconds: 5 });
    await connect();
    await page.getByText("Up to date").waitFor();
    simulation.boards[0].temperature = -7.5;
    await page.locator(".latest", { hasText: "-7.5 °C" }).waitFor();
    module.powerOff();
    await page.getByText("Not connected").waitFor();
    await page.getByRole("button", { name: "Connect" }).click();
    assert.match(await page.getByRole("alert").textContent(), /^Could not connect: ./);
  });

  it("shows the node's health and its last reading's time, and changes the interval of a paired node (slow)", async () => {
    const module = await serveNode(2, { passkey: PASSKEY });
    const stranger = simulation.addPeer();
    stranger.connect(module);
    simulation.run(45_000);
    await connect();
    await page.getByText("1 start · 1 stranger's link").waitFor();
    const shown = await page.getByText("Last reading: ").textContent();
    assert.ok(Math.abs(Date.parse(shown.slice("Last reading: ".length)) - Date.now()) < 3 * MINUTE, shown);
    await page.getByLabel("Interval (s)").fill("2");
    await page.getByRole("button", { name: "Set" }).click();
    const before = simulation.now;
    await page.getByText(/^\d\d readings stored/).waitFor();
    assert.ok(simulation.now - before < 3 * MINUTE);
    assert.ok(await page.locator("#problem").isHidden());
  });

  it("says so when the node keeps its interval", async () => {
    await serveNode(1);
    await connect();
    await page.getByText("1 start · no faults").waitFor();
    await page.getByLabel("Interval (s)").fill("2");
    await page.getByRole("button", { name: "Set" }).click();
    await page.getByText("The node has kept its interval").waitFor();
    assert.equal(await page.getByLabel("Interval (s)").inputValue(), "60");
  });

  it("acknowledges nothing that it could not store", async () => {
    const module = await serveNode(20);
    await page.addInitScript(() => {
      const put = IDBObjectStore.prototype.put;
      IDBObjectStore.prototype.put = function (entry) {
        const request = put.call(this, entry);
        if (entry.sequence === 1) request.addEventListener("success", () => this.transaction.abort(), { once: true });
        return request;
      };
    });
    await connect();
    await page.getByText("could not store the readings, so the node still has them").waitFor();
    await page.close();
    const phone = await phoneFor(simulation);
    simulation.run(10_000);
    phone.visit(module);
    assert.deepEqual(
      phone.entries.slice(0, 20).map(({ sequence }) => sequence),
      range(1, 20),
    );
  });

  it("treats a node's text as text, in the page and in the CSV", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const values = {
      [markup]: markup,
      "=cmd": "=1+1",
      note: '@a,"b"\nc',
      city: "Z\xc3\xbcrich",
      time: -5,
      ["__proto__"]: "-x",
    };
    await serveLines(
      ["LOG 1 abcdef 0 4 1", "DROP 2 2", "3 ? {}", `4 1800000000 ${JSON.stringify(values)}`],
      "=<b>x</b>",
    );
    await connect();
    await page.getByText("2 readings stored · 1 with no time, taken before a power cut · 2 dropped").waitFor();
    assert.equal(await page.getByRole("status").textContent(), "Connected to =<b>x</b>");
    assert.deepEqual(await page.locator("h2").allTextContents(), Object.keys(values));
    assert.equal(await page.locator(".latest").first().textContent(), markup);
    assert.equal(await page.locator("img, b").count(), 0);
    const node = ["'=<b>x</b>", "abcdef"];
    assert.deepEqual(await saveCsv(), [
      ["node", "log", "sequence", "time", "dropped", markup, "'=cmd", "note", "city", "values.time", "__proto__"],
      [...node, "2", "", "2", "", "", "", "", "", ""],
      [...node, "3", "", "", "", "", "", "", "", ""],
      [...node, "4", "2027-01-15T08:00:00Z", "", markup, "'=1+1", `'@a,"b"\nc`, "Zürich", "-5", "'-x"],
    ]);
  });

  it("opens a database of version 1, and goes on from it", async () => {
    const uart = await serveLines(["LOG 1 5eed01 0 4 1", '3 ? {"temperature":99}', '4 1800000060 {"temperature":21}']);
    await prepareDatabase(1, JSON.parse(readFileSync(new URL("fixtures/database-1.json", import.meta.url))));
    await connect();
    await page.getByText("2 readings stored · 2 dropped").waitFor();
    assert.deepEqual(
      (await saveCsv()).map((row) => row[5]),
      ["temperature", "", "20.5", "21"],
    );
    simulation.until(() => uart.received.includes("GET 5eed01 3 "));
  });

  it("leaves a database of a later version alone", async () => {
    await serveLines([]);
    await prepareDatabase(2, []);
    await page.goto(rig.server.url);
    await page.getByText("a newer version of this page").waitFor();
    assert.ok(await page.getByRole("button", { name: "Connect" }).isDisabled());
    assert.deepEqual(await page.evaluate(() => indexedDB.databases()), [{ name: "hm10-sensor", version: 2 }]);
  });

  it("says so when the node speaks a later protocol", async () => {
    await serveLines(["LOG 2 abcdef 0 1 1"]);
    await connect();
    assert.match(await page.getByRole("alert").textContent(), /cannot read that node: the node speaks protocol 2/);
  });

  it("says plainly when the browser has no Web Bluetooth", async () => {
    await serveLines([]);
    await page.addInitScript(() => delete Navigator.prototype.bluetooth);
    await page.goto(`${rig.server.url}index.html`);
    assert.match(await page.getByRole("alert").textContent(), /^This browser has no Web Bluetooth/);
    assert.ok(await page.getByRole("button", { name: "Connect" }).isDisabled());
  });
});
