import uPlot from 'uplot';
import { type Column, isNumeric, keyOf } from '../dataset.ts';
import { div, el, select } from '../dom.ts';
import { grouped } from '../format.ts';
import type { Rows, Span } from '../rows.ts';
import { serially } from '../serially.ts';
import { readSpan, type Source } from './source.ts';

const NEARBY_ROWS = 400;
/** A longer selection is plotted in part. */
const MAX_MARKED_ROWS = 10_000;
const WHOLE_STEPS = Array.from({ length: 10 }, (_, power) => [1, 2, 5].map((step) => step * 10 ** power)).flat();
const DARK = matchMedia('(prefers-color-scheme: dark)');

export interface PlotListener {
  onPick(position: number): void;
  onError(error: unknown): void;
}

const colour = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** The whole highlight if it is in view and not too long; else the rows around those in view. */
function spanAround(visible: Span, { mark, dataset }: Source): Span {
  const isMarkShown =
    mark !== null && mark.end - mark.start <= MAX_MARKED_ROWS && mark.start <= visible.end && mark.end >= visible.start;
  const core = isMarkShown ? mark : visible;
  const length = core.end - core.start;
  const margin = Math.ceil(Math.max(length / 8, visible.end - visible.start, (NEARBY_ROWS - length) / 2));
  const start = Math.max(0, Math.min(core.start - margin, dataset.count - NEARBY_ROWS));
  return { start, end: Math.min(dataset.count, Math.max(core.end + margin, start + NEARBY_ROWS)) };
}

/** A numeric column by position, following the table. */
export class Plot {
  readonly element: HTMLElement;
  readonly #numeric: readonly Column[];
  readonly #choice: HTMLSelectElement;
  readonly #caption = el('span', { className: 'quiet caption' });
  readonly #canvas = el('div', { className: 'canvas', role: 'img' });
  readonly #resizing = new ResizeObserver(() => this.#chart?.setSize(this.#size));
  readonly #redraw = (): void => this.#chart?.redraw();
  readonly #listener: PlotListener;
  #source: Source;
  #visible: Span = { start: 0, end: 0 };
  #plotted: { readonly source: Source; readonly column: Column; readonly span: Span } | null = null;
  #chart: uPlot | null = null;

