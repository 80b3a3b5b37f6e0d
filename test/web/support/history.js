/* global indexedDB */
// Times the page with a long history, for the benchmark.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { hasChromium, launchChromium, PHONE } from "./chromium.js";

const LOADS = 5;

/** Runs in the browser. It leaves a database with no summaries: one log of `count` readings, and a short one. */
function fill(count) {
  const request = indexedDB.open("hm10-sensor", 1);
  request.onupgradeneeded = () => {
    const logs = request.result.createObjectStore("logs", { keyPath: "log" });
    const entries = request.result.createObjectStore("entries", { keyPath: ["log", "sequence"] });
    for (const [log, name, last] of [
      ["5eed01", "Shed", count],
      ["5eed02", "Loft", 10],
    ]) {
      logs.add({ log, name, sequence: last, visited: Date.now() });
      for (let sequence = 1; sequence <= last; sequence++) {
        const values = {
          temperature: 20 + Math.sin(sequence / 200) * 5,
          humidity: 40 + (sequence % 37),
          count: sequence,
        };
        entries.add({ log, sequence, time: 1_790_000_000 + sequence * 60, values });
      }
    }
  };
  return new Promise((resolve) => (request.onsuccess = () => resolve(request.result.close())));
}

/** Gives the processor's time that some work takes, which other programs do not lengthen: in all, and for the page's longest task. */
async function traced(browser, page, work) {
  await browser.startTracing(page, { categories: ["toplevel", "__metadata"] });
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const isMain = ({ name, args }) => name === "thread_name" && args.name === "CrRendererMain";
  const mainThreads = new Set(traceEvents.filter(isMain).map(({ pid, tid }) => `${pid} ${tid}`));
  const tasks = traceEvents.filter(({ name, tdur }) => name.endsWith("RunTask") && tdur);
  const ofPage = tasks.filter(({ pid, tid }) => mainThreads.has(`${pid} ${tid}`));
  assert.ok(ofPage.length, "the trace has no tasks");
  return {
    totalMs: tasks.reduce((sum, { tdur }) => sum + tdur / 1000, 0),
    longestMs: ofPage.reduce((longest, { tdur }) => Math.max(longest, tdur / 1000), 0),
  };
}

async function measure(browser, url, count) {
  const page = await (await browser.newContext(PHONE)).newPage();
  page.setDefaultTimeout(300_000);
  await page.goto(`${url}licences.txt`);
  await page.evaluate(fill, count);
  const newest = page.locator(".latest", { hasText: count.toLocaleString("en") });
  const drawn = async () => {
    await page.locator("canvas").nth(2).waitFor();
    await page.locator("#working").waitFor({ state: "hidden" });
  };

  let longestTaskMs = 0;
  async function cost(work) {
    const { totalMs, longestMs } = await traced(browser, page, work);
    longestTaskMs = Math.max(longestTaskMs, longestMs);
    return totalMs;
  }

  const firstLoadMs = await cost(async () => {
    await page.goto(`${url}#log-5eed01`);
    await newest.waitFor();
    // The newest values must not wait for the count of a long log.
    if (count > 50_000) assert.ok(await page.locator("#summary").isHidden());
    await page.getByText(`${count.toLocaleString("en")} readings stored`).waitFor();
  });
  const loads = [];
  while (loads.length < LOADS)
    loads.push(
      await cost(() =>
        page
          .reload()
          .then(() => newest.waitFor())
          .then(drawn),
      ),
    );
  await cost(async () => {
    for (const name of ["All devices", "Loft", "All devices", "Shed"]) await page.getByRole("link", { name }).click();
    await drawn();
  });
  const everythingMs = await cost(() => page.getByLabel("Range").selectOption({ label: "Everything" }).then(drawn));
  const csvMs = await cost(async () => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save CSV").click()]);
    assert.equal(
      readFileSync(await download.path(), "utf8")
        .trim()
        .split("\n").length,
      count + 1,
    );
  });
  await page.context().close();
  return { firstLoadMs, loadMs: Math.min(...loads), everythingMs, csvMs, longestTaskMs };
}

/** Gives the times for each size, or nothing without Chromium. */
export async function measureHistories(url, sizes) {
  if (!hasChromium) return undefined;
  const browser = await launchChromium();
  try {
    const results = [];
    for (const count of sizes) results.push(await measure(browser, url, count));
    return results;
  } finally {
    await browser.close();
  }
}
