// A gateway in this process, among simulated nodes whose clock runs as fast as it can.
import { join } from "node:path";
import { Simulation } from "espruino-hm10/sim";
import { readSettings } from "../../../dist/tools/gateway/configuration.js";
import { openDatabase } from "../../../dist/tools/gateway/database.js";
import { runGateway } from "../../../dist/tools/gateway/index.js";
import { siteAround } from "../../../dist/tools/gateway/simulated.js";
import { Store } from "../../../dist/tools/gateway/store.js";
import { addStreamingNode } from "../../sensor/support/streaming-node.js";
import { range } from "../../sensor/support/rig.js";
import { folderWith } from "../../support/command.js";

export const [A, B] = ["a4:d5:78:00:00:01", "a4:d5:78:00:00:02"];
export const digitsOf = (address) => address.replaceAll(":", "");
const YEAR_MS = 365 * 86_400_000;

export const numbered = (count) => range(1, count).map((number) => ({ number }));

/** Entries of one log, for `store.keep`. */
export const entriesOf = (readings, { first = 1, time = 1_800_000_000 } = {}) =>
  readings.map((values, index) => ({ log: "5eed01", sequence: first + index, time, values }));

export async function gatewayRig({ seed, model, file = join(folderWith(), "test.db") } = {}) {
  const simulation = new Simulation({ seed });
  const module = simulation.addModule({ model });
  const database = await openDatabase(file, "write");
  const rig = {
    simulation,
    module,
    file,
    database,
    store: new Store(database),
    lines: [],
    /** A node that reports no health. More can be pushed to `readings` later. */
    addNode: (address, readings, napMs) =>
      Object.assign(addStreamingNode(simulation, digitsOf(address).toUpperCase(), readings, napMs), { readings }),
    stored: (node) =>
      database.all("SELECT data FROM readings WHERE node = ? ORDER BY id", node).map(({ data }) => JSON.parse(data)),
    said: (pattern) => rig.lines.filter((line) => pattern.test(line)),
    /** Runs a gateway with this `gateway` key. Its `stop` resolves once it has ended. `speed` limits the clock. */
    start(saved, once, { key, speed } = {}) {
      const settings = readSettings(saved);
      const site = siteAround(simulation, module, YEAR_MS, { passkey: settings.passkey, speed });
      const stopping = new AbortController();
      const run = { ...site, once, settings, key: key ?? undefined, stop: stopping.signal };
      const say = (line) => (rig.lines.push(line), rig.onLine?.(line));
      const ended = runGateway({ ...run, say }, rig.store).finally(site.close);
      return { clock: site.clock, ended, stop: () => (stopping.abort(), ended) };
    },
    /** Forgets what is only in memory, as a restart does. */
    reload: () => (rig.store = new Store(database)),
    round: (saved) => rig.start(saved, true).ended,
  };
  return rig;
}
