import { type Json, Members, parseJson } from './json.ts';
import { at, badRequest, badValue } from './refusal.ts';
import { storable, type Table } from './table.ts';
import type { Value } from './types.ts';

/** The rows of an NDJSON body, or of a JSON body in any of its three shapes. */
export function rowsIn(body: string, isNdjson: boolean): Json[] {
  if (isNdjson) return body.split('\n').filter(Boolean).map(parseJson);
  const json = parseJson(body);
  if (Array.isArray(json)) return json;
  const [[shape, content]] = json instanceof Members && json.entries.length === 1 ? json.entries : badRequest();
  if (shape === 'rows' && Array.isArray(content)) return content;
  if (shape !== 'columns' || !(content instanceof Members)) badRequest();
  const columns = content.entries as [string, Json[]][];
  if (new Set(columns.map(([, values]) => values.length)).size > 1) badRequest();
  return (columns[0]?.[1] ?? []).map((_, row) => new Members(columns.map(([name, values]) => [name, values[row]])));
}

function flatten(table: Table, members: Members, prefix: string, row: number): [string, Json][] {
  return members.entries.flatMap(([key, value]): [string, Json][] => {
    const name = prefix + key;
    if (table.columns.some((column) => column.name === name)) return [[name, value]];
    return value instanceof Members ? flatten(table, value, `${name}.`, row) : badValue({ row, column: name });
  });
}

export function cellsOf(table: Table, json: Json, row: number): Value[] {
  const given = new Map(json instanceof Members ? flatten(table, json, '', row) : badValue({ row }));
  return table.columns.map((column) =>
    at({ row, column: column.name }, () => storable(column, given.get(column.name) ?? null)),
  );
}
