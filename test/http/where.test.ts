import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MAX_LISTED_VALUES, MAX_TESTS } from '../../src/base/limits.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { startServer } from '../support/server.ts';

const COLUMNS = 'k:int32 size:int32 venue:string? extra:json?';
const ROWS = [
  { k: 1, size: 5, venue: 'a:gt:b', extra: null },
  { k: 2, size: 900, venue: '', extra: { a: 1 } },
  { k: 3, size: 1000, venue: null, extra: null },
];

async function trades() {
  const d = await openDataset();
  await d.define(COLUMNS, 'k', 'k');
  await d.insert(ROWS);
  return d;
}

test.for([
  ['sizes:lt:1', /names "sizes", which is not a column. The columns are "k", "size"/],
  ['size>1000', /"size>1000"; it takes column:test:value, as in where=size:gte:1000/],
  ['size:gte', /it takes column:test:value/],
  ['', /it takes column:test:value/],
  ['size:ge:1', /tests "size" with "ge", which is not a test.*where=size:gte:1000.*eq, ne, in, notIn/],
  ['size:gt:many', /"many" does not fit column "size" \(int32\): expected/],
  ['size:eq:1&where=size:eq:2', /tests "size" with eq twice. For any of several values, use in/],
  ['size:startsWith:1', /needs a string or category column, and this one is int32/],
  ['extra:eq:1', /"extra" with eq, but that column is json, whose only test is isNull/],
  ['venue:isNull:yes', /takes true or false, and is given "yes"/],
  [['size'], /where is a JSON array; it takes tests by column/],
  ['size:in:5,50', /"5,50" does not fit.*repeat in or notIn with each value/],
  ['size:eq:null', /"null" does not fit.*use the test isNull/],
  [{ or: [{ size: 5 }] }, /where has no "or": all its tests must pass/],
  [{ size: {} }, /has no test for "size"/],
  [{ size: { above: 1 } }, /"above", which is not a test/],
  [{ size: [1, 2] }, /takes one value; for a list, give \{"in"/],
  [{ size: { notIn: null } }, /takes a list; for null itself, give \[null\]/],
  [{ size: { in: [1, [2]] } }, /The JSON array "\[2\]" does not fit column "size"/],
  [{ venue: 7 }, /The JSON number "7" does not fit column "venue"/],
  [{ venue: { startsWith: null } }, /takes a string, and is given null/],
  [{ venue: { isNull: 'true' } }, /is given the JSON string "true"/],
])('the filter %j is refused with its cause, and changes nothing', async ([where, cause]) => {
  const { call, get } = await trades();
  const isQuery = typeof where === 'string';
  for (const [method, path] of [
    [isQuery ? 'GET' : 'POST', '/range'],
    ['DELETE', '/rows'],
  ]) {
    const { status, body } = await call(
      method,
      isQuery ? `${path}?where=${where}` : path,
      isQuery ? undefined : { where },
    );
    expect([status, body.detail]).toEqual([400, expect.stringMatching(cause)]);
  }
  expect(await get('')).toMatchObject({ version: 2, count: 3 });
});

test('in a query the column ends at the first test, and the value is all that follows', async () => {
  const d = await openDataset();
  await d.ok('PUT', '', { columns: [{ name: 'a:b', type: 'string' }], sortBy: ['a:b'] });
  await d.insert([{ 'a:b': 'x:in:y' }, { 'a:b': '' }]);
  expect(await d.column('/range?where=a:b:eq:x:in:y', 'a:b')).toEqual(['x:in:y']);
  expect(await d.column('/range?where=a:b:eq:', 'a:b')).toEqual(['']);
});

test('a write takes empty text only in JSON, and needs a test that says which rows', async () => {
  const { call, ok } = await trades();
  const refusal = async (...request) => (await call('DELETE', ...request)).body.detail;
  expect(await refusal('/rows?where=venue:ne:')).toMatch(/tests "venue" with ne and no value.*JSON body/);
  expect(await refusal('/rows', { where: { k: { notIn: [] } } })).toMatch(/Say which rows/);
  expect(await refusal('/rows', { id: 1, where: { k: { notIn: [] } } })).toMatch(/cannot go with where/);
  expect((await ok('DELETE', '/rows', { where: { venue: '' }, returning: true })).rows).toEqual([ROWS[1]]);
  expect((await ok('DELETE', '/rows', { where: { k: { notIn: [] } }, all: true })).deleted).toBe(2);
});

test('lists and tests are taken up to their limits, and refused past them', { timeout: 60_000 }, async () => {
  const { call, ok } = await trades();
  const list = Array.from({ length: MAX_LISTED_VALUES }, (_, index) => index * 2);
  expect((await ok('POST', '/range', { where: { k: { in: list } } })).rows).toEqual([ROWS[1]]);
  const tooLong = await call('POST', '/range', { where: { k: { in: list }, size: { notIn: [1] } } });
  expect([tooLong.status, tooLong.body.detail]).toEqual([400, expect.stringContaining('limit of 100000 values')]);

  const names = Array.from({ length: MAX_TESTS + 1 }, (_, index) => `c${index}`);
  const wide = await openDataset();
  await wide.define(names.map((name) => `${name}:int8`).join(' '), 'c0');
  const query = (count) =>
    `/range?${names
      .slice(0, count)
      .map((name) => `where=${name}:gt:0`)
      .join('&')}`;
  expect((await wide.call('GET', query(MAX_TESTS))).status).toBe(200);
  expect((await wide.call('GET', query(MAX_TESTS + 1))).body.detail).toContain('limit of 256 tests');
});

test('long lists of many callers at once are counted, and refused when they do not fit', async () => {
  const d = await openDataset({ maxMemory: 64 * 2 ** 20 });
  await d.define(COLUMNS, 'k');
  const request = JSON.stringify({ where: { size: { in: Array(50_000).fill(1) } } });
  const answers = await Promise.all(Array.from({ length: 20 }, () => d.call('POST', '/range', request)));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 503]));
  expect(d.app.rankline.budget.inFlightBytes).toBe(0);
});

test('writes by filter are there after a kill', { timeout: 60_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), 'rankline-'));
  let server = await startServer(['--data-dir', folder]);
  onTestFinished(async () => {
    await server.stop('SIGKILL');
    rmSync(folder, { recursive: true });
  });
  const send = async (method, path, body) => {
    const headers = { 'content-type': 'application/json' };
    return (await fetch(`${server.url}/v1/datasets/d${path}`, { method, headers, body: JSON.stringify(body) })).json();
  };
  await send('PUT', '', definitionOf(COLUMNS, 'k'));
  await send('POST', '/rows', ROWS);
  await send('PATCH', '/rows', { where: { venue: { notIn: ['', 'b'] }, extra: { isNull: true } }, add: { size: 1 } });
  await send('DELETE', '/rows', { where: { venue: { startsWith: 'a' }, size: { gt: 5.5 } } });
  await server.stop('SIGKILL');
  server = await startServer(['--data-dir', folder]);
  expect((await send('POST', '/range', {})).rows).toEqual([ROWS[1], { ...ROWS[2], size: 1001 }]);
});
