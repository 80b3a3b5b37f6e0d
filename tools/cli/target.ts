// The argument and the flags that say what to build, shared by `build`, `flash` and `sim`.
import { type Command, InvalidArgumentError } from "commander";
import { existsSync } from "node:fs";
import { boards } from "../../boards/index.js";
import { readyApps } from "../build/ready/index.js";
import { build, type Built } from "../build/app.js";
import { readConfiguration } from "../build/config/file.js";
import type { Configuration } from "../build/config/setup.js";
import { buildIdOf } from "../build/positions.js";
import { keySource, readKey } from "../key.js";
import { UserError } from "../user-error.js";

const DEFAULT_FILE = "hm10.json";
export const BOARD_NAMES = boards.map((board) => board.name).join(", ");

const KEYS_WITH_FLAGS = ["board", "uart", "tx", "rx", "statePin", "resetPin", "baud", "path", "updates"] as const;

export interface TargetFlags extends Pick<Configuration, (typeof KEYS_WITH_FLAGS)[number]> {
  config?: string;
  set?: Record<string, string>;
  app?: Record<string, string>;
}

function addPair(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [name]: value };
}

export function seconds(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("Give a number of seconds.");
  return Number(text);
}

export function withWiring(command: Command): Command {
  return command
    .option("-c, --config <file>", `a configuration file (default: ${DEFAULT_FILE}, if there is one)`)
    .option("--uart <port>", "the board's port that the module is wired to")
    .option("--tx <pin>", "the board's pin to the module's RX")
    .option("--rx <pin>", "the board's pin to the module's TX")
    .option("--baud <baud>", "the module's baud, to try first")
    .option("--path <file>", "the module's device file, on the linux board");
}

export function withTarget(command: Command): Command {
  command.argument("<app>", `a .ts or .js file, or one of ${readyApps.map((app) => app.name).join(", ")}`);
  command.option("-b, --board <board>", BOARD_NAMES);
  return withWiring(command)
    .option("--state-pin [pin]", "the board's pin to the module's PIO1; alone, the usual one")
    .option("--no-state-pin", "go without it")
    .option("--reset-pin [pin]", "the board's pin to the module's RESETB; alone, the usual one")
    .option("--updates", "run from a slot, so that hm10 update can replace the program over the air")
    .option("--no-updates", "go without, whatever the configuration says")
    .option("--set <name=value>", "a setting of the module; may be repeated", addPair)
    .option("--app <name=value>", "a value of the app's own; may be repeated", addPair);
}

/** The configuration file, with the flags laid over it. */
export function configurationFrom(flags: TargetFlags): Configuration {
  const file = flags.config ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
  const saved = file === undefined ? {} : readConfiguration(file);
  const given = KEYS_WITH_FLAGS.filter((key) => flags[key] !== undefined).map((key) => [key, flags[key]]);
  return {
    ...saved,
    ...Object.fromEntries(given),
    ...(flags.set && { settings: { ...saved.settings, ...flags.set } }),
    ...(flags.app && { app: { ...saved.app, ...flags.app } }),
  };
}

export function requireBoard(board: string | undefined): string {
  if (board === undefined) throw new UserError(`name the board with --board: ${BOARD_NAMES}`);
  return board;
}

/** Builds, and prints the size against the board's budget. */
export async function buildTarget(
  entry: string,
  flags: TargetFlags,
  defaultBoard?: string,
  key?: string,
): Promise<Built> {
  const config = configurationFrom(flags);
  const board = requireBoard(config.board ?? defaultBoard);
  // This comes first, because the key may be why the app does not fit.
  const withKey = readyApps.find((app) => app.name === entry)?.withKey;
  if (withKey && readKey()) console.log(`${entry} takes the key from ${keySource()}, so ${withKey}.`);
  const built = await build({ entry, board, config, key });
  if (!built.bytes) throw new UserError(`${entry} does nothing: it has no code that runs`);
  const { scriptBytes, name } = built.setup.board;
  console.log(
    `${entry} for ${name}: ${built.bytes} of ${scriptBytes} bytes (${Math.ceil((100 * built.bytes) / scriptBytes)}%), build ${buildIdOf(built.map)}`,
  );
  for (const note of built.notes) console.log(`Note: ${note}`);
  for (const module of built.missingModules) {
    console.warn(
      `Warning: the module "${module}" is neither in the firmware nor in modules/, so the board must have it in Storage. Try: hm10 add ${module}`,
    );
  }
  return built;
}

/** The ready apps and their values, for `--help`. */
export function describeApps(): string {
  const lines = readyApps.flatMap(({ name, summary, fields }) => [
    `  ${name}: ${summary}`,
    ...Object.entries(fields).map(
      ([key, field]) =>
        `    ${key.padEnd(17)}${field.about}${field.default === undefined ? "" : ` (${String(field.default)})`}`,
    ),
  ]);
  return `\nReady apps, and their values for --app:\n${lines.join("\n")}`;
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
