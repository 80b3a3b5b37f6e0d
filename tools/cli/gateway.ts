import { type Command, InvalidArgumentError, Option } from "commander";
import { realClock } from "../../client/clock.js";
import { printable } from "../../client/text.js";
import { build } from "../build/app.js";
import type { Run } from "../gateway/run.js";
import { ADAPTER_FLAGS, type AdapterFlags, adapterFrom, withAdapter } from "./adapter.js";
import { configurationFrom, examples } from "./target.js";

interface GatewayFlags extends AdapterFlags {
  sim?: number;
  nodes?: string;
  db?: string;
  mqtt?: string;
  once?: boolean;
  scan?: boolean;
}

/** Longer than a clean stop takes, but shorter than the wait for a board that sleeps. */
const STOP_MS = 15_000;
const MOST_SIMULATED = 250;
const SIMULATED_DATABASE = "hm10-sim.db";

function nodeCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > MOST_SIMULATED)
    throw new InvalidArgumentError(`Give a number of nodes from 1 to ${MOST_SIMULATED}.`);
  return Number(text);
}

/** A second signal changes nothing, because under npx one Ctrl-C arrives twice. */
function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopping.abort());
  // A reader of the output that leaves stops the gateway too. A log file on a full disk does not.
  process.stdout.removeAllListeners("error").on("error", ({ code }) => code === "EPIPE" && stopping.abort());
  stopping.signal.addEventListener("abort", () => setTimeout(() => process.exit(1), STOP_MS).unref());
  return stopping.signal;
}

export function addGateway(program: Command): void {
  const command = program
    .command("gateway")
    .description("fetch sensor nodes' readings into a database, and on to MQTT and Home Assistant")
    .addOption(
      new Option("--sim <count>", "visit so many simulated nodes, each with a backlog")
        .argParser(nodeCount)
        .conflicts(ADAPTER_FLAGS),
    )
    .option("--nodes <addresses>", "the nodes' modules, separated by commas")
    .option("--db <file>", `the SQLite file (default: hm10.db, or ${SIMULATED_DATABASE} with --sim)`)
    .option("--mqtt <url>", "a broker, as mqtt[s]://[USER@]HOST[:PORT]; its password is $HM10_MQTT_PASSWORD")
    .option("--once", "end when one round is stored and published")
    .option("--scan", "only list the devices in range, as it does when no node is named");
  withAdapter(command)
    .addHelpText(
      "after",
      examples(
        "hm10 gateway --sim 3 --once",
        "hm10 gateway --bluetooth --scan",
        "hm10 gateway --nodes a4:d5:78:00:00:01,a4:d5:78:00:00:02 --mqtt mqtt://hm10@homeassistant.local",
      ),
    )
    .action(async (flags: GatewayFlags) => {
      const say = (line: string) => console.log(`${new Date().toTimeString().slice(0, 8)} ${printable(line)}`);
      const run = { ...(await prepare(flags)), once: flags.once, stop: stopSignal(), say };
      try {
        await (flags.scan || !run.settings.nodes.length ? list(run) : serve(run));
      } finally {
        run.close?.();
      }
    });
}

async function prepare(flags: GatewayFlags): Promise<Pick<Run, "clock" | "adapter" | "settings"> & { close?(): void }> {
  const { readSettings } = await import("../gateway/configuration.js");
  const config = configurationFrom(flags);
  const { port, nodes, db, mqtt, passkey } = flags;
  if (flags.sim === undefined) {
    const settings = readSettings(config.gateway, { port, nodes, db, mqtt, passkey });
    const bluetooth = flags.bluetooth ?? (port || flags.board ? false : settings.bluetooth);
    const adapter = await adapterFrom({ ...flags, port: settings.port, bluetooth, passkey: settings.passkey }, config);
    return { settings, clock: realClock, adapter };
  }
  // Made-up readings must not reach the database or the broker that the file names.
  const harmless = { db: SIMULATED_DATABASE, mqtt: undefined, nodes: undefined, passkey: undefined };
  const settings = readSettings({ ...config.gateway, ...harmless }, { nodes, db, mqtt });
  const { simulatedSite } = await import("../gateway/simulated.js");
  const simulated = simulatedSite(flags.sim, await build({ entry: "sensor-node", board: "pico" }));
  return { ...simulated.site, settings: nodes ? settings : { ...settings, nodes: simulated.nodes } };
}

async function list(run: Run): Promise<void> {
  const { scan } = await import("../gateway/rounds.js");
  const found = await scan(run);
  for (const { address, rssi, name } of found)
    console.log([address, rssi !== undefined && `${rssi} dBm`, name].filter(Boolean).join("  "));
  console.log(found.length ? "Name the nodes with --nodes, or in hm10.json." : "No device is in range.");
}

async function serve(run: Run): Promise<void> {
  const { openDatabase } = await import("../gateway/database.js");
  const { runGateway } = await import("../gateway/index.js");
  const { Store } = await import("../gateway/store.js");
  const database = await openDatabase(run.settings.db, "write");
  try {
    run.say(`Storing in ${run.settings.db}`);
    await runGateway(run, new Store(database));
  } finally {
    database.close();
  }
}
