import { join } from "node:path";
import { packageRoot } from "../../tools/paths.js";
import { type App, buildOnce, DRIVERS, hello } from "./builds.js";
import type { Case } from "./figure.js";
import { type Target, TARGETS } from "./targets.js";

const savedOf = (app: App) => async (): Promise<string> => (await buildOnce(app)).saved;

const GUARDED = { app: { passkey: "123456" }, settings: { name: "Greenhouse" } };

const SCRIPTS: [Target, () => Promise<string>][] = [
  [TARGETS.driverBytes, DRIVERS.plain],
  [TARGETS.savedDriverBytes, DRIVERS.saved],
  [TARGETS.helloBytes, savedOf(hello("esp32"))],
  [TARGETS.originalNodeBytes, savedOf({ entry: "sensor-node", board: "original" })],
  [TARGETS.guardedNodeBytes, savedOf({ entry: "sensor-node", board: "original", config: GUARDED })],
  [TARGETS.picoNodeBytes, savedOf({ entry: "sensor-node", board: "pico" })],
];

async function spareBesideDoor(): Promise<number> {
  const { bytes, setup } = await buildOnce({
    entry: join(packageRoot, "examples", "sensor-door.ts"),
    board: "original",
    config: { statePin: true },
  });
  return setup.board.scriptBytes - bytes;
}

const caseOf = (target: Target, measure: () => Promise<number>): Case => ({
  name: target.name,
  run: async () => [[target, await measure()]],
});

export const sizeCases: Case[] = [
  ...SCRIPTS.map(([target, script]) => caseOf(target, async () => (await script()).length)),
  caseOf(TARGETS.doorSpareBytes, spareBesideDoor),
];
