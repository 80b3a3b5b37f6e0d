import { choice, integer, named, pin, text } from "../config/fields.js";
import { Global } from "../config/source.js";
import { UserError } from "../../user-error.js";
import type { ReadyApp } from "./app.js";
import { address } from "./sensor-node.js";

export const bridge: ReadyApp = {
  name: "bridge",
  summary: "passes bytes both ways between the radio and USB or a second port",
  statePin: "optional",
  fields: {
    host: named(
      (board) => [board.console, ...board.uarts],
      (board) => `one of ${[...new Set([board.console, ...board.uarts])].join(", ")}`,
      { about: "the other port (the console's; with hostPath, Serial2)" },
    ),
    hostTx: pin({ about: "a second port's pin to the host's RX" }),
    hostRx: pin({ about: "a second port's pin to the host's TX" }),
    hostBaud: integer(300, 1000000, { about: "a second port's baud (9600)" }),
    hostPath: text(/./, "the name of a device file", { about: "a second port's device file, on Linux" }),
    peer: { ...address, about: "the address of a module to link to, and to link to again after any loss" },
    flow: choice(["none", "xon"], { about: "xon sends XOFF and XON to the host, for text only", default: "none" }),
    holdPin: pin({ about: "high while the host should wait; wire it to the host's CTS" }),
  },
  check(setup) {
    const { board, config, options } = setup;
    const host = (config.host ??= new Global(config.hostPath ? "Serial2" : board.console)) as Global;
    const stray = ["hostTx", "hostRx", "hostBaud", "hostPath"].find((key) => key in config);
    if (host.name === board.console && stray)
      throw new UserError(`app.${stray} is for a second port; name one in app.host`);
    if (config.hostPath && board.tx) throw new UserError("app.hostPath is for the linux board; give hostTx and hostRx");
    // The firmware's default pins for a port may be ones that the module is on.
    if (host.name !== board.console && board.tx && !(config.hostTx && config.hostRx)) {
      throw new UserError(`app.host ${host.name} needs app.hostTx and app.hostRx`);
    }
    const { role, autoStart } = (options.settings ?? {}) as { role?: string; autoStart?: boolean };
    if (config.peer && ((role && role !== "central") || autoStart))
      throw new UserError(
        "app.peer makes the module a central that waits for its orders; leave out the settings role and autoStart",
      );
    // Rollup drops the central for a member that is empty, but not for one that is missing.
    config.peer ??= "";
    options.txBuffer ??= 2048;
  },
};
