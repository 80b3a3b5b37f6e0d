import type { Clock } from "./clock.js";

export type PowerState = "awake" | "asleep" | "off";

/** Adds up the time that a device spends in each power state. */
export class Meter {
  /** How often the device has gone from asleep to awake. */
  wakes = 0;
  private totals = { awake: 0, asleep: 0, off: 0 };
  private state: PowerState = "awake";
  private since: number;

  constructor(private readonly clock: Clock) {
    this.since = clock.now;
  }

  enter(state: PowerState): void {
    const now = this.clock.now;
    this.totals[this.state] += now - this.since;
    this.since = now;
    if (this.state === "asleep" && state === "awake") this.wakes++;
    this.state = state;
  }

  read(): Record<PowerState, number> {
    this.enter(this.state);
    return { ...this.totals };
  }

  reset(): void {
    this.wakes = 0;
    this.totals = { awake: 0, asleep: 0, off: 0 };
    this.since = this.clock.now;
  }
}
