import { connect } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';
import { randomFrom } from '../support/random.ts';

// So many rows that a scan pauses on its way, which the model is too slow for.

const COLUMNS = 'g:int8 t:int32 end:int32 id:int32 n:int32 v:int32?';
const random = randomFrom(5);
/** Where `n` is odd, intervals are long. Those where it is 500 are a few, far apart. */
const ROWS = Array.from({ length: 150_000 }, (_, id) => {
  const [t, n] = [Math.floor(id / 2), id % 40_001 === 900 ? 500 : random(499) + 501 * random(2)];
  return { g: Number(id > 140_000), t, end: t + (n % 2 === 1 || n === 500 ? 60_000 : 3), id, n, v: random(9) || null };
});

async function holding(rows, sortBy = 'g t', options = {}) {
  const d = await openDataset(options);
  await d.define(COLUMNS, sortBy, 'id');
  await d.call(
    'POST',
    '/rows?positions=false',
    `g,t,end,id,n,v\n${rows.map((row) => Object.values(row).join()).join('\n')}`,
    {
      'content-type': 'text/csv',
    },
  );
  return d;
}

const keys = Array.from({ length: 3000 }, () => [random(2), random(76_000)]);
const READS = [
  ['/range', { skip: 2, limit: 3000, reverse: true }],
  ['/range', { on: 't', tail: -1, limit: 0 }],
  ['/shift', { key: 0, gte: 60_000, column: 'v', lag: 3, edge: 'dataset', ignoreNulls: true }],
  ['/shift', { key: 0, column: 'id', lead: 40_000, limit: 2 }],
  ['/shift', { on: 't', tail: 2, column: 'id', ago: 9, edge: 'dataset' }],
  ['/rolling', { on: 't', tail: 2, sum: 'v', min: 'v', size: 50_000, edge: 'dataset' }],
  ['/rolling', { on: 't', head: 900, sum: 'v', span: 25_000, limit: 2000 }],
  ['/aggregate', { sum: 'v', max: 'n', first: 'id', last: 'v' }],
  ['/aggregate', { groupBy: 'g', on: 't', every: 1000, fill: true, reverse: true, count: 'v' }],
  ['/groups', { minCount: 2, limit: 2 }],
  ['/rank', { id: 40_901, around: 3 }],
  ['/asof', { keys, direction: 'nearest' }],
  ['/asof', { keys, until: 'end', nested: true }],
  ['/overlaps', { key: 0, at: 59_000, until: 'end', limit: 2000 }],
  ['/digest', {}],
];

const withoutPlaces = (body) =>
  JSON.stringify(body, (name, value) => (/^(positions?|start|end|next)$/.test(name) ? undefined : value));

test.for(['g t', 'g -t'])(
  'sorted by %s, a long scan answers as a dataset of the rows that pass does',
  { timeout: 120_000 },
  async (sortBy) => {
    const all = await holding(ROWS, sortBy);
    const evens = Array.from({ length: 500 }, (_, n) => n * 2);
    for (const [where, passes] of [
      [{ n: 500 }, ({ n }) => n === 500],
      [{ n: { in: evens } }, ({ n }) => n % 2 === 0],
    ]) {
      const few = await holding(ROWS.filter(passes), sortBy);
      for (const [path, request] of READS) {
        const expected = await few.ok('POST', path, request);
        if ('position' in expected && 'next' in expected && request.limit !== 0) expected.count = null;
        expect(withoutPlaces(await all.ok('POST', path, { ...request, where })), path).toBe(withoutPlaces(expected));
      }
    }
  },
);

test.for([
  ['has room for a second version', true],
  ['must work in place', false],
])('a write by filter takes half of the rows when it %s', { timeout: 120_000 }, async ([, hasRoom]) => {
  const rows = ROWS.slice(0, 40_000);
  const d = await holding(rows);
  const { admission, catalog, log } = d.app.rankline;
  if (!hasRoom) {
    // As on a replica whose memory is full.
    admission.append = (command) => log.append(command);
    catalog.makeRoom = () => false;
  }
  const patch = { where: { n: { lt: 500 } }, add: { t: 100_000 }, reverse: true };
  expect((await d.ok('PATCH', '/rows', patch)).updated).toBe(rows.filter(({ n }) => n < 500).length);
  const stored = (await d.get('/range?limit=40000')).rows;
  expect(stored.every(({ t, n }) => t >= 100_000 === n < 500)).toBe(true);
  const deleted = await d.ok('DELETE', '/rows?where=v:gte:5&skip=7&returning=true');
  const expected = new Set(stored.filter(({ v }) => v >= 5).slice(7));
  expect(JSON.stringify(deleted.rows)).toBe(JSON.stringify([...expected]));
  expect(JSON.stringify((await d.get('/range?limit=40000')).rows)).toBe(
    JSON.stringify(stored.filter((row) => !expected.has(row))),
  );
  await checkApp(d.app);
});

test('a scan lets other requests in, and ends when its caller leaves', { timeout: 60_000 }, async () => {
  const d = await holding(ROWS);
  await d.app.listen({ port: 0, host: '127.0.0.1' });
  const dataset = d.app.rankline.catalog.dataset('d');
  const socket = connect(d.app.server.address().port, '127.0.0.1');
  const measures = ['sum', 'min', 'last'].flatMap((measure) =>
    ['t', 'id', 'n', 'v'].map((name) => `${measure}=${name}`),
  );
  // Hundreds of slices come before its first byte.
  const path = `/v1/datasets/d/rolling?where=n:lt:900&size=9&limit=100000&${measures.join('&')}`;
  socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
  while (!dataset.isPinned) await nextTurn();
  expect((await d.get('/search?key=1')).lower).toBe(140_001);
  expect(dataset.isPinned).toBe(true);
  socket.destroy();
  for (let turns = 0; turns < 20; turns++) await nextTurn();
  expect([dataset.isPinned, d.app.rankline.budget.inFlightBytes]).toEqual([false, 0]);
});
