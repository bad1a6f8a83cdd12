import uPlot from 'uplot';
import { el } from '../dom.ts';
import type { Frame, Placed } from './frame.ts';
import { colour, Painter } from './paint.ts';

const DARK = matchMedia('(prefers-color-scheme: dark)');
/** A shorter drag is a click. */
const LEAST_DRAG_PX = 5;

export interface ChartListener {
  /** Null when no point is being read. */
  onPoint(point: Placed | null): void;
  onPick(point: Placed): void;
  /** To the part between two places, where 0 and 1 are the edges. */
  onZoom(left: number, right: number): void;
  onReset(): void;
}

const AXIS: uPlot.Axis = {
  stroke: () => colour('quiet'),
  font: '11px ui-monospace, Menlo, Consolas, monospace',
  grid: { stroke: () => colour('line'), width: 1 },
  ticks: { show: false },
};

/** With as few digits as tell them apart. */
function valueLabels(ticks: readonly number[]): string[] {
  const labels = ticks.map((tick) => String(Number(tick.toPrecision(12))));
  return new Set(labels).size === labels.length ? labels : ticks.map(String);
}

/** The drawing, and what pointer and keys do on it. */
export class Chart {
  readonly element = el('div', { className: 'canvas', role: 'img', tabIndex: 0 });
  readonly #resizing = new ResizeObserver(() => this.#chart?.setSize(this.#size));
  readonly #redraw = (): void => this.#chart?.redraw();
  readonly #listener: ChartListener;
  #chart: uPlot | null = null;
  #frame: Frame | null = null;
  #labels: string[] = [];
  #point: Placed | null = null;
  #pressedAt = 0;

  constructor(listener: ChartListener) {
    this.#listener = listener;
    this.element.onkeydown = (event) => this.#press(event);
    this.element.onblur = () => this.#read(null);
    this.element.title = 'Drag to zoom in; double-click to see all';
    this.element.ariaDescription = 'Arrow keys read the values, Enter goes to the row, and plus and minus zoom.';
    this.#resizing.observe(this.element);
    DARK.addEventListener('change', this.#redraw);
  }

  show(frame: Frame): void {
    this.#frame = frame;
    this.#point = null;
    // uPlot draws only the axes, for which the corners are enough.
    const corners: uPlot.AlignedData = [[0, 1], frame.range];
    if (this.#chart === null) this.#chart = this.#create(corners);
    else this.#chart.setData(corners);
  }

  /** By a factor, about the point that is being read or else the middle. */
  zoom(factor: number): void {
    const middle = this.#point?.x ?? 0.5;
    this.#listener.onZoom(middle - middle * factor, middle + (1 - middle) * factor);
  }

  dispose(): void {
    this.#resizing.disconnect();
    DARK.removeEventListener('change', this.#redraw);
    this.#chart?.destroy();
  }

  get #size(): { width: number; height: number } {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }

  #create(corners: uPlot.AlignedData): uPlot {
    const splits = ({ bbox }: uPlot): number[] => {
      const frame = this.#frame as Frame;
      const ticks = frame.ticks(bbox.width / devicePixelRatio);
      this.#labels = ticks.map(({ label }) => label);
      return ticks.map(({ at }) => frame.xOf(at));
    };
    const options: uPlot.Options = {
      ...this.#size,
      padding: [10, 36, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: LEAST_DRAG_PX } },
      scales: { x: { time: false, range: [0, 1] } },
      axes: [
        { ...AXIS, size: 38, lineGap: 1.2, splits, values: () => this.#labels },
        {
          ...AXIS,
          size: (_, texts) => 20 + 7 * Math.max(3, ...(texts ?? []).map(({ length }) => length)),
          values: (_, ticks) => valueLabels(ticks),
        },
      ],
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: {
        draw: [(chart) => new Painter(chart, this.#frame as Frame).paint()],
        setSelect: [(chart) => this.#zoomToDrag(chart)],
      },
    };
    const chart = new uPlot(options, corners, this.element);
    const { over } = chart;
    over.onmousemove = (event) => this.#read(this.#nearest(chart, event));
    over.onmouseleave = () => this.#read(null);
    over.onmousedown = ({ clientX }) => {
      this.#pressedAt = clientX;
    };
    over.onclick = (event) => {
      const point = this.#nearest(chart, event);
      if (point !== null && Math.abs(event.clientX - this.#pressedAt) < LEAST_DRAG_PX) this.#listener.onPick(point);
    };
    over.ondblclick = () => this.#listener.onReset();
    return chart;
  }

  #zoomToDrag(chart: uPlot): void {
    const { left, width } = chart.select;
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width >= LEAST_DRAG_PX) this.#listener.onZoom(chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x'));
  }

  /** Distance up or down counts for little: it tells traces apart, and makes a spike easy to point at. */
  #nearest(chart: uPlot, { offsetX, offsetY }: MouseEvent): Placed | null {
    let [nearest, least]: [Placed | null, number] = [null, Infinity];
    for (const point of this.#frame?.inView ?? []) {
      const [top, bottom] = [point.max, point.min].map((value) => chart.valToPos(value, 'y'));
      const distance =
        Math.abs(chart.valToPos(point.x, 'x') - offsetX) + (Math.max(0, top - offsetY, offsetY - bottom) || 0) / 12;
      if (distance < least) [nearest, least] = [point, distance];
    }
    return nearest;
  }

  #read(point: Placed | null): void {
    this.#point = point;
    this.#listener.onPoint(point);
  }

  #press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const points = this.#frame?.inView ?? [];
    const current = this.#point === null ? -1 : points.indexOf(this.#point);
    const readAt = (index: number): void => {
      const point = points[Math.max(0, Math.min(points.length - 1, index))];
      if (point === undefined) return;
      this.#chart?.setCursor({ left: this.#chart.valToPos(point.x, 'x'), top: 0 });
      this.#read(point);
    };
    const leap = Math.ceil(points.length / 10);
    const actions: Partial<Record<string, () => void>> = {
      ArrowLeft: () => readAt(current - 1),
      ArrowRight: () => readAt(current + 1),
      PageUp: () => readAt(current - leap),
      PageDown: () => readAt(current + leap),
      Home: () => readAt(0),
      End: () => readAt(points.length),
      Enter: () => this.#point && this.#listener.onPick(this.#point),
      '+': () => this.zoom(1 / 3),
      '-': () => this.zoom(3),
      '0': () => this.#listener.onReset(),
    };
    if (actions[event.key] !== undefined) event.preventDefault();
    actions[event.key]?.();
  }
}
