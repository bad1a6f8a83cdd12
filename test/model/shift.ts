import { distance, distanceIn, isPoint } from './asof.ts';
import { type Fraction, plus } from './fraction.ts';
import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';
import { between, groupsOf, type Selection } from './selection.ts';
import { type Column, distinct, type Row, storable, type Table } from './table.ts';
import { compareValues, type Value } from './types.ts';

export const SHIFT = [
  ...['column', 'offset', 'lead', 'lag', 'ago', 'tolerance'],
  ...['groupBy', 'edge', 'default', 'ignoreNulls', 'suffix'],
];

/** Columns that an answer adds to the stored ones, and their values for the row at a position. */
export interface Extra {
  columns: Column[];
  cellsAt(position: number): Value[];
}

/** Gives the positions that a shift or window can see from a selected one, itself included. */
export function sight(table: Table, given: Parameters, selection: Selection, byDistance: boolean) {
  const groupLength = Math.max(given.groupLength(table, 0), byDistance || !selection.limits ? selection.on : 0);
  const edge = given.choice('edge', ['window', 'dataset']);
  const groups = groupsOf(table, edge === 'window' ? selection.positions : between(0, table.rows.length), groupLength);
  return (position: number): number[] => groups.find((group) => group[group.length - 1] >= position);
}

export const isFinitePoint = (value: Value): boolean =>
  value !== null && (typeof value !== 'number' || Number.isFinite(value));

/** How far below one row's value another's lies. Null if it lies above, or if either has no place on the line. */
export function distanceBelow(column: Column, own: Row, other: Row): Value {
  const [upper, lower] = [own.cells[column.index], other.cells[column.index]];
  return isFinitePoint(upper) && isPoint(lower) && compareValues(lower, upper) <= 0 ? distance(upper, lower) : null;
}

/** Picks the row to take a value from, out of those that count for the row at a position. */
type Pick = (position: number, counted: number[]) => number | undefined;

function byOffset(given: Parameters): Pick {
  if (given.has('tolerance')) badRequest();
  const offset = given.integer('offset', 0, -Infinity) + given.integer('lead', 0) - given.integer('lag', 0);
  return (position, counted) => {
    if (offset === 0) return position;
    return counted
      .filter((other) => (offset > 0 ? other > position : other < position))
      .at(offset - Number(offset > 0));
  };
}

function byDistance(table: Table, column: Column, given: Parameters): Pick {
  const least = distanceIn(column, given, 'ago');
  const slack = given.has('tolerance') ? distanceIn(column, given, 'tolerance') : Infinity;
  const greatest =
    typeof slack === 'number'
      ? slack + (typeof least === 'number' ? least : 0)
      : plus(least as Fraction, slack as Fraction);
  const at = (position: number): Value => table.rows[position].cells[column.index];
  return (position, counted) => {
    const away = (other: number): Value => distanceBelow(column, table.rows[position], table.rows[other]);
    let best: number | undefined;
    for (const other of counted) {
      if (away(other) === null || compareValues(away(other), least) < 0) continue;
      if (best === undefined || compareValues(at(other), at(best)) >= 0) best = other;
    }
    return best !== undefined && compareValues(away(best), greatest) > 0 ? undefined : best;
  };
}

export function shifted(table: Table, given: Parameters, selection: Selection): Extra {
  const sources = given.columns('column', table);
  const ways = ['offset', 'lead', 'lag', 'ago'].filter((name) => given.has(name));
  if (sources.length === 0 || ways.length !== 1) badRequest();
  const pick = given.has('ago')
    ? byDistance(table, table.sortBy[selection.on] ?? badRequest(), given)
    : byOffset(given);
  const seenFrom = sight(table, given, selection, given.has('ago'));
  const ignoreNulls = given.flag('ignoreNulls');
  const columns = sources.map((source, i) => ({
    ...source,
    name: source.name + given.text('suffix', '_shifted'),
    index: table.columns.length + i,
  }));
  distinct([...table.columns, ...columns]);
  const defaults = sources.map((source) =>
    storable({ ...source, nullable: true }, given.typed(source, given.raw('default'))),
  );

  function cellsAt(position: number): Value[] {
    const seen = seenFrom(position);
    return sources.map(({ index }, i) => {
      const target = pick(
        position,
        ignoreNulls ? seen.filter((other) => table.rows[other].cells[index] !== null) : seen,
      );
      return target === undefined ? defaults[i] : table.rows[target].cells[index];
    });
  }
  return { columns, cellsAt };
}
