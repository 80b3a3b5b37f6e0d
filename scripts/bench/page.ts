// The page's figures with a long history, in Chromium at a phone's size. They use the rig of its tests, so they need a checkout.
import { Simulation } from "../../tools/sim/index.js";
import { servePage } from "../../tools/sim/run/page-server.js";
import { loadRig } from "./builds.js";
import { type Case, type Measured, rounded } from "./figure.js";

const SIZES = [10_000, 100_000];
const LONGEST_TASK_MS = 200;
/** What two loads of the same thing may differ by. */
const NOISE = 1.5;

async function measurePage(): Promise<Measured[]> {
  const { measureHistories } = await loadRig("web/support/history.js");
  const simulation = new Simulation();
  const server = await servePage(simulation.addPeer(), simulation.addModule());
  const results: Record<string, number>[] | undefined = await measureHistories(server.url, SIZES).finally(server.close);
  if (!results) {
    console.log("page is skipped: chromium is not on PATH");
    return [];
  }
  const figures = results.flatMap((result, index): Measured[] => {
    const figure = (name: string, value: number, reach?: number): Measured => [
      { name: `The page, ${SIZES[index].toLocaleString("en")} readings: ${name}`, unit: "ms", reach },
      rounded(value, 2),
    ];
    return [
      figure("the first load, which counts them in the background", result.firstLoadMs),
      figure("a later load, with its plots", result.loadMs),
      figure("plotting everything", result.everythingMs),
      figure("the CSV", result.csvMs),
      figure("longest task", result.longestTaskMs, LONGEST_TASK_MS),
    ];
  });
  const growth = { name: "The page: a load of the longer history, against the shorter", unit: "times", reach: NOISE };
  return [...figures, [growth, rounded(results[1].loadMs / results[0].loadMs, 2)]];
}

export const pageCases: Case[] = [{ name: "a long history", run: measurePage }];
