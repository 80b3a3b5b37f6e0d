// The part of the page that shows what is stored of one device. It reads only as much as the chosen range needs.
import { counted } from "../client/text.js";
import { Cards, nextTask } from "./cards.js";
import { saveCsv } from "./csv.js";
import { type Device, titleOf } from "./devices.js";
import { byId, say, showProblem } from "./elements.js";
import { formatMoment, formatNumber } from "./format.js";
import { Series } from "./series.js";
import { isSummarised, type Store, type StoredLog } from "./store.js";
import { emptySummary, type Entry, extend, isReading, type Summary } from "./summary.js";

/** The range that a load shows. */
const LATEST_READINGS = 500;
const REDRAW_MS = 250;
const AGES_MS = 30_000;

const logs = byId<HTMLSelectElement>("logs");
const ranges = byId<HTMLSelectElement>("range");

function describe({ readings, untimed, dropped, taken }: Summary): string {
  const parts = [`${counted(readings, "reading")} stored`];
  if (untimed) parts.push(`${formatNumber(untimed)} with no time, taken before a power cut`);
  if (dropped) parts.push(`${formatNumber(dropped)} dropped by the node, from a full or damaged log`);
  if (taken) parts.push(`${formatNumber(taken)} taken by another reader`);
  return parts.join(" · ");
}

function describeLast({ last }: Summary): string {
  if (!last) return "";
  return last.time === null ? "The last reading has no time." : `Last reading: ${formatMoment(last.time)}`;
}

const timesIn = (entries: Entry[]) => entries.filter(isReading).flatMap(({ time }) => time ?? []);
const percent = (share: number) => `${Math.min(100, Math.round(share * 100))}%`;

export class History {
  private readonly cards = new Cards(byId("fields"));
  private device?: Device;
  private summary?: Summary;
  /** Stops the work for a log or a range that is no longer shown. */
  private showing = new AbortController();
  /** Wakes that work when more has been stored. */
  private wake?: () => void;
  private isSaving = false;

  constructor(private readonly store: Store) {
    logs.onchange = () => this.restart(true);
    ranges.onchange = () => this.restart(false);
    byId("save").onclick = () => void this.save();
    setInterval(() => this.summary && this.showLatest(this.summary), AGES_MS);
  }

  /** Shows a device's present log, and offers its earlier ones. Without a device, shows nothing. */
  show(device?: Device): void {
    const names = [...(device?.logs ?? [])].reverse();
    this.device = device;
    logs.replaceChildren(...names.map((log, at) => new Option(`${at ? "Earlier" : "Present"} log (${log})`, log)));
    logs.hidden = names.length < 2;
    ranges.selectedIndex = 0;
    this.restart(true);
  }

  /** Says that more has been stored. */
  update(): void {
    this.wake?.();
  }

  private restart(isOtherLog: boolean): void {
    this.showing.abort();
    this.wake?.();
    const { signal } = (this.showing = new AbortController());
    say(byId("working"), "");
    if (isOtherLog) {
      byId("stored").hidden = logs.hidden;
      for (const id of ["summary", "last"]) say(byId(id), "");
      this.cards.showLatest((this.summary = undefined));
    }
    if (!logs.value) return;
    this.follow(logs.value, signal).catch((error: Error) => {
      if (signal.aborted) return;
      say(byId("working"), "");
      showProblem(`Cannot show the stored readings: ${error.message}`);
    });
  }

  /** Shows a log, and then whatever is added to it, until `stop`. */
  private async follow(log: string, stop: AbortSignal): Promise<void> {
    const guard = async <Result>(work: Promise<Result>): Promise<Result> => work.finally(() => stop.throwIfAborted());
    let series: Series | undefined;
    for (;;) {
      const more = new Promise<void>((resolve) => (this.wake = resolve));
      let stored = await guard(this.store.log(log));
      if (stored) {
        byId("stored").hidden = false;
        if (isSummarised(stored)) this.showSummary(stored.summary!);
        if (!series) say(byId("working"), "Reading the history");
        // The latest readings are read afresh. So is a backlog whose first readings had no time, once one has.
        if (!Number(ranges.value) || (series?.byTime === false && this.summary?.last?.time)) series = undefined;
        series ??= await guard(this.read(stored, stop));
        for await (const slice of this.store.forwards(log, series.through)) series.add(slice);
        await guard(this.cards.showPlots(series, stop));
      }
      while (stored && !isSummarised(stored)) {
        say(byId("working"), `Counting the readings: ${percent((stored.summary?.through ?? 0) / stored.sequence)}`);
        stored = await guard(this.store.completeSummary(log));
        if (stored && isSummarised(stored)) this.update();
      }
      say(byId("working"), "");
      await guard(more);
      await guard(new Promise((resolve) => setTimeout(resolve, REDRAW_MS)));
    }
  }

  /** Reads the chosen range, which ends at the log's last reading. */
  private async read(stored: StoredLog, stop: AbortSignal): Promise<Series> {
    const seconds = Number(ranges.value);
    const slices: Entry[][] = [];
    let [count, from] = [0, -Infinity];
    let newest: number | undefined;
    for await (const slice of this.store.backwards(stored.log, seconds ? undefined : LATEST_READINGS)) {
      stop.throwIfAborted();
      if (!count && !isSummarised(stored)) this.showLatest(extend(emptySummary(), slice));
      const times = timesIn(slice);
      slices.unshift(slice);
      count += slice.length;
      newest ??= times.at(-1);
      if (seconds && newest !== undefined) from = newest - seconds;
      if (seconds ? times[0] < from : count >= LATEST_READINGS) break;
      if (seconds) say(byId("working"), `Reading the history: ${counted(count, "reading")}`);
    }
    const series = new Series(newest !== undefined, from);
    for (const slice of slices) {
      series.add(slice);
      await nextTask();
    }
    return series;
  }

  private showSummary(summary: Summary): void {
    say(byId("summary"), describe(summary));
    this.showLatest(summary);
  }

  private showLatest(summary: Summary): void {
    this.summary = summary;
    say(byId("last"), describeLast(summary));
    this.cards.showLatest(summary, this.device?.health?.intervalSeconds);
  }

  private async save(): Promise<void> {
    if (this.isSaving) return;
    const report = (share: number) => say(byId("saving"), `Writing the file: ${percent(share)}`);
    this.isSaving = true;
    report(0);
    await saveCsv(this.store, logs.value, titleOf(this.device!), report).catch((error: Error) =>
      showProblem(`Cannot save the readings: ${error.message}`),
    );
    this.isSaving = false;
    say(byId("saving"), "");
  }
}
