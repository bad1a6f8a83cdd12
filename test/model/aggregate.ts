import { type Buckets, bucketsOf } from './buckets.ts';
import { whole } from './fraction.ts';
import { object } from './json.ts';
import { MEASURE_NAMES, measuresIn, withAdded } from './measures.ts';
import type { Parameters } from './parameters.ts';
import { Printer } from './printing.ts';
import { badRequest } from './refusal.ts';
import { boundOf, groupsOf, pageLimit, readCursor, select, writeCursor } from './selection.ts';
import { isFinitePoint } from './shift.ts';
import { type Column, compareStored, compareToKey, keyOf, type Row, type SortColumn, type Table } from './table.ts';
import { COUNT, clamped, compareValues, isNumeric, type Value } from './types.ts';
import { zoneRules } from './zone.ts';

export const AGGREGATE = [
  ...MEASURE_NAMES,
  ...['groupBy', 'every', 'origin', 'timeZone', 'fill', 'merge', 'sortBy'],
  ...['reverse', 'limit', 'cursor', 'int64', 'layout'],
];

/** The rows behind one row of the answer. */
interface Part {
  /** The values that it begins with. */
  key: Value[];
  /** What a cursor holds of it: values of the leading sort columns. */
  place: Value[];
  rows: Row[];
}

/** The least and the greatest bucket that `fill` answers for a group whose own buckets are these. */
function filledRange(column: SortColumn, buckets: Buckets, own: Value[], given: Parameters): Value[] {
  const bounds = (...names: string[]): [string, Value][] =>
    names
      .filter((name) => given.has(name))
      .map((name): [string, Value] => [name, boundOf(column, name, given)])
      .filter(([, bound]) => isFinitePoint(bound) || column.type.kind !== 'float');
  const lows = bounds('gt', 'gte').map(([, bound]) => buckets.holding(clamped(column.type, bound)));
  const highs = bounds('lt', 'lte').map(([name, bound]) => {
    const start = buckets.holding(clamped(column.type, bound));
    return name === 'lt' && compareValues(start, bound) === 0 ? buckets.beside(start, -1) : start;
  });
  const inOrder = own.toSorted(compareValues);
  return [lows.sort(compareValues).at(-1) ?? inOrder[0], highs.sort(compareValues)[0] ?? inOrder.at(-1)];
}

/** One group's buckets in the order of the answer, past `after` if it is given. Lazily, as a fill may be endless. */
function* bucketed(column: SortColumn, buckets: Buckets, rows: Row[], given: Parameters, after?: Value) {
  const direction = column.descending === given.flag('reverse') ? 1 : -1;
  const ahead = (a: Value, b: Value): boolean => compareValues(a, b) * direction > 0;
  const occupied: { start: Value; rows: Row[] }[] = [];
  for (const row of rows.filter(({ cells }) => isFinitePoint(cells[column.index]))) {
    const start = buckets.holding(row.cells[column.index]);
    const bucket = occupied.findLast((other) => compareValues(other.start, start) === 0);
    if (bucket) bucket.rows.push(row);
    else occupied.push({ start, rows: [row] });
  }
  occupied.sort((a, b) => compareValues(a.start, b.start) * direction);
  if (!given.flag('fill')) return yield* occupied.filter(({ start }) => after === undefined || ahead(start, after));
  const range = filledRange(
    column,
    buckets,
    occupied.map(({ start }) => start),
    given,
  );
  const [first, last] = direction > 0 ? range : range.reverse();
  if (first === undefined || last === undefined) return;
  let start = after === undefined || ahead(first, after) ? first : buckets.beside(after, direction);
  for (; !ahead(start, last); start = buckets.beside(start, direction)) {
    yield occupied.find((bucket) => compareValues(bucket.start, start) === 0) ?? { start, rows: [] };
    if (compareValues(start, last) === 0) return;
  }
}

