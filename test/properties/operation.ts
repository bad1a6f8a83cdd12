import fc from 'fast-check';
import { array, type Json, Members, object, parseJson, printJson } from '../model/json.ts';
import type { Request } from '../model/model.ts';
import { type Column, type Definition, has, probe } from './definitions.ts';

/** Parameter values as JSON text. */
export type Given = Record<string, string | string[] | undefined>;

export interface Operation {
  method: string;
  route: string;
  given?: Given;
  /** Send `given` as a JSON body even if a query string could say it. */
  asJson?: boolean;
  body?: string;
  headers?: Record<string, string>;
}

export const maybe = <T>(arbitrary: fc.Arbitrary<T>, oneIn = 2): fc.Arbitrary<T | undefined> =>
  fc.oneof({ weight: oneIn - 1, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
export const word = (...words: string[]): fc.Arbitrary<string> => fc.constantFrom(...words.map((w) => `"${w}"`));
export const flag = maybe(fc.constantFrom('true', 'false'));
export const oneOf = (values: string[]): fc.Arbitrary<string> => fc.constantFrom(...values);
export const upTo = (greatest: number): fc.Arbitrary<string> => fc.nat(greatest).map(String);
export const namesOf = (columns: Column[]): string[] => columns.map(({ name }) => `"${name}"`);
export const keyOf = (columns: Column[]): fc.Arbitrary<string[]> => fc.tuple(...columns.map(probe));

export const batchOf = (key: fc.Arbitrary<string[]>): fc.Arbitrary<string[]> =>
  fc.oneof(fc.array(key.map(array), { maxLength: 8 }), fc.array(key.map(array), { minLength: 60, maxLength: 80 }));

export const merged = (...parts: fc.Arbitrary<Given>[]): fc.Arbitrary<Given> =>
  fc.tuple(...parts).map((all) => Object.assign({}, ...all));

/** One arbitrary for each non-empty run of leading columns. */
export const overPrefixes = <T>(columns: Column[], make: (prefix: Column[]) => fc.Arbitrary<T>): fc.Arbitrary<T> =>
  fc.oneof(...columns.map((_, i) => make(columns.slice(0, i + 1))));

export const keyOrNone = (columns: Column[]): fc.Arbitrary<string[] | undefined> =>
  columns.length > 0 ? keyOf(columns) : fc.constant(undefined);

const NOTHING = fc.constant({});
const positions = fc.record({ start: maybe(upTo(20), 5), end: maybe(upTo(60), 5) });
const kept = fc.constantFrom('1', '1', '2', '3', '20', '0', '-1', '-1', '-2', '-20');
const trimming = fc.oneof(NOTHING, NOTHING, fc.record({ head: kept }), fc.record({ tail: kept }));

function conditionsOn(column: Column): fc.Arbitrary<Given> {
  const bound = maybe(probe(column), 5);
  const isText = column.type === 'string' || column.type === 'category';
  const startsWith = isText ? maybe(word('', 'a', 'e', 'long ', '🚀', 'q'), 3) : fc.constant(undefined);
  return fc.record({ gt: bound, gte: bound, lt: bound, lte: bound, startsWith });
}

/** A selection without `on`, `head` or `tail`. */
export function oneRun(sortBy: Column[]): fc.Arbitrary<Given> {
  const compared = overPrefixes(sortBy, (prefix) =>
    merged(fc.record({ key: keyOrNone(prefix.slice(0, -1)) }), conditionsOn(prefix[prefix.length - 1])),
  );
  return merged(fc.oneof(NOTHING, compared, fc.record({ key: overPrefixes(sortBy, keyOf) })), positions);
}

/** A selection on the last of these sort columns, with a key for none, some or all of those before it. */
export function selectionOn(prefix: Column[]): fc.Arbitrary<Given> {
  const column = prefix[prefix.length - 1];
  const on = word(column.name);
  const keys = prefix.map((_, length) =>
    fc.record({ key: keyOrNone(prefix.slice(0, length)), on: length === prefix.length - 1 ? maybe(on) : on }),
  );
  return merged(fc.oneof(keys[0], ...keys), fc.oneof(NOTHING, conditionsOn(column)), positions, trimming);
}

export function selection({ scope, sortBy }: Definition): fc.Arbitrary<Given> {
  if (!has(scope, 2)) return oneRun(sortBy);
  return fc.oneof(
    oneRun(sortBy),
    merged(oneRun(sortBy), trimming),
    overPrefixes(sortBy, selectionOn),
    selectionOn(sortBy),
  );
}

export function get(route: string, ...parts: fc.Arbitrary<Given>[]): fc.Arbitrary<Operation> {
  return fc
    .tuple(merged(...parts), fc.boolean())
    .map(([given, asJson]) => ({ method: 'GET', route, given, asJson: asJson || 'keys' in given || 'ids' in given }));
}

/** Each as a JSON string, or as null if a query cannot say it. */
function testsInQuery(where: string): string[] {
  const spelled = (column: string, test: string, value: Json): string =>
    value === null
      ? 'null'
      : JSON.stringify(`${column}:${test}:${typeof value === 'string' ? value : printJson(value)}`);
  return (parseJson(where) as Members).entries.flatMap(([column, tests]) =>
    (tests instanceof Members ? tests.entries : [['eq', tests] as const]).flatMap(([test, value]) =>
      (Array.isArray(value) && value.length === 0 ? [null] : [value].flat()).map((one) => spelled(column, test, one)),
    ),
  );
}

export function requestFor(dataset: string, { method, route, given = {}, asJson, body, headers }: Operation): Request {
  const present = Object.entries(given).filter(([, value]) => value !== undefined);
  const pairs = present.flatMap(([name, value]) =>
    (name === 'where' ? testsInQuery(value as string) : [value ?? []].flat()).map((json) => [name, json]),
  );
  const url = `/v1/datasets/${dataset}${route}`;
  const withBody = { 'content-type': 'application/json', ...headers };
  if (asJson || pairs.some(([, json]) => json === 'null')) {
    const members = object(present.map(([name, value]) => [name, Array.isArray(value) ? array(value) : value]));
    return { method: method === 'GET' ? 'POST' : method, url, headers: withBody, body: members };
  }
  const query = new URLSearchParams(pairs.map(([name, json]) => [name, json[0] === '"' ? JSON.parse(json) : json]));
  return { method, url: query.size > 0 ? `${url}?${query}` : url, headers: body ? withBody : { ...headers }, body };
}
