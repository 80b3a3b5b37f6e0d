import type { Configuration } from "../build/config/setup.js";
import { losesBytes } from "../hardware/firmware.js";
import { type Reached, reachModule } from "../hardware/reach-module.js";
import { Simulation } from "../sim/index.js";

export type Say = (line: string) => void;

/** Where a gateway works: among real nodes or simulated ones. */
export interface Site {
  /** Its clock runs by itself. It times everything on the radio's side. */
  simulation: Simulation;
  /** Whole seconds since 1970. */
  now(): number;
  reach(say: Say): Promise<Reached>;
  close(): void;
}

/** The module that `reachModule` finds with these arguments. */
export function realSite(port: string | undefined, config: Configuration, insist: boolean): Site {
  const simulation = new Simulation({ realTime: true });
  return {
    simulation,
    now: () => Math.floor(Date.now() / 1000),
    async reach(say) {
      const reached = await reachModule(port, config, insist, say);
      const warning = reached.behind && losesBytes(reached.behind.board, reached.behind.version);
      if (warning) say(warning);
      return reached;
    },
    close: () => simulation.close(),
  };
}

/** Waits on the site's clock, but no longer than until `stop`. */
export function pause({ simulation }: Site, ms: number, stop: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      timer.cancel();
      stop.removeEventListener("abort", end);
      resolve();
    };
    const timer = simulation.after(stop.aborted ? 0 : ms, end);
    stop.addEventListener("abort", end);
  });
}
