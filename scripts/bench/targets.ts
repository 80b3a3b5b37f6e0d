// What each figure is held to. docs/figures.md tells how they are measured.
import { READY_APP_BLOCKS } from "../../tools/hardware/firmware.js";

export interface Target {
  name: string;
  unit: string;
  /** The benchmark fails when the figure is worse than this. */
  reach?: number;
  /** What would be better still. */
  aim?: number;
  /** While the reach is missed: the figure that was reported, which then stands in for it. */
  missed?: number;
  moreIsBetter?: boolean;
}

const KB = 1024;

export const TARGETS = {
  stack: { name: "Deepest stack of any ready app or call of dist/HM10.js", unit: "bytes", reach: 8500, aim: 6000 },
  asyncStack: { name: "Stack of three levels of async beside the driver", unit: "bytes", reach: 9000 },
  helloBlocks: { name: "Peak blocks: an app that connects and writes", unit: "blocks", reach: 1300, aim: 900 },
  appBlocks: { name: "Peak blocks: any ready app, also with its module lost", unit: "blocks", reach: 2450, aim: 2000 },
  esp32Blocks: { name: "Peak blocks: any ready app as built for an ESP32", unit: "blocks", reach: READY_APP_BLOCKS },
  driverBlocks: { name: "Peak blocks: dist/HM10.js", unit: "blocks", reach: 2500, aim: 1800 },
  // No reach for a figure of speed is more than 3% worse than what version 0.1.0 measured.
  receiving: { name: "A Pico's CPU while 950 bytes a second arrive", unit: "%", reach: 23, aim: 20 },
  bareListener: { name: "The same with a bare listener and no driver", unit: "%" },
  sending: { name: "Sending at 9600 baud", unit: "bytes a second", reach: 940, aim: 955, moreIsBetter: true },
  bridgeLost: { name: "The bridge at 9600, 900 bytes a second each way: lost", unit: "%", reach: 0 },
  battery: { name: 'CPU for get("battery") in an app', unit: "ms", reach: 39.1, aim: 20 },
  boot: { name: "CPU to boot on a log of 4,000 readings", unit: "s", reach: 2, aim: 0.5 },
  shortBoot: { name: "The same on a log of one reading", unit: "s", reach: 1.02, missed: 1.06 },
  untidyBoot: { name: "The same on a log of 1,200 checkpoints", unit: "s", reach: 2 },
  answer: { name: "CPU to answer a request, whatever the log holds", unit: "s", reach: 1 },
  // That is half of the watchdog's time.
  badPage: { name: "CPU for any path through a zeroed page", unit: "s", reach: 13 },
  backlog: { name: "Readings from a backlog", unit: "a second", reach: 18.1, aim: 21, moreIsBetter: true },

  usualCall: {
    name: "A signed call at 9600 baud, from its first byte to its answer: 90 of 100",
    unit: "ms",
    reach: 250,
  },
  // Espruino 2v29 can oversleep a timer by one system tick, which on the Original is 233 ms.
  slowestCall: { name: "The same: the slowest of 100", unit: "ms", reach: 250, missed: 417 },
  miscalled: { name: "1,000 calls at 5% packet loss: run twice, or answered and not run", unit: "calls", reach: 0 },
  lockBytes: { name: "The lock on the Original, as saved", unit: "bytes", reach: 18_432 },
  lockBlocks: { name: "The lock on the Original: peak blocks", unit: "blocks", reach: 2100 },
  lockStack: { name: "The lock on the Original: deepest stack", unit: "bytes", reach: 8500 },
  floodBlocks: { name: "The same under the largest arguments and a flood: peak blocks", unit: "blocks", reach: 2450 },
  floodGain: { name: "Memory gained by a device while a peer floods it", unit: "blocks", reach: 0 },

  update: { name: "An update of 22 KB at 9600 baud, from the link to the restart", unit: "s", reach: 45 },
  lossyUpdate: { name: "The same at 1% packet loss", unit: "s", reach: 70 },
  updateBytes: { name: "Loader and receiver together", unit: "bytes", reach: 2500 },
  failedUpdates: { name: "Of ten updates in a row, those that fail or lose something", unit: "updates", reach: 0 },
  slotNodeBlocks: {
    name: "An Original's node with a key, a control and updates: peak blocks",
    unit: "blocks",
    reach: 2650,
  },
  slotNodeStack: { name: "The same node: deepest stack", unit: "bytes", reach: 9000 },

  burstLost: { name: "A 2,000-byte burst into the bridge at 115200: lost", unit: "bytes" },
  burstUncounted: { name: "The same: lost uncounted", unit: "bytes", reach: 0 },
  collectorLost: { name: "A collector with a 9600-baud console: lost", unit: "bytes" },
  collectorUncounted: { name: "The same: lost uncounted", unit: "bytes", reach: 0 },
  scanLost: { name: "A scan of 30 beacons: lost", unit: "bytes" },
  scanUncounted: { name: "The same: lost uncounted", unit: "bytes", reach: 0 },
  gained: { name: "Memory gained over 10 links with traffic and commands", unit: "blocks", reach: 0 },

  driverBytes: { name: "dist/HM10.js", unit: "bytes" },
  savedDriverBytes: { name: "The same as hm10 flash saves it", unit: "bytes" },
  // An app that uses nothing new may be at most 1 KB larger than version 0.1.0 built it.
  helloBytes: { name: "An app that only connects and writes, as saved", unit: "bytes", reach: 9920 + KB, aim: 6 * KB },
  originalNodeBytes: { name: "sensor-node on the Original, as saved", unit: "bytes" },
  guardedNodeBytes: { name: "The same with a passkey and a name", unit: "bytes" },
  // The spare bytes are for the code that a user adds, so that a node which fits the Original fits it after an upgrade too.
  doorSpareBytes: {
    name: "Spare on the Original beside examples/sensor-door.ts",
    unit: "bytes",
    reach: 864,
    moreIsBetter: true,
  },
  picoNodeBytes: { name: "sensor-node on the Pico, as saved", unit: "bytes", reach: 23_039 + KB },
} satisfies Record<string, Target>;
