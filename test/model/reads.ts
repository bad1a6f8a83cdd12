import { createHash } from 'node:crypto';
import { AGGREGATE, aggregate } from './aggregate.ts';
import { ASOF } from './asof.ts';
import { inForce, OVERLAPS, overlapping } from './intervals.ts';
import { array, object } from './json.ts';
import type { Parameters } from './parameters.ts';
import { Printer, printCell, printCsv, styleOf } from './printing.ts';
import { badRequest, Refusal } from './refusal.ts';
import { ROLLING, rolled } from './rolling.ts';
import { groupsOf, ONE_RUN, PAGING, page, pageLimit, readCursor, SELECTION, select, writeCursor } from './selection.ts';
import { type Extra, SHIFT, shifted } from './shift.ts';
import { compareToKey, equalRange, keyOf, positionAt, type Row, rowWithId, type Table } from './table.ts';
import type { Value } from './types.ts';

type Read = (table: Table, given: Parameters, version: number) => string;

const search: Read = (table, given, version) => {
  const ranges = given.keys(table).map((key) => equalRange(table, key));
  if (given.has('key')) {
    const [[lower, upper]] = ranges;
    return given.has('side') ? badRequest() : object({ version, found: lower < upper, lower, upper });
  }
  const side = given.has('side') ? given.choice('side', ['lower', 'upper']) : 'both';
  return object({
    version,
    lower: side === 'upper' ? undefined : array(ranges.map(([lower]) => lower)),
    upper: side === 'lower' ? undefined : array(ranges.map(([, upper]) => upper)),
  });
};

function pageOfRows(extend: typeof shifted): Read {
  return (table, given, version) => {
    const selection = select(table, given);
    const limits = table.positions ? null : selection.limits;
    const { start = null, end = null } = limits ?? {};
    const count = limits || pageLimit(given) === 0 ? selection.positions.length : null;
    const extra = extend(table, given, selection);
    const { taken, next } = page(table, selection.positions, given, pageLimit(given));
    const rows = taken.map((position) => [...table.rows[position].cells, ...extra.cellsAt(position)]);
    const member = new Printer(table, given, extra.columns).member(rows);
    return object({ version, count, start, end, position: positionAt(table, taken[0]) ?? null, ...member, next });
  };
}

const nothingExtra = (): Extra => ({ columns: [], cellsAt: () => [] });

const rowsInForce: Read = (table, given, version) => {
  const printer = new Printer(table, given);
  const matches = given.keys(table).map((key) => inForce(table, key, given));
  const positions = matches.map((row) => (row ? positionAt(table, table.rows.indexOf(row)) : null));
  const rows = matches.map((row) => row?.cells ?? null);
  if (given.has('keys')) return object({ version, positions: array(positions), ...printer.member(rows) });
  given.choice('layout', ['rows']);
  return object({ version, position: positions[0], row: printer.row(rows[0]) });
};

const overlaps: Read = (table, given, version) => {
  const { taken, next } = page(table, overlapping(table, given), given, pageLimit(given));
  const member = new Printer(table, given).member(taken.map((position) => table.rows[position].cells));
  return object({ version, positions: array(taken.map((index) => positionAt(table, index))), ...member, next });
};

const groups: Read = (table, given, version) => {
  const length = given.groupLength(table, table.sortBy.length);
  let runs = groupsOf(table, select(table, given).positions, length).map((run) => ({
    key: keyOf(table, table.rows[run[0]], length),
    start: run[0],
    count: run.length,
  }));
  const minCount = given.integer('minCount', 1);
  runs = runs.filter((run) => run.count >= minCount);
  if (given.has('cursor')) {
    const { key } = readCursor(table, given, length);
    runs = runs.filter((run) => compareToKey(table, table.rows[run.start], key) > 0);
  }
  const limit = pageLimit(given);
  const style = styleOf(given);
  const printKey = (key: Value[]): string => array(key.map((value, i) => printCell(table.sortBy[i], value, style)));
  return object({
    version,
    groups: array(
      runs
        .slice(0, limit)
        .map((run) => object({ ...run, key: printKey(run.key), start: positionAt(table, run.start) })),
    ),
    next: limit > 0 && runs.length > limit ? writeCursor(table, 0, runs[limit - 1].key) : null,
  });
};

