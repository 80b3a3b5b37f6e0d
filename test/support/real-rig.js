import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Simulation } from "espruino-hm10/sim";
import { startEspruino } from "./espruino.js";
import { driver } from "./rig.js";

/** The built driver in the Storage of Espruino's Linux build, wired through a pty to a module on a real clock. */
export async function realRig({ options = {}, ...moduleOptions } = {}) {
  const sim = new Simulation({ realTime: true });
  const module = sim.addModule(moduleOptions);
  const phone = sim.addPeer({ rate: 900 });
  const { path } = await sim.servePty(module);
  const espruino = startEspruino();
  const close = () => {
    sim.close();
    return espruino.kill();
  };
  writeFileSync(join(espruino.folder, "HM10.js"), driver, "latin1");
  try {
    const found = await espruino.evaluate(`
      require("Storage").write("HM10", require("fs").readFileSync("HM10.js"));
      global.HM10 = require("HM10");
      global.radio = HM10.connect(Serial1, ${JSON.stringify({ path, ...options })});
      global.events = [];
      global.data = "";
      "connect disconnect sleep wake".split(" ").forEach(name => radio.on(name, () => events.push(name)));
      radio.on("pio", levels => events.push(levels));
      radio.on("data", text => { data += text; });
      radio.ready`);
    const run = (code) => espruino.evaluate(code, 100_000);
    /**
     * Waits until `send` has brought `data` to a length, and keeps the console silent meanwhile. On a busy computer,
     * Espruino 2v29 loses a port's bytes if they wait behind those of another (its issue 2718).
     */
    async function receive(length, send) {
      const mark = `<<received ${espruino.output.length}>>`;
      await run(`${until(`data.length >= ${length}`)}.then(() => print("${mark}")); 0`);
      send();
      await espruino.waitFor(new RegExp(mark), 100_000);
    }
    return { sim, module, phone, found, close, espruino, run, receive };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Board code that resolves once a condition holds. */
export const until = (condition) =>
  `new Promise(resolve => { const timer = setInterval(() => { if (${condition}) { clearInterval(timer); resolve(); } }, 20); })`;
