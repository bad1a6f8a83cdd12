import { axisDepth, type Column, type Dataset, isNumeric, isTime, keyOf } from '../dataset.ts';
import { depthOf, type Query, selectionOf, takesSelection, valuesOf } from '../query/query.ts';
import type { Cell, Parameter, Rows } from '../rows.ts';

/** The rows to plot. */
export interface Subject {
  readonly dataset: Dataset;
  readonly selection: readonly Parameter[];
  /** Of the sort column to plot against; -1 if none is a time or a number. */
  readonly depth: number;
  /** A query for totals, a shift or a window, which has a say in what is drawn. */
  readonly query?: Query;
  /** The value on the axis that was looked up. */
  readonly marker?: Cell;
  /** The key of the group to draw unless another is chosen. */
  readonly followed?: readonly Parameter[];
}

export function keyParameters(columns: readonly Column[], cells: readonly Cell[]): Parameter[] {
  return columns.map(({ type }, index) => {
    const cell = cells[index] ?? null;
    return ['key', type === 'bool' && cell !== null ? cell === 'true' : cell];
  });
}

/** The group that a row is in, so that no other group's values set the scale. */
export function subjectAround(dataset: Dataset, rows: Rows, index: number): Subject {
  const key = keyOf(dataset);
  const depth = axisDepth(key);
  const cells = key.map((column) => rows.cell(column, index));
  return { dataset, depth, selection: keyParameters(key.slice(0, Math.max(0, depth)), cells), marker: cells[depth] };
}

/** The whole dataset, of which the group of the table's row is drawn. */
export function subjectFollowing(dataset: Dataset, rows: Rows, index: number): Subject {
  const { depth, selection } = subjectAround(dataset, rows, index);
  return { dataset, depth, selection: [], followed: selection };
}

export function subjectOf(dataset: Dataset, query: Query): Subject {
  const key = keyOf(dataset);
  const values = valuesOf(query, 'key');
  if (!takesSelection(query.route)) {
    const depth = axisDepth(key);
    const given = depth < 0 ? values : values.slice(0, depth);
    const marker = depth < 0 ? null : [...values, ...valuesOf(query, 'at')].at(depth);
    return { dataset, depth, selection: given.map((value) => ['key', value]), marker };
  }
  const on = depthOf(dataset, query);
  const hasBuckets = valuesOf(query, 'every').length > 0;
  const isRuled = on < key.length && (isTime(key[on]) || isNumeric(key[on]));
  const isChosen = hasBuckets || (isRuled && on > values.length);
  const depth = isChosen ? (isRuled ? on : -1) : axisDepth(key, on);
  return { dataset, depth, selection: selectionOf(query), query };
}
