// The part of the page that shows what is stored.
import { counted } from "../client/text.js";
import { Charts } from "./charts.js";
import { saveCsv } from "./csv.js";
import { elements, showProblem } from "./elements.js";
import { type Entry, isReading, type Store } from "./store.js";

const REDRAW_MS = 250;

function summarize(entries: Entry[]): string {
  const readings = entries.filter(isReading);
  const untimed = readings.filter((reading) => reading.time === null).length;
  const dropped = entries.reduce((sum, entry) => sum + (isReading(entry) ? 0 : entry.dropped), 0);
  const parts = [`${counted(readings.length, "reading")} stored`];
  if (untimed) parts.push(`${untimed.toLocaleString("en")} with no time, taken before a power cut`);
  if (dropped) parts.push(`${dropped.toLocaleString("en")} dropped by the node, from a full or damaged log`);
  return parts.join(" · ");
}

function describeLast(entries: Entry[]): string {
  const last = entries.filter(isReading).at(-1);
  if (!last) return "";
  if (last.time === null) return "The last reading has no time.";
  return `Last reading: ${new Date(last.time * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" })}`;
}

export class History {
  private readonly charts = new Charts(elements.fields);
  private shown: string | undefined;
  private entries: Entry[] = [];
  private redraw: number | undefined;
  /** Loading and adding take turns, so that no entry is missed or shown twice. */
  private work = Promise.resolve();

  constructor(private readonly store: Store) {
    elements.logs.onchange = () => this.show(elements.logs.value);
    elements.save.onclick = () =>
      this.enqueue(async () => {
        const stored = (await store.logs()).find(({ log }) => log === this.shown)!;
        saveCsv(stored, await store.entries(stored.log));
      });
  }

  /** Shows a log; by default the one that was read last. */
  show(log?: string): void {
    this.enqueue(async () => {
      const logs = await this.store.logs();
      if (!logs.length) return;
      this.shown = log ?? logs[0].log;
      this.entries = await this.store.entries(this.shown);
      elements.logs.replaceChildren(...logs.map((each) => new Option(`${each.name} (${each.log})`, each.log)));
      elements.logs.value = this.shown;
      elements.stored.hidden = false;
      this.charts.clear();
      this.draw();
    });
  }

  /** Takes entries that were just stored. */
  add(entries: Entry[]): void {
    this.enqueue(() => {
      const last = this.entries.at(-1)?.sequence ?? 0;
      this.entries.push(...entries.filter((entry) => entry.log === this.shown && entry.sequence > last));
      this.redraw ??= window.setTimeout(() => this.draw(), REDRAW_MS);
    });
  }

  private draw(): void {
    this.redraw = undefined;
    elements.summary.textContent = summarize(this.entries);
    elements.last.textContent = describeLast(this.entries);
    this.charts.show(this.entries.filter(isReading));
  }

  private enqueue(job: () => void | Promise<void>): void {
    this.work = this.work
      .then(job)
      .catch((error: Error) => showProblem(`Cannot show the stored readings: ${error.message}`));
  }
}
