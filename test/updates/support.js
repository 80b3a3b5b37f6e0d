// A device with updates on a virtual board or on real firmware, and an updater on the simulated phone.
import { fileURLToPath } from "node:url";
import { setUpBench } from "espruino-hm10/build";
import { updateDevice } from "espruino-hm10/client";
import { clockOf, connectPhone, linkOf } from "espruino-hm10/sim";
import { makeImage } from "../../dist/client/image.js";
import { imageOf, newSimulation } from "../../dist/scripts/bench/chips.js";
import { built } from "../support/built.js";

export const KEY = "00112233445566778899aabbccddeeff";
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}.ts`, import.meta.url));

/** `valve` is a device that sleeps, and `node` a node. Each has the control `target` and the command `version`. */
export const appFor = (board, app = "valve", updates = true) =>
  built({ entry: fixture(app), board, config: { updates, statePin: true }, key: KEY });

/** Another program without another build: this one reports `version`, and has more code at its start or end. */
export function versionOf({ saved, setup }, version, { before = "", after = "" } = {}) {
  return makeImage(`VERSION=${version};${before};${saved};${after}`, setup.board.firmware, KEY);
}

export function rigFor(app, { onChip, ...options } = {}) {
  const { board, ...rest } = setUpBench(app.setup, {
    ...options,
    simulation: newSimulation(options.seed),
    firmware: onChip ? imageOf(app.setup.board.name) : undefined,
  });
  const { simulation, phone, module } = rest;
  const dial = async () => {
    if (!phone.connect(module)) throw new Error(phone.refusal);
    return linkOf(phone);
  };
  const rig = {
    ...rest,
    board,
    dial,
    update: (image, more = {}) =>
      simulation.resolve(
        updateDevice(more.dial ?? dial, image, { key: KEY, clock: clockOf(simulation), ...more }),
        3_600_000,
      ),
    /** Gives what `use` gives, on a link of its own. */
    async visit(use) {
      simulation.run(3000);
      await simulation.waitFor(() => phone.connected || phone.connect(module), 60_000);
      const device = await connectPhone(rest, { key: KEY });
      try {
        return await use(device);
      } finally {
        await device.close();
        simulation.run(3000);
      }
    },
    version: () => rig.visit((device) => device.call("version")),
  };
  board.install(app);
  simulation.run(15_000);
  return rig;
}
