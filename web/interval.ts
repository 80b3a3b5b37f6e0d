// The form that changes a node's interval. The node answers with its health, which shows the interval that it has.
import { byId, onSubmit, showOutcome } from "./elements.js";

const REPEAT_MS = 1500;
const MOST_TRIES = 8;
/** An answer names no request, so one or two with the old interval may be those of earlier requests. */
const ANSWERS_TO_REFUSE = 3;
const REFUSAL = "The node has kept its interval. Only one with a key, a passkey or a list of readers takes a new one.";

const form = byId<HTMLFormElement>("timing");
const input = byId<HTMLInputElement>("interval");
const outcome = byId("interval-outcome");

/** It lasts for one link. */
export class IntervalForm {
  private confirmed?: number;
  private asked?: { seconds: number; tries: number; refusals: number };
  private timer?: number;

  constructor(private readonly request: (seconds: number) => void) {
    onSubmit(form, () => {
      this.asked = { seconds: input.valueAsNumber, tries: 0, refusals: 0 };
      showOutcome(outcome, "pending", `Asking for ${this.asked.seconds} s`);
      this.ask();
    });
  }

  /** Takes the interval of each report. */
  hear(seconds: number | undefined): void {
    const { asked } = this;
    if (!asked && seconds !== this.confirmed) input.value = String(seconds ?? "");
    this.confirmed = seconds;
    form.hidden = seconds === undefined;
    if (!asked) return;
    if (seconds === asked.seconds) this.conclude("done", `Done: a reading every ${seconds} s`);
    else if (++asked.refusals === ANSWERS_TO_REFUSE) this.conclude("failed", REFUSAL);
  }

  stop(): void {
    if (this.asked) this.conclude("failed", "The link ended before the node confirmed the new interval.");
    else showOutcome(outcome, "");
    form.hidden = true;
  }

  private ask(): void {
    clearTimeout(this.timer);
    if (this.asked!.tries++ === MOST_TRIES)
      return this.conclude("failed", "The node has not confirmed the new interval.");
    this.timer = window.setTimeout(() => this.ask(), REPEAT_MS);
    this.request(this.asked!.seconds);
  }

  private conclude(how: "done" | "failed", text: string): void {
    clearTimeout(this.timer);
    this.asked = undefined;
    input.value = String(this.confirmed ?? "");
    showOutcome(outcome, how, text);
  }
}

export function clearIntervalOutcome(): void {
  showOutcome(outcome, "");
}
