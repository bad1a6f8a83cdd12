// Text, addresses and networks have no distances, so their rows or groups are set side by side in stored order.
import { type Column, keyOf } from '../dataset.ts';
import { counted, grouped, rowCount } from '../format.ts';
import { pairsNamed, valuesOf } from '../query/query.ts';
import { type Cell, cellOf, measureSelection, naming, type Parameter, readPage, readRows, type Span } from '../rows.ts';
import { addedTraces } from './added-traces.ts';
import {
  bucketPoint,
  describe,
  describeRow,
  type Extent,
  type Figure,
  type Look,
  MOST_ROWS,
  measuresOf,
  type Point,
  rowPoint,
  type Trace,
  titleOf,
  viewOf,
} from './figure.ts';
import { numberRuler } from './number-ruler.ts';
import type { Tick } from './ruler.ts';
import type { Subject } from './subject.ts';

const RULER = numberRuler('int64');
const MOST_GROUPS = 10_000;
/** Each is a request of its own, as /aggregate has no buckets of positions. */
const SLICES = 100;
const LABEL_CHARACTERS = 18;

function labelOf(cells: readonly Cell[]): string {
  return cells.map((cell) => cell ?? 'null').join(', ');
}

/** `own` is labelled point by point. */
function figureOf(own: Trace, whole: Extent, view: Extent, caption: string): Figure {
  const ticks = (gap: bigint): Tick[] => {
    const chosen: Tick[] = [];
    for (const { at, label = '' } of own.points) {
      const text = label.replace(/\s+/g, ' ');
      const shown = text.length > LABEL_CHARACTERS ? `${text.slice(0, LABEL_CHARACTERS - 1)}…` : text;
      if (chosen.length === 0 || at - chosen[chosen.length - 1].at >= gap) chosen.push({ at, label: shown });
    }
    return chosen;
  };
  return { traces: [own], ruler: RULER, whole, view, caption, ticks };
}

/** Whether the query's totals are by groups, or by buckets that no ruler can place. */
export function isByGroup({ query, depth }: Subject): boolean {
  if (query?.route !== 'aggregate') return false;
  return valuesOf(query, 'every').length > 0 ? depth < 0 : valuesOf(query, 'groupBy').length > 0;
}

async function byGroup(
  { dataset, selection }: Subject,
  look: Look,
  grouping: readonly Parameter[],
): Promise<Figure | null> {
  const measures = measuresOf(look);
  const parameters: Parameter[] = [...selection, ...grouping, ...measures, ['limit', MOST_GROUPS]];
  const { lists, members } = await readPage(`/${dataset.name}/aggregate`, parameters);
  const columns = [...lists.values()];
  const names = [...lists.keys()].slice(0, -1 - measures.length);
  const count = columns[0].length;
  if (count === 0) return null;
  const whole = { from: 0n, to: BigInt(count - 1) };
  const view = viewOf(look, RULER, whole);
  const points = Array.from({ length: Number(view.to - view.from) + 1 }, (_, step): Point => {
    const row = Number(view.from) + step;
    const cells = names.map((name, index) => cellOf({ name, type: 'string' }, columns[index][row]));
    const place = describe(names.map((name, index) => [name, cells[index]]));
    return { ...bucketPoint(look, columns, row, BigInt(row), place), label: labelOf(cells) };
  });
  const cut = members.get('next') === 'null' ? '' : `, of the first ${grouped(count)}`;
  const caption = `${counted(points.length, 'group')} by ${names.join(', ')}${cut}`;
  return figureOf({ name: titleOf(look), points, width: 1n }, whole, view, caption);
}

async function rowPoints({ dataset }: Subject, column: Column, axis: Column, { start, end }: Span): Promise<Point[]> {
  const paging: Parameter[] = Object.entries({ start, limit: end - start });
  const rows = await readRows(`/${dataset.name}/range`, [...paging, ...naming('select', [axis, column])]);
  return Array.from({ length: end - start }, (_, row): Point => {
    const position = start + row;
    const [place, cell] = [axis, column].map((each) => rows.cell(each, position));
    const text = describeRow(axis, place, column, cell, position);
    return { ...rowPoint(BigInt(position), cell, text), label: labelOf([place]), position: () => position };
  });
}

function slicePoints({ dataset }: Subject, look: Look, axis: Column, span: Span, width: number): Promise<Point[]> {
  const slices = Array.from(
    { length: Math.ceil((span.end - span.start) / width) },
    async (_, slice): Promise<Point> => {
      const start = span.start + slice * width;
      const bounds: Parameter[] = Object.entries({ start, end: Math.min(span.end, start + width) });
      const parameters: Parameter[] = [...bounds, ...measuresOf(look), ['first', axis.name]];
      const lists = new Map((await readPage(`/${dataset.name}/aggregate`, parameters)).lists);
      const first = cellOf(axis, lists.get(`${axis.name}_first`)?.[0]);
      lists.delete(`${axis.name}_first`);
      const point = bucketPoint(look, [...lists.values()], 0, BigInt(start), describe([[`${axis.name} from`, first]]));
      return { ...point, label: labelOf([first]), position: () => start };
    },
  );
  return Promise.all(slices);
}

/** Null if there is nothing to draw. */
export async function plotInOrder(subject: Subject, look: Look): Promise<Figure | null> {
  const { dataset, selection, query } = subject;
  if (query !== undefined && isByGroup(subject))
    return byGroup(subject, look, pairsNamed(query, 'groupBy', 'every', 'origin'));
  const key = keyOf(dataset);
  const { count, span: run } = await measureSelection(dataset, selection);
  if (run === null) return byGroup(subject, look, naming('groupBy', key));
  if (count === 0 || look.column === null) return null;
  const axis = key[Math.min(key.length - 1, selection.filter(([name]) => name === 'key').length)];
  const whole = { from: BigInt(run.start), to: BigInt(run.end - 1) };
  const view = viewOf(look, RULER, whole);
  const span = { start: Number(view.from), end: Number(view.to) + 1 };
  const rows = span.end - span.start;
  const width = rows <= MOST_ROWS ? 1 : Math.ceil(rows / SLICES);
  const within = { start: span.start - run.start, end: span.end - run.start };
  const points = await (width === 1
    ? rowPoints(subject, look.column, axis, span)
    : slicePoints(subject, look, axis, span, width));
  const caption = `${rowCount(rows)} in the order of ${axis.name}${width === 1 ? '' : `, in buckets of ${rowCount(width)}`}`;
  return {
    ...figureOf({ name: titleOf(look), points, width: BigInt(width) }, whole, view, caption),
    readAdded: () => addedTraces(subject, look, within, axis, (_, index) => BigInt(run.start + index)),
  };
}
