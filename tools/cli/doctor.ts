import { type Command, Option } from "commander";
import { messageOf, UserError } from "../user-error.js";
import { MODULE_HELP } from "./sim.js";
import { BOARD_NAMES, configurationFrom, examples, type TargetFlags, withWiring } from "./target.js";

interface DoctorFlags extends TargetFlags {
  port?: string;
  sim?: boolean;
  module?: string;
  json?: boolean;
}

export function addDoctor(program: Command): void {
  const command = program
    .command("doctor")
    .description("find a module and print what it is, its settings and advice; changes nothing")
    .option("-p, --port <port>", "a USB-serial adapter or a board (default: the only USB port)")
    .option("-b, --board <board>", `insist on this board, and wait for it to wake: ${BOARD_NAMES}`)
    .addOption(new Option("--sim", "examine a simulated module").conflicts(["port", "board"]))
    .option("--module <model>", `with --sim, ${MODULE_HELP}`)
    .option("--json", "print JSON, for scripts");
  withWiring(command)
    .addHelpText(
      "after",
      examples("hm10 doctor", "hm10 doctor --port /dev/ttyUSB0 --json", "hm10 doctor --sim --module V709"),
    )
    .action(async (flags: DoctorFlags) => {
      const { diagnose, diagnoseSimulated, formatReport } = await import("../hardware/doctor/index.js");
      try {
        if (flags.module && !flags.sim) throw new UserError("--module is for --sim; a real module says what it is");
        const report = flags.sim
          ? await diagnoseSimulated(flags.module)
          : await diagnose(flags.port, configurationFrom(flags), flags.board !== undefined, console.error);
        console.log(flags.json ? JSON.stringify(report, null, 2) : formatReport(report));
      } catch (error) {
        if (flags.json)
          console.log(
            JSON.stringify({ error: { code: (error as { code?: string }).code ?? null, message: messageOf(error) } }),
          );
        throw error;
      }
    });
}
