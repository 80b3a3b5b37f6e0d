/* global document, StorageManager, CanvasRenderingContext2D */
import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { addDevice, MINUTE, range, scriptOf } from "../sensor/support/rig.js";
import { describeInChromium } from "./support/chromium.js";
import { usePage } from "./support/rig.js";

const NOW = Math.floor(Date.now() / 1000);
const reading = (sequence, values, time = NOW - 6000 + sequence * 60) => ({ log: "5eed01", sequence, time, values });
const lineOf = ({ sequence, time, values }) => `${sequence} ${time} ${JSON.stringify(values)}`;

/** A database of version 1 with one log. */
const storesOf = (rows) => [
  {
    name: "logs",
    keyPath: "log",
    rows: [{ log: "5eed01", name: "Shed", sequence: rows.at(-1).sequence, visited: Date.now() }],
  },
  { name: "entries", keyPath: ["log", "sequence"], rows },
];

describeInChromium("the page's readings (slow)", () => {
  const rig = usePage();
  const { see, press } = rig;
  const card = (name) => rig.page.locator("section.card", { has: rig.page.getByRole("heading", { name }) });

  async function openStored(rows) {
    await rig.serveLines([]);
    await rig.prepareDatabase(1, storesOf(rows));
    await rig.page.goto(rig.server.url);
    await rig.page.getByRole("link", { name: "Shed" }).click();
  }

  /** For each column of a plot's pixels, whether it has the colour of the line. */
  const columnsWith = (name, colour) =>
    card(name)
      .locator("canvas")
      .evaluate((canvas, colour) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const columns = Array(canvas.width).fill(" ");
        for (let at = 0; at < data.length; at += 4)
          if (colour.every((part, place) => data[at + place] === part)) columns[(at / 4) % canvas.width] = "#";
        return columns.join("").trim();
      }, colour);

  for (const [title, second] of [
    ["fewer", 8],
    ["more", 30],
  ]) {
    it(`keeps a log apart that uses its numbers again, and has ${title} of them`, async () => {
      await rig.serveNode(20);
      await rig.connect();
      await see("Up to date");
      await rig.page.getByText(/^2\d readings stored$/).waitFor();
      await rig.disconnect();
      const first = await rig.saveCsv();

      rig.simulation = new Simulation();
      await rig.serveNode(second);
      await rig.connect();
      await see("Up to date");
      await rig.disconnect();
      await see(/^\d+ readings stored$/);
      const [, ...rows] = await rig.saveCsv();
      assert.deepEqual(
        rows.slice(0, second).map((row) => `${row[1]} ${row[2]}`),
        range(1, second).map((sequence) => `${first[1][1]}+1 ${sequence}`),
      );
      await rig.page.getByLabel("Log", { exact: true }).selectOption({ index: 1 });
      assert.deepEqual(await rig.saveCsv(), first);
    });
  }

  it("adds nothing to a stored log that already holds two runs of its numbers", async () => {
    await rig.serveLines(["LOG 1 5eed01 2 4 1", ...[3, 4].map((at) => lineOf(reading(at, { level: -at })))]);
    const stores = storesOf(range(1, 3).map((at) => reading(at, { level: at })));
    stores[0].rows[0].sequence = 2;
    await rig.prepareDatabase(1, stores);
    await rig.connect();
    await see("2 readings stored");
    assert.deepEqual(
      (await rig.saveCsv()).map((row) => row[5]),
      ["level", "-3", "-4"],
    );
    await rig.page.getByLabel("Log", { exact: true }).selectOption({ index: 1 });
    assert.deepEqual(
      (await rig.saveCsv()).map((row) => row[5]),
      ["level", "1", "2", "3"],
    );
  });

  it("shows each node's own values, also when it has nothing new and both have one name", async () => {
    const linesOfA = ["LOG 1 aaaaaa 0 1 1", `1 ${NOW} {"temperature":11}`];
    const nodes = [linesOfA, ["LOG 1 bbbbbb 0 1 1", `1 ${NOW} {"temperature":22}`]].map((lines) =>
      rig.addLines(lines, "HMSoft"),
    );
    await rig.serve(nodes.map(({ module }) => module));
    await rig.page.goto(rig.server.url);
    for (const [index, shown] of [
      [0, "11 °C"],
      [1, "22 °C"],
      [0, "11 °C"],
    ]) {
      await press("Connect");
      await rig.page.getByRole("button", { name: "HMSoft" }).nth(index).click();
      await see("Up to date");
      await see(shown);
      assert.equal((await rig.saveCsv())[1][5], shown.slice(0, 2));
      await rig.disconnect();
      rig.simulation.run(1000);
      if (index) linesOfA.push("LOG 1 aaaaaa 1 1 1");
    }
    await rig.page.getByRole("link", { name: "All devices" }).click();
    await rig.page.getByRole("listitem").nth(1).waitFor();
    assert.deepEqual(
      (await rig.page.getByRole("listitem").allTextContents()).map((text) => text.slice(-5)),
      ["11 °C", "22 °C"],
    );
  });

  it("says that a link has dropped in mid-backlog", async () => {
    await rig.serveLines(["LOG 1 5eed01 0 50 1", ...range(1, 3).map((at) => lineOf(reading(at, { level: at })))]);
    await rig.connect();
    await see("3 of 50 readings");
    rig.peer.disconnect();
    await see(/has ended: the link was lost. Only 3 of 50 readings were fetched/);
  });

  it("marks what another reader took, and draws no line across it", async () => {
    await rig.serveLines(["LOG 1 5eed01 60 80 1", ...range(61, 80).map((at) => lineOf(reading(at, { level: 5 })))]);
    await rig.prepareDatabase(1, storesOf(range(1, 20).map((at) => reading(at, { level: 5 }))));
    await rig.connect();
    await see("40 readings stored · 40 taken by another reader");
    await card("level").locator(".plot").press("End");
    await card("level").getByText(/^5 · /).waitFor();
    assert.match(await columnsWith("level", [0x0b, 0x72, 0x85]), /^#+ {200,}#+$/);
  });

  it("warns while the browser may erase the only copy, and not once it has promised to keep it", async () => {
    await rig.serveLines(["LOG 1 5eed01 0 1 1", lineOf(reading(1, { level: 1 }))]);
    await rig.page.addInitScript(() => (StorageManager.prototype.persist = async () => !!globalThis.grants));
    await rig.connect();
    await see("1 reading stored");
    assert.ok(await rig.page.getByText("This browser may erase").isVisible());
    await rig.disconnect();
    await rig.page.evaluate(() => (globalThis.grants = true));
    await press("Connect");
    await rig.page.getByText("This browser may erase").waitFor({ state: "hidden" });
  });

  it("rounds values, writes the axis in full, marks a value that has stopped, and gives a value for a tap", async () => {
    await rig.page.addInitScript(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        if (this.textAlign === "right") (globalThis.labels ??= {})[text] = x - this.measureText(text).width;
        fillText.call(this, text, x, y);
      };
    });
    const valuesAt = (at) => ({
      pascals: 101_300 + at,
      pressure: 1017.9000000000001,
      ...(at < 20 && { humidity: 40 + at }),
      ...(at % 15 === 0 && { battery: 90 }),
    });
    await openStored(range(1, 100).map((at) => reading(at, valuesAt(at), NOW - (100 - at) * 180)));
    await card("humidity").locator("canvas").waitFor();
    assert.equal(await card("pressure").locator(".latest").textContent(), "1,017.9 hPa");
    assert.equal(await card("humidity").locator(".age").textContent(), "4 hours ago, and missing since");
    assert.deepEqual(await rig.page.locator(".old h2").allTextContents(), ["humidity"]);
    const labels = await rig.page.evaluate(() => globalThis.labels);
    assert.ok(labels["101,400"] >= 0, JSON.stringify(labels));
    await card("pascals").locator(".u-over").tap();
    await card("pascals")
      .getByText(/^101,35[01] · .*\d:\d\d/)
      .waitFor();
    await rig.page.keyboard.press("Home");
    await rig.page.keyboard.press("ArrowRight");
    await card("pascals")
      .getByText(/^101,302 · /)
      .waitFor();
    await rig.photograph("stored");
  });

  it("draws its plots in the colours of a new theme", async () => {
    await openStored(range(1, 20).map((at) => reading(at, { level: at })));
    await see("20 readings stored");
    await rig.page.emulateMedia({ colorScheme: "dark" });
    await rig.page.waitForFunction(() => {
      const canvas = document.querySelector("canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.some((red, at) => red === 0x4c && data[at + 1] === 0xc9);
    });
    assert.equal(await columnsWith("level", [0x0b, 0x72, 0x85]), "");
  });

  it("opens a long log of version 1 whole, and plots the range that is chosen", async () => {
    await openStored(range(1, 2500).map((at) => reading(at, { level: at }, NOW - (2500 - at) * 60)));
    await see(/^2,500 readings stored$/);
    for (const [label, first] of [
      ["Latest 500", "2,001"],
      ["Last hour", "2,440"],
      ["Last day", "1,060"],
      ["Everything", "1"],
    ]) {
      await rig.page.getByLabel("Range").selectOption({ label });
      await rig.page.locator("#working").waitFor({ state: "hidden" });
      await card("level").locator(".plot").press("Home");
      await card("level")
        .getByText(new RegExp(`^${first} · `))
        .waitFor();
    }
    assert.deepEqual(
      (await rig.saveCsv()).slice(1).map((row) => Number(row[5])),
      range(1, 2500),
    );
  });

  it("explains that an Original gives no health", async () => {
    const { module } = addDevice(rig.simulation, "original", await scriptOf("sensor-node", "original"));
    rig.simulation.run(2 * MINUTE);
    await rig.serve(module);
    await rig.connect();
    await see("This node gives no health report");
  });

  it("makes faults stand out, and gives the cause of the last restart", async () => {
    const health = {
      intervalSeconds: 60,
      restarts: 3,
      failedReadings: 2,
      lastError: "no sensor",
      restartCause: "watchdog",
    };
    const lines = ["LOG 1 5eed01 0 0 1", `HEALTH ${JSON.stringify(health)}`, "LOG 1 5eed01 0 0 1"];
    await rig.serveLines(lines);
    await rig.connect();
    await see("3 starts");
    assert.deepEqual(await rig.page.locator(".fault").allTextContents(), [
      ...["2 failed readings", "restarted by a fault", "The watchdog, because the program was stuck", "no sensor"],
    ]);
    await rig.photograph("health");
  });
});
