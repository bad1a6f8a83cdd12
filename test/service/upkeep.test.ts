import { expect, test } from 'vitest';
import { HugeRow } from '../../src/tree/leaves/huge-row.ts';
import { openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const datasetOf = ({ app }) => app.rankline.catalog.dataset('d');

async function withRows(columns, rows, options = {}) {
  const d = await openDataset(options);
  await d.define(columns, 'k');
  await d.insert(rows, '?positions=false');
  return d;
}

test('a few writes leave a leaf packed, more open it, and it is packed again with no answer changed', async () => {
  const d = await withRows(
    'k:int64 v:float64',
    upTo(5000).map((k) => ({ k: k * 2, v: k / 100 })),
  );
  expect(datasetOf(d).openBytes).toBe(0);
  await d.insert([{ k: 777, v: 0.5 }]);
  expect(datasetOf(d).openBytes).toBeLessThan(500);
  for (const _ of upTo(40)) await d.insert([{ k: 5555, v: 0.5 }]);
  const [open, digest] = [await d.get(''), await d.get('/digest')];
  await expect.poll(() => datasetOf(d).openBytes, { timeout: 30_000 }).toBe(0);
  expect((await d.get('')).memoryBytes).toBeLessThan(open.memoryBytes - 8000);
  expect(await d.get('/digest')).toEqual(digest);
  checkApp(d.app);
});

test('open leaves stay within their share of the budget', async () => {
  const d = await withRows(
    'k:int64 v:int64',
    upTo(200_000).map((k) => ({ k, v: k })),
    { maxMemory: 2 ** 25 },
  );
  const tenALeaf = (first) => upTo(500).map((index) => ({ k: (first * 50 + (index % 50)) * 500, v: 0 }));
  for (const first of upTo(8)) await d.insert(tenALeaf(first));
  expect(datasetOf(d).rawBytes).toBeGreaterThan(4.2e6);
  expect(datasetOf(d).openBytes).toBeLessThan(2 ** 22 + 2 ** 19);
  expect(datasetOf(d).openBytes).toBeGreaterThan(2 ** 21);
});

test('a leaf holds little text, however its rows came or grew', async () => {
  const d = await openDataset();
  await d.define('k:int32 v:string', 'k', 'k');
  await d.insert(upTo(600).map((k) => ({ k, v: '' })));
  await d.insert(
    upTo(300).map((k) => ({ k: k * 2, v: String(k).padEnd(10_000) })),
    '?onConflict=replace',
  );
  for (const k of upTo(40)) await d.ok('PATCH', '/rows', { id: k * 2 + 1, set: { v: 'x'.repeat(30_000) } });
  await d.ok('DELETE', '/rows?gte=100&lt=500');
  expect(Math.max(...Array.from(datasetOf(d).rows.leaves(), (leaf) => leaf.textBytes))).toBeLessThanOrEqual(128 * 1024);
  expect(await d.column('/range?gte=78&lte=81', 'v')).toEqual([
    '39'.padEnd(10_000),
    'x'.repeat(30_000),
    '40'.padEnd(10_000),
    '',
  ]);
  checkApp(d.app);
});

test('categories past what a dictionary takes are kept, and a dictionary of deleted ones is given up', async () => {
  const rows = upTo(70_000).map((k) => ({ k: k * 2, v: k % 9 === 0 && k > 68_000 ? null : `category ${k}` }));
  const d = await withRows('k:int32 v:category?', rows);
  const added = [1, 69_001, 139_001].map((k) => ({ k, v: `new ${k}` }));
  await d.insert(added);
  const all = [...rows, ...added].sort((a, b) => a.k - b.k);
  expect((await d.get('/range?limit=100000')).rows).toEqual(all);
  await d.ok('DELETE', '/rows?gte=1000&lt=139000');
  await d.app.rankline.upkeep.settle();
  expect((await d.get('/range?limit=100000')).rows).toEqual(all.filter(({ k }) => k < 1000 || k >= 139_000));
  expect((await d.get('')).memoryBytes).toBeLessThan(100_000);
  checkApp(d.app);
});

test('an old version counts for what it no longer shares, until it is released', async () => {
  const d = await withRows(
    'k:int32 v:string',
    upTo(20_000).map((k) => ({ k, v: String((k * 7919) % 1000).padEnd(100) })),
  );
  const { oldVersions } = d.app.rankline.budget;
  const wholeBytes = datasetOf(d).memoryBytes;
  const release = datasetOf(d).pin();
  expect(oldVersions.bytes).toBe(0);
  await d.ok('DELETE', '/rows?lt=5000');
  const releaseLater = datasetOf(d).pin();
  expect(oldVersions.bytes / wholeBytes).toBeCloseTo(0.27, 1);
  await d.ok('DELETE', '');
  release();
  expect(oldVersions.bytes / wholeBytes).toBeCloseTo(0.77, 1);
  releaseLater();
  expect(oldVersions.bytes).toBe(0);
});

test('summaries are given up before a write is refused for lack of room', async () => {
  const d = await withRows(
    'k:int32 v:int32?',
    upTo(50_000).map((k) => ({ k, v: k % 2 === 0 ? null : k })),
  );
  const { budget } = d.app.rankline;
  const spareBytes = budget.spareBytes;
  const shifted = () => d.get('/shift?column=v&lag=1&ignoreNulls=true&gte=40000&limit=2');
  const first = await shifted();
  expect(budget.spareBytes).toBeLessThan(spareBytes);
  budget.take('grow', spareBytes, 0);
  budget.giveBack('grow', spareBytes);
  expect(budget.spareBytes).toBe(spareBytes);
  expect(await shifted()).toEqual(first);
});

test("a read's reservation past the budget forgets no summaries, which are given up once the read is done", async () => {
  const d = await withRows(
    'k:int32 v:int32',
    upTo(50_000).map((k) => ({ k, v: k })),
    { maxMemory: 16 * 2 ** 20 },
  );
  const { budget } = d.app.rankline;
  const kinds = () => datasetOf(d).rows.shape.summaries.size;
  await d.get('/aggregate?sum=v');
  budget.take('grow', budget.spareBytes, 0);
  for (const _ of upTo(12)) budget.take('pass', 2 ** 20, 0);
  expect(kinds()).toBe(1);
  const { rows } = await d.get('/aggregate?sum=v&max=v');
  expect(rows).toMatchObject([{ v_sum: (50_000 * 49_999) / 2, v_max: 49_999 }]);
  expect(kinds()).toBe(0);
});

test('a packed leaf that a later version has spliced is shared, not held', async () => {
  const d = await withRows(
    'k:int32 v:string',
    upTo(20_000).map((k) => ({ k, v: String((k * 7919) % 1000).padEnd(100) })),
  );
  const release = datasetOf(d).pin();
  await d.insert(upTo(40).map((index) => ({ k: index * 500, v: '' })));
  expect(d.app.rankline.budget.oldVersions.bytes).toBeLessThan(datasetOf(d).memoryBytes / 100);
  release();
});

test.each([4, 512])(
  'with %i rows a leaf, rows of several MiB keep their leaves while others come and go',
  async (leafCapacity) => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const rowOf = (k, size) => ({
      k,
      ...Object.fromEntries(names.map((name) => [name, `${name}${k}`.padEnd(size, '.')])),
    });
    const huge = (k) => rowOf(k, 900_000);
    const rows = [huge(31), ...upTo(30).map((k) => rowOf(k * 2, 0))];
    const d = await withRows('k:int32 a:string b:string c:string d:string e:string f:category', rows, { leafCapacity });
    const hugeLeaves = () => [...datasetOf(d).rows.leaves()].filter((leaf) => leaf instanceof HugeRow);
    const [first] = hugeLeaves();
    for (const added of [
      [huge(7), rowOf(7, 0), huge(99)],
      upTo(40).map((index) => rowOf([31, 30, 6, 7, 100][index % 5], 0)),
    ]) {
      await d.insert(added, '?positions=false');
      rows.push(...added);
      checkApp(d.app);
    }
    await d.app.rankline.upkeep.settle();
    expect(hugeLeaves()).toHaveLength(3);
    expect(hugeLeaves()).toContain(first);
    expect(datasetOf(d).openBytes).toBe(0);
    await d.ok('DELETE', '/rows?key=99');
    const expected = rows.filter(({ k }) => k !== 99).sort((a, b) => a.k - b.k);
    expect((await d.get('/range?limit=1000')).rows).toEqual(expected);
    checkApp(d.app);
  },
);
