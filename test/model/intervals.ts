import { asof, intervalEnd, isPoint } from './asof.ts';
import { networkHolds } from './ip.ts';
import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';
import { between, boundOf } from './selection.ts';
import { compareStored, equalRange, type Row, type SortColumn, type Table } from './table.ts';
import { compareValues, floor, type Value } from './types.ts';

export const OVERLAPS = ['key', 'on', 'at', 'from', 'to', 'through', 'until', 'limit', 'cursor'];

function refuse(given: Parameters, names: string[]): void {
  if (names.some((name) => given.has(name))) badRequest();
}

/** Each row as an interval that starts in `column`. */
function intervalsOf(table: Table, column: SortColumn, given: Parameters) {
  const startOf = (row: Row): Value => row.cells[column.index];
  const end = intervalEnd(table, column, given) ?? badRequest();
  const endOf = (row: Row): Value => row.cells[end.index];
  const reaches = (row: Row, point: Value): boolean =>
    endOf(row) === null || compareValues(point, endOf(row)) < (given.has('through') ? 1 : 0);
  const holds = (row: Row, point: Value): boolean =>
    isPoint(point) && isPoint(startOf(row)) && compareValues(startOf(row), point) <= 0 && reaches(row, point);
  return { startOf, endOf, holds };
}

function holdsAddress(column: SortColumn, row: Row, point: Value): boolean {
  const network = row.cells[column.index];
  return network !== null && point !== null && networkHolds(floor(network), floor(point));
}

/** The row that /asof answers for a key. */
export function inForce(table: Table, key: Value[], given: Parameters): Row | undefined {
  const column = table.sortBy[key.length - 1];
  const isNetwork = column.type.kind === 'cidr';
  if (!given.flag('nested') && !isNetwork) return asof(table, key, given);
  refuse(given, ['direction', 'exact', 'tolerance', ...(isNetwork ? ['through', 'until'] : [])]);
  const [rows, point] = [table.rows.slice(...equalRange(table, key.slice(0, -1))), key[key.length - 1]];
  // Sorting keeps equals in order, so the last of them wins.
  if (isNetwork) {
    const length = (row: Row): number => Number(floor(row.cells[column.index]) % 256n);
    const holding = rows.filter((row) => holdsAddress(column, row, point));
    return holding.sort((a, b) => length(a) - length(b)).at(-1);
  }
  const { startOf, endOf, holds } = intervalsOf(table, column, given);
  return rows
    .filter((row) => holds(row, point))
    .sort((a, b) => compareValues(startOf(a), startOf(b)) || compareStored(endOf(b), endOf(a), false))
    .at(-1);
}

/** The positions that /overlaps answers. */
export function overlapping(table: Table, given: Parameters): number[] {
  const key = given.has('key') ? given.probes(table.sortBy, given.list('key')) : [];
  const on = given.has('on') ? table.sortBy.findIndex(({ name }) => name === given.text('on')) : key.length;
  const column = (on >= key.length && table.sortBy[on]) || badRequest();
  const [at, from, to] = ['at', 'from', 'to'].map((name) =>
    given.has(name) ? boundOf(column, name, given) : undefined,
  );
  if (at !== undefined) refuse(given, ['from', 'to']);
  const where = (test: (row: Row) => boolean): number[] =>
    between(...equalRange(table, key)).filter((position) => test(table.rows[position]));
  if (column.type.kind === 'cidr') {
    refuse(given, ['through', 'until']);
    return at === undefined ? badRequest() : where((row) => holdsAddress(column, row, at));
  }
  const { startOf, holds } = intervalsOf(table, column, given);
  if (at !== undefined) return where((row) => holds(row, at));
  if ([from, to].some((bound) => bound !== undefined && !isPoint(bound))) return [];
  return where((row) => {
    if (!isPoint(startOf(row))) return false;
    // If the two share any point, they share the later of their starts.
    const first = from === undefined || compareValues(startOf(row), from) > 0 ? startOf(row) : from;
    return holds(row, first) && (to === undefined || compareValues(first, to) < 0);
  });
}
