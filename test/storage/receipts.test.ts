import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { finish } from '../../src/base/steps.ts';
import { PagedReceipts } from '../../src/storage/receipts/paged-receipts.ts';
import { Pager } from '../../src/storage/receipts/pager.ts';
import { SpillFile } from '../../src/storage/receipts/spill-file.ts';
import { openDataset } from '../support/app.ts';
import { keysOf, temporaryFolder, upTo } from './fixtures.ts';

const KIB = 1024;
const MIB = 1024 * KIB;

function receipt(key, positions = null) {
  const outcome = {
    kind: 'inserted',
    version: 1,
    inserted: 0,
    replaced: 0,
    ignored: 0,
    warnings: [],
    positions,
    rows: null,
  };
  return { key, fingerprint: `of ${key}`, outcome };
}

function spillFileIn(folder) {
  const spillFile = new SpillFile(folder);
  onTestFinished(() => spillFile.close());
  return spillFile;
}

const outcomeOf = (receipts, key) => finish(receipts.find(key).outcome());

describe.each([
  ['all in memory', () => new Pager(Number.POSITIVE_INFINITY, null)],
  ['mostly on disk', () => new Pager(MIB, spillFileIn(temporaryFolder()))],
  ['with no room for answers', () => new Pager(0, null)],
])('receipts that are %s', (_, newPager) => {
  test('have the latest 10,000 keys', () => {
    const receipts = new PagedReceipts(newPager());
    for (const key of upTo(26_000)) finish(receipts.add(receipt(String(key))));
    expect(keysOf(receipts)).toEqual(upTo(10_000, 16_000).map(String));
    const found = upTo(26_000).filter((key) => receipts.find(String(key))?.fingerprint === `of ${key}`);
    expect(found).toEqual(upTo(10_000, 16_000));
  });

  test('lose older keys once their answers pass 64 MiB, but never the latest', () => {
    const receipts = new PagedReceipts(newPager());
    const add = (key, mebibytes) => finish(receipts.add(receipt(key, new Float64Array((mebibytes * MIB) / 8))));
    for (const key of 'abc') add(key, 30);
    expect(keysOf(receipts)).toEqual(['b', 'c']);
    add('d', 70);
    expect(keysOf(receipts)).toEqual(['d']);
  });
});

test.each([
  ['a spill file', (folder) => spillFileIn(folder), false],
  ['a spill file that takes nothing', (folder) => spillFileIn(join(folder, '\0')), false],
  ['no spill file', () => null, true],
])(
  'with %s, interleaved names give back the answers that were added, or none where they may',
  (_, newSpillFile, mayLose) => {
    const additions = fc.array(fc.tuple(fc.nat(3), fc.constantFrom(0, 1, 16, 17, 900, 9000, 70_000)), {
      maxLength: 30,
    });
    let lost = 0;
    const keepsThem = fc.property(additions, (added) => {
      const pager = new Pager(1.25 * MIB, newSpillFile(temporaryFolder()));
      const names = upTo(4).map(() => new PagedReceipts(pager));
      const underWay = upTo(4).map(() => []);
      const made = added.map(([name, length], index) => {
        const one = receipt(`key ${index}`, Float64Array.from(upTo(length, index + 1)));
        for (const _ of underWay[name]);
        underWay[name] = names[name].add(one);
        underWay[name].next();
        return one;
      });
      for (const [index, [name, length]] of added.entries()) {
        const outcome = outcomeOf(names[name], made[index].key);
        if (outcome === null && mayLose && length > 16) lost++;
        else
          expect(
            Buffer.compare(Buffer.from(outcome.positions.buffer), Buffer.from(made[index].outcome.positions.buffer)),
          ).toBe(0);
      }
    });
    fc.assert(keepsThem, { seed: 1, numRuns: 25 });
    expect(lost > 0).toBe(mayLose);
  },
);

