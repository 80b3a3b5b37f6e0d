// One plot, whose points can be read with a finger, a pointer or the arrow keys.
import uPlot from "uplot";
import { formatMoment, formatNumber, formatValue } from "./format.js";
import type { Points } from "./series.js";

const HEIGHT = 150;
const FONT = "12px system-ui, sans-serif";
/** Room for the ticks, and for the gap beside a label. */
const AXIS_MARGIN = 14;

const colour = (name: string) => () => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

function widthOfLabels({ ctx }: uPlot, labels: string[] | null): number {
  ctx.save();
  ctx.font = FONT;
  const widest = Math.max(16, ...(labels ?? []).map((label) => ctx.measureText(label).width));
  ctx.restore();
  return Math.ceil(widest) + AXIS_MARGIN;
}

/** uPlot would put a constant value on an axis from zero to its double. */
function rangeOf(_plot: uPlot, least: number, most: number): uPlot.Range.MinMax {
  const margin = least === most ? Math.max(1, Math.abs(least) / 1e6) : 0;
  return uPlot.rangeNum(least - margin, most + margin, 0.1, true);
}

/** A point between two breaks is part of no line, so it needs a dot. */
function lonePoints({ data }: uPlot, _series: number, showsAll: boolean): number[] | null {
  if (showsAll) return null;
  const values = data[1];
  const lone: number[] = [];
  for (let at = 0; at < values.length; at++)
    if (values[at] !== null && (values[at - 1] ?? values[at + 1] ?? null) === null) lone.push(at);
  return lone;
}

export class Plot {
  private readonly plot: uPlot;
  /** The point that is being read. */
  private index?: number;
  private span: [number, number] = [0, 1];

  /** @param onRead Gets the value and the time of the point that is being read, or an empty text. */
  constructor(
    private readonly holder: HTMLElement,
    readonly byTime: boolean,
    private readonly unit: string | undefined,
    private readonly onRead: (text: string) => void,
  ) {
    const line = { stroke: colour("--rule"), width: 1 };
    const axis = { stroke: colour("--quiet"), font: FONT, grid: line, ticks: { ...line, size: 4 }, gap: 4 };
    const accent = colour("--accent");
    const options: uPlot.Options = {
      width: holder.clientWidth,
      height: HEIGHT,
      padding: [10, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, bind: { mousemove: () => null, mouseleave: () => null } },
      scales: { x: { time: byTime, range: () => this.span }, y: { range: rangeOf } },
      axes: [
        { ...axis, size: 42, space: 64 },
        { ...axis, size: widthOfLabels, values: (_plot, ticks) => ticks.map(formatNumber) },
      ],
      series: [{}, { stroke: accent, width: 2, points: { stroke: accent, fill: accent, size: 4, filter: lonePoints } }],
    };
    const plot = (this.plot = new uPlot(options, [[], []], holder));
    holder.onpointerdown = holder.onpointermove = ({ clientX }) =>
      this.read(plot.posToIdx(clientX - plot.over.getBoundingClientRect().left));
    holder.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.read();
    holder.onblur = () => this.read();
    holder.onkeydown = (event) => {
      const last = plot.data[0].length - 1;
      const at = this.index ?? last + 1;
      const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: last }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      this.read(Math.max(0, Math.min(next, last)));
    };
  }

  show([places, values]: Points, [first, last]: [number, number]): void {
    this.span = [first, last > first ? last : first + 1];
    this.plot.batch(() => this.plot.setData([places, values]));
    if (this.index !== undefined) this.read(Math.min(this.index, places.length - 1));
  }

  /** Follows a change of width or of the theme. */
  redraw(): void {
    this.plot.batch(() => this.plot.setSize({ width: this.holder.clientWidth, height: HEIGHT }));
  }

  destroy(): void {
    const { holder } = this;
    holder.onpointerdown = holder.onpointermove = holder.onpointerleave = holder.onblur = holder.onkeydown = null;
    this.onRead("");
    this.plot.destroy();
  }

  private read(index?: number): void {
    const { plot } = this;
    this.index = index;
    const place = plot.data[0][index ?? -1];
    plot.setCursor({ left: place === undefined ? -10 : plot.valToPos(place, "x"), top: 0 });
    if (place === undefined) return this.onRead("");
    const when = this.byTime ? formatMoment(place) : `reading ${formatNumber(Math.round(place))}`;
    this.onRead(`${formatValue(plot.data[1][index!], this.unit)} · ${when}`);
  }
}
