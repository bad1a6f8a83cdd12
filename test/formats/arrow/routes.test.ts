import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { openDataset } from '../../support/app.ts';
import { counts, fixture, ipc } from './support.ts';

const ARROW = 'application/vnd.apache.arrow.stream';
const SENDS = { 'content-type': ARROW };
const ACCEPTS = { accept: ARROW };

function tableOf({ status, headers, text, bytes }) {
  expect([status, headers['content-type']], text).toEqual([200, ARROW]);
  const table = arrow.tableFromIPC(bytes);
  const columns = Object.fromEntries(table.schema.names.map((name) => [name, [...table.getChild(name)]]));
  return { columns, metadata: Object.fromEntries(table.schema.metadata) };
}

describe.each([2, 512])('with leaves of %i rows', (leafCapacity) => {
  async function openPrices() {
    const dataset = await openDataset({ leafCapacity });
    await dataset.define('symbol:category time:int32 price:float64?', 'symbol time');
    await dataset.insert({ columns: { symbol: [...'aaabb'], time: [1, 3, 3, 2, 6], price: [10, null, 30, 40, 50] } });
    return dataset;
  }
  const keys = ipc({ s: arrow.vectorFromArray([...'aabc']), t: arrow.vectorFromArray([3, 2.5, 4.5, 9]) });

  test('/search takes Arrow keys, and answers in Arrow or JSON', async () => {
    const { call, ok } = await openPrices();
    const { columns, metadata } = tableOf(await call('POST', '/search', keys, { ...SENDS, ...ACCEPTS }));
    expect([columns, metadata]).toEqual([{ lower: [1n, 1n, 4n, 5n], upper: [3n, 1n, 4n, 5n] }, { version: '2' }]);
    expect(await ok('POST', '/search?side=upper', keys, SENDS)).toEqual({ version: 2, upper: [3, 1, 4, 5] });
  });

  test('/asof measures from the true value of a key, and has nulls where nothing matches', async () => {
    const { call } = await openPrices();
    const answer = await call('POST', '/asof?direction=nearest&tolerance=1.5', keys, { ...SENDS, ...ACCEPTS });
    expect(tableOf(answer).columns).toEqual({
      position: [2n, 1n, 4n, null],
      symbol: ['a', 'a', 'b', null],
      time: [3, 3, 6, null],
      price: [30, null, 50, null],
    });
  });

  test('/range pages in reverse by the cursor in its metadata', async () => {
    const { call } = await openPrices();
    const path = '/range?reverse=true&limit=3&select=price';
    const first = tableOf(await call('GET', path, undefined, ACCEPTS));
    const second = tableOf(await call('GET', `${path}&cursor=${first.metadata.next}`, undefined, ACCEPTS));
    expect(first.metadata).toMatchObject({ version: '2', count: '5', start: '0', end: '5', position: '4' });
    expect([first.columns.price, second.columns.price]).toEqual([
      [50, 40, 30],
      [null, 10],
    ]);
  });

  test('an empty selection still has its columns', async () => {
    const { call } = await openPrices();
    const { columns } = tableOf(await call('GET', '/range?key=z', undefined, ACCEPTS));
    expect(columns).toEqual({ symbol: [], time: [], price: [] });
  });

  test('/shift puts its default beyond the edge of a group, but not in place of a null', async () => {
    const { call } = await openPrices();
    const path = '/shift?column=price&column=symbol&lag=1&groupBy=symbol&default=-0&select=time';
    expect(tableOf(await call('GET', path, undefined, ACCEPTS)).columns).toEqual({
      time: [1, 3, 3, 2, 6],
      price_shifted: [-0, 10, null, -0, 40],
      symbol_shifted: ['-0', 'a', 'a', '-0', 'b'],
    });
  });
});

const EXTREMES = {
  bool: [false, true],
  int8: [-128, 127],
  int16: [-32_768, 32_767],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  int64: ['-9223372036854775808', '9223372036854775807'],
  uint8: [0, 255],
  uint16: [0, 65_535],
  uint32: [0, 2 ** 32 - 1],
  uint64: [0, '18446744073709551615'],
  float32: ['-0', 'NaN', '-Infinity', 1.1],
  float64: ['-0', 'NaN', 'Infinity', -5e-324],
  'decimal(9,9)': ['-0.999999999', '0.000000001'],
  'decimal(18,0)': [`-${'9'.repeat(18)}`, '9'.repeat(18)],
  'decimal(38,1)': [`-${'9'.repeat(37)}.9`, '0.1'],
  string: ['', '\ufeff😀\0"'],
  category: ['', 'é', 'null'],
  date: ['0000-01-01', '9999-12-31'],
  'timestamp(s)': ['0000-01-01', '9999-12-31T23:59:59Z'],
  'timestamp(ms)': ['0000-01-01', '9999-12-31T23:59:59.999Z'],
  'timestamp(us)': ['0000-01-01', '9999-12-31T23:59:59.999999Z'],
  'timestamp(ns)': ['1677-09-21T00:12:43.145224192Z', '2262-04-11T23:47:16.854775807Z'],
  ip: ['::', '192.0.2.1', 'ffff::1'],
  json: ['null', '', { a: [1.5, null] }, 7],
};

test('an export loads to the same types and digest, with a definition or without', async () => {
  const { call, ok, define, insert, get } = await openDataset({ leafCapacity: 3 });
  const types = Object.keys(EXTREMES);
  const { columns } = await define(types.map((type) => `${type}:${type}?`).join(' '), 'int8');
  const rows = (values) => Array.from({ length: 10 }, (_, row) => values[row % (values.length + 1)] ?? null);
  await insert({ columns: Object.fromEntries(types.map((type) => [type, rows(EXTREMES[type])])) });
  const { sha256 } = await get('/digest');
  const exported = await call('GET', '/export?format=arrow');
  expect(tableOf(exported).columns.ip).toContain('192.0.2.1');

  await ok('PUT', '/rows', exported.bytes, SENDS);
  await ok('POST', '/v1/datasets/copy/rows?sortBy=int8', exported.bytes, SENDS);
  expect(await get('/digest')).toEqual({ version: 3, count: 10, sha256 });
  expect((await get('/v1/datasets/copy/digest')).sha256).toBe(sha256);
  expect((await get('/v1/datasets/copy')).columns).toEqual(columns);
});

test('a file loads under either media type, and a damaged one changes nothing', async () => {
  const { call, ok, get } = await openDataset();
  const file = fixture('pyarrow-lz4.arrow');
  await ok('POST', '/rows?sortBy=k', file, SENDS);
  await ok('POST', '/rows', file, { 'content-type': 'application/vnd.apache.arrow.file' });
  expect((await call('POST', '/rows', file.subarray(0, -1), SENDS)).body).toMatchObject({ status: 400 });
  expect((await get('')).count).toBe(600);
});

test('a time past the year 9999 is searched for, and refused only where its distance is needed', async () => {
  const { call, ok, define, insert } = await openDataset();
  await define('t:timestamp', 't');
  await insert([{ t: '9999-12-31T23:59:59.999999Z' }]);
  const keys = ipc({ t: counts(new arrow.TimestampMicrosecond(), [2n ** 63n - 1n]) });
  expect(await ok('POST', '/search', keys, SENDS)).toMatchObject({ lower: [1], upper: [1] });
  expect((await ok('POST', '/asof', keys, SENDS)).positions).toEqual([0]);
  expect((await call('POST', '/asof?tolerance=1d', keys, SENDS)).body.code).toBe('invalid_value');
});
