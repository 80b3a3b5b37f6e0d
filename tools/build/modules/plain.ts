import { join } from "node:path";
import { libraryRoot } from "../../paths.js";

export interface PlainModule {
  name: string;
  entry: string;
  /** The flags of `src/needs.ts` and `src/device/given.ts` that are switched off in it. */
  lacks?: string[];
  /** It keeps a journal, which on a Pico takes the end of Storage. */
  keepsJournal?: boolean;
}

/** These parts of the driver serve functions that only `HM10` exports. */
const OTHER_MAKERS = ["SCANS_ADVERTISEMENTS", "OPENS_PIPES", "FILTERS_PAYLOAD"];
/** A device or a node must leave a Pico room for its pages, and has no use for these. */
const DIALLING = [...OTHER_MAKERS, "MAY_BE_CENTRAL", "HAS_LOSS_SILENCE", "COUNTS_OVERFLOWS"];
/** The device's module would not fit a Pico with these. */
const BEYOND_A_DEVICE = ["HAS_LOG", "HAS_URGENT", "ADVERTISES", "NAMES_PEER", "HEARS_PIO", "HAS_PASSIVE"];
/** With these too, the node's module would not fit a Pico. */
const CALLS = "HAS_KEY HAS_CONTROLS HAS_SESSIONS HAS_URGENT STAYS_AWAKE HOLDS_AWAKE REPORTS_CHANGES READS_NOW".split(
  " ",
);

const plain = (file: string) => join(libraryRoot, "plain", file);

/** The library as Espruino modules, each whole in `dist/NAME.js`, for scripts that do without this build. */
export const PLAIN_MODULES: PlainModule[] = [
  { name: "HM10", entry: join(libraryRoot, "index.js") },
  { name: "HM10Device", entry: plain("device.js"), lacks: [...DIALLING, ...BEYOND_A_DEVICE], keepsJournal: true },
  { name: "HM10Node", entry: plain("node.js"), lacks: [...DIALLING, ...CALLS, "ADVERTISES"], keepsJournal: true },
  { name: "HM10Collector", entry: plain("collector.js"), lacks: [...OTHER_MAKERS, "ADVERTISES", "COLLECTS_SIGNED"] },
];
