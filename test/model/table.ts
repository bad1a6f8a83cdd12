import type { Json } from './json.ts';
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
  /** The version of the latest change of definition that touched the order. */
  orderedAt?: number;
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
  const sortBy: SortColumn[] = given.sortBy.map((term: string) => ({
    ...columnNamed(columns, term.replace(/^[-+]/, '')),
    descending: term.startsWith('-'),
  }));
  const uniqueBy: Column[] | null = given.uniqueBy?.map((name: string) => columnNamed(columns, name)) ?? null;
  for (const list of [columns, sortBy, uniqueBy ?? []]) distinct(list);
  if (sortBy.length < 1 || sortBy.length > 8 || uniqueBy?.some((column) => column.nullable)) badRequest();
  if ([...sortBy, ...(uniqueBy ?? [])].some((column) => column.type.kind === 'json')) badRequest();
  const keepKeys = given.keepKeys ?? undefined;
  if (keepKeys !== undefined && !(Number.isInteger(keepKeys) && keepKeys >= 10_000 && keepKeys <= 5_000_000))
    badRequest();
  return { columns, sortBy, uniqueBy, keepKeys, rows: [], arrivals: 0 };
}

export function definitionOf(table: Table): Record<string, string> {
  const sign = (column: SortColumn): string => (column.descending ? '-' : /^[-+]/.test(column.name) ? '+' : '');
  return {
    columns: JSON.stringify(table.columns.map(({ name, type, nullable }) => ({ name, type: type.name, nullable }))),
    sortBy: JSON.stringify(table.sortBy.map((column) => sign(column) + column.name)),
    uniqueBy: JSON.stringify(table.uniqueBy?.map((column) => column.name) ?? null),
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
