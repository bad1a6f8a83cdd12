import type { Extent, Figure, Point, Style, Trace } from './figure.ts';
import { greatest, least, roundDown, type Tick } from './ruler.ts';

const SHARES = 2 ** 40;
const CHARACTER_PX = 7;
const LABEL_GAP_PX = 16;
/** A zoom's ends are rounded outward, by about this share of it, to values that read well. */
const ZOOM_PRECISION = 500n;

/** A point with its place across the plot, from 0 at the left edge to 1 at the right. */
export interface Placed extends Point {
  readonly x: number;
  readonly trace: Trace;
}

/** Lays a figure out across the plot. */
export class Frame {
  readonly figure: Figure;
  readonly style: Style;
  /** By trace. */
  readonly points: readonly (readonly Placed[])[];
  /** Those of all traces that are in view, from left to right. */
  readonly inView: readonly Placed[];
  /** In halves of the ruler's unit, so that a bar of one unit has a middle. */
  readonly #left: bigint;
  readonly #width: bigint;

  constructor(figure: Figure, style: Style) {
    this.figure = figure;
    this.style = style;
    const { view, traces } = figure;
    let [left, right] = [2n * view.from, 2n * view.to];
    for (const trace of traces.filter(({ width }) => width > 0n)) {
      const shown = trace.points.filter(({ at }) => !this.isZoomed || (at + trace.width > view.from && at <= view.to));
      const reach = style === 'line' ? 0n : trace.width;
      for (const point of [...shown.slice(0, 1), ...shown.slice(-1)]) {
        left = least(left, this.#middleOf(point, trace) - reach);
        right = greatest(right, this.#middleOf(point, trace) + reach);
      }
    }
    this.#left = left === right ? left - 1n : left;
    this.#width = greatest(right - left, left === right ? 2n : 1n);
    this.points = traces.map((trace) =>
      trace.points.map((point) => ({ ...point, trace, x: this.#share(this.#middleOf(point, trace) - this.#left) })),
    );
    this.inView = this.points
      .flat()
      .filter(({ x }) => x >= 0 && x <= 1)
      .sort((a, b) => a.x - b.x);
  }

  get isZoomed(): boolean {
    const { view, whole } = this.figure;
    return view.from > whole.from || view.to < whole.to;
  }

  xOf(value: bigint): number {
    return this.#share(2n * value - this.#left);
  }

  widthOf({ width }: Trace): number {
    return this.#share(2n * width);
  }

  /** The least and greatest values to show. A line that only passes through counts if nothing else does. */
  get range(): [number, number] {
    const points = this.inView.length > 0 ? this.inView : this.points.flat();
    let [low, high] = this.style === 'bars' ? [0, 0] : [Infinity, -Infinity];
    for (const { min, max } of points.filter((point) => !Number.isNaN(point.min))) {
      [low, high] = [Math.min(low, min), Math.max(high, max)];
    }
    return low <= high ? [low, high] : [0, 1];
  }

  /** As many as have room for their labels. */
  ticks(pixels: number): Tick[] {
    const { figure } = this;
    const [from, to] = [-roundDown(-this.#left, 2n) / 2n, roundDown(this.#left + this.#width, 2n) / 2n];
    for (let room = 40; ; room = Math.ceil(room * 1.25)) {
      const gap = (this.#width * BigInt(room)) / BigInt(2 * Math.max(1, Math.round(pixels))) + 1n;
      const ticks = figure.ticks?.(gap) ?? figure.ruler.ticks(from, to, gap);
      const lengths = ticks.flatMap(({ label }) => label.split('\n').map(({ length }) => length));
      const apart = ticks.length < 2 ? Infinity : (this.xOf(ticks[1].at) - this.xOf(ticks[0].at)) * pixels;
      if (apart >= Math.max(0, ...lengths) * CHARACTER_PX + LABEL_GAP_PX) return ticks;
    }
  }

  /** The part between two places, which may lie past the edges. Null if that is the whole selection. */
  between(left: number, right: number): Extent | null {
    const { ruler, whole } = this.figure;
    const [from, to] = [left, right].map(
      (x) => (this.#left + (this.#width * BigInt(Math.round(x * SHARES))) / BigInt(SHARES)) / 2n,
    );
    const finest = ruler.step(1n).units;
    // A month's mean length is no whole number of days.
    const round = greatest(finest, roundDown(ruler.step((to - from) / ZOOM_PRECISION).units, finest));
    const part = { from: greatest(whole.from, roundDown(from, round)), to: least(whole.to, -roundDown(-to, round)) };
    return part.from === whole.from && part.to === whole.to ? null : part;
  }

  /** A line passes through a bucket's start. Bars and candles fill theirs, and stand on the value if it holds only one. */
  #middleOf({ at }: Point, { width }: Trace): bigint {
    const isSingle = this.figure.ticks !== undefined || width === this.figure.ruler.step(1n).units;
    return 2n * at + (this.style === 'line' || isSingle ? 0n : width);
  }

  #share(halves: bigint): number {
    return Number((halves * BigInt(SHARES)) / this.#width) / SHARES;
  }
}
