import { array, type Digits, type Json, parseJson } from './json.ts';
import type { Parameters } from './parameters.ts';
import { printCell } from './printing.ts';
import { badRequest } from './refusal.ts';
import { compareToKey, countRows, equalRange, keyOf, probe, type Row, type Table } from './table.ts';
import { compareValues, type Value } from './types.ts';

const COMPARISONS: Record<string, (order: number) => boolean> = {
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
};

export const SELECTION = ['key', ...Object.keys(COMPARISONS), 'startsWith', 'start', 'end'];
export const PAGING = ['reverse', 'skip', 'limit', 'cursor'];

/** The limits of the rows within `key` that meet one condition on the next sort column. */
function limitsOf(table: Table, key: Value[], condition: string, given: Parameters): [number, number] {
  const column = table.sortBy[key.length] ?? badRequest();
  if (condition === 'startsWith' && column.type.kind !== 'text') badRequest();
  const bound = probe(column, given.typed(column, given.raw(condition)));
  if (bound === null) {
    const [nullsBegin] = equalRange(table, [...key, null]);
    return [nullsBegin, nullsBegin];
  }
  const meets = (value: Value): boolean =>
    condition === 'startsWith'
      ? String(value).startsWith(String(bound))
      : COMPARISONS[condition](compareValues(value, bound));
  // A value that fails the condition lies below the ones that meet it, or above them.
  const liesBelow = (value: Value): boolean =>
    condition === 'startsWith' ? compareValues(value, bound) < 0 : condition.startsWith('gt');
  const values = table.rows
    .filter((row) => compareToKey(table, row, key) === 0)
    .map((row) => row.cells[column.index])
    .filter((value) => value !== null);
  const storedEarlier = values.filter((value) => !meets(value) && liesBelow(value) !== column.descending);
  const lower = countRows(table, (row) => compareToKey(table, row, key) < 0) + storedEarlier.length;
  return [lower, lower + values.filter(meets).length];
}

export function select(table: Table, given: Parameters): { start: number; end: number; positions: number[] } {
  const count = table.rows.length;
  const key = given.has('key') ? given.probes(table.sortBy, given.list('key')) : [];
  const limits = [
    equalRange(table, key),
    [given.integer('start', 0), given.integer('end', count)],
    ...[...Object.keys(COMPARISONS), 'startsWith']
      .filter((condition) => given.has(condition))
      .map((condition) => limitsOf(table, key, condition, given)),
  ];
  const start = Math.min(count, Math.max(...limits.map(([lower]) => lower)));
  const end = Math.max(start, Math.min(...limits.map(([, upper]) => upper)));
  return { start, end, positions: Array.from({ length: end - start }, (_, i) => start + i) };
}

export function writeCursor(table: Table, arrival: number, key: Value[]): string {
  const values = key.map((value, i) => printCell(table.sortBy[i], value));
  return `"${Buffer.from(array([arrival, ...values])).toString('base64url')}"`;
}

export function readCursor(table: Table, given: Parameters, keyLength: number): { arrival: number; key: Value[] } {
  const json = parseJson(Buffer.from(given.text('cursor'), 'base64url').toString());
  const [arrival, ...key]: Json[] = Array.isArray(json) && json.length === 1 + keyLength ? json : badRequest();
  return { arrival: Number((arrival as Digits).text), key: key.map((value, i) => probe(table.sortBy[i], value)) };
}

/** The positions of one page, in the order they are returned. */
export function page(
  table: Table,
  positions: number[],
  given: Parameters,
  limit: number,
): { taken: number[]; next: string | null } {
  const reverse = given.flag('reverse');
  const inOrder = reverse ? positions.toReversed() : positions;
  let remaining = inOrder.slice(given.integer('skip', 0));
  if (given.has('cursor')) {
    const { arrival, key } = readCursor(table, given, table.sortBy.length);
    const side = (row: Row): number => Math.sign(compareToKey(table, row, key) || row.arrival - arrival);
    remaining = inOrder.filter((position) => side(table.rows[position]) === (reverse ? -1 : 1));
  }
  const taken = remaining.slice(0, limit);
  if (limit === 0 || remaining.length <= limit) return { taken, next: null };
  const last = table.rows[taken[limit - 1]];
  return { taken, next: writeCursor(table, last.arrival, keyOf(table, last)) };
}
