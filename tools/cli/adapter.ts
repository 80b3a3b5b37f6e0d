// The flags that say how the computer reaches devices, shared by the commands that dial them.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Configuration } from "../build/config/setup.js";
import type { Adapter, Say } from "../hardware/adapter.js";
import { UserError } from "../user-error.js";
import { BOARD_NAMES, type TargetFlags, withWiring } from "./target.js";

export interface AdapterFlags extends TargetFlags {
  port?: string;
  /** An adapter's name or address, or `true` for any. */
  bluetooth?: string | boolean;
  passkey?: string;
}

function sixDigits(text: string): string {
  if (!/^\d{6}$/.test(text)) throw new InvalidArgumentError("Give six digits.");
  return text;
}

/** The flags that choose an adapter. `hm10 update` has only these, because its board and wiring are the device's. */
export function withDialling(command: Command, ...notWithBluetooth: string[]): Command {
  return command
    .option("-p, --port <port>", "an HM-10 on a USB-serial adapter or behind a board (default: the only USB port)")
    .addOption(
      new Option(
        "--bluetooth [adapter]",
        "the computer's own Bluetooth instead, on Linux; or one adapter, such as hci1",
      ).conflicts(["port", ...notWithBluetooth]),
    )
    .option("--passkey <digits>", "the passkey of the devices' modules", sixDigits);
}

export function withAdapter(command: Command): Command {
  withDialling(command, "board").option(
    "-b, --board <board>",
    `insist on this board, and wait for it to wake: ${BOARD_NAMES}`,
  );
  return withWiring(command);
}

/** The adapter that the flags name, not yet open. `config` is what `configurationFrom` gives. */
export async function adapterFrom(flags: AdapterFlags, config: Configuration): Promise<Adapter> {
  const { port, board, bluetooth, passkey } = flags;
  if (bluetooth) {
    if (process.platform !== "linux") throw new UserError("--bluetooth works only on Linux; use an HM-10 with --port");
    const { BluezAdapter } = await import("../hardware/bluez/index.js");
    return new BluezAdapter({ name: bluetooth === true ? undefined : bluetooth, passkey });
  }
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
