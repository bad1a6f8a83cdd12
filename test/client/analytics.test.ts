import { describe, expect, test } from 'vitest';
import { Client, JsonNumber } from '../../src/client/index.ts';
import { collect, datasetMaker, serviceForFile } from './support.ts';

const service = serviceForFile();
const datasetOf = datasetMaker(service);

const at = (clock) => `2024-03-01T${clock}:00Z`;
const BIG = 2n ** 63n - 1n;
const TRADES = [
  { symbol: 'A', time: at('09:00'), size: BIG, price: 1.5 },
  { symbol: 'A', time: at('09:30'), size: BIG, price: Infinity },
  { symbol: 'A', time: at('11:00'), size: 1n, price: 2 },
  { symbol: 'B', time: at('16:00'), size: 7n, price: null },
];
const trades = () =>
  datasetOf(
    { symbol: 'category', time: 'timestamp(s)', size: 'int64', price: 'float64?' },
    { sortBy: ['symbol', 'time'] },
    TRADES,
  );

describe('selections across groups', () => {
  test('range, export and digest take on, head and tail', async () => {
    const dataset = await trades();
    const latest = { on: 'time', tail: 1 };
    const rows = TRADES.slice(2);
    expect(await dataset.range(latest)).toMatchObject({ count: null, start: null, end: null, rows });
    expect((await collect(dataset.rangePages({ ...latest, limit: 1 }))).flatMap((page) => page.rows)).toEqual(rows);
    expect(await collect(dataset.exportRows(latest))).toEqual(rows);
    expect((await dataset.digest({ on: 'time', head: -1 })).count).toBe(2);
  });

  test('a shift by distance has the type of its column', async () => {
    const query = { column: 'size', on: 'time', ago: '30m', tolerance: '10m', default: 0n };
    expect((await (await trades()).shift(query)).rows.map((row) => row.size_shifted)).toEqual([0n, BIG, 0n, 0n]);
  });
});

describe('aggregate', () => {
  test.each([
    ['int8', [127, 127], 254n, 127],
    ['uint32', [1, 4_294_967_295], 4_294_967_296n, 2_147_483_648],
    ['int64', [BIG, BIG], 2n * BIG, 2 ** 63],
    ['uint64', [1n, 2n ** 64n - 1n], 2n ** 64n, 2 ** 63],
    ['float32', [1, Number.NaN], Number.NaN, Number.NaN],
    ['float64', [-Infinity, 1], -Infinity, -Infinity],
    ['decimal(3,2)', ['0.01', '9.99'], '10.00', 5],
  ])('each measure of a %s column has its type', async (type, [low, high], v_sum, v_mean) => {
    const rows = [{ n: 0, v: high }, { n: 0, v: low }, { n: 1 }];
    const dataset = await datasetOf({ n: 'int8', v: `${type}?` }, { sortBy: ['n'] }, rows);
    const query = { groupBy: 'n', last: 'v', first: 'v', max: 'v', min: 'v', mean: 'v', sum: ['v'], count: 'v' };
    const none = { v_sum: null, v_mean: null, v_min: null, v_max: null, v_first: null, v_last: null };
    expect((await dataset.aggregate(query)).rows).toEqual([
      { n: 0, count: 2, v_count: 2, v_sum, v_mean, v_min: low, v_max: high, v_first: high, v_last: low },
      { n: 1, count: 1, v_count: 0, ...none },
    ]);
  });

  test('with no query it counts the rows', async () => {
    expect(await (await trades()).aggregate()).toEqual({ version: 2, rows: [{ count: 4 }], next: null });
  });

  test('text of digits stays text, and json keeps its long numbers', async () => {
    const row = { id: '12', note: new JsonNumber('1e400') };
    const dataset = await datasetOf({ id: 'string', note: 'json' }, { sortBy: ['id'] }, [row]);
    expect((await dataset.aggregate({ max: 'id', last: 'note' })).rows).toStrictEqual([
      { count: 1, id_max: '12', note_last: row.note },
    ]);
  });

  test('buckets come in pages, in local days, with the version of the rules', async () => {
    const query = { groupBy: 'symbol', on: 'time', every: '1d', timeZone: 'Asia/Tokyo', sum: 'size', limit: 1 };
    const pages = await collect((await trades()).aggregatePages(query));
    expect(pages.map(({ rows }) => rows)).toEqual([
      [{ symbol: 'A', time: '2024-02-29T15:00:00Z', count: 3, size_sum: 2n * BIG + 1n }],
      [{ symbol: 'B', time: at('15:00'), count: 1, size_sum: 7n }],
    ]);
    expect(pages[1].zoneRules).toMatch(/^\d{4}[a-z]$/);
  });

  test.each([['A'], [['A']]])('the bucket is of the column after the key %j, and follows epoch', async (key) => {
    const nanoseconds = (clock) => BigInt(Date.parse(at(clock))) * 1_000_000n;
    const query = { key, every: '1h', fill: true, lt: new Date(at('11:00')), last: 'time', epoch: 'ns' };
    expect((await (await trades()).aggregate(query)).rows).toEqual([
      { time: nanoseconds('09:00'), count: 2, time_last: nanoseconds('09:30') },
      { time: nanoseconds('10:00'), count: 0, time_last: null },
    ]);
  });

  test.each([
    ['int8', -128, -200],
    ['int64', -(2n ** 63n), -9_223_372_036_854_775_900n],
  ])('a bucket that starts below the range of %s keeps its type', async (type, n, start) => {
    const dataset = await datasetOf({ n: type }, { sortBy: ['n'] }, [{ n }]);
    expect((await dataset.aggregate({ every: 100 })).rows).toEqual([{ n: start, count: 1 }]);
  });
});

