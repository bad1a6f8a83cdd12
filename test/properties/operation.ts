import fc from 'fast-check';
import { array, object } from '../model/json.ts';
import type { Request } from '../model/model.ts';
import { type Column, probe } from './definitions.ts';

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
export const upTo = (greatest: number): fc.Arbitrary<string> => fc.nat(greatest).map(String);
export const namesOf = (columns: Column[]): string[] => columns.map(({ name }) => `"${name}"`);
export const keyOf = (columns: Column[]): fc.Arbitrary<string[]> => fc.tuple(...columns.map(probe));

export const merged = (...parts: fc.Arbitrary<Given>[]): fc.Arbitrary<Given> =>
  fc.tuple(...parts).map((all) => Object.assign({}, ...all));

/** One arbitrary for each non-empty run of leading columns. */
export const overPrefixes = <T>(columns: Column[], make: (prefix: Column[]) => fc.Arbitrary<T>): fc.Arbitrary<T> =>
  fc.oneof(...columns.map((_, i) => make(columns.slice(0, i + 1))));

export function selection(sortBy: Column[]): fc.Arbitrary<Given> {
  const compared = overPrefixes(sortBy, (prefix) => {
    const next = prefix[prefix.length - 1];
    const bound = maybe(probe(next), 4);
    const isText = next.type === 'string' || next.type === 'category';
    return fc.record({
      key: prefix.length > 1 ? keyOf(prefix.slice(0, -1)) : fc.constant(undefined),
      gt: bound,
      gte: bound,
      lt: bound,
      lte: bound,
      startsWith: isText ? maybe(word('', 'a', 'e', 'long ', '🚀', 'q')) : fc.constant(undefined),
    });
  });
  return merged(
    fc.oneof(fc.constant({}), compared, fc.record({ key: overPrefixes(sortBy, keyOf) })),
    fc.record({ start: maybe(upTo(20), 5), end: maybe(upTo(60), 5) }),
  );
}

export function requestFor(dataset: string, { method, route, given = {}, asJson, body, headers }: Operation): Request {
  const present = Object.entries(given).filter(([, value]) => value !== undefined);
  const pairs = present.flatMap(([name, value]) => [value ?? []].flat().map((json) => [name, json]));
  const url = `/v1/datasets/${dataset}${route}`;
  const withBody = { 'content-type': 'application/json', ...headers };
  if (asJson || pairs.some(([, json]) => json === 'null')) {
    const members = object(present.map(([name, value]) => [name, Array.isArray(value) ? array(value) : value]));
    return { method: method === 'GET' ? 'POST' : method, url, headers: withBody, body: members };
  }
  const query = new URLSearchParams(pairs.map(([name, json]) => [name, json[0] === '"' ? JSON.parse(json) : json]));
  return { method, url: query.size > 0 ? `${url}?${query}` : url, headers: body ? withBody : { ...headers }, body };
}
