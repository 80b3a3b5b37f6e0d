// A card for each of a log's values: its latest value and, for numbers, a plot.
import uPlot from "uplot";
import type { Reading } from "../src/protocol/reader.js";
import { unitOf } from "../src/protocol/units.js";
import { fieldsOf } from "./csv.js";

const PLOT_HEIGHT = 150;
/** A node chooses its own field names, so their number needs a limit. The CSV has them all. */
const MOST_CARDS = 24;

interface Card {
  latest: HTMLElement;
  holder: HTMLElement;
  plot?: uPlot;
  byTime?: boolean;
}

const colour = (name: string) => () => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

function append(parent: HTMLElement, tag: string, className = "", text = ""): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

function createPlot(holder: HTMLElement, byTime: boolean): uPlot {
  const line = { stroke: colour("--rule"), width: 1 };
  const axis = { stroke: colour("--quiet"), grid: line, ticks: line };
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: PLOT_HEIGHT,
    padding: [10, 8, 0, 0],
    scales: { x: { time: byTime } },
    axes: [
      { ...axis, size: 42 },
      { ...axis, size: 46 },
    ],
    series: [{ label: byTime ? "Time" : "Reading" }, { label: "Value", stroke: colour("--accent"), width: 2 }],
  };
  return new uPlot(options, [[], []], holder);
}

export class Charts {
  private readonly cards = new Map<string, Card>();

  constructor(private readonly container: HTMLElement) {
    new ResizeObserver(() => {
      for (const { plot, holder } of this.cards.values())
        plot?.setSize({ width: holder.clientWidth, height: PLOT_HEIGHT });
    }).observe(container);
  }

  clear(): void {
    for (const { plot } of this.cards.values()) plot?.destroy();
    this.cards.clear();
    this.container.replaceChildren();
  }

  /** Plots against time, leaving out readings that have none; if none has a time, against their numbers. */
  show(readings: Reading[]): void {
    const byTime = readings.some((reading) => reading.time !== null);
    for (const field of fieldsOf(readings).slice(0, MOST_CARDS)) {
      const card = this.cards.get(field) ?? this.add(field);
      const having = readings.filter((reading) => Object.hasOwn(reading.values, field));
      const latest = having[having.length - 1].values[field] ?? "no value";
      const unit = typeof latest === "number" && unitOf(field);
      card.latest.textContent = unit ? `${latest} ${unit}` : String(latest);
      const points = having
        .map((reading) => [byTime ? reading.time : reading.sequence, reading.values[field]])
        .filter((point): point is number[] => point.every(Number.isFinite))
        .sort((first, second) => first[0] - second[0]);
      if (card.byTime !== byTime) {
        card.plot?.destroy();
        Object.assign(card, { plot: undefined, byTime });
      }
      if (points.length < 2) continue;
      card.plot ??= createPlot(card.holder, byTime);
      card.plot.setData([points.map((point) => point[0]), points.map((point) => point[1])]);
    }
  }

  private add(field: string): Card {
    const section = append(this.container, "section", "card");
    const heading = append(section, "div", "heading");
    append(heading, "h2", "", field);
    const card = { latest: append(heading, "span", "latest"), holder: append(section, "div") };
    this.cards.set(field, card);
    return card;
  }
}
