// Turns the one object that a method takes into a call: its own options, and the rest as the route's parameters.
import { stringify } from './json.ts';
import type { FileBody, LoadOptions, WriteOptions } from './queries.ts';
import type { Call } from './transport.ts';

const CONTENT_TYPES: Readonly<Record<LoadOptions['format'], string>> = {
  csv: 'text/csv',
  tsv: 'text/tab-separated-values',
  json: 'application/json',
  ndjson: 'application/x-ndjson',
  arrow: 'application/vnd.apache.arrow.stream',
};

export function queryCall(method: string, path: string, given: WriteOptions): Call & WriteOptions {
  const { signal, timeoutMs, ifVersion, idempotencyKey, ...query } = given;
  return { method, path, query, signal, timeoutMs, ifVersion, idempotencyKey };
}

/** The parameters go in a body, since a query string cannot say null or hold a batch. */
export function jsonCall(method: string, path: string, given: WriteOptions, added: object = {}): Call & WriteOptions {
  const { query, ...call } = queryCall(method, path, given);
  return { ...call, headers: { 'content-type': CONTENT_TYPES.json }, body: stringify({ ...query, ...added }) };
}

type Packaging = Pick<LoadOptions, 'format' | 'gzip' | 'charset' | 'replace'>;

export function fileCall(path: string, body: FileBody, given: WriteOptions & Packaging): Call & WriteOptions {
  const { format, gzip, charset, replace, ...rest } = given;
  if (!Object.hasOwn(CONTENT_TYPES, format)) {
    throw new TypeError(`format is ${format}; it takes one of ${Object.keys(CONTENT_TYPES).join(', ')}.`);
  }
  if (charset !== undefined && !/^[\w.:-]+$/.test(charset)) {
    throw new TypeError(`charset is ${JSON.stringify(charset)}; it takes a name such as utf-8 or windows-1252.`);
  }
  // fetch sends a string as UTF-8, whatever it was read from.
  const encoding = typeof body === 'string' ? undefined : charset;
  const headers = {
    'content-type': CONTENT_TYPES[format] + (encoding === undefined ? '' : `; charset=${encoding}`),
    ...(gzip && { 'content-encoding': 'gzip' }),
  };
  return { ...queryCall(replace ? 'PUT' : 'POST', path, rest), headers, body };
}
