// Turns entries into the points of plots.
import { type Entry, isReading } from "./summary.js";

/** A `null` among the values breaks the line. */
export type Points = [places: number[], values: (number | null)[]];

interface Line {
  points: Points;
  /** How many breaks the log had had at its last point. */
  breaks: number;
  isSorted: boolean;
}

export class Series {
  /** The last sequence number that was added. */
  through = 0;
  /** The first and the last place of any value, so that all plots have one axis. */
  readonly span: [number, number] = [Infinity, -Infinity];
  private breaks = 0;
  private readonly lines = new Map<string, Line>();

  /**
   * @param byTime Plots against time, and leaves out readings that have none. Otherwise plots against their numbers.
   * @param from The first time, or number, to plot.
   */
  constructor(
    readonly byTime: boolean,
    private readonly from: number,
  ) {}

  /** Takes the entries that follow those before. */
  add(entries: Entry[]): void {
    for (const entry of entries) {
      const place = isReading(entry) ? (this.byTime ? entry.time : entry.sequence) : null;
      // A line must not claim to know what was dropped, taken by another reader, or cannot be placed.
      if (place === null || entry.sequence !== this.through + 1) this.breaks++;
      this.through = entry.sequence;
      if (place === null || place < this.from || !isReading(entry)) continue;
      this.span[0] = Math.min(this.span[0], place);
      this.span[1] = Math.max(this.span[1], place);
      for (const [name, value] of Object.entries(entry.values))
        this.addPoint(name, place, typeof value === "number" && Number.isFinite(value) ? value : null);
    }
  }

  pointsOf(name: string): Points | undefined {
    const line = this.lines.get(name);
    if (!line || line.isSorted) return line?.points;
    const [places, values] = line.points;
    const order = places.map((_, index) => index).sort((one, other) => places[one] - places[other]);
    line.isSorted = true;
    return (line.points = [order.map((index) => places[index]), order.map((index) => values[index])]);
  }

  private addPoint(name: string, place: number, value: number | null): void {
    let line = this.lines.get(name);
    if (!line && value === null) return;
    if (!line) this.lines.set(name, (line = { points: [[], []], breaks: this.breaks, isSorted: true }));
    const [places, values] = line.points;
    const before = places.at(-1) ?? place;
    // A node's clock can be set back.
    if (place < before) line.isSorted = false;
    if (line.breaks !== this.breaks) {
      places.push((before + place) / 2);
      values.push(null);
    }
    line.breaks = this.breaks;
    places.push(place);
    values.push(value);
  }
}
