import type { Json } from './json.ts';
import type { Parameters } from './parameters.ts';
import { badRequest, badValue } from './refusal.ts';
import { compareValues, NON_FINITE, type Type, typeNamed, type Value } from './types.ts';

export interface Column {
  name: string;
  type: Type;
  nullable: boolean;
  index: number;
}

export interface SortColumn extends Column {
  descending: boolean;
}

export interface Row {
  cells: Value[];
  arrival: number;
}

/** A dataset: one array of rows, sorted again after every write. */
export interface Table {
  columns: Column[];
  sortBy: SortColumn[];
  uniqueBy: Column[] | null;
  rows: Row[];
  arrivals: number;
  /** What cursors begin with: the version of the latest change of definition that touched the order. */
  orderedAt?: number | string;
  orders: Map<string, { sortBy: SortColumn[]; orderedAt: number }>;
  keepKeys?: number;
  /** Under a filter, where each of the rows stands among all. */
  positions?: number[];
}

/** What an answer says for the row with this index. */
export const positionAt = (table: Table, index: number): number => table.positions?.[index] ?? index;

export function columnNamed<T extends { name: string }>(columns: T[], name: string): T {
  return columns.find((column) => column.name === name) ?? badRequest();
}

export function distinct<T extends { name: string }>(columns: T[]): T[] {
  return new Set(columns.map((column) => column.name)).size === columns.length ? columns : badRequest();
}

export function defineTable(body: string): Table {
  const given = JSON.parse(body);
  const columns: Column[] = given.columns.map(({ name, type, nullable = false }, index: number) => ({
    name,
    type: typeNamed(type),
    nullable,
    index,
  }));
  const keyIn = (terms: string | string[]): SortColumn[] => {
    const key = [terms].flat().map((term) => ({
      ...columnNamed(columns, typeof term === 'string' ? term.replace(/^[-+]/, '') : badRequest()),
      descending: term.startsWith('-'),
    }));
    return key.length < 1 || key.length > 8 || key.some(({ type }) => type.kind === 'json')
      ? badRequest()
      : distinct(key);
  };
  const sortBy = keyIn(given.sortBy);
  const uniqueBy: Column[] | null = given.uniqueBy?.map((name: string) => columnNamed(columns, name)) ?? null;
  for (const list of [columns, uniqueBy ?? []]) distinct(list);
  if (uniqueBy?.some((column) => column.nullable || column.type.kind === 'json')) badRequest();
  const orders: Table['orders'] = new Map();
  for (const name of Object.keys(given.orders ?? {}).sort()) {
    if (!/^[a-z\d][\w.-]{0,63}$/i.test(name)) badRequest();
    if (given.orders[name] !== null) orders.set(name, { sortBy: keyIn(given.orders[name]), orderedAt: 0 });
  }
  if (orders.size > 8) badRequest();
  const keepKeys = given.keepKeys ?? undefined;
  if (keepKeys !== undefined && !(Number.isInteger(keepKeys) && keepKeys >= 10_000 && keepKeys <= 5_000_000))
    badRequest();
  return { columns, sortBy, uniqueBy, orders, keepKeys, rows: [], arrivals: 0 };
}

export function definitionOf(table: Table): Record<string, string> {
  const sign = (column: SortColumn): string => (column.descending ? '-' : /^[-+]/.test(column.name) ? '+' : '');
  const termsOf = (key: SortColumn[]): string[] => key.map((column) => sign(column) + column.name);
  const orders = [...table.orders].map(([name, { sortBy }]) => [name, termsOf(sortBy)]);
  return {
    columns: JSON.stringify(table.columns.map(({ name, type, nullable }) => ({ name, type: type.name, nullable }))),
    sortBy: JSON.stringify(termsOf(table.sortBy)),
    uniqueBy: JSON.stringify(table.uniqueBy?.map((column) => column.name) ?? null),
    ...(orders.length > 0 && { orders: JSON.stringify(Object.fromEntries(orders)) }),
    ...(table.keepKeys && { keepKeys: String(table.keepKeys) }),
  };
}

export function probe(column: Column, json: Json): Value {
  return json === null ? null : column.type.read(json);
}

export function storable(column: Column, json: Json): Value {
  if (json === null) return column.nullable ? null : badValue();
  const value = column.type.read(json);
  const overflowed = typeof value === 'number' && !Number.isFinite(value) && !NON_FINITE.includes(json as string);
  return column.type.holds(value) && !overflowed ? value : badValue();
}

export function compareStored(a: Value, b: Value, descending: boolean): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return descending ? compareValues(b, a) : compareValues(a, b);
}

export function keyOf(table: Table, row: Row, length = table.sortBy.length): Value[] {
  return table.sortBy.slice(0, length).map((column) => row.cells[column.index]);
}

/** Negative when the row stands before the key, which may cover only the leading sort columns. */
export function compareToKey(table: Table, row: Row, key: Value[]): number {
  for (let i = 0; i < key.length; i++) {
    const { index, descending } = table.sortBy[i];
    const order = compareStored(row.cells[index], key[i], descending);
    if (order !== 0) return order;
  }
  return 0;
}

export function sorted(table: Table, rows: Row[]): Row[] {
  return rows
    .map((row) => ({ row, key: keyOf(table, row) }))
    .sort((a, b) => compareToKey(table, a.row, b.key) || a.row.arrival - b.row.arrival)
    .map(({ row }) => row);
}

/** The dataset as it would be with the `order` of a request as its `sortBy`. */
export function ordered(table: Table, given: Parameters): Table {
  if (given.raw('order') === null) return table;
  const name = given.text('order');
  const { sortBy, orderedAt } = table.orders.get(name) ?? badRequest();
  return { ...table, sortBy, orderedAt: `${name}@${orderedAt}`, rows: sorted({ ...table, sortBy }, table.rows) };
}

export function countRows(table: Table, test: (row: Row) => boolean): number {
  return table.rows.filter(test).length;
}

export function equalRange(table: Table, key: Value[]): [number, number] {
  return [
    countRows(table, (row) => compareToKey(table, row, key) < 0),
    countRows(table, (row) => compareToKey(table, row, key) <= 0),
  ];
}

export function rowWithId(table: Table, id: Value[]): Row | undefined {
  const columns = table.uniqueBy ?? badRequest();
  return table.rows.find((row) => columns.every(({ index }, i) => compareStored(row.cells[index], id[i], false) === 0));
}