function standing(table: Table, row: Row, groupLength: number) {
  const group = table.rows.slice(...equalRange(table, keyOf(table, row, groupLength)));
  const rank = 1 + group.filter((other) => compareToKey(table, other, keyOf(table, row)) < 0).length;
  return { group, position: positionAt(table, table.rows.indexOf(row)), rank, count: group.length };
}

const ranks: Read = (table, given, version) => {
  if (given.has('id') || given.has('around')) badRequest();
  const groupLength = given.groupLength(table, 0);
  const rows = given.ids(table).map((id) => rowWithId(table, id));
  const standings = rows.map((row) => row && standing(table, row, groupLength));
  const each = (name: string): string => array(standings.map((found) => found?.[name] ?? null));
  const member = new Printer(table, given).member(rows.map((row) => row?.cells ?? null));
  return object({ version, positions: each('position'), ranks: each('rank'), counts: each('count'), ...member });
};

const rank: Read = (table, given, version) => {
  if (given.has('ids')) return ranks(table, given, version);
  const printer = new Printer(table, given);
  given.choice('layout', ['rows']);
  const around = given.integer('around', 0);
  const groupLength = given.groupLength(table, 0);
  const row = rowWithId(table, given.id(table));
  if (!row) throw new Refusal(404, 'row_not_found');
  const { group, ...numbers } = standing(table, row, groupLength);
  const place = group.indexOf(row);
  const print = (rows: Row[]): string => array(rows.map((other) => printer.row(other.cells)));
  return object({
    version,
    ...numbers,
    row: printer.row(row.cells),
    before: print(group.slice(Math.max(0, place - around), place)),
    after: print(group.slice(place + 1, place + 1 + around)),
  });
};

const exported: Read = (table, given) => {
  const printer = new Printer(table, given);
  const rows = select(table, given).positions.map((position) => table.rows[position].cells);
  return given.choice('format', ['ndjson', 'csv']) === 'csv'
    ? printCsv(printer.columns, rows, given)
    : rows.map((cells) => `${printer.row(cells)}\n`).join('');
};

const digest: Read = (table, given, version) => {
  const hash = createHash('sha256').update(exported(table, given, version));
  return object({ version, count: select(table, given).positions.length, sha256: `"${hash.digest('hex')}"` });
};

const SHAPE = ['select', 'int64', 'layout'];

export const READS: Record<string, { parameters: string[]; read: Read }> = {
  '/search': { parameters: ['key', 'keys', 'side'], read: search },
  '/range': { parameters: [...SELECTION, ...PAGING, ...SHAPE], read: pageOfRows(nothingExtra) },
  '/shift': { parameters: [...SELECTION, ...PAGING, ...SHAPE, ...SHIFT], read: pageOfRows(shifted) },
  '/rolling': { parameters: [...SELECTION, ...PAGING, ...SHAPE, ...ROLLING], read: pageOfRows(rolled) },
  '/aggregate': { parameters: [...SELECTION, ...AGGREGATE], read: aggregate },
  '/overlaps': { parameters: [...OVERLAPS, 'where', ...SHAPE], read: overlaps },
  '/asof': { parameters: [...ASOF, 'where', ...SHAPE], read: rowsInForce },
  '/groups': { parameters: [...ONE_RUN, 'groupBy', 'minCount', 'limit', 'cursor', 'int64'], read: groups },
  '/rank': { parameters: ['id', 'ids', 'groupBy', 'around', 'where', ...SHAPE], read: rank },
  '/export': { parameters: [...SELECTION, 'select', 'int64', 'format', 'escapeFormulas'], read: exported },
  '/digest': { parameters: [...SELECTION, 'select', 'int64'], read: digest },
};
