import type { Setup } from "../../build/config/setup.js";
import type { Global } from "../../build/config/source.js";
import { type Board, type Chip, type Module, type Peer, Simulation, type Terminal } from "../index.js";

/** A simulated board, wired as a build expects, with a phone in range. */
export interface Bench<Device extends Board | Chip = Board> {
  simulation: Simulation;
  board: Device;
  module: Module;
  phone: Peer;
  /** The far end of the app's `host` port, if it has one. */
  host?: Terminal;
}

export interface BenchOptions {
  /** The kind of module. */
  model?: string;
  seed?: number;
  realTime?: boolean;
  /** One to join, in place of a new one with that seed and clock. */
  simulation?: Simulation;
  /** Gets the bench, to give it sensors. With `firmware`, its board has only the members of a `Chip`. */
  standIns?(bench: Bench): void;
}

export interface FirmwareOptions extends BenchOptions {
  /** The file of an image of Espruino, to run on an emulated chip in place of the virtual board. */
  firmware: string;
}

export function setUpBench(setup: Setup, options: FirmwareOptions): Bench<Chip>;
export function setUpBench(setup: Setup, options?: BenchOptions & { firmware?: never }): Bench;
export function setUpBench(setup: Setup, options: Partial<FirmwareOptions>): Bench<Board | Chip>;
export function setUpBench(
  { board: profile, port, options, config }: Setup,
  {
    model,
    seed,
    realTime,
    firmware,
    standIns,
    simulation = new Simulation({ seed, realTime }),
  }: Partial<FirmwareOptions> = {},
): Bench<Board | Chip> {
  const nameOf = (value: unknown) => (value as Global | undefined)?.name;
  const module = simulation.addModule({ model });
  const board = firmware ? simulation.addChip({ firmware }) : simulation.addBoard({ profile: profile.name });
  if (board.profile.name !== profile.name)
    throw new Error(`${firmware} is firmware for the ${board.profile.title}, not the ${profile.title}`);
  const [tx, rx, statePin, resetPin] = [options.tx, options.rx, options.statePin, options.resetPin].map(nameOf);
  board.wire(module, { port: port.name, tx, rx, statePin, resetPin });

  const passkey = ((options.settings as Record<string, unknown> | undefined)?.passkey ?? config.passkey) as
    string | undefined;
  const host = nameOf(config.host);
  if (host === "Serial1" && "ignoreConsole" in board) board.ignoreConsole();
  const bench = {
    simulation,
    board,
    module,
    phone: simulation.addPeer({ passkey }),
    host: host === undefined ? undefined : board.port(host),
  };
  standIns?.(bench as Bench);
  return bench;
}
