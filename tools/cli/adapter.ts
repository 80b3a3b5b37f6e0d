// The flags that say how the computer reaches devices, shared by the commands that dial them.
import type { Command } from "commander";
import type { Configuration } from "../build/config/setup.js";
import type { Adapter, Say } from "../hardware/adapter.js";
import { BOARD_NAMES, type TargetFlags, withWiring } from "./target.js";

export interface AdapterFlags extends TargetFlags {
  port?: string;
  passkey?: string;
}

/** The names of those flags that `--sim` has no use for, for `conflicts`. */
export const ADAPTER_FLAGS = ["port", "board", "passkey"];

export function withAdapter(command: Command): Command {
  command
    .option("-p, --port <port>", "an HM-10 on a USB-serial adapter or behind a board (default: the only USB port)")
    .option("-b, --board <board>", `insist on this board, and wait for it to wake: ${BOARD_NAMES}`)
    .option("--passkey <digits>", "the passkey of the devices' modules");
  return withWiring(command);
}

/** The adapter that the flags name, not yet open. `config` is what `configurationFrom` gives. */
export async function adapterFrom({ port, board, passkey }: AdapterFlags, config: Configuration): Promise<Adapter> {
  const { losesBytes } = await import("../hardware/firmware.js");
  const { ModuleAdapter } = await import("../hardware/module-adapter.js");
  const { reachModule } = await import("../hardware/reach-module.js");
  async function reach(say: Say) {
    const reached = await reachModule(port, config, board !== undefined, say);
    const warning = reached.behind && losesBytes(reached.behind.board, reached.behind.version);
    if (warning) say(warning);
    return reached;
  }
  return new ModuleAdapter({ reach, passkey });
}
