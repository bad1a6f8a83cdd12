import { type Column, isTime, type KeyColumn, keyOf } from '../dataset.ts';
import { rowCount } from '../format.ts';
import { pairsNamed, valuesOf } from '../query/query.ts';
import { cellOf, measureSelection, naming, type Parameter, readPage, type Span } from '../rows.ts';
import { addedTo, addedTraces } from './added-traces.ts';
import {
  bucketPoint,
  describe,
  describeRow,
  type Extent,
  type Figure,
  type Look,
  MOST_LINES,
  MOST_ROWS,
  measuresOf,
  type Point,
  rowPoint,
  TOGETHER,
  type Trace,
  titleOf,
  viewOf,
} from './figure.ts';
import { numberRuler } from './number-ruler.ts';
import { greatest, least, type Ruler, type Step } from './ruler.ts';
import { type Group, isFollowed, readGroups, type Series, seriesOf, startOf } from './series.ts';
import type { Subject } from './subject.ts';
import { timeRuler } from './time-ruler.ts';

/** The least room that a bucket gets when the plot chooses the width, and when the query has. */
const PIXELS_PER_BUCKET = { line: [1, 0.5], bars: [5, 1], candles: [6, 2] };

interface Buckets extends Step {
  readonly settings: readonly Parameter[];
}

/** Plots each group's rows against a sort column that is a time or a number. */
export class ValuePlotter {
  readonly #subject: Subject;
  readonly #look: Look;
  readonly #axis: KeyColumn;
  readonly #ruler: Ruler;

  constructor(subject: Subject, look: Look) {
    this.#subject = subject;
    this.#look = look;
    this.#axis = keyOf(subject.dataset)[subject.depth];
    this.#ruler = (isTime(this.#axis) ? timeRuler : numberRuler)(this.#axis.type);
  }

