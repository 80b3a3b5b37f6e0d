// The board's side of the UART: its baud, parity and stop bits.
import { closedError } from "../at/queue";
import { CLOSES } from "../needs";
import { setPace } from "../uart/pump";
import { fitBatches } from "../uart/receiver";
import type { Core, Line } from "./core";
import { State } from "./state";

/**
 * Chooses the line that will be tried first, before the port has been opened.
 * @inline
 */
export function presetLine(core: Core, line: Line): void {
  core.line = line;
}

/** Sets the port up for the present line with some changes, and listens to it. */
export function openLine(core: Core, changes: Partial<Line>): void {
  if (CLOSES && core.status.state === State.Closed) throw closedError();
  const line = Object.assign(core.line, changes);
  // What the program gave to `setup` itself, such as pins, still holds.
  const setup: Record<string, unknown> = Object.assign({}, (core.port as { _options?: object })._options) as never;
  for (const key of ["tx", "rx", "path"] as const) if (core.options[key] !== undefined) setup[key] = core.options[key];
  setup.parity = line.parity;
  setup.stopbits = line.stopBits;
  const format = line.baud + line.parity + line.stopBits;
  // An ESP32 makes its UART's driver anew at each `setup`, which can reboot it.
  if (format !== core.portFormat) core.port.setup(line.baud, setup);
  core.portFormat = format;
  // The interpreter removes a listener that ran out of memory.
  core.receiver.listen();
  fitBatches(core.receiver, line.baud);

  const bits = 9 + line.stopBits + (line.parity === "none" ? 0 : 1);
  setPace(core.pump, Math.max(1000 / core.options.rate!, (bits * 1000) / line.baud));
}

/** Moves to the baud at which a module talks after it has fallen back to its factory settings. */
export function openFactoryLine(core: Core): void {
  openLine(core, { baud: core.dialect.factoryBaud });
}
