import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';
import { type Column, distinct, equalRange, keyOf, storable, type Table } from './table.ts';
import type { Value } from './types.ts';

export const SHIFT = ['column', 'offset', 'lead', 'lag', 'groupBy', 'edge', 'default', 'ignoreNulls', 'suffix'];

/** Columns that an answer adds to the stored ones, and their values for the row at a position. */
export interface Extra {
  columns: Column[];
  cellsAt(position: number): Value[];
}

export function shifted(table: Table, given: Parameters, selection: { start: number; end: number }): Extra {
  const sources = given.columns('column', table);
  if (sources.length === 0 || ['offset', 'lead', 'lag'].filter((name) => given.has(name)).length !== 1) badRequest();
  const offset = given.integer('offset', 0, -Infinity) + given.integer('lead', 0) - given.integer('lag', 0);
  const groupLength = given.groupLength(table, 0);
  const ignoreNulls = given.flag('ignoreNulls');
  const seen = given.choice('edge', ['window', 'dataset']) === 'window' ? selection : { start: 0, end: Infinity };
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
    const row = table.rows[position];
    if (offset === 0) return sources.map((source) => row.cells[source.index]);
    const [groupStart, groupEnd] = equalRange(table, keyOf(table, row, groupLength));
    const nearestFirst =
      offset > 0
        ? table.rows.slice(position + 1, Math.min(groupEnd, seen.end))
        : table.rows.slice(Math.max(groupStart, seen.start), position).reverse();
    return sources.map((source, i) => {
      const counted = nearestFirst.filter((other) => !ignoreNulls || other.cells[source.index] !== null);
      const target = counted[Math.abs(offset) - 1];
      return target ? target.cells[source.index] : defaults[i];
    });
  }
  return { columns, cellsAt };
}