test('a copy keeps its receipts while later ones push them out', () => {
  const receipts = new PagedReceipts(new Pager(100 * KIB, spillFileIn(temporaryFolder())));
  const early = receipt('early', Float64Array.from(upTo(50_000)));
  finish(receipts.add(early));
  const copy = receipts.copy();
  finish(receipts.add(receipt('huge', new Float64Array(9 * MIB))));
  expect([keysOf(receipts), keysOf(copy)]).toEqual([['huge'], ['early']]);
  expect(outcomeOf(copy, 'early').positions.at(-1)).toBe(49_999);
});

test('the keys of any number of names stay within the bound when there is a spill file', () => {
  const pager = new Pager(256 * KIB, spillFileIn(temporaryFolder()));
  const names = upTo(200).map(() => new PagedReceipts(pager));
  for (const [name, receipts] of names.entries()) {
    for (const key of upTo(50)) finish(receipts.add(receipt(`${name} ${key}`, Float64Array.of(key))));
  }
  expect(names.map((receipts, name) => outcomeOf(receipts, `${name} 7`).positions[0])).toEqual(names.map(() => 7));
  expect(pager.memoryBytes).toBeLessThanOrEqual(256 * KIB);
});

describe('a keyed delete whose answer is most of the memory budget', () => {
  const maxMemory = 16 * MIB;
  const rows = upTo(3000).map((k) => ({ k, text: String(k).padEnd(1000, 'x') }));
  const deleteAll = (d) => d.call('DELETE', '/rows?all=true&returning=true', undefined, { 'idempotency-key': 'all' });

  async function deleted(options) {
    const d = await openDataset({ maxMemory, ...options });
    await d.define('k:int32 text:string', 'k');
    for (const from of upTo(12))
      await d.insert(rows.slice((from % 4) * 750, (from % 4) * 750 + 750), '?positions=false');
    const first = await deleteAll(d);
    expect(first.body.deleted).toBe(9000);
    expect(d.app.rankline.catalog.memoryBytes).toBeLessThan(maxMemory / 7);
    return { d, first };
  }

  test('leaves the memory free, and is answered again as at first, after a drop and restarts too', async () => {
    const dataDir = temporaryFolder();
    let { d, first } = await deleted({ dataDir });
    await d.ok('DELETE', '');
    for (const isFromSnapshot of [false, true]) {
      if (isFromSnapshot) await d.app.rankline.log.checkpoint();
      await d.app.close();
      d = await openDataset({ maxMemory, dataDir });
      expect((await deleteAll(d)).text === first.text).toBe(true);
      expect(d.app.rankline.catalog.memoryBytes).toBeLessThan(maxMemory / 7);
    }
    await d.insert(rows, '?sortBy=k');
  });

  test('is not applied again by a service with no folder, which says that it has not kept the answer', async () => {
    const { d, first } = await deleted({});
    await d.insert(rows);
    expect(await deleteAll(d)).toMatchObject({
      status: 410,
      body: { code: 'answer_forgotten', detail: expect.stringContaining(`version ${first.body.version}`) },
    });
    expect((await d.get('')).count).toBe(3000);
  });
});

test('answers with a wide row take little more memory than their values, and all of it is counted', async () => {
  const d = await openDataset();
  await d.define(['id:int32', ...upTo(200).map((column) => `c${column}:int64`)].join(' '), 'id', 'id');
  await d.insert([{ id: 1, ...Object.fromEntries(upTo(200).map((column) => [`c${column}`, 0])) }]);
  const patch = (key) => d.ok('PATCH', '/rows', { id: 1, add: { c7: 1 } }, { 'idempotency-key': `patch ${key}` });
  for (const key of upTo(500)) await patch(key);
  const bytesAnAnswer = d.app.rankline.catalog.receiptStore.memoryBytes / 500;
  expect(bytesAnAnswer).toBeGreaterThan(200 * 8);
  expect(bytesAnAnswer).toBeLessThan(200 * 8 * 1.6);
  expect([(await patch(0)).row.c7, (await patch(499)).row.c7, (await patch(500)).row.c7]).toEqual([1, 500, 501]);
});