  /** Null if there is nothing to draw. */
  async read(): Promise<Figure | null> {
    const [subject, look, ruler] = [this.#subject, this.#look, this.#ruler];
    const { groups, hasMore } = await readGroups(subject, ruler);
    if (groups.length === 0) return null;
    const chosen = chosenGroup(subject, look, groups);
    const drawn = chosen === null ? groups.slice(0, MOST_LINES) : groups.slice(chosen, chosen + 1);
    const series = (await Promise.all(drawn.map((group) => seriesOf(subject, ruler, group)))).filter(
      (each) => each !== null,
    );
    const extents = series.length > 0 ? series.map(({ extent }) => extent) : [{ from: 0n, to: 0n }];
    const whole = {
      from: extents.map(({ from }) => from).reduce(least),
      to: extents.map(({ to }) => to).reduce(greatest),
    };
    const view = viewOf(look, ruler, whole);
    const spans = await Promise.all(series.map((each) => this.#spanOf(each, view)));
    const counts = spans.map(({ start, end }) => end - start);
    const { buckets, note } = this.#bucketsFor(view, Math.max(...counts));
    const reading = series.map((each, index) =>
      buckets === null ? this.#readRows(each, spans[index]) : this.#readBuckets(each, view, buckets),
    );
    const own = await Promise.all(reading);
    const of = series.length === 1 && series[0].name !== '' ? ` of ${series[0].name}` : '';
    const names = series.map(({ name }) => (series.length > 1 ? name : titleOf(look)));
    const against = `${this.#axis.name}${this.#axis.type.startsWith('timestamp') ? ' (UTC)' : ''}`;
    return {
      traces: own.map((points, index) => ({ name: names[index], points, width: buckets?.units ?? 0n })),
      readAdded: async () => (series.length === 1 ? this.#readAdded(series[0], spans[0]) : []),
      ruler,
      whole,
      view,
      caption: `${rowCount(counts.reduce((total, count) => total + count, 0))}${of} by ${against}${note}`,
      groups: { names: groups.map(({ name }) => name), chosen, hasMore },
      marker: ruler.read(subject.marker ?? ''),
    };
  }

  #path(route: string): string {
    return `/${this.#subject.dataset.name}/${route}`;
  }

  #within({ scope, extent }: Series, { from, to }: Extent): Parameter[] {
    const [low, high] = [greatest(from, extent.from), least(to, extent.to)];
    return [...scope, ['gte', this.#ruler.write(low)], ['lte', this.#ruler.write(high)]];
  }

  async #spanOf(series: Series, view: Extent): Promise<Span> {
    const { span } = await measureSelection(this.#subject.dataset, this.#within(series, view));
    return span ?? { start: 0, end: 0 };
  }

  /** The query's own buckets where there is room for them, and none where each row can be drawn. */
  #bucketsFor({ from, to }: Extent, rows: number): { buckets: Buckets | null; note: string } {
    const { query } = this.#subject;
    const { style, column, measure, pixels } = this.#look;
    const [roomy, tight] = PIXELS_PER_BUCKET[style].map((each) => (to - from) / BigInt(Math.ceil(pixels / each)));
    const text = query && valuesOf(query, 'every').at(0);
    const units = text === undefined ? null : this.#ruler.widthOf(text);
    if (query !== undefined && text !== undefined && units !== null && units > tight) {
      const fill: Parameter[] = valuesOf(query, 'fill').length > 0 ? [['fill', true]] : [];
      const settings = [...pairsNamed(query, 'origin', 'timeZone'), ...fill];
      return { buckets: { text, units, settings }, note: `, in buckets of ${text}` };
    }
    const isPlain = style === 'line' && column !== null && measure === null && text === undefined;
    if (isPlain && rows <= MOST_ROWS) return { buckets: null, note: '' };
    // With one value to draw there is no width to share out.
    const step = this.#ruler.step(from === to ? (this.#ruler.widthOf('1') ?? 1n) : roomy + 1n);
    const advice = text === undefined ? '' : `; zoom in for ${text}`;
    // A line of counts must come down to 0 where there are no rows.
    const settings: Parameter[] = column === null && style === 'line' ? [['fill', true]] : [];
    return { buckets: { ...step, settings }, note: `, in buckets of ${step.text}${advice}` };
  }

  /** With a row more on each side, so that the line runs to the edges. */
  async #readRows(series: Series, span: Span): Promise<Point[]> {
    const [axis, column] = [this.#axis, this.#look.column as Column];
    const { lists, members } = await readPage(this.#path('range'), [
      ...this.#within({ ...series, scope: series.key }, series.extent),
      ...this.#widened(series, span),
      ...naming('select', [axis, column]),
      ['limit', MOST_ROWS + 2],
    ]);
    const first = Number(members.get('position'));
    const points = (lists.get(axis.name) ?? []).map((json, row): Point => {
      const [place, cell] = [cellOf(axis, json), cellOf(column, lists.get(column.name)?.[row])];
      const text = describeRow(axis, place, column, cell, first + row);
      return { ...rowPoint(this.#ruler.read(place ?? '') ?? 0n, cell, text), position: () => first + row };
    });
    return axis.isDescending ? points.reverse() : points;
  }

  #widened({ scope }: Series, { start, end }: Span): Parameter[] {
    const cut = new Map(scope);
    return [
      ['start', Math.max(start - 1, Number(cut.get('start') ?? 0))],
      ['end', Math.min(end + 1, Number(cut.get('end') ?? end + 1))],
    ];
  }

  async #readBuckets(series: Series, view: Extent, { text, units, settings }: Buckets): Promise<Point[]> {
    const axis = this.#axis;
    // Those at the edges are read whole, however long their month or day.
    const reach = { from: view.from - 2n * units, to: view.to + 2n * units };
    const { lists } = await readPage(this.#path('aggregate'), [
      ...this.#within(series, reach),
      ['every', text],
      ...settings,
      ...measuresOf(this.#look),
      ['limit', Number((reach.to - reach.from) / units) + 4],
    ]);
    const columns = [...lists.values()];
    const points = columns[0].map((json, row): Point => {
      const start = cellOf(axis, json);
      const at = this.#ruler.read(start ?? '') ?? series.extent.from;
      const position = async (): Promise<number> =>
        (await this.#spanOf(series, { from: at, to: at + units - 1n })).start;
      const point = bucketPoint(this.#look, columns, row, at, describe([[axis.name, start]]));
      return { ...point, position, ...(axis.isDescending && { first: point.last, last: point.first }) };
    });
    const whole = points.filter(({ at }) => at + units > view.from - units / 2n && at < view.to + units / 2n);
    return axis.isDescending ? whole.reverse() : whole;
  }

  async #readAdded(series: Series, { start, end }: Span): Promise<Trace[]> {
    if (addedTo(this.#subject, this.#look).length === 0) return [];
    const offset = series.skip - (await startOf(this.#subject, series));
    const span = { start: start + offset, end: end + offset };
    return addedTraces(this.#subject, this.#look, span, this.#axis, (value) => this.#ruler.read(value));
  }
}

/** Whether several groups can share the plot. */
export function drawsTogether(subject: Subject, look: Look): boolean {
  return look.style === 'line' && addedTo(subject, look).length === 0;
}

/** Null for several together. */
function chosenGroup(subject: Subject, look: Look, groups: readonly Group[]): number | null {
  const named = groups.findIndex(({ name }) => name === look.group);
  const followed = look.group === TOGETHER ? -1 : groups.findIndex((group) => isFollowed(subject, group));
  return [named, followed].find((index) => index >= 0) ?? (drawsTogether(subject, look) ? null : 0);
}