  constructor(source: Source, listener: PlotListener) {
    this.#source = source;
    this.#listener = listener;
    const { columns } = source.dataset;
    const key = keyOf(source.dataset).map(({ name }) => name);
    this.#numeric = columns.filter(isNumeric);
    this.#choice = select(this.#numeric.map(({ name }) => name));
    const firstBeyondKey = this.#numeric.findIndex(({ name }) => !key.includes(name));
    this.#choice.selectedIndex = Math.max(0, firstBeyondKey);
    this.#choice.ariaLabel = 'Plotted column';
    this.#choice.onchange = this.#read;
    const bar = div('bar', el('h2', {}, 'Plot'), this.#choice, this.#caption);
    this.element = el('section', { className: 'card plot' }, bar, this.#canvas);
    this.#resizing.observe(this.#canvas);
    DARK.addEventListener('change', this.#redraw);
    this.show(source);
  }

  show(source: Source): void {
    const shifted = source.shift?.of;
    if (shifted !== undefined && shifted.name !== this.#source.shift?.of.name && isNumeric(shifted)) {
      this.#choice.value = shifted.name;
    }
    this.#source = source;
    this.element.hidden = this.#numeric.length === 0 || source.dataset.count === 0;
  }

  follow(visible: Span): void {
    this.#visible = visible;
    void this.#read();
  }

  dispose(): void {
    this.#resizing.disconnect();
    DARK.removeEventListener('change', this.#redraw);
    this.#chart?.destroy();
  }

  get #size(): { width: number; height: number } {
    return { width: this.#canvas.clientWidth, height: this.#canvas.clientHeight };
  }

  readonly #read = serially(async () => {
    if (this.element.hidden || !this.element.isConnected) return;
    const [source, visible, plotted] = [this.#source, this.#visible, this.#plotted];
    const column = this.#numeric[this.#choice.selectedIndex];
    const isSame = plotted?.source === source && plotted.column === column;
    if (isSame && plotted.span.start <= visible.start && plotted.span.end >= visible.end) return;
    const span = spanAround(visible, source);
    const labels = keyOf(source.dataset).filter(({ name }) => name !== column.name);
    const series = source.shift?.of.name === column.name ? [column, source.shift.added] : [column];
    try {
      const names = [...labels, column].map(({ name }) => name);
      const rows = await readSpan(source, span, names);
      this.#plotted = { source, column, span };
      if (this.element.isConnected) this.#draw(rows, span, series, labels);
    } catch (error) {
      this.#listener.onError(error);
    }
  });

  #draw(rows: Rows, { start, end }: Span, series: readonly Column[], labels: readonly Column[]): void {
    const positions = Array.from({ length: end - start }, (_, row) => start + row);
    const lines = series.map((column) =>
      positions.map((position) => {
        const value = Number(rows.cell(column, position) ?? Number.NaN);
        return Number.isFinite(value) ? value : null;
      }),
    );
    const extent = `positions ${grouped(start)} to ${grouped(end - 1)}`;
    this.#canvas.ariaLabel = `${series.map(({ name }) => name).join(' and ')} at ${extent}`;
    const caption = series.length > 1 ? `${extent}; dashed: ${series[1].name}` : extent;
    const describe = (position: number): string => {
      const values = [...series, ...labels].map((column) => `${column.name} ${rows.cell(column, position) ?? 'null'}`);
      return [`#${grouped(position)}`, ...values].join('  ·  ');
    };
    const point = ({ cursor: { idx } }: uPlot): void => {
      this.#caption.textContent = typeof idx === 'number' ? describe(start + idx) : caption;
    };
    const axis: uPlot.Axis = {
      stroke: colour('quiet'),
      font: '11px ui-monospace, Menlo, Consolas, monospace',
      grid: { stroke: colour('line'), width: 1 },
      ticks: { show: false },
    };
    const options: uPlot.Options = {
      ...this.#size,
      padding: [10, 30, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false } },
      scales: { x: { time: false, range: [start - 0.5, end - 0.5] } },
      axes: [
        { ...axis, size: 26, space: 80, incrs: WHOLE_STEPS, values: (_, ticks) => ticks.map(grouped) },
        { ...axis, size: (_, texts) => 20 + 7 * Math.max(3, ...(texts ?? []).map(({ length }) => length)), values },
      ],
      series: [{}, { stroke: colour('accent'), width: 1.5 }, { stroke: colour('second'), width: 1.5, dash: [4, 3] }],
      hooks: { drawAxes: [(chart) => paintMark(chart, this.#source.mark)], setCursor: [point] },
    };
    options.series.length = series.length + 1;
    this.#chart?.destroy();
    const chart = new uPlot(options, [positions, ...lines], this.#canvas);
    chart.over.onclick = ({ offsetX }) => this.#listener.onPick(start + chart.posToIdx(offsetX));
    this.#chart = chart;
    this.#caption.textContent = caption;
  }
}

function values(_: uPlot, ticks: number[]): string[] {
  return ticks.map((tick) => String(Number(tick.toPrecision(12))));
}

function paintMark(chart: uPlot, mark: Span | null): void {
  if (mark === null) return;
  const { ctx: context, bbox: box } = chart;
  const [left, right] = [mark.start, mark.end].map((position) => chart.valToPos(position - 0.5, 'x', true));
  const [from, to] = [Math.max(box.left, left), Math.min(box.left + box.width, right)];
  context.save();
  context.fillStyle = colour('mark')();
  if (from < to) context.fillRect(from, box.top, to - from, box.height);
  context.fillStyle = colour('bound')();
  for (const edge of [left, right]) {
    const isInside = edge >= box.left - 1 && edge <= box.left + box.width + 1;
    if (isInside) context.fillRect(edge - devicePixelRatio, box.top, 2 * devicePixelRatio, box.height);
  }
  context.restore();
}
