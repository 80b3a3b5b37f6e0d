// Which node needs a visit outside the rounds: one that a command waits for, or one that advertises an urgent event.
import { URGENT_FLAG } from "../../src/protocol/advertised.js";
import type { Found } from "../hardware/adapter.js";
import type { Commands } from "./commands.js";
import type { Run } from "./run.js";
import type { Outcome } from "./visit.js";

const FIRST_DELAY_MS = 5000;
/** A dial to a device that is away holds everything else up for 10 s. */
const LONGEST_COMMAND_DELAY_MS = 60_000;
/** Anyone can advertise the flag in a node's name, and each visit costs that node some of its battery. */
const LONGEST_EVENT_DELAY_MS = 120_000;

/** Puts a node off after each visit that was in vain, for twice as long each time. */
class Backoff {
  private readonly delays = new Map<string, { ms: number; until: number }>();

  constructor(
    private readonly run: Run,
    private readonly longestMs: number,
  ) {}

  allows(node: string): boolean {
    return this.run.clock.now() >= (this.delays.get(node)?.until ?? 0);
  }

  lengthen(node: string): void {
    const ms = Math.min(2 * (this.delays.get(node)?.ms ?? FIRST_DELAY_MS / 2), this.longestMs);
    this.delays.set(node, { ms, until: this.run.clock.now() + ms });
  }

  reset(node: string): void {
    this.delays.delete(node);
  }
}

export class Errands {
  /** Those whose newest command has not had a dial yet, the oldest first. */
  private readonly fresh = new Set<string>();
  /** Those for which a command may still wait. */
  private readonly commanded: Set<string>;
  private readonly urgent = new Set<string>();
  /** Who was in the last scan, for as long as there are scans. */
  private heard?: Set<string>;
  private readonly commandBackoff: Backoff;
  private readonly eventBackoff: Backoff;

  constructor(
    private readonly run: Run,
    private readonly commands: Commands,
  ) {
    this.commanded = new Set(run.settings.nodes.filter((node) => commands.has(node)));
    this.commandBackoff = new Backoff(run, LONGEST_COMMAND_DELAY_MS);
    this.eventBackoff = new Backoff(run, LONGEST_EVENT_DELAY_MS);
  }

  get hasCommands(): boolean {
    return this.commanded.size > 0;
  }

  addCommand(node: string): void {
    this.fresh.add(node);
    this.commanded.add(node);
    this.commandBackoff.reset(node);
  }

  /** Takes the result of a scan, or nothing if there are to be no more. */
  hear(found?: Found[]): void {
    const ours = found?.filter(({ address }) => this.run.settings.nodes.includes(address));
    this.heard = ours && new Set(ours.map(({ address }) => address));
    for (const { address, flag = 0 } of ours ?? []) if (flag & URGENT_FLAG) this.urgent.add(address);
  }

  /** The node to visit now, if any. */
  next(): string | undefined {
    for (const node of this.commanded) if (!this.commands.has(node)) this.commanded.delete(node);
    const isBack = (node: string) => this.commandBackoff.allows(node) && (this.heard?.has(node) ?? true);
    return (
      [...this.fresh].find((node) => this.commanded.has(node)) ??
      [...this.urgent].find((node) => this.eventBackoff.allows(node)) ??
      [...this.commanded].find(isBack)
    );
  }

  /** Every visit does all that its node needs, whatever it was made for. */
  async during(node: string, visit: () => Promise<Outcome>): Promise<Outcome> {
    const wasUrgent = this.urgent.delete(node);
    this.fresh.delete(node);
    const outcome = await visit();
    if (outcome.isInterrupted) {
      if (wasUrgent) this.urgent.add(node);
      return outcome;
    }
    if (outcome.hasFailed) this.heard?.delete(node);
    if (this.commands.has(node) && !this.fresh.has(node)) this.commandBackoff.lengthen(node);
    if (wasUrgent && outcome.hasNews) this.eventBackoff.reset(node);
    else if (wasUrgent) this.eventBackoff.lengthen(node);
    return outcome;
  }
}
