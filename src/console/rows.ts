import { type Call, JSON_BODY, type Pair, send } from './api.ts';
import { type Column, type Dataset, isNumeric } from './dataset.ts';
import { el } from './dom.ts';
import { membersOf, partsOf } from './raw-json.ts';

/** Positions from `start` up to, and without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A value as text; undefined where none was read. */
export type Cell = string | null | undefined;

export interface Rows {
  readonly version: number;
  cell(column: Column, position: number): Cell;
}

/** An answer by columns, each value as the JSON that the service printed. */
export interface Page {
  readonly members: ReadonlyMap<string, string>;
  readonly lists: ReadonlyMap<string, readonly string[]>;
}

/** As a `Pair`, but it can hold any value of a key. */
export type Parameter = readonly [string, string | number | boolean | null];

/** More of a value than any column can show. */
const SHOWN_CHARACTERS = 200;

export function cellOf({ type }: Column, json: string | undefined): Cell {
  if (json === 'null') return null;
  return json?.startsWith('"') && type !== 'json' ? JSON.parse(json) : json;
}

/** A query string cannot say null, so such a request goes as JSON. */
function callOf(path: string, parameters: readonly Parameter[]): Call {
  if (parameters.every(([, value]) => value !== null)) {
    return { path, query: parameters.map(([name, value]) => [name, String(value)]) };
  }
  const members = parameters.map(([name]) => {
    const values = parameters.flatMap(([other, value]) => (other === name ? [value] : []));
    return [name, values.length === 1 && name !== 'key' ? values[0] : values];
  });
  return { method: 'POST', path, headers: JSON_BODY, body: JSON.stringify(Object.fromEntries(members)) };
}

export async function readPage(path: string, parameters: readonly Parameter[]): Promise<Page> {
  const members = membersOf(await send(callOf(path, [...parameters, ['layout', 'columns']])));
  const lists = [...membersOf(members.get('columns') ?? '{}')];
  return { members, lists: new Map(lists.map(([name, list]) => [name, partsOf(list)])) };
}

/** One page of /range, /shift or /rolling. Its rows are numbered from `first`, or else by their positions. */
export async function readRows(path: string, parameters: readonly Parameter[], first?: number): Promise<Rows> {
  const { members, lists } = await readPage(path, parameters);
  const offset = first ?? Number(members.get('position'));
  return {
    version: Number(members.get('version')),
    cell: (column, position) => cellOf(column, lists.get(column.name)?.[position - offset]),
  };
}

/** How many rows a selection has, and where they are if they are one run. */
export async function measureSelection(
  { name }: Dataset,
  selection: readonly Parameter[],
): Promise<{ count: number; span: Span | null }> {
  const { count, start, end } = JSON.parse(await send(callOf(`/${name}/range`, [...selection, ['limit', 0]])));
  return { count, span: start === null ? null : { start, end } };
}

/** A parameter that lists these columns. */
export function naming(parameter: string, columns: readonly Column[]): Pair[] {
  return [...new Set(columns.map(({ name }) => name))].map((name) => [parameter, name]);
}

export function cellElement(column: Column, cell: Cell): HTMLElement {
  const className = `${isNumeric(column) ? 'number' : ''} ${cell === null ? 'null' : ''}`;
  const text = cell === null ? 'null' : (cell ?? '').slice(0, SHOWN_CHARACTERS).replace(/\r\n?|\n/g, '↵');
  return el('span', { className }, text);
}