describe('rolling', () => {
  test('each page has typed measures beside its rows', async () => {
    const query = { size: 2, groupBy: 'symbol', sum: 'size', max: 'price', select: ['size'], limit: 3 };
    expect((await collect((await trades()).rollingPages(query))).flatMap(({ rows }) => rows)).toEqual([
      { size: BIG, size_sum: BIG, price_max: 1.5 },
      { size: BIG, size_sum: 2n * BIG, price_max: Infinity },
      { size: 1n, size_sum: BIG + 1n, price_max: Infinity },
      { size: 7n, size_sum: 7n, price_max: null },
    ]);
  });

  test('a window may be a span of time', async () => {
    const { rows } = await (await trades()).rolling({ on: 'time', span: '1h', count: 'size' });
    expect(rows).toEqual(TRADES.map((row, index) => ({ ...row, size_count: [1, 2, 1, 1][index] })));
  });
});

test('a measure whose name is taken gets underscores, and both keep their types', async () => {
  const row = { count: 5n, n_sum: '6', n: 7, _n: 0.5 };
  const types = { count: 'int64', n_sum: 'string', n: 'int8', _n: 'float64' };
  const dataset = await datasetOf(types, { sortBy: ['count', 'n_sum'] }, [row]);
  expect((await dataset.aggregate({ groupBy: ['count', 'n_sum'], sum: ['n', '_n'] })).rows).toEqual([
    { count: 5n, n_sum: '6', _count: 1, _n_sum: 7n, __n_sum: 0.5 },
  ]);
  expect((await dataset.aggregate({ every: 5 })).rows).toEqual([{ count: 5n, _count: 1 }]);
  expect((await dataset.aggregate({ sum: 'n' })).rows).toEqual([{ count: 1, n_sum: 7n }]);
  expect((await dataset.rolling({ sum: ['_n', 'n'] })).rows).toEqual([{ ...row, _n_sum: 0.5, __n_sum: 7n }]);
  expect((await dataset.rolling({ sum: 'n', select: ['n'] })).rows).toEqual([{ n: 7, n_sum: 7n }]);
});

test('a handle without a definition gives the same measures, and asks for the definition once', async () => {
  const typed = await trades();
  const methods = [];
  const counting = (url, init) => methods.push(init.method) && fetch(url, init);
  const loose = new Client({ url: service.url, fetch: counting }).dataset(typed.name);
  const measures = { count: 'price', sum: ['size', 'price'], mean: 'size', max: 'time', groupBy: 'symbol', on: 'time' };
  const buckets = { ...measures, every: '1h', epoch: 'ms' };
  expect(await loose.aggregate(buckets)).toEqual(await typed.aggregate(buckets));
  expect(await loose.rolling(measures)).toEqual(await typed.rolling(measures));
  expect(methods).toEqual(['GET', 'POST', 'POST']);
});

describe('networks and intervals', () => {
  test('asof finds the longest prefix, and overlaps every network', async () => {
    const rows = [
      { network: '10.0.0.0/8', asn: 1n },
      { network: '10.1.0.0/16', asn: 2n },
    ];
    const dataset = await datasetOf({ network: 'cidr', asn: 'uint64' }, { sortBy: ['network'] }, rows);
    expect((await dataset.asofMany(['10.1.2.3', '10.2.0.1', '::1'])).rows).toEqual([rows[1], rows[0], null]);
    expect(await dataset.overlaps({ at: '10.1.2.3' })).toEqual({ version: 2, positions: [0, 1], rows, next: null });
  });

  test('nested finds the outer interval once the inner has ended, and overlaps pages', async () => {
    const rows = [
      { from: 0n, until: null },
      { from: 10n, until: 20n },
    ];
    const dataset = await datasetOf({ from: 'int64', until: 'int64?' }, { sortBy: ['from'] }, rows);
    expect((await dataset.asof(25n, { until: 'until' })).row).toBeNull();
    expect((await dataset.asof(25n, { until: 'until', nested: true })).row).toEqual(rows[0]);
    const pages = await collect(dataset.overlapsPages({ from: 5n, to: 11n, until: 'until', limit: 1 }));
    expect(pages.map((page) => [page.positions, page.rows])).toEqual([
      [[0], [rows[0]]],
      [[1], [rows[1]]],
    ]);
  });
});
