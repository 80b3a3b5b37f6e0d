// The driver is written for Espruino's language, so on the computer it runs on one of the simulator's boards.
import { driverFile } from "../paths.js";
import type { Board, Simulation } from "../sim/index.js";
import { readTextFile } from "../text-file.js";
import type { LineFormat } from "./cable.js";
import type { Wire } from "./wires.js";

/** A board on which `require("HM10")` gives the driver. */
export function addDriverBoard(simulation: Simulation): Board {
  const board = simulation.addBoard({ profile: "linux", pollMs: 0, traffic: false });
  board.addModuleSource("HM10", readTextFile(driverFile));
  return board;
}

/** Makes a wire the board's Serial1. What arrives goes through `filter`. */
export function joinWire(board: Board, wire: Wire, filter = (bytes: string) => bytes): void {
  Object.assign(board.global.Serial1 as object, {
    setup: (baud: number, { parity, stopbits }: { parity: LineFormat["parity"]; stopbits: number }) =>
      wire.setUp({ baud, parity, stopBits: stopbits }),
    write: wire.write,
  });
  wire.onData = (bytes) => board.global.Serial1.inject(filter(bytes));
}
