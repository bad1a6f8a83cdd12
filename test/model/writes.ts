import { cellsOf, rowsIn } from './bodies.ts';
import { cellsIn, FILE_PARAMETERS, type File } from './files.ts';
import { type Fraction, plus } from './fraction.ts';
import { array, object } from './json.ts';
import { Parameters } from './parameters.ts';
import { Printer, printCell } from './printing.ts';
import { at, badRequest, badValue, Refusal } from './refusal.ts';
import { type Column, compareToKey, distinct, keyOf, type Row, sorted, type Table } from './table.ts';
import { compareValues, isNumeric, type Value } from './types.ts';

export interface WriteRequest {
  method: string;
  query: URLSearchParams;
  body: string | undefined;
  contentType: string;
  /** In place of the body, where that is more than JSON rows. */
  file: File | null;
}

export const INSERT = [
  ...['ties', 'onConflict', 'add', 'set', 'ifGreater', 'ifLess', 'positions', 'returning', 'int64'],
  ...FILE_PARAMETERS,
];

/** A write that has been read and checked. Applied, it changes the table or throws having changed nothing. */
export type Apply = (version: number) => string;

/** Equal ids give equal text. Without `uniqueBy` every row is its own. */
export function identity(table: Table, row: Row): string | Row {
  const print = (column: Column): string => printCell(column, row.cells[column.index]).replace(/^-0$/, '0');
  return table.uniqueBy?.map(print).join() ?? row;
}

export function succeed(table: Table, old: Row, changed: Row): Row {
  return compareToKey(table, old, keyOf(table, changed)) === 0 ? { ...changed, arrival: old.arrival } : changed;
}

export function sum(column: Column, value: Value, amount: Value): Value {
  if (column.type.kind === 'exact') {
    const total = plus(value as Fraction, amount as Fraction);
    return column.type.holds(total) ? total : badValue();
  }
  const [a, b] = [value as number, amount as number];
  const total = column.type.name === 'float32' ? Math.fround(a + b) : a + b;
  return Number.isFinite(a) && Number.isFinite(b) && !Number.isFinite(total) ? badValue() : total;
}

/** What a row given for a taken id makes of the stored one: its new cells, or null if it is ignored. */
function conflictRule(
  table: Table,
  given: Parameters,
): (stored: Value[], cells: Value[], row: number) => Value[] | null {
  const onConflict = given.choice('onConflict', table.uniqueBy ? ['error', 'replace', 'ignore', 'update'] : ['error']);
  const [add, set, ifGreater, ifLess] = ['add', 'set', 'ifGreater', 'ifLess'].map((name) => given.columns(name, table));
  const [judged, ...more] = [...ifGreater, ...ifLess];
  const isAddable = (column: Column): boolean => isNumeric(column.type) && !table.uniqueBy.includes(column);
  if (distinct([...add, ...set]).length > 0 !== (onConflict === 'update') || !add.every(isAddable)) badRequest();
  if (judged && (more.length > 0 || judged.type.kind === 'json' || !/replace|update/.test(onConflict))) badRequest();
  const wins = (value: Value, stored: Value): boolean =>
    value !== null && (stored === null || compareValues(value, stored) * (ifGreater.length > 0 ? 1 : -1) > 0);

  return (stored, cells, row) => {
    if (onConflict === 'error') throw new Refusal(409, 'duplicate_id', { row });
    if (onConflict === 'ignore' || (judged && !wins(cells[judged.index], stored[judged.index]))) return null;
    if (onConflict === 'replace') return cells;
    const merged = [...stored];
    for (const { index } of set) merged[index] = cells[index];
    for (const column of add) {
      const [a, b] = [stored[column.index], cells[column.index]];
      merged[column.index] =
        a === null || b === null ? (a ?? b) : at({ row, column: column.name }, () => sum(column, a, b));
    }
    return merged;
  };
}

export function insert(table: Table, { method, query, body, contentType, file }: WriteRequest): Apply {
  const [isJson, isNdjson] = ['application/json', 'application/x-ndjson'].map((type) => type === contentType);
  const given = new Parameters(INSERT, query);
  const sign = given.choice('ties', ['last', 'first']) === 'first' ? -1 : 1;
  const settle = conflictRule(table, given);
  const withPositions = given.flag('positions', isJson);
  const printer = new Printer(table, given);
  const rows = file
    ? cellsIn(file, table, given)
    : rowsIn(body ?? '', isNdjson).map((json, i) => cellsOf(table, json, i));
  const arriving = rows.map((cells, i) => ({ cells, arrival: sign * (table.arrivals + 1 + i) }));
  return (version) => {
    const byId = new Map((method === 'PUT' ? [] : table.rows).map((row) => [identity(table, row), row]));
    const ids = arriving.map((row) => identity(table, row));
    const tally = { inserted: 0, replaced: 0, ignored: 0 };
    for (const [i, row] of arriving.entries()) {
      const old = byId.get(ids[i]);
      const cells = old && settle(old.cells, row.cells, i);
      if (!old) byId.set(ids[i], row);
      else if (cells) byId.set(ids[i], succeed(table, old, { ...row, cells }));
      tally[!old ? 'inserted' : cells ? 'replaced' : 'ignored']++;
    }
    table.rows = sorted(table, [...byId.values()]);
    table.arrivals += arriving.length;
    const standing = ids.map((id) => byId.get(id));
    const positionOf = new Map(table.rows.map((row, position) => [row, position]));
    const positions = withPositions ? array(standing.map((row) => positionOf.get(row))) : undefined;
    return object({ version, ...tally, positions, ...printer.returned(standing) });
  };
}
