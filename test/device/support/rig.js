import { setUpBench } from "espruino-hm10/build";
import { connectPhone } from "espruino-hm10/sim";
import { fileOf } from "../../sensor/support/rig.js";
import { built } from "../../support/built.js";

export const KEY = "000102030405060708090a0b0c0d0e0f";
export const GADGET = fileOf("test/device/fixtures/gadget.js");

/** The gadget on a virtual board on a battery, once it has started. `options` are laid over the fixture's. */
export async function startGadget(options = { key: KEY }, { board: name = "pico", ...benchOptions } = {}) {
  const app = await built({ entry: GADGET, board: name, config: { statePin: true } });
  const bench = setUpBench(app.setup, benchOptions);
  const { simulation, board, phone } = bench;
  phone.rate = 900;
  board.unplugUsb();
  board.flashChip.modules().Storage.write("options", JSON.stringify(options));
  board.install(app);
  simulation.run(15_000);
  return {
    ...bench,
    connect: (more) => connectPhone(bench, { key: options.key, ...more }),
    /** The handlers that have run, in order. */
    runs: () => board.output.match(/(?<=^ran )\w+/gm) ?? [],
    cutPower() {
      board.powerOff();
      board.powerOn();
      simulation.run(15_000);
    },
  };
}

/** The lines that a phone sends from now on. */
export function record(phone) {
  const lines = [];
  const { write } = phone;
  phone.write = (bytes) => write.call(phone, (lines[lines.length] = bytes));
  return lines;
}
