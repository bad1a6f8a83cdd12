import { gunzipSync } from 'node:zlib';
import { isArrow, readArrow } from './arrow.ts';
import { rowsIn } from './bodies.ts';
import { columnOf, readCsv } from './csv.ts';
import { inferType } from './inference.ts';
import { type Json, Members, parseJson, printJson } from './json.ts';
import type { Parameters } from './parameters.ts';
import { at, badValue } from './refusal.ts';
import { placedInZone } from './spellings.ts';
import { defineTable, storable, type Table } from './table.ts';
import type { Value } from './types.ts';

/** A body as columns, before the types that they go into are known. */
export interface File {
  count: number;
  columns: {
    name: string;
    inferred(): string;
    /** The value as a JSON body would give it to a column of this type. */
    valueAs(row: number, type: string): Json;
  }[];
  /** By row, in a text file. */
  lines?: number[];
}

export const FILE_PARAMETERS = [
  ...['sortBy', 'uniqueBy', 'type', 'delimiter', 'decimalMark', 'dateOrder', 'lenient', 'null'],
  ...['headerRow', 'columns', 'firstLine', 'lastLine', 'path', 'omit'],
  ...['firstYear', 'timeFormat', 'timeZone', 'ambiguousTime', 'epoch'],
];

function leavesOf({ entries }: Members, prefix: string): [string, Json][] {
  return entries.flatMap(([name, value]): [string, Json][] =>
    value instanceof Members ? leavesOf(value, `${prefix}${name}.`) : [[prefix + name, value]],
  );
}

function readJson(text: string, isNdjson: boolean, given: Parameters): File {
  const path = given.has('path') ? given.text('path').split('.') : [];
  const within = path.reduce((json, name) => printJson((parseJson(json) as Members).get(name)), text);
  const named = (list: Json[]) => new Members(given.list('columns').map((name, i) => [name as string, list[i]]));
  const rows = rowsIn(within, isNdjson).map(
    (row) => new Map(leavesOf(Array.isArray(row) ? named(row) : (row as Members), '')),
  );
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))].map((name) => {
    const values = rows.map((row) => row.get(name) ?? null);
    const asText = (json: Json): string => (typeof json === 'string' ? json : json === null ? '' : printJson(json));
    if (given.flag('lenient'))
      return columnOf(
        name,
        values.map((json) => ({ text: asText(json), quoted: json !== null })),
        given,
      );
    const valueAs = (row: number, type: string): Json =>
      type === 'string' && values[row] !== null ? asText(values[row]) : values[row];
    return { name, inferred: () => inferType(values), valueAs };
  });
  return { count: rows.length, columns };
}

/** Null for JSON rows that go into a dataset as they are. */
export function fileIn(
  body: string | Buffer,
  headers: Record<string, string>,
  given: Parameters,
  table?: Table,
): File | null {
  const type = headers['content-type'] ?? '';
  if (type.endsWith('json') && !FILE_PARAMETERS.some((name) => given.has(name))) return null;
  const bytes = headers['content-encoding'] === 'gzip' ? gunzipSync(body) : Buffer.from(body);
  let file: File;
  if (isArrow(type)) file = readArrow(bytes);
  else if (type.startsWith('text/')) file = readCsv(bytes, type, given, table?.columns.map(({ name }) => name) ?? []);
  else file = readJson(String(bytes), type.endsWith('ndjson'), given);
  return { ...file, columns: file.columns.filter(({ name }) => !given.list('omit').includes(name)) };
}

export function tableFor(file: File, given: Parameters): Table {
  const types = new Map(given.list('type').map((entry) => String(entry).split(':') as [string, string]));
  const uniqueBy = given.has('uniqueBy') ? given.list('uniqueBy') : null;
  const columns = file.columns.map(({ name, inferred }) => {
    return { name, type: types.get(name) ?? inferred(), nullable: !uniqueBy?.includes(name) };
  });
  return defineTable(JSON.stringify({ columns, sortBy: given.list('sortBy'), uniqueBy }));
}

export function cellsIn(file: File, table: Table, given: Parameters): Value[][] {
  // Only a text file's header is taken in any case.
  const fold = (name: string): string => (file.lines ? name.toLowerCase() : name);
  const unknown = file.columns.find(({ name }) => !table.columns.some((column) => fold(column.name) === fold(name)));
  if (unknown) badValue({ column: unknown.name });
  return Array.from({ length: file.count }, (_, row) =>
    table.columns.map((column) => {
      const source = file.columns.find(({ name }) => fold(name) === fold(column.name));
      const json = source?.valueAs(row, column.type.name) ?? null;
      return at({ row, column: column.name, line: file.lines?.[row] }, () =>
        storable(column, placedInZone(given.timed(column, json), column.type, given)),
      );
    }),
  );
}
