import { join } from "node:path";
import { libraryRoot } from "../../paths.js";

/** Flags of `src/device/given.ts`. With these parts too, the node's module would not fit a Pico. */
const LACKED_BY_A_LOGGER = /^(HAS_(KEY|CONTROLS|SESSIONS|URGENT)|(STAYS|HOLDS)_AWAKE|REPORTS_CHANGES|READS_NOW)$/;

/** The library as Espruino modules, each whole in `dist/NAME.js`, for scripts that do without this build. */
export const PLAIN_MODULES: { name: string; entry: string; lacks?: RegExp }[] = [
  { name: "HM10", entry: join(libraryRoot, "index.js") },
  { name: "HM10Device", entry: join(libraryRoot, "plain", "device.js") },
  { name: "HM10Node", entry: join(libraryRoot, "plain", "node.js"), lacks: LACKED_BY_A_LOGGER },
  { name: "HM10Collector", entry: join(libraryRoot, "plain", "collector.js"), lacks: /^COLLECTS_SIGNED$/ },
];
