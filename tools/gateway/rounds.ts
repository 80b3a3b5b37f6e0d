// Visits the nodes in turn, and keeps the module open for that.
import { type Naps, untilDial } from "../../src/protocol/naps.js";
import { messageOf } from "../user-error.js";
import { Central, type Found } from "./central.js";
import type { Settings } from "./configuration.js";
import { pause, type Say, type Site } from "./site.js";
import type { Store } from "./store.js";
import { counted } from "./text.js";
import { type Outcome, Visit } from "./visit.js";

const REOPEN_MS = 3000;
const PROGRESS_MS = 5000;

export interface Run {
  site: Site;
  settings: Settings;
  /** Ends after one round, which fails unless every node was read. */
  once?: boolean;
  stop: AbortSignal;
  say: Say;
}

/** The devices in range, for choosing nodes. */
export async function scan({ site, settings, stop, say }: Run): Promise<Found[]> {
  const central = new Central(site, settings.passkey);
  try {
    await central.open(say, stop);
    return await central.scan();
  } finally {
    await central.close();
  }
}

function describe({ readings, dropped, taken, failure }: Outcome, seconds: number): string {
  const parts = [
    (readings || !failure) && `${counted(readings, "reading")} in ${seconds.toFixed(1)} s`,
    dropped && `its log gave up ${counted(dropped, "reading")}`,
    taken && `another reader took ${counted(taken, "reading")}`,
    failure && `failed: ${failure}`,
  ];
  return parts.filter(Boolean).join("; ");
}

export class Rounds {
  private readonly central: Central;
  private readonly naps = new Map<string, Naps>();
  private readonly advertised = new Map<string, string>();

  constructor(
    private readonly run: Run,
    private readonly store: Store,
    private readonly onVisit: () => void,
  ) {
    this.central = new Central(run.site, run.settings.passkey);
  }

  /** Gives how many visits of the last round failed. Rejects if there is no module to begin with. */
  async go(): Promise<number> {
    const { site, settings, once, stop, say } = this.run;
    let failed = 0;
    try {
      await this.open(say);
      while (!stop.aborted) {
        failed = 0;
        for (const node of settings.nodes) {
          const naps = this.naps.get(node);
          const wait = naps ? untilDial(naps, site.simulation.now / 1000) : 0;
          if (wait === undefined) continue;
          if (wait > 0) await pause(site, wait * 1000, stop);
          if (!this.central.isOpen && !stop.aborted) await (once ? this.open(say) : this.reopen());
          if (!stop.aborted && (await this.visit(node)).failure) failed++;
        }
        if (once) break;
        await pause(site, settings.pauseSeconds * 1000, stop);
      }
    } catch (error) {
      if (!stop.aborted) throw error;
    } finally {
      await this.central.close();
    }
    return failed;
  }

  private async open(say: Say): Promise<void> {
    const { central, run } = this;
    const firmware = await central.open(say, run.stop);
    // A scan gives the nodes' names, and tells the driver the types of their addresses. Not every module can scan.
    const found = await central.scan().catch((error) => (central.isOpen ? [] : Promise.reject(error)));
    for (const { address, name } of found)
      if (name && run.settings.nodes.includes(address)) this.advertised.set(address, name);
    run.say(`Visiting ${counted(run.settings.nodes.length, "node")} through ${firmware}`);
  }

  private async reopen(): Promise<void> {
    const { site, stop, say } = this.run;
    for (let told = ""; !stop.aborted; await pause(site, REOPEN_MS, stop)) {
      try {
        return await this.open(() => {});
      } catch (error) {
        await this.central.close();
        if (messageOf(error) !== told && !stop.aborted) say(`Waiting for the module: ${(told = messageOf(error))}`);
      }
    }
  }

  private async visit(node: string): Promise<Outcome> {
    const { central, store } = this;
    const { site, settings, stop, say } = this.run;
    const name = this.advertised.get(node);
    const title = [node, settings.names.get(node) ?? name].filter(Boolean).join(" ");
    const start = site.simulation.now;
    let shown = start;
    const onProgress = (fetched: number, offered: number) => {
      if (site.simulation.now - shown < PROGRESS_MS || fetched >= offered) return;
      shown = site.simulation.now;
      say(`${title}: ${fetched.toLocaleString("en")} of ${counted(offered, "reading")}`);
    };
    const around = { site, central, store, stop, patienceSeconds: settings.patienceSeconds, naps: this.naps.get(node) };
    const outcome = await new Visit(around, node, onProgress).run(name);
    if (outcome.naps) this.naps.set(node, outcome.naps);
    say(`${title}: ${describe(outcome, (site.simulation.now - start) / 1000)}`);
    this.onVisit();
    return outcome;
  }
}
