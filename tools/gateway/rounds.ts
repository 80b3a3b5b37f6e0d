// Decides what the adapter does next: a visit for a command or an event, the next visit of the round, or a scan.
import { pause } from "../../client/clock.js";
import { counted } from "../../client/text.js";
import { untilDial } from "../../src/protocol/naps.js";
import { type Found, LISTEN_MS, type Say } from "../hardware/adapter.js";
import { messageOf } from "../user-error.js";
import { Errands } from "./errands.js";
import type { Run } from "./run.js";
import { type Memory, NodeVisit, type Outcome, type VisitHost } from "./visit.js";

const REOPEN_MS = 3000;
/** These two keep the rounds going however many commands and urgent flags there are. */
const ERRANDS_BETWEEN_VISITS = 4;
const MOST_INTERRUPTIONS = 3;
/** How often to look whether a command that waits is due for another dial, when no scan can tell. */
const RETRY_MS = 1000;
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

export class Rounds {
  private readonly run: Run;
  private readonly errands: Errands;
  private readonly memories: Map<string, Memory>;
  private current?: { visit: NodeVisit; mayInterrupt: boolean };
  /** Ends the scan or the pause that is under way. */
  private resting = new AbortController();
  private canListen = false;

  constructor(private readonly host: VisitHost) {
    this.run = host.run;
    this.errands = new Errands(host.run, host.commands);
    this.memories = new Map(host.run.settings.nodes.map((node) => [node, {}]));
    host.commands.onNew = (node) => this.hearCommand(node);
    host.run.stop.addEventListener("abort", () => this.resting.abort());
  }

  /** Gives how many visits of the last round failed. Rejects if there is no adapter to begin with. */
  go(): Promise<number> {
    return usingAdapter(this.run, async () => {
      const { settings, once, stop, say } = this.run;
      try {
        await this.open(say);
        for (;;) {
          const failed = await this.makeRound();
          if (once || stop.aborted) return failed;
          await this.passTime(settings.pauseSeconds * 1000);
        }
      } catch (error) {
        if (!stop.aborted) throw error;
        return 0;
      }
    });
  }

  private hearCommand(node: string): void {
    const { current } = this;
    this.errands.addCommand(node);
    this.resting.abort();
    if (current?.visit.node === node) current.visit.sendCommands();
    else if (current?.mayInterrupt) void current.visit.interrupt();
  }

  private async makeRound(): Promise<number> {
    let failed = 0;
    for (const [node, { naps }] of this.memories) {
      const wait = naps ? untilDial(naps, this.run.clock.now() / 1000) : 0;
      if (wait === undefined) continue;
      if (wait > 0) await this.passTime(wait * 1000);
      for (let interruptions = 0; ; interruptions++) {
        for (let count = 0; count < ERRANDS_BETWEEN_VISITS && (await this.runErrand()); count++);
        const outcome = await this.visit(node, interruptions < MOST_INTERRUPTIONS);
        if (outcome?.hasFailed) failed++;
        if (!outcome?.isInterrupted) break;
      }
    }
    return failed;
  }

  /** Runs errands and listens for more, until so much time has passed. */
  private async passTime(ms: number): Promise<void> {
    const { clock, stop } = this.run;
    const end = clock.now() + ms;
    while (clock.now() < end && !stop.aborted) {
      this.resting = new AbortController();
      if (await this.runErrand()) continue;
      const left = end - clock.now();
      if (this.canListen && left > LISTEN_MS) await this.listen();
      else await pause(clock, this.errands.hasCommands ? Math.min(left, RETRY_MS) : left, this.resting.signal);
    }
  }

  /** Gives whether there was one. */
  private async runErrand(): Promise<boolean> {
    const node = this.errands.next();
    return !!node && !!(await this.visit(node, true));
  }

  private async listen(): Promise<void> {
    const { adapter, say } = this.run;
    if (!(await this.keepOpen())) return;
    try {
      this.errands.hear(await adapter.listen(this.resting.signal));
    } catch (error) {
      if ((error as { code?: string }).code !== "UNSUPPORTED")
        return pause(this.run.clock, REOPEN_MS, this.resting.signal);
      this.canListen = false;
      this.errands.hear();
      say(
        "An urgent event waits for the next round, because this module cannot read advertisements; that needs V547 or later",
      );
    }
  }

  /** Nothing if the gateway is stopping. */
  private async visit(node: string, mayInterrupt: boolean): Promise<Outcome | undefined> {
    if (!(await this.keepOpen())) return undefined;
    const visit = new NodeVisit(this.host, node, this.memories.get(node)!);
    this.current = { visit, mayInterrupt };
    return this.errands.during(node, () => visit.run()).finally(() => (this.current = undefined));
  }

  /** Opens the adapter again if it has failed. Gives whether to go on. */
  private async keepOpen(): Promise<boolean> {
    const { clock, adapter, once, stop, say } = this.run;
    if (once && !adapter.isOpen && !stop.aborted) await this.open(say);
    for (let told = ""; !adapter.isOpen && !stop.aborted;) {
      try {
        await this.open(() => {});
      } catch (error) {
        await adapter.close();
        if (messageOf(error) !== told && !stop.aborted)
          say(`Waiting for the ${adapter.kind}: ${(told = messageOf(error))}`);
        await pause(clock, REOPEN_MS, stop);
      }
    }
    return !stop.aborted;
  }

  private async open(say: Say): Promise<void> {
    const { run, memories } = this;
    const { adapter, settings } = run;
    const title = await adapter.open(say);
    // A scan gives the nodes' names, and tells the adapter the types of their addresses. Not every module can scan.
    const found = await adapter.scan().catch((error) => (adapter.isOpen ? [] : Promise.reject(error)));
    for (const { address, name } of found) if (name && memories.has(address)) memories.get(address)!.name = name;
    this.canListen = settings.events;
    run.say(`Visiting ${counted(settings.nodes.length, "node")} through ${title}`);
  }
}
