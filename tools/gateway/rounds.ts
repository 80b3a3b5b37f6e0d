// Visits the nodes one after another, and keeps the adapter open for that.
import { pause } from "../../client/clock.js";
import { counted } from "../../client/text.js";
import { type Naps, untilDial } from "../../src/protocol/naps.js";
import type { Found, Say } from "../hardware/adapter.js";
import { messageOf } from "../user-error.js";
import type { Run } from "./run.js";
import type { Store } from "./store.js";
import { type Outcome, visitNode } from "./visit.js";

const REOPEN_MS = 3000;
const PROGRESS_MS = 5000;
/** How long a hang-up may take once the gateway is to stop. */
const HANG_UP_MS = 2000;

/** Closes the adapter after the work, or soon after `stop`, which makes the work fail. */
async function usingAdapter<Value>({ adapter, clock, stop }: Run, work: () => Promise<Value>): Promise<Value> {
  let timer: { cancel(): void } | undefined;
  const closeSoon = () => (timer = clock.after(HANG_UP_MS, () => void adapter.close()));
  stop.addEventListener("abort", closeSoon);
  try {
    return await work();
  } finally {
    stop.removeEventListener("abort", closeSoon);
    timer?.cancel();
    await adapter.close();
  }
}

/** The devices in range, for choosing nodes. */
export function scan(run: Run): Promise<Found[]> {
  return usingAdapter(run, () => run.adapter.open(run.say).then(() => run.adapter.scan()));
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
  private readonly naps = new Map<string, Naps>();
  private readonly advertised = new Map<string, string>();

  constructor(
    private readonly run: Run,
    private readonly store: Store,
    private readonly onVisit: (node: string) => void,
  ) {}

  /** Gives how many visits of the last round failed. Rejects if there is no module to begin with. */
  go(): Promise<number> {
    return usingAdapter(this.run, () => this.makeRounds());
  }

  private async makeRounds(): Promise<number> {
    const { clock, adapter, settings, once, stop, say } = this.run;
    let failed = 0;
    try {
      await this.open(say);
      while (!stop.aborted) {
        failed = 0;
        for (const node of settings.nodes) {
          const naps = this.naps.get(node);
          const wait = naps ? untilDial(naps, clock.now() / 1000) : 0;
          if (wait === undefined) continue;
          if (wait > 0) await pause(clock, wait * 1000, stop);
          if (!adapter.isOpen && !stop.aborted) await (once ? this.open(say) : this.reopen());
          if (!stop.aborted && (await this.visit(node)).failure) failed++;
        }
        if (once) break;
        await pause(clock, settings.pauseSeconds * 1000, stop);
      }
    } catch (error) {
      if (!stop.aborted) throw error;
    }
    return failed;
  }

  private async open(say: Say): Promise<void> {
    const { run } = this;
    const { adapter } = run;
    const title = await adapter.open(say);
    // A scan gives the nodes' names, and tells the adapter the types of their addresses. Not every module can scan.
    const found = await adapter.scan().catch((error) => (adapter.isOpen ? [] : Promise.reject(error)));
    for (const { address, name } of found)
      if (name && run.settings.nodes.includes(address)) this.advertised.set(address, name);
    run.say(`Visiting ${counted(run.settings.nodes.length, "node")} through ${title}`);
  }

  private async reopen(): Promise<void> {
    const { clock, adapter, stop, say } = this.run;
    for (let told = ""; !stop.aborted; await pause(clock, REOPEN_MS, stop)) {
      try {
        return await this.open(() => {});
      } catch (error) {
        await adapter.close();
        if (messageOf(error) !== told && !stop.aborted)
          say(`Waiting for the ${adapter.kind}: ${(told = messageOf(error))}`);
      }
    }
  }

  private async visit(node: string): Promise<Outcome> {
    const { clock, settings, say } = this.run;
    const name = this.advertised.get(node);
    const title = [node, settings.names.get(node) ?? name].filter(Boolean).join(" ");
    const start = clock.now();
    let shown = start;
    const onProgress = (fetched: number, offered: number) => {
      if (clock.now() - shown < PROGRESS_MS || !fetched || fetched >= offered) return;
      shown = clock.now();
      say(`${title}: ${fetched.toLocaleString("en")} of ${counted(offered, "reading")}`);
    };
    const outcome = await visitNode(this.run, this.store, { node, name, naps: this.naps.get(node), onProgress });
    if (outcome.naps) this.naps.set(node, outcome.naps);
    say(`${title}: ${describe(outcome, (clock.now() - start) / 1000)}`);
    // No later visit could store anything. A new start makes a new file.
    this.store.check();
    this.onVisit(node);
    return outcome;
  }
}
