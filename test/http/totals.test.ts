import { tableFromIPC } from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';

async function open(columns, sortBy, values) {
  const dataset = await openDataset({ leafCapacity: 3 });
  await dataset.define(columns, sortBy);
  await dataset.insert(typeof values === 'string' ? values : { columns: values });
  return dataset;
}

const meters = () =>
  open('meter:category at:timestamp(s) kwh:float64? note:json?', 'meter at', {
    meter: ['m1', 'm1', 'm1', 'm1', 'm2', 'm3', 'm3'],
    at: ['00:10', '00:50', '01:20', '03:05', '00:30', '02:00', '02:00'].map((time) => `2025-06-01T${time}:00Z`),
    kwh: [0.1, 0.2, null, 0.4, 7, 1e16, 1],
  });

async function arrowOf({ call }, path) {
  const { bytes } = await call('GET', path, undefined, { accept: 'application/vnd.apache.arrow.stream' });
  return tableFromIPC(bytes, { useBigInt: true, useDecimalInt: true });
}

describe('selections across groups', () => {
  test('head and tail count within each run, after the bounds', async () => {
    const { column, get } = await meters();
    expect(await column('/range?on=at&tail=1', 'kwh')).toEqual([0.4, 7, 1]);
    expect(await column('/range?on=at&lt=2025-06-01T01:00:00Z&tail=1', 'kwh')).toEqual([0.2, 7]);
    expect(await column('/range?on=at&tail=-1&reverse=true', 'kwh')).toEqual([1, 0.4, null, 0.2]);
    expect(await get('/range?on=at&head=-1&limit=0')).toMatchObject({ count: 4, start: null, end: null });
    expect(await get('/range?key=m1&head=2')).toMatchObject({ count: 2, start: 0, end: 2 });
    expect((await get('/digest?on=at&head=1')).count).toBe(3);
  });

  test('a date that is compared with the group is answered with a warning', async () => {
    const { get, call } = await meters();
    const warnings = ['gte applies to "meter", which is text; to limit "at", give on=at.'];
    expect(await get('/range?gte=2025-06-02')).toMatchObject({ count: 7, warnings });
    expect(await get('/aggregate?gte=2025-06-02')).toMatchObject({ warnings });
    expect(await get('/range?on=meter&gte=2025-06-02')).not.toHaveProperty('warnings');
    expect(await get('/range?gte=m2')).not.toHaveProperty('warnings');
    expect(await call('DELETE', '/rows?gte=2025-06-02')).toMatchObject({ status: 400 });
  });

  test('a cursor in the middle of a run does not move its head', async () => {
    const { get, column } = await meters();
    const { next } = await get('/range?on=at&head=2&limit=1');
    expect(await column(`/range?on=at&head=2&cursor=${next}`, 'kwh')).toEqual([0.2, 7, 1e16, 1]);
  });
});

describe('/aggregate', () => {
  test('fill answers the empty buckets of the groups that have rows, page by page', async () => {
    const { get } = await meters();
    const path = '/aggregate?groupBy=meter&on=at&every=1h&fill=true&lt=2025-06-01T02:00:00Z&count=kwh&limit=3';
    const first = await get(path);
    const second = await get(`${path}&cursor=${first.next}`);
    expect([...first.rows, ...second.rows].map((row) => Object.values(row).join(' '))).toEqual([
      'm1 2025-06-01T00:00:00Z 2 2',
      'm1 2025-06-01T01:00:00Z 1 0',
      'm2 2025-06-01T00:00:00Z 1 1',
      'm2 2025-06-01T01:00:00Z 0 0',
    ]);
    expect(second.next).toBeNull();
  });

  test.each([false, true])('buckets of the first sort column page to the end, with reverse=%s', async (reverse) => {
    const { get } = await open('k:int32', 'k', { k: [1, 2, 3] });
    const path = `/aggregate?every=1&limit=1&fill=true&reverse=${reverse}`;
    const { next } = await get(path);
    expect((await get(`${path}&cursor=${next}`)).rows).toEqual([{ k: 2, count: 1 }]);
  });

  test('a tiny width with fill is one page, like any other', async () => {
    const { get } = await open('x:float64', 'x', { x: [-1e308, 1e308] });
    const { rows, next } = await get('/aggregate?every=1e-1000&fill=true&limit=2');
    expect(rows).toEqual([
      { x: -1e308, count: 1 },
      { x: -9.999999999999998e307, count: 0 },
    ]);
    expect(next).not.toBeNull();
  });

  test('a name that is taken gets underscores', async () => {
    const { get } = await open('count:int8 v_sum:int8 v:int8', 'count v_sum', { count: [1], v_sum: [2], v: [3] });
    expect((await get('/aggregate?groupBy=count&groupBy=v_sum&sum=v')).rows).toEqual([
      { count: 1, v_sum: 2, _count: 1, _v_sum: 3 },
    ]);
    expect((await get('/rolling?sum=v')).rows).toEqual([{ count: 1, v_sum: 2, v: 3, _v_sum: 3 }]);
  });

  test('sums and starts past their type keep every digit', async () => {
    const most = '9'.repeat(38);
    const rows = [-128, 127].map((k) => `{"k":${k},"n":18446744073709551615,"d":${most}}`);
    const dataset = await open('k:int8 n:uint64 d:decimal(38,0)', 'k', `[${rows}]`);
    const text = async (path) => (await dataset.call('GET', path)).text;
    expect(await text('/aggregate?sum=n&sum=d')).toContain(
      `"n_sum":36893488147419103230,"d_sum":"${2n * BigInt(most)}"`,
    );
    expect(await text('/aggregate?sum=k&int64=string')).toContain('{"count":2,"k_sum":"-1"}');
    expect(await dataset.column('/aggregate?every=100', 'k')).toEqual([-200, 100]);
    const table = await arrowOf(dataset, '/aggregate?sum=k&sum=n&mean=k');
    expect(table.toArray()).toEqual([{ count: 2n, k_sum: -1n, n_sum: 36893488147419103230n, k_mean: -0.5 }]);
  });

  test.each([
    ['America/Havana', '2018-11-04T05:30:00Z', '2018-11-04T04:00:00Z', 'a repeated midnight, at the first'],
    ['America/Sao_Paulo', '2018-11-04T12:00:00Z', '2018-11-04T03:00:00Z', 'a skipped midnight, at the change'],
    ['Asia/Kathmandu', '2025-01-01T18:14:59Z', '2024-12-31T18:15:00Z', 'an odd offset'],
  ])('in %s, the day of %s starts at %s: %s', async (zone, time, start) => {
    const { get } = await open('t:timestamp(s)', 't', { t: [time] });
    const answer = await get(`/aggregate?every=1d&timeZone=${zone}`);
    expect(answer).toMatchObject({ rows: [{ t: start, count: 1 }], zoneRules: expect.stringMatching(/^20\d\d[a-z]$/) });
  });
});

