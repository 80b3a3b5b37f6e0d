import { join } from "node:path";
import { libraryRoot } from "../../paths.js";

/** The library as Espruino modules, each whole in `dist/NAME.js`, for scripts that do without this build. */
export const PLAIN_MODULES = [
  { name: "HM10", entry: join(libraryRoot, "index.js") },
  { name: "HM10Device", entry: join(libraryRoot, "plain", "device.js") },
  { name: "HM10Node", entry: join(libraryRoot, "plain", "node.js") },
  { name: "HM10Collector", entry: join(libraryRoot, "plain", "collector.js") },
];
