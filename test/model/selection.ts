import { array, type Digits, type Json, parseJson } from './json.ts';
import type { Parameters } from './parameters.ts';
import { printCell } from './printing.ts';
import { badRequest } from './refusal.ts';
import { compareToKey, equalRange, keyOf, probe, type Row, type SortColumn, storable, type Table } from './table.ts';
import { compareValues, type Value } from './types.ts';

const COMPARISONS: Record<string, (order: number) => boolean> = {
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
};

export const CONDITIONS = [...Object.keys(COMPARISONS), 'startsWith'];

export const ONE_RUN = ['key', ...CONDITIONS, 'start', 'end', 'where'];
export const SELECTION = [...ONE_RUN, 'on', 'head', 'tail'];
export const PAGING = ['reverse', 'skip', 'limit', 'cursor'];

export interface Selection {
  /** The place in `sortBy` of the column that the conditions are on. */
  on: number;
  keyLength: number;
  positions: number[];
  /** Null where there is a run for each group. */
  limits: { start: number; end: number } | null;
}

/** The value that a condition compares with. */
export function boundOf(column: SortColumn | undefined, condition: string, given: Parameters): Value {
  if (!column || (condition === 'startsWith' && column.type.kind !== 'text')) badRequest();
  return probe(column, given.typed(column, given.raw(condition)));
}

export function meets(value: Value, condition: string, bound: Value): boolean {
  if (value === null || bound === null) return false;
  if (condition === 'startsWith') return String(value).startsWith(String(bound));
  return COMPARISONS[condition](compareValues(value, bound));
}

/** The limits of the rows within `key` that meet one condition on the next sort column. */
function limitsOf(table: Table, key: Value[], condition: string, given: Parameters): [number, number] {
  const column = table.sortBy[key.length];
  const bound = boundOf(column, condition, given);
  if (bound === null) {
    const [nullsBegin] = equalRange(table, [...key, null]);
    return [nullsBegin, nullsBegin];
  }
  // A value that fails the condition lies below the ones that meet it, or above them.
  const liesBelow = (value: Value): boolean =>
    condition === 'startsWith' ? compareValues(value, bound) < 0 : condition.startsWith('gt');
  const [first, last] = equalRange(table, key);
  const values = table.rows
    .slice(first, last)
    .map((row) => row.cells[column.index])
    .filter((value) => value !== null);
  const failing = values.filter((value) => !meets(value, condition, bound));
  const lower = first + failing.filter((value) => liesBelow(value) !== column.descending).length;
  return [lower, lower + values.length - failing.length];
}

/** What `head` or `tail` keeps of a run of this length, as `[from, to)` within it. */
function trimming(given: Parameters): (length: number) => [number, number] {
  if (given.has('head') && given.has('tail')) badRequest();
  const n = given.integer('head', given.integer('tail', Infinity, -Infinity), -Infinity);
  return (length) => {
    const kept = n < 0 ? Math.max(0, length + n) : Math.min(length, n);
    return given.has('tail') ? [length - kept, length] : [0, kept];
  };
}

/** Splits positions wherever the first `length` sort columns change. */
export function groupsOf(table: Table, positions: number[], length: number): number[][] {
  const groups: number[][] = [];
  let key: Value[] | undefined;
  for (const position of positions) {
    if (!key || compareToKey(table, table.rows[position], key) !== 0) {
      key = keyOf(table, table.rows[position], length);
      groups.push([]);
    }
    groups[groups.length - 1].push(position);
  }
  return groups;
}

export const between = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, i) => start + i);

export function select(table: Table, given: Parameters): Selection {
  const count = table.rows.length;
  const key = given.has('key') ? given.probes(table.sortBy, given.list('key')) : [];
  const on = given.has('on') ? table.sortBy.findIndex(({ name }) => name === given.text('on')) : key.length;
  if (on < key.length) badRequest();
  const trim = trimming(given);
  const conditions = CONDITIONS.filter((condition) => given.has(condition));
  const indexAt = (position: number): number => table.positions?.filter((other) => other < position).length ?? position;
  const limits = [equalRange(table, key), [given.integer('start', 0), given.integer('end', Infinity)].map(indexAt)];
  if (on === key.length) limits.push(...conditions.map((condition) => limitsOf(table, key, condition, given)));
  const lower = Math.min(count, Math.max(...limits.map(([start]) => start)));
  const upper = Math.max(lower, Math.min(...limits.map(([, end]) => end)));
  if (on === key.length) {
    const [start, end] = trim(upper - lower).map((offset) => lower + offset);
    return { on, keyLength: key.length, positions: between(start, end), limits: { start, end } };
  }
  const column = table.sortBy[on];
  const bounds = conditions.map((condition) => boundOf(column, condition, given));
  const passing = between(lower, upper).filter((position) =>
    conditions.every((condition, i) => meets(table.rows[position].cells[column.index], condition, bounds[i])),
  );
  const positions = groupsOf(table, passing, on).flatMap((run) => run.slice(...trim(run.length)));
  return { on, keyLength: key.length, positions, limits: null };
}

export function writeCursor(table: Table, arrival: number, key: Value[]): string {
  const values = key.map((value, i) => printCell(table.sortBy[i], value));
  return `"${Buffer.from(`${table.orderedAt ?? ''}${array([arrival, ...values])}`).toString('base64url')}"`;
}

export function readCursor(table: Table, given: Parameters, keyLength: number): { arrival: number; key: Value[] } {
  const [, orderedAt, list] = /^([^[]*)(.*)$/s.exec(Buffer.from(given.text('cursor'), 'base64url').toString());
  const json = orderedAt === `${table.orderedAt ?? ''}` ? parseJson(list) : badRequest();
  const [arrival, ...key]: Json[] = Array.isArray(json) && json.length === 1 + keyLength ? json : badRequest();
  try {
    return { arrival: Number((arrival as Digits).text), key: key.map((value, i) => storable(table.sortBy[i], value)) };
  } catch {
    return badRequest();
  }
}

export const pageLimit = (given: Parameters): number => given.integer('limit', 100, 0, 100_000);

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