describe('windows and shifts by distance', () => {
  test('a window forgets a huge value whole', async () => {
    const { column } = await open('k:int8 x:float64', 'k', { k: [1, 2, 3, 4], x: [1e300, 0.3, 0.1, 0.1] });
    expect(await column('/rolling?size=2&sum=x', 'x_sum')).toEqual([1e300, 1e300, 0.4, 0.2]);
  });

  test('a span holds later equals, and stays in its group', async () => {
    const { column } = await meters();
    expect(await column('/rolling?on=at&span=1h&count=kwh', 'kwh_count')).toEqual([1, 2, 1, 1, 1, 2, 2]);
  });

  test('ago takes the nearest row that is far enough back, or with ignoreNulls the nearest value', async () => {
    const { column } = await meters();
    const path = '/shift?key=m1&column=kwh&ago=40m&default=-1';
    expect(await column(path, 'kwh_shifted')).toEqual([-1, 0.1, 0.1, null]);
    expect(await column(`${path}&ignoreNulls=true`, 'kwh_shifted')).toEqual([-1, 0.1, 0.1, 0.2]);
    expect(await column(`${path}&tolerance=30m`, 'kwh_shifted')).toEqual([-1, 0.1, 0.1, -1]);
  });
});

test('a bad request is told what would do', async () => {
  const { call } = await meters();
  const refusals = {
    '/range?on=kwh': 'not one of the sort columns "meter", "at"',
    '/range?key=m1&on=meter': 'key gives its value',
    '/range?head=1&tail=1': 'head or tail, not both',
    '/aggregate?sum=at': 'sum needs an integer, decimal or float column',
    '/aggregate?min=note': 'min needs a column with an order',
    '/aggregate?every=1h': 'on=at',
    '/aggregate?groupBy=meter&every=1h': 'on=at',
    '/aggregate?on=at&every=1h': 'name them in groupBy',
    '/aggregate?key=m1&every=500ms': 'a duration of 1s or a multiple',
    '/aggregate?key=m1&every=0s': 'such as 15m',
    '/aggregate?key=m1&every=1.5mo': 'whole w, mo or y',
    '/aggregate?key=m1&every=6h&timeZone=UTC': 'such as 1d, 1w, 3mo or 1y',
    '/aggregate?key=m1&every=1d&timeZone=Mars': 'such as "Europe/Berlin"',
    '/aggregate?key=m1&every=1mo&origin=2025-01-01': 'origin does not go with mo',
    '/aggregate?fill=true': 'needs every',
    '/rolling?size=3': 'count, sum, mean, min, max, first, last',
    '/rolling?key=m1&size=3&span=1h&sum=kwh': 'size or span, not both',
    '/rolling?span=1h&sum=kwh': 'on=at',
    '/rolling?key=m1&span=1w&sum=kwh': 'such as 500ms, 15m or 2d',
    '/shift?column=kwh&lag=1&tolerance=1h': 'it needs ago',
    '/shift?column=kwh&lag=1&ago=1h': 'exactly one of offset, lead, lag and ago',
  };
  for (const [path, advice] of Object.entries(refusals)) {
    const { status, body } = await call('GET', path);
    expect({ path, status, detail: body.detail }).toEqual({
      path,
      status: 400,
      detail: expect.stringContaining(advice),
    });
  }
});
