import { distanceIn } from './asof.ts';
import { MEASURE_NAMES, measuresIn, withAdded } from './measures.ts';
import type { Parameters } from './parameters.ts';
import { Printer } from './printing.ts';
import { badRequest } from './refusal.ts';
import type { Selection } from './selection.ts';
import { distanceBelow, type Extra, sight } from './shift.ts';
import type { Table } from './table.ts';
import { compareValues } from './types.ts';

export const ROLLING = [...MEASURE_NAMES, 'size', 'span', 'groupBy', 'edge'];

export function rolled(table: Table, given: Parameters, selection: Selection): Extra {
  const measures = measuresIn(table, given);
  if (measures.columns.length === 0 || (given.has('size') && given.has('span'))) badRequest();
  const column = table.sortBy[selection.on];
  const size = given.integer('size', Infinity, 1);
  const span = given.has('span') ? distanceIn(column ?? badRequest(), given, 'span') : null;
  const seenFrom = sight(table, given, selection, span !== null);

  function windowOf(position: number): number[] {
    const seen = seenFrom(position);
    if (span === null) return seen.filter((other) => other <= position).slice(-size);
    return seen.filter((other) => {
      const away = distanceBelow(column, table.rows[position], table.rows[other]);
      return away !== null && compareValues(away, span) < 0;
    });
  }
  const selected = new Printer(table, given).columns;
  const added = withAdded(selected, measures.columns).slice(selected.length);
  return {
    columns: added.map((column, i) => ({ ...column, index: table.columns.length + i })),
    cellsAt: (position) => measures.over(windowOf(position).map((other) => table.rows[other])),
  };
}
