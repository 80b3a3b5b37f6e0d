/* global indexedDB */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Simulation } from "espruino-hm10/sim";
import Papa from "papaparse";
import { servePage } from "../../../dist/tools/sim/run/page-server.js";
import { line } from "../../sensor/support/parts.js";
import { addDevice, MINUTE, scriptOf } from "../../sensor/support/rig.js";
import { launchChromium, PHONE } from "./chromium.js";

export const PASSKEY = "024680";

/** Makes the page's database of readings as another release would have left it. */
export async function prepareDatabase(page, url, version, stores) {
  await page.goto(`${url}licences.txt`);
  const fill = ([version, stores]) =>
    new Promise((resolve) => {
      const request = indexedDB.open("hm10-sensor", version);
      request.onupgradeneeded = () => {
        for (const { name, keyPath, rows } of stores) {
          const store = request.result.createObjectStore(name, { keyPath });
          for (const row of rows) store.add(row);
        }
      };
      request.onsuccess = () => resolve(request.result.close());
    });
  await page.evaluate(fill, [version, stores]);
}

/** Gives each test of a suite a phone's browser of its own, and a simulation that runs at three times the real pace. */
export function usePage() {
  let browser, pacer, errors;
  const rig = {
    /** Serves the page, in place of any before it, and on the same port. */
    async serve(modules) {
      const port = rig.server && Number(new URL(rig.server.url).port);
      await stopServing();
      rig.peer = rig.simulation.addPeer({ rate: 900, passkey: PASSKEY });
      rig.server = await servePage(rig.peer, modules, port);
      pacer = setInterval(() => rig.simulation.run(30), 10);
    },

    /** The ready app, with so many readings logged. */
    async serveNode(readings, app, moduleOptions) {
      const script = await scriptOf("sensor-node", "pico", app && { app });
      const { module } = addDevice(rig.simulation, "pico", script, moduleOptions);
      rig.simulation.run((readings - 0.9) * MINUTE);
      await rig.serve(module);
      return module;
    },

    /** A node that answers its next request with these lines, and takes them out of the list. */
    addLines(lines, name = "Shed", settings = {}) {
      const module = rig.simulation.addModule({ settings: { NAME: name, ...settings } });
      const uart = rig.simulation.addTerminal(module);
      rig.simulation.run(1000);
      uart.on("data", () => uart.received.includes("\n") && uart.write(lines.splice(0).map(line).join("")));
      return { module, uart };
    },

    /** Serves such a node, and gives its UART. */
    async serveLines(...options) {
      const { module, uart } = rig.addLines(...options);
      await rig.serve(module);
      return uart;
    },

    async connect(query = "") {
      await rig.page.goto(rig.server.url + query);
      await rig.press("Connect");
    },

    press: (name) => rig.page.getByRole("button", { name, exact: true }).click(),
    see: (text) => rig.page.getByText(text).waitFor(),

    async disconnect() {
      await rig.press("Disconnect");
      while (rig.peer.connected) await new Promise((resolve) => rig.peer.once("disconnect", resolve));
    },

    async saveCsv() {
      const [download] = await Promise.all([rig.page.waitForEvent("download"), rig.page.getByText("Save CSV").click()]);
      return Papa.parse(readFileSync(await download.path(), "utf8"), { skipEmptyLines: true }).data;
    },

    prepareDatabase: (version, stores) => prepareDatabase(rig.page, rig.server.url, version, stores),

    /** With SCREENSHOTS set to a folder, saves the page there in both themes. */
    async photograph(name) {
      for (const colorScheme of process.env.SCREENSHOTS ? ["dark", "light"] : []) {
        await rig.page.emulateMedia({ colorScheme });
        await rig.page.waitForTimeout(500);
        await rig.page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${colorScheme}.png`, fullPage: true });
      }
    },
  };

  async function stopServing() {
    clearInterval(pacer);
    await rig.server?.close();
    rig.server = undefined;
  }

  before(async () => (browser = await launchChromium()));
  after(() => browser.close());

  beforeEach(async () => {
    rig.simulation = new Simulation();
    rig.context = await browser.newContext(PHONE);
    rig.page = await rig.context.newPage();
    errors = [];
    rig.page.on("pageerror", (error) => errors.push(error));
  });

  afterEach(async () => {
    await rig.context.close();
    await stopServing();
    assert.deepEqual(errors, []);
  });

  return rig;
}
