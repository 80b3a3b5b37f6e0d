// The place where the driver runs in Node. It is written for Espruino's language and globals, which Node lacks, so it
// borrows the simulator's interpreter. Nothing else is simulated: its port is a real wire, and its clock is real.
import { driverFile } from "../paths.js";
import { type Board, Simulation } from "../sim/index.js";
import { toHost } from "../sim/interpreter/to-host.js";
import { readTextFile } from "../text-file.js";
import type { LineFormat } from "./cable.js";
import type { Wire } from "./wires.js";

/** What the computer uses of docs/api.md. */
export interface Radio {
  ready: PromiseLike<{ firmware: string; baud: number }>;
  connected: boolean;
  space: number;
  on(event: string, listener: (chunk: string) => void): void;
  command(text: string): PromiseLike<string>;
  write(text: string): void;
  discard(): void;
  disconnect(): PromiseLike<void>;
  close(): void;
}

interface Central {
  scan(): PromiseLike<{ address: string; name?: string; rssi?: number }[]>;
  scanAdvertisements(): PromiseLike<{ address: string; data: string }[]>;
  connect(address: string): PromiseLike<void>;
}

/** A board on which `require("HM10")` gives the driver. */
export function addDriverBoard(simulation: Simulation): Board {
  const board = simulation.addBoard({ profile: "linux", pollMs: 0, traffic: false });
  board.addModuleSource("HM10", readTextFile(driverFile));
  return board;
}

/** Makes a wire the board's Serial1. */
export function joinWire(board: Board, wire: Wire): void {
  Object.assign(board.global.Serial1 as object, {
    setup: (baud: number, { parity, stopbits }: { parity: LineFormat["parity"]; stopbits: number }) =>
      wire.setUp({ baud, parity, stopBits: stopbits }),
    write: wire.write,
  });
  wire.onData = (bytes) => board.global.Serial1.inject(bytes);
}

/** It keeps the process alive only while the driver has a timer set, so there is nothing to close but the radio. */
export class DriverHost {
  private readonly board: Board;
  private readonly driver: { connect(port: unknown, options: object): Radio; central(radio: Radio): Central };

  /** Given a simulation, the driver runs on its clock. */
  constructor(simulation = new Simulation({ realTime: true })) {
    this.board = addDriverBoard(simulation);
    this.driver = this.board.evaluate('require("HM10")') as DriverHost["driver"];
  }

  /** The driver's `connect`, with the wire for its port. */
  connect(wire: Wire, options: object): Radio {
    const { global } = this.board;
    joinWire(this.board, wire);
    return this.driver.connect(global.Serial1, global.JSON.parse(JSON.stringify({ pollMs: wire.delayMs, ...options })));
  }

  central(radio: Radio): Central {
    return this.driver.central(radio);
  }

  /** Runs code that calls the driver, as a board's event loop would. */
  run(action: () => void): void {
    this.board.loop.call(action);
  }

  /** The same for a call that gives one of the driver's promises. Its result comes back as Node's own data. */
  call<Value>(action: () => PromiseLike<Value>): Promise<Value> {
    return new Promise((resolve, reject) =>
      this.run(() => action().then((value) => resolve(toHost(value) as Value), reject)),
    );
  }
}
