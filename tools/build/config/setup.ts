import { type BoardProfile, objectionTo } from "../../../boards/index.js";
import { withSlots } from "../../slots/layout.js";
import { UserError } from "../../user-error.js";
import { boolean, choice, type Fields, integer, pin, readFields, text, uart } from "./fields.js";
import { readSettings } from "./settings.js";
import { Global } from "./source.js";

/** The configuration file, and the `config` of `build`. */
export interface Configuration {
  version?: 1;
  board?: string;
  uart?: string;
  tx?: string;
  rx?: string;
  /** `true` takes the pin of the board's profile; `false` goes without. */
  statePin?: string | boolean;
  resetPin?: string | boolean;
  baud?: number;
  path?: string;
  rate?: number;
  txBuffer?: number;
  rxBuffer?: number;
  /** The program runs from a slot, and `hm10 update` can replace it over the air. It needs a key. */
  updates?: boolean;
  /** The module's settings, as `connect` takes them. */
  settings?: Record<string, unknown>;
  /** The app's own values. */
  app?: Record<string, unknown>;
  /** For `hm10 gateway`, which checks it. */
  gateway?: Record<string, unknown>;
}

/** A configuration that was checked and completed for one board. */
export interface Setup {
  board: BoardProfile;
  port: Global;
  /** For `connect`; pins are `Global`s. */
  options: Record<string, unknown>;
  config: Record<string, unknown>;
  /** The key that the app can import, if there is one. */
  key?: string;
  /** The program is built for a slot, whose room is then the `scriptBytes` of `board`. */
  updates?: boolean;
  /** The app is a ready one that finds that key in its `config`. */
  takesKey?: boolean;
}

/** What an app asks of its configuration. */
export interface AppRules {
  name: string;
  /** Its own values: `app` in the configuration file, `--app` as a flag, and `config` on the board. */
  fields: Fields;
  /** `optional`: only if asked for. `default`: the profile's, unless turned off. `required`: cannot be turned off. */
  statePin: "optional" | "default" | "required";
  /** It puts the board into deep sleep, so its state pin must be one that can end that. */
  sleeps?: boolean;
  /** Module settings that the user's are laid over. */
  settings?: Record<string, unknown>;
  /** For rules that span several values: throws a `UserError`, or completes the setup. */
  check?(setup: Setup): void | Promise<void>;
}

const WIRING: Fields = {
  uart: uart({ about: "the port that the module is wired to", default: (board: BoardProfile) => board.port }),
  tx: pin({ about: "to the module's RX", default: (board: BoardProfile) => board.tx }),
  rx: pin({ about: "to the module's TX", default: (board: BoardProfile) => board.rx }),
  statePin: pin({ about: "to the module's PIO1" }),
  resetPin: pin({ about: "to the module's RESETB" }),
  baud: choice([2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400], { about: "the baud to try first" }),
  path: text(/./, "the name of a device file", { about: "the module's device file, on Linux" }),
  rate: integer(1, 65535, { about: "bytes a second to the air" }),
  txBuffer: integer(1, 65535, { about: "bytes" }),
  rxBuffer: integer(1, 65535, { about: "bytes" }),
  updates: boolean({ about: "take updates over the air" }),
};

/** Checks a configuration against a board and an app, and fills in the defaults. */
export async function setUp(board: BoardProfile, given: Configuration, ready?: AppRules): Promise<Setup> {
  const { version: _version, board: _board, gateway: _gateway, settings, app = {}, ...wiring } = given;
  wiring.statePin ??= ready !== undefined && ready.statePin !== "optional";
  if (ready?.statePin === "required" && wiring.statePin === false) {
    throw new UserError(`${ready.name} needs statePin: only the module's PIO1 can wake the board`);
  }
  for (const key of ["statePin", "resetPin"] as const) {
    if (typeof wiring[key] === "boolean") wiring[key] = wiring[key] ? board[key] : undefined;
  }

  const { uart: port, updates, ...options } = readFields(WIRING, wiring, board);
  if (ready?.settings || settings) options.settings = { ...ready?.settings, ...settings };
  const setup: Setup = {
    board,
    ...(updates === true && { board: withSlots(board), updates }),
    port: port as Global,
    options,
    config: ready ? readFields(ready.fields, app, board, "app.") : app,
  };
  if (setup.port.name !== board.port && board.tx && !(wiring.tx && wiring.rx)) {
    throw new UserError(`the default pins belong to ${board.port}; give tx and rx for ${setup.port.name}`);
  }
  await ready?.check?.(setup);
  checkWiring(setup);
  checkPins(setup, !!ready?.sleeps);
  if (options.settings) options.settings = await readSettings(options.settings as Record<string, unknown>);
  return setup;
}

function checkWiring({ board, port, options, config }: Setup): void {
  if (port.name === board.console) {
    throw new UserError(
      `${port.name} is the console of the ${board.title}, and any peer could type into it; choose another uart`,
    );
  }
  if (options.path !== undefined && board.tx)
    throw new UserError(`path is for the linux board; the ${board.title} takes tx and rx`);

  const users = new Map(board.consolePins.map((name) => [name, "the console"]));
  for (const [key, value] of Object.entries({ uart: port, ...options, ...config })) {
    if (!(value instanceof Global)) continue;
    if (users.has(value.name))
      throw new UserError(`${key} cannot be ${value.name}, which ${users.get(value.name)} uses`);
    users.set(value.name, key);
  }
}

function checkPins({ board, port, options, config }: Setup, sleeps: boolean): void {
  const host = config.host instanceof Global ? config.host.name : undefined;
  const jobs = [
    ["tx", "tx", port.name],
    ["rx", "rx", port.name],
    ["statePin", sleeps ? "wake" : "watch"],
    ["resetPin", "output"],
    ["hostTx", "tx", host],
    ["hostRx", "rx", host],
    ["holdPin", "output"],
  ] as const;
  for (const [key, job, uart] of jobs) {
    const given = options[key] ?? config[key];
    if (!(given instanceof Global)) continue;
    const objection = objectionTo(board, given.name, job, uart);
    if (objection) throw new UserError(`${key} cannot be ${given.name}, which ${objection}`);
  }
}
