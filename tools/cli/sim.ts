import { type Command, InvalidArgumentError } from "commander";
import { existsSync } from "node:fs";
import { readyApps } from "../build/ready/index.js";
import { KEY_FILE, readKey, SIMULATED_KEY } from "../key.js";
import type { Script } from "../sim/run/session.js";
import { loadStandIns, type StandIns } from "../sim/run/stand-ins.js";
import { messageOf, UserError } from "../user-error.js";
import {
  buildTarget,
  configurationFrom,
  describeApps,
  examples,
  seconds,
  type TargetFlags,
  withTarget,
} from "./target.js";

interface SimFlags extends TargetFlags, Script {
  module?: string;
  firmware?: string;
  seed?: number;
  standIns?: string;
  web?: number | true;
}

export const MODULE_HELP = "the kind of module, such as V540, V609, V709 or CC41-A (default: V540)";

/** A browser keeps readings and keys by port, so each run has the same one. */
const WEB_PORT = 8910;

const STAND_INS = ["stand-ins.js", "stand-ins.mjs"];

const append = (line: string, earlier: string[] = []) => [...earlier, line];

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

/** The flags to build with for an image. What cannot run is refused here, before the build. */
async function forFirmware(entry: string, flags: SimFlags, file: string): Promise<SimFlags> {
  if (flags.web !== undefined) throw new UserError("--web cannot go with --firmware");
  const { profile, layout } = (await import("../sim/chip/image.js")).readImage(file);
  const { board = profile.name, app = {} } = configurationFrom(flags);
  if (board !== profile.name) throw new UserError(`${file} is firmware for the board ${profile.name}, not ${board}`);
  (await import("../sim/chip/native.js")).loadProcessor();
  if (entry !== "bridge" || (app.host ?? profile.console) !== profile.console) return { ...flags, board };
  const [hostTx, hostRx] = layout.serial1Pins;
  console.log(`USB is not emulated, so the bridge's host is on Serial1 (${hostTx}, ${hostRx}).`);
  return { ...flags, board, app: { ...flags.app, host: "Serial1", hostTx, hostRx } };
}

export async function standInsOf(flags: Pick<SimFlags, "standIns" | "firmware">): Promise<StandIns | undefined> {
  const file = flags.standIns ?? STAND_INS.find(existsSync);
  if (file === undefined) return undefined;
  const standIns = await loadStandIns(file);
  console.log(`With the stand-ins of ${file}`);
  if (flags.firmware === undefined || flags.standIns !== undefined) return standIns;
  // A project's file may use members that only a virtual board has, and that must not keep it from the firmware.
  return (bench) => {
    try {
      standIns(bench);
    } catch (error) {
      console.log(`Warning: ${messageOf(error)}; the rest of that file is left out on real firmware`);
    }
  };
}

export function addSim(program: Command): void {
  withTarget(
    program.command("sim").description("run an app against a simulated module; in a terminal, you are the phone"),
  )
    .option("--module <model>", MODULE_HELP)
    .option(
      "--firmware <file>",
      "Espruino's .bin for the Pico or the Original: run on it, and report stack, blocks and CPU",
    )
    .option("--stand-ins <file>", `stand-ins for the app's sensors (default: ${STAND_INS[0]}, if there is one)`)
    .option("--send <text>", "a line for the phone to send; may be repeated", append)
    .option("--call <call>", "a call for the phone to make, as 'NAME [JSON]'; may be repeated", append)
    .option("--host-send <text>", "a line for the bridge's host to send; may be repeated", append)
    .option("--seconds <seconds>", "simulated time to run after the last line (default: 5)", seconds)
    .option("--seed <number>", "the same seed gives the same run", wholeNumber)
    .option(
      "--web [port]",
      `serve the page for a device or a node on loopback (default port: ${WEB_PORT}); the board is pico unless named`,
      wholeNumber,
    )
    .addHelpText(
      "after",
      "\nThe board is esp32 unless named, or that of --firmware. With --send, --call, --host-send or --seconds, or outside a terminal, it runs by itself.",
    )
    .addHelpText("after", describeApps())
    .addHelpText(
      "after",
      examples(
        "hm10 sim bridge",
        "hm10 sim sensor-node --web",
        "hm10 sim app.ts --call 'led true' --call led",
        "hm10 sim app.ts --board pico --module V709 --send hello --seconds 600",
        "hm10 sim app.ts --firmware espruino_2v29_pico_1r3.bin --send hello",
      ),
    )
    .action(async (entry: string, flags: SimFlags) => {
      const target = flags.firmware === undefined ? flags : await forFirmware(entry, flags, flags.firmware);
      const standIns = await standInsOf(flags);
      const key = readKey() ?? (readyApps.some(({ name }) => name === entry) ? undefined : SIMULATED_KEY);
      const built = await buildTarget(entry, target, flags.web === undefined ? "esp32" : "pico", key);
      if (built.script.includes(SIMULATED_KEY)) console.log(`There is no ${KEY_FILE}, so the key is ${SIMULATED_KEY}`);
      const { runInteractive, runScripted } = await import("../sim/run/session.js");
      const options = { model: flags.module, seed: flags.seed, firmware: flags.firmware, standIns };
      const scripted = (flags.send ?? flags.call ?? flags.hostSend ?? flags.seconds) !== undefined;
      if (flags.web !== undefined) {
        if (scripted)
          throw new UserError("--web cannot go with --send, --call, --host-send or --seconds: the page is the phone");
        const { runDemo } = await import("../sim/run/page-demo.js");
        await runDemo(
          built,
          { model: flags.module, seed: flags.seed, standIns },
          flags.web === true ? WEB_PORT : flags.web,
        );
      } else if (scripted || !process.stdin.isTTY || !process.stdout.isTTY) await runScripted(built, options, flags);
      else await runInteractive(built, options);
    });
}
