import type { PlotSettings } from '../address.ts';
import { type Column, isNumeric, keyOf } from '../dataset.ts';
import { addedColumns, type Measure } from '../query/query.ts';
import { isByGroup } from './by-order.ts';
import { type Look, STYLES, type Style } from './figure.ts';
import type { Subject } from './subject.ts';

/** In the order in which a query's measures are preferred. */
export const PLOTTED_MEASURES: readonly Measure[] = ['mean', 'sum', 'max', 'min', 'last', 'first'];
/** Stands for the values themselves. */
export const EVERY_VALUE = 'values';
/** Stands for the count of rows, among the names of columns. */
export const ROW_COUNT = '';

const OF_CANDLES: readonly Measure[] = ['first', 'min', 'max', 'last'];

/** Numbers, but for the sort columns that place the points. */
export function plottable(subject: Subject): Column[] {
  const key = isByGroup(subject) ? [] : keyOf(subject.dataset);
  const leading = subject.depth < 0 ? key : key.slice(0, subject.depth + 1);
  return subject.dataset.columns.filter(
    (column) => isNumeric(column) && !leading.some(({ name }) => name === column.name),
  );
}

/** What the settings say, and where they are silent, what suits the query. */
export function lookOf(subject: Subject, settings: PlotSettings, pixels: number): Look {
  const { dataset, query } = subject;
  const columns = plottable(subject);
  const added = query === undefined ? [] : addedColumns(dataset, query, []);
  const isTotals = query?.route === 'aggregate';
  const wanted = [settings.column, ...added.map(({ of }) => of.name)];
  const named = wanted.map((name) => columns.find((each) => each.name === name)).find(Boolean);
  const countsRows = settings.column === ROW_COUNT || (isTotals && named === undefined);
  const column = countsRows ? null : (named ?? columns.at(0) ?? null);

  const asked = isTotals ? added.filter(({ of }) => of.name === column?.name).map(({ measure }) => measure) : [];
  const isSummed = isByGroup(subject) || query?.pairs.some(([name]) => name === 'every');
  const likely = isSummed ? PLOTTED_MEASURES.find((each) => asked.includes(each)) : undefined;
  const measure =
    settings.measure === EVERY_VALUE
      ? undefined
      : (PLOTTED_MEASURES.find((each) => each === settings.measure) ?? likely);

  let suited: Style = column === null || likely === 'sum' || isByGroup(subject) ? 'bars' : 'line';
  if (isSummed && OF_CANDLES.every((each) => asked.includes(each))) suited = 'candles';
  const style = STYLES.find((each) => each === settings.style && (each !== 'candles' || column !== null)) ?? suited;
  const { group, from, to } = settings;
  return { column, measure: style === 'candles' ? null : (measure ?? null), style, group, from, to, pixels };
}
