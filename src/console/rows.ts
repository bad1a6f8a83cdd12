import { type Pair, send } from './api.ts';
import { type Column, isNumeric } from './dataset.ts';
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

/** More of a value than any column can show. */
const SHOWN_CHARACTERS = 200;

/** One page of /range or /shift. */
export async function readPage(path: string, query: readonly Pair[]): Promise<Rows> {
  const answer = membersOf(await send({ path, query: [...query, ['layout', 'columns']] }));
  const first = Number(answer.get('position'));
  const lists = [...membersOf(answer.get('columns') ?? '{}')];
  const values = new Map(lists.map(([name, list]) => [name, partsOf(list)]));
  return {
    version: Number(answer.get('version')),
    cell({ name, type }, position): Cell {
      const json = values.get(name)?.[position - first];
      if (json === 'null') return null;
      return json?.startsWith('"') && type !== 'json' ? JSON.parse(json) : json;
    },
  };
}

export function cellElement(column: Column, cell: Cell): HTMLElement {
  const className = `${isNumeric(column) ? 'number' : ''} ${cell === null ? 'null' : ''}`;
  const text = cell === null ? 'null' : (cell ?? '').slice(0, SHOWN_CHARACTERS).replace(/\r\n?|\n/g, '↵');
  return el('span', { className }, text);
}
