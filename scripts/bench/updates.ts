// Updates over the air, with the apps and the rig of their tests.
import type { DeviceClient } from "../../client/device.js";
import { type Image, makeImage } from "../../client/image.js";
import type { UpdateOptions } from "../../client/update.js";
import type { Built } from "../../tools/build/index.js";
import { loadRig } from "./builds.js";
import { checkHealth, type ChipBench, onBoth } from "./chips.js";
import { type Case, type Measured, rounded } from "./figure.js";
import { TARGETS } from "./targets.js";

const PROGRAM_BYTES = 22 * 1024;
const IN_A_ROW = 10;
/** A device restarts this long after its last answer. */
const RESTART_MS = 400;

interface Rig extends ChipBench {
  update(image: Image, options?: Partial<UpdateOptions>): Promise<string>;
  visit<Result>(use: (device: DeviceClient) => Promise<Result>): Promise<Result>;
}

interface Support {
  KEY: string;
  appFor(board: string, app?: string, updates?: boolean): Promise<Built>;
  versionOf(app: Built, version: number): Image;
  rigFor(app: Built, options: { onChip: true }): Rig;
}

const support = (): Promise<Support> => loadRig("updates/support.js");

/** Gives the seconds from the first link until the device restarts. */
async function timeUpdate(rig: Rig, image: Image): Promise<number> {
  const began = rig.simulation.now;
  let seconds = NaN;
  const onProgress: UpdateOptions["onProgress"] = ({ stage }) => {
    if (stage === "restarting") seconds = (rig.simulation.now - began + RESTART_MS) / 1000;
  };
  await rig.update(image, { onProgress }).catch((error: { code?: string }) => {
    if (error.code !== "ROLLED_BACK") throw error;
  });
  return rounded(seconds);
}

/** The program only throws, so that its size can be exact. A Pico has to erase its slots first, which is its worst case. */
async function timeSending(board: string, loss: number): Promise<Measured[]> {
  const { appFor, rigFor, KEY } = await support();
  const app = await appFor(board);
  const rig = rigFor(app, { onChip: true });
  const imageOf = (bytes: number) => makeImage("throw 1".padEnd(bytes, ";"), app.setup.board.firmware, KEY);
  if (board === "pico") for (const bytes of [10, 11, 12]) await timeUpdate(rig, imageOf(bytes));
  rig.simulation.run(5000);
  rig.module.faults.loss = loss;
  return [[loss ? TARGETS.lossyUpdate : TARGETS.update, await timeUpdate(rig, imageOf(PROGRAM_BYTES))]];
}

/** The receiver is what the same app grows by. On the Original, updates bring in other features too. */
async function measureSize(board: string): Promise<Measured[]> {
  const { appFor } = await support();
  const [on, off] = [await appFor(board), await appFor(board, "valve", false)];
  return [[TARGETS.updateBytes, on.updates!.loader.length + on.bytes - off.bytes]];
}

/** A node is visited between its updates, and keeps its readings until the last visit. */
async function updateInARow(board: string, name: string): Promise<Measured[]> {
  const { appFor, rigFor, versionOf } = await support();
  const app = await appFor(board, name);
  const rig = rigFor(app, { onChip: true });
  let wrong = 0;
  for (let version = 1; version <= IN_A_ROW; version++) {
    await rig.visit((device) => device.set("target", version));
    await rig.update(versionOf(app, version));
    const found = await rig.visit(async (device) => [await device.call("version"), await device.get("target")]);
    if (found.some((value) => value !== version)) wrong++;
  }
  if (name !== "node") return [[TARGETS.failedUpdates, wrong]];

  const sequences: number[] = [];
  await rig.visit(async (device) => {
    await device.list();
    await device.health();
    await device.fetchReadings(
      (entries) => void sequences.push(...entries.map((entry) => ("sequence" in entry ? entry.sequence : NaN))),
    );
  });
  if (sequences.length < IN_A_ROW || sequences.some((sequence, index) => sequence !== index + 1)) wrong++;
  checkHealth(rig.board);
  const { peakBlocks, stackBytes } = rig.board.usage;
  return [
    [TARGETS.failedUpdates, wrong],
    [TARGETS.slotNodeBlocks, peakBlocks],
    [TARGETS.slotNodeStack, stackBytes],
  ];
}

export const updateCases: Case[] = [
  ...["pico", "esp32"].map((board) => ({ name: `size, ${board}`, run: () => measureSize(board) })),
  ...onBoth("22 KB", (board) => timeSending(board, 0)),
  { name: "lost packets", run: () => timeSending("original", 0.01) },
];

export const inARowCases: Case[] = [
  { name: "a Pico's device", run: () => updateInARow("pico", "valve") },
  { name: "an Original's node", run: () => updateInARow("original", "node") },
];
