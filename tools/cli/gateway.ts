import { type Command, InvalidArgumentError, Option } from "commander";
import { realClock } from "../../client/clock.js";
import { printable } from "../../client/text.js";
import { build } from "../build/app.js";
import type { Run } from "../gateway/run.js";
import type { Say } from "../hardware/adapter.js";
import { readKey, SIMULATED_KEY } from "../key.js";
import { UserError } from "../user-error.js";
import { type AdapterFlags, adapterFrom, withAdapter } from "./adapter.js";
import { standInsOf } from "./sim.js";
import { buildTarget, configurationFrom, examples } from "./target.js";

interface GatewayFlags extends AdapterFlags {
  sim?: number | string;
  standIns?: string;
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

/** A number is a count of nodes, and anything else names an app. */
function countOrApp(text: string): number | string {
  if (text && Number.isNaN(Number(text))) return text;
  if (!/^[1-9]\d*$/.test(text) || Number(text) > MOST_SIMULATED)
    throw new InvalidArgumentError(`Give a number of nodes from 1 to ${MOST_SIMULATED}, or an app.`);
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
    .description("fetch nodes' readings into a database, and join nodes and devices to MQTT and Home Assistant")
    .addOption(
      new Option(
        "--sim <count or app>",
        "visit so many simulated nodes, each with a backlog, or a simulated board that runs your app",
      )
        .argParser(countOrApp)
        .conflicts(["port", "bluetooth"]),
    )
    .option("--stand-ins <file>", "with --sim APP: stand-ins for its sensors (default: stand-ins.js, if there is one)")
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
        "hm10 gateway --sim app.ts --mqtt mqtt://localhost",
        "hm10 gateway --bluetooth --scan",
        "hm10 gateway --nodes a4:d5:78:00:00:01,a4:d5:78:00:00:02 --mqtt mqtt://hm10@homeassistant.local",
      ),
    )
    .action(async (flags: GatewayFlags) => {
      const say = (line: string) => console.log(`${new Date().toTimeString().slice(0, 8)} ${printable(line)}`);
      const run = { ...(await prepare(flags, say)), once: flags.once, stop: stopSignal(), say };
      try {
        await (flags.scan || !run.settings.nodes.length ? list(run) : serve(run, flags));
      } finally {
        run.close?.();
      }
    });
}

const keyFor = ({ sim }: GatewayFlags) => readKey() ?? (typeof sim === "string" ? SIMULATED_KEY : undefined);

async function prepare(
  flags: GatewayFlags,
  say: Say,
): Promise<Pick<Run, "clock" | "adapter" | "settings"> & { close?(): void }> {
  const { readSettings } = await import("../gateway/configuration.js");
  const config = configurationFrom(flags);
  const { port, nodes, db, mqtt, passkey } = flags;
  if (flags.standIns && typeof flags.sim !== "string") throw new UserError("--stand-ins needs --sim with an app");
  if (typeof flags.sim === "number" && (flags.board || passkey))
    throw new UserError("--board and --passkey go with --sim only if it names an app");
  if (flags.sim === undefined) {
    const settings = readSettings(config.gateway, { port, nodes, db, mqtt, passkey });
    const bluetooth = flags.bluetooth ?? (port || flags.board ? false : settings.bluetooth);
    const adapter = await adapterFrom({ ...flags, port: settings.port, bluetooth, passkey: settings.passkey }, config);
    return { settings, clock: realClock, adapter };
  }
  // Made-up readings must not reach the database or the broker that the file names.
  const harmless = { db: SIMULATED_DATABASE, mqtt: undefined, nodes: undefined, passkey: undefined };
  const settings = readSettings({ ...config.gateway, ...harmless }, { nodes, db, mqtt });
  const { simulatedApp, simulatedSite } = await import("../gateway/simulated.js");
  const simulated =
    typeof flags.sim === "number"
      ? simulatedSite(flags.sim, await build({ entry: "sensor-node", board: "pico" }))
      : simulatedApp(await buildTarget(flags.sim, flags, "pico", keyFor(flags)), {
          standIns: await standInsOf(flags),
          passkey,
          say,
        });
  return { ...simulated.site, settings: nodes ? settings : { ...settings, nodes: simulated.nodes } };
}

async function list(run: Run): Promise<void> {
  const { scan } = await import("../gateway/rounds.js");
  const found = await scan(run);
  for (const { address, rssi, name } of found)
    console.log([address, rssi !== undefined && `${rssi} dBm`, name].filter(Boolean).join("  "));
  console.log(found.length ? "Name the nodes with --nodes, or in hm10.json." : "No device is in range.");
}

async function serve(run: Run, flags: GatewayFlags): Promise<void> {
  const { openDatabase } = await import("../gateway/database.js");
  const { runGateway } = await import("../gateway/index.js");
  const { Store } = await import("../gateway/store.js");
  const database = await openDatabase(run.settings.db, "write");
  try {
    run.say(`Storing in ${run.settings.db}`);
    const store = new Store(database);
    // Every simulated app has the same address, whether it has a key or not.
    if (flags.sim !== undefined)
      for (const node of run.settings.nodes) store.devices.update(node, { signed: undefined });
    await runGateway({ ...run, key: keyFor(flags) }, store);
  } finally {
    database.close();
  }
}
