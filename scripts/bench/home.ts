// How soon a command and an event cross the gateway, from MQTT to MQTT. These use its tests' rig, and a real broker.
import { join } from "node:path";
import { packageRoot } from "../../tools/paths.js";
import { loadRig } from "./builds.js";
import { type Case, type Measured, rounded } from "./figure.js";

const TRIES = 8;
/** How much faster than real time the simulated clock runs. The computer's own delays count so many times over. */
const SPEED = 4;
/** A little more than a scan, so that each try meets another part of one. */
const STAGGER_MS = 2270;

interface Trial {
  target: Measured[0];
  example: string;
  /** The topic's last part, and the boolean in it. */
  leaf: string;
  name: string;
  change(
    app: { set(name: string, payload: string): unknown; board: { pin(name: string): { hold(level: boolean): void } } },
    on: boolean,
  ): unknown;
}

async function worstDelay({ target, example, leaf, name, change }: Trial): Promise<Measured[]> {
  const { eventually, findProgram } = await loadRig("gateway/support/broker.js");
  if (!findProgram("mosquitto")) return (console.log("gateway: mosquitto is not installed, so this is left out"), []);
  const home = await (await loadRig("gateway/support/home.js")).homeRig();
  const { simulation } = home;
  try {
    const app = await home.addApp(join(packageRoot, "examples", example));
    await change(app, false);
    await home.open({ nodes: [app.node] }, { speed: SPEED });
    let worst = 0;
    for (let index = 1; index <= TRIES; index++) {
      const on = index % 2 === 1;
      await new Promise((resolve) => simulation.after(5000 + index * STAGGER_MS, resolve));
      const start = simulation.now;
      await change(app, on);
      await eventually(() => app.statesOn(leaf).at(-1)[name] === on);
      worst = Math.max(worst, simulation.now - start);
    }
    return [[target, rounded(worst / 1000)]];
  } finally {
    await home.close();
  }
}

const TRIALS: Trial[] = [
  {
    target: { name: "From a command on MQTT to the valve's answer there", unit: "s", reach: 5 },
    example: "valve.ts",
    leaf: "controls",
    name: "valve",
    change: (app, on) => app.set("valve", on ? "ON" : "OFF"),
  },
  {
    target: { name: "From a sleeping Pico's door contact to MQTT", unit: "s", reach: 20 },
    example: "door-alarm.ts",
    leaf: "state",
    name: "door",
    change: (app, on) => app.board.pin("B3").hold(on),
  },
];

export const homeCases: Case[] = TRIALS.map((trial) => ({ name: trial.name, run: () => worstDelay(trial) }));
