import { type Call, type Pair, send } from '../api.ts';
import type { Dataset } from '../dataset.ts';
import { rowCount } from '../format.ts';
import type { Span } from '../rows.ts';
import type { Shift } from './source.ts';

export type Route = 'search' | 'range' | 'asof' | 'shift';

export interface Query {
  readonly route: Route;
  readonly pairs: readonly Pair[];
}

export interface Answer {
  readonly text: string;
  readonly version: number;
  readonly summary: string;
  /** Positions in the answer, by the names that the API gives them. */
  readonly places: Readonly<Record<string, number>>;
  readonly mark: Span | null;
  readonly shift: Shift | null;
}

export function callOf({ name }: Dataset, { route, pairs }: Query): Call {
  return { path: `/${name}/${route}`, query: pairs };
}

export async function ask(dataset: Dataset, query: Query): Promise<Answer> {
  const text = await send(callOf(dataset, query));
  // Only positions are read from this, never values.
  const { version, lower, upper, position, start, end } = JSON.parse(text);
  const answer = { text, version, shift: null };
  if (query.route === 'search') {
    const summary = lower < upper ? `Found ${rowCount(upper - lower)}` : 'Not found; it would go at the line';
    return { ...answer, summary, places: { lower, upper }, mark: { start: lower, end: upper } };
  }
  if (query.route === 'asof') {
    if (position === null) return { ...answer, summary: 'No row is in force', places: {}, mark: null };
    return {
      ...answer,
      summary: 'One row is in force',
      places: { position },
      mark: { start: position, end: position + 1 },
    };
  }
  const mark = { start, end };
  return { ...answer, summary: rowCount(end - start), places: mark, mark, shift: shiftOf(dataset, query, mark) };
}

function shiftOf({ columns }: Dataset, { pairs }: Query, span: Span): Shift | null {
  const given = new Map(pairs);
  const of = columns.find(({ name }) => name === given.get('column'));
  if (of === undefined) return null;
  return { query: pairs, of, added: { name: of.name + (given.get('suffix') ?? '_shifted'), type: of.type }, span };
}
