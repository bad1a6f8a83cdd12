import type uPlot from 'uplot';
import type { Frame, Placed } from './frame.ts';

/** Below this many points, each gets a dot. */
const FEW_POINTS = 60;
const WIDEST_BAR_PX = 56;

export function colour(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

/** Draws a frame's traces on the axes that uPlot has made. */
export class Painter {
  readonly #chart: uPlot;
  readonly #pen: CanvasRenderingContext2D;
  readonly #frame: Frame;

  constructor(chart: uPlot, frame: Frame) {
    this.#chart = chart;
    this.#pen = chart.ctx;
    this.#frame = frame;
  }

  paint(): void {
    const [pen, frame] = [this.#pen, this.#frame];
    const { left, top, width, height } = this.#chart.bbox;
    const bleed = 3 * devicePixelRatio;
    pen.save();
    pen.beginPath();
    pen.rect(left - bleed, top - bleed, width + 2 * bleed, height + 2 * bleed);
    pen.clip();
    const { marker = null, traces } = frame.figure;
    for (const [index, trace] of traces.entries()) {
      pen.fillStyle = pen.strokeStyle = colour(`trace-${index}`);
      const room = frame.widthOf(trace) * width;
      const thickness = Math.max(1, Math.round(Math.min(room * 0.72, WIDEST_BAR_PX * devicePixelRatio)));
      const points = frame.points[index];
      if (trace.isAdded || frame.style === 'line') this.#line(points, trace.isAdded ? 2 : 1.5);
      else if (frame.style === 'bars') for (const point of points) this.#bar(point, thickness);
      else for (const point of points) this.#candle(point, thickness);
    }
    pen.fillStyle = colour('bound');
    if (marker !== null) pen.fillRect(this.#x(frame.xOf(marker)) - devicePixelRatio, top, 2 * devicePixelRatio, height);
    pen.restore();
  }

  #x(share: number): number {
    return this.#chart.bbox.left + share * this.#chart.bbox.width;
  }

  #y(value: number): number {
    return this.#chart.valToPos(value, 'y', true);
  }

  /** Through each bucket's extremes, so that a single odd row among millions still shows. */
  #line(points: readonly Placed[], thickness: number): void {
    const pen = this.#pen;
    const dots = new Path2D();
    const isGap = (index: number): boolean => Number.isNaN(points[index]?.min ?? Number.NaN);
    pen.beginPath();
    for (const [index, { x: share, first, min, max, last }] of points.entries()) {
      if (isGap(index)) continue;
      // On a pixel's middle, or a spike would be a blur over two.
      const x = Math.floor(this.#x(share)) + 0.5;
      if (isGap(index - 1)) pen.moveTo(x, this.#y(min));
      for (const value of min === max ? [min] : [first, min, max, last]) pen.lineTo(x, this.#y(value));
      if (points.length >= FEW_POINTS && !(isGap(index - 1) && isGap(index + 1))) continue;
      dots.moveTo(x, this.#y(min));
      dots.arc(x, this.#y(min), 2.5 * devicePixelRatio, 0, 2 * Math.PI);
    }
    pen.lineWidth = thickness * devicePixelRatio;
    pen.lineJoin = 'round';
    pen.stroke();
    pen.fill(dots);
  }

  #bar({ x, min, max }: Placed, thickness: number): void {
    this.#box(x, thickness, Math.min(0, min), Math.max(0, max));
  }

  #candle({ x, first, min, max, last }: Placed, thickness: number): void {
    this.#pen.fillStyle = colour(last < first ? 'fall' : 'rise');
    const wick = Math.max(1, Math.round(devicePixelRatio));
    this.#box(x, wick, min, max);
    // The two are centred alike only if both are odd or both even.
    this.#box(x, thickness - ((thickness - wick) % 2), Math.min(first, last), Math.max(first, last));
  }

  #box(share: number, thickness: number, low: number, high: number): void {
    const [top, bottom] = [high, low].map((value) => Math.round(this.#y(value)));
    this.#pen.fillRect(Math.round(this.#x(share)) - (thickness >> 1), top, thickness, Math.max(1, bottom - top));
  }
}