/** What a request groups by, and the parts of its answer from the cursor on. */
function partsOf(table: Table, given: Parameters): { keyColumns: SortColumn[]; places: Table; parts: Iterable<Part> } {
  const { on, keyLength, positions } = select(table, given);
  const groupBy = table.sortBy.slice(0, given.groupLength(table, 0));
  const column = given.has('every') ? (table.sortBy[on] ?? badRequest()) : undefined;
  const groupLength = Math.max(column ? keyLength : 0, groupBy.length);
  if (column && (groupLength > on || (groupLength < on && !given.flag('merge')))) badRequest();
  if (!column && (given.flag('fill') || given.flag('merge') || given.has('origin') || given.has('timeZone')))
    badRequest();
  const buckets = column && bucketsOf(column, given);
  const keyColumns = column ? [...groupBy, column] : groupBy;
  // A cursor has no values of the columns that are merged.
  const places = { ...table, sortBy: [...table.sortBy.slice(0, groupLength), ...(column ? [column] : [])] };
  const cursor = given.has('cursor') ? readCursor(places, given, places.sortBy.length).key : null;
  const direction = given.flag('reverse') ? -1 : 1;

  function* parts(): Iterable<Part> {
    const groups = keyColumns.length === 0 ? [positions] : groupsOf(table, positions, groupLength);
    for (const group of direction < 0 ? groups.reverse() : groups) {
      const rows = group.map((position) => table.rows[position]);
      const place = keyOf(table, rows[0], groupLength);
      const key = place.slice(0, groupBy.length);
      const side = cursor ? direction * compareToKey(table, rows[0], cursor.slice(0, groupLength)) : 1;
      if (!column && side > 0) yield { key, place, rows };
      if (!column || side < 0) continue;
      const after = side === 0 ? buckets.holding(cursor[groupLength]) : undefined;
      for (const { start, rows: within } of bucketed(column, buckets, rows, given, after)) {
        const raised = clamped(column.type, start);
        yield { key: [...key, isNumeric(column.type) ? start : raised], place: [...place, raised], rows: within };
      }
    }
  }
  return { keyColumns, places, parts: parts() };
}

export function aggregateColumns(table: Table, given: Parameters): Column[] {
  const { keyColumns } = partsOf(table, given);
  return withAdded([], [...keyColumns, { name: 'count', type: COUNT }, ...measuresIn(table, given).columns]);
}

/** How `sortBy` orders two rows of the answer. */
function sortOrder(columns: Column[], given: Parameters): (a: Value[], b: Value[]) => number {
  const keys = given
    .list('sortBy')
    .map(String)
    .map((entry) => {
      const column = columns.find(({ name }) => name === entry.replace(/^[-+ ]/, '')) ?? badRequest();
      return column.type.kind === 'json' ? badRequest() : { index: column.index, descending: entry.startsWith('-') };
    });
  if (keys.length === 0 || new Set(keys.map(({ index }) => index)).size < keys.length) badRequest();
  if (!given.has('limit') || given.has('cursor') || given.flag('reverse')) badRequest();
  return (a, b) =>
    keys.map(({ index, descending }) => compareStored(a[index], b[index], descending)).find(Boolean) ?? 0;
}

export function aggregate(table: Table, given: Parameters, version: number): string {
  const { places, parts } = partsOf(table, given);
  const measures = measuresIn(table, given);
  const columns = aggregateColumns(table, given);
  const order = given.has('sortBy') ? sortOrder(columns, given) : undefined;
  const limit = pageLimit(given);
  const taken: Part[] = [];
  let next: string | null = null;
  for (const part of parts) {
    if (taken.length === limit && !order) {
      if (limit > 0) next = writeCursor(places, 0, taken[limit - 1].place);
      break;
    }
    taken.push(part);
  }
  const cells = taken.map(({ key, rows }) => [...key, whole(BigInt(rows.length)), ...measures.over(rows)]);
  const member = new Printer({ ...table, columns }, given).member(order ? cells.sort(order).slice(0, limit) : cells);
  return object({ version, ...member, next, zoneRules: given.has('timeZone') ? `"${zoneRules()}"` : undefined });
}
