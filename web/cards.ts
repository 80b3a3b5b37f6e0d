// A card for each of a log's values: its latest value, how old that is and, for numbers, a plot.
import { unitOf } from "../src/protocol/units.js";
import { create } from "./elements.js";
import { formatAge, formatValue, secondsSince } from "./format.js";
import { Plot } from "./plot.js";
import type { Series } from "./series.js";
import { hasStopped, type Latest, type Summary } from "./summary.js";

/** A value is old after three of its usual intervals, or after this long if that is longer or unknown. */
const FRESH_SECONDS = 3600;

/** Lets the browser answer the user. Unlike a timer, a message is not slowed in a tab that is hidden. */
export function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

class Card {
  readonly section: HTMLElement;
  plot?: Plot;
  private readonly value = create("span", { className: "latest" });
  private readonly age = create("p", { className: "age quiet" });
  private readonly holder = create("div", { className: "plot", hidden: true, tabIndex: 0, role: "group" });
  private readonly readout = create("p", { className: "readout", ariaLive: "polite" });

  constructor(private readonly name: string) {
    this.holder.ariaLabel = `Plot of ${name}. The arrow keys read its values.`;
    const heading = create("div", { className: "heading" }, create("h2", {}, name), this.value);
    const notes = create("div", { className: "notes" }, this.age, this.readout);
    this.section = create("section", { className: "card" }, heading, notes, this.holder);
  }

  showLatest({ value, time }: Latest, isStopped: boolean, freshSeconds: number): void {
    const age = time === null ? "at an unknown time" : formatAge(time);
    this.value.textContent = formatValue(value, unitOf(this.name));
    this.age.textContent = isStopped ? `${age}, and missing since` : age;
    this.section.classList.toggle("old", isStopped || (time !== null && secondsSince(time) > freshSeconds));
  }

  showPlot(series: Series): void {
    const points = series.pointsOf(this.name);
    this.holder.hidden = !points || points[0].length < 2;
    if (this.holder.hidden || this.plot?.byTime !== series.byTime) {
      this.plot?.destroy();
      this.plot = undefined;
    }
    if (this.holder.hidden) return;
    this.plot ??= new Plot(this.holder, series.byTime, unitOf(this.name), (text) => (this.readout.textContent = text));
    this.plot.show(points!, series.span);
  }
}

export class Cards {
  private readonly cards = new Map<string, Card>();

  constructor(private readonly container: HTMLElement) {
    const redraw = () => void this.eachInItsOwnTask((card) => card.plot?.redraw());
    let width = 0;
    new ResizeObserver(() => width !== (width = container.clientWidth) && width && redraw()).observe(container);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  }

  /** Without a summary, removes them all. */
  showLatest(summary?: Summary, intervalSeconds = 0): void {
    const all = summary?.latest ?? [];
    for (const [name, card] of this.cards) {
      if (all.some((latest) => latest.name === name)) continue;
      card.plot?.destroy();
      card.plot = undefined;
      card.section.remove();
      this.cards.delete(name);
    }
    for (const latest of all) {
      const card = this.cards.get(latest.name) ?? new Card(latest.name);
      if (!card.section.isConnected) this.container.append(card.section);
      this.cards.set(latest.name, card);
      const freshSeconds = Math.max(FRESH_SECONDS, 3 * intervalSeconds * (latest.spacing ?? 1));
      card.showLatest(latest, hasStopped(latest, summary!), freshSeconds);
    }
  }

  showPlots(series: Series, stop: AbortSignal): Promise<void> {
    return this.eachInItsOwnTask((card) => stop.aborted || card.showPlot(series));
  }

  private async eachInItsOwnTask(work: (card: Card) => void): Promise<void> {
    for (const card of [...this.cards.values()]) {
      await nextTask();
      if (card.section.isConnected) work(card);
    }
  }
}
