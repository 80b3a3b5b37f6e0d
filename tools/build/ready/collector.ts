import { boolean, integer, list } from "../config/fields.js";
import { UserError } from "../../user-error.js";
import type { ReadyApp } from "./app.js";
import { address, DAY_SECONDS, passkey } from "./sensor-node.js";

export const collector: ReadyApp = {
  name: "collector",
  summary: "visits sensor nodes in turn and prints their readings as JSON",
  statePin: "required",
  recoversBytes: true,
  withKey: "it fetches from nodes that have this key or none",
  fields: {
    nodes: list(address, { about: "the addresses of the nodes' modules", required: true }),
    pauseSeconds: integer(1, DAY_SECONDS, { about: "between rounds (300)" }),
    patienceSeconds: integer(1, DAY_SECONDS, { about: "how long a node may take to answer (40)" }),
    intervalSeconds: integer(1, DAY_SECONDS, { about: "asks the nodes to take readings at this interval" }),
    serialConsole: boolean({ about: "on an STM32, something listens on Serial1 while USB is unplugged" }),
    passkey: passkey("the nodes' passkey"),
  },
  check({ config, options }) {
    if (!(config.nodes as string[]).length) throw new UserError("app.nodes must list at least one address");
    if (config.passkey === undefined) return;
    options.settings = { ...(options.settings as object), passkey: config.passkey, pairing: "bond" };
    delete config.passkey;
  },
};
