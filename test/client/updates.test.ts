import { describe, expect, test } from 'vitest';
import { Client } from '../../src/client/index.ts';
import { datasetMaker, losingProxy, serviceForFile } from './support.ts';

const service = serviceForFile();
const datasetOf = datasetMaker(service);

const BIG = 2n ** 60n;
const ADA = { player: 'ada', score: BIG, note: null };
const BO = { player: 'bo', score: 5n, note: null };
const ORDER = { sortBy: ['-score'], uniqueBy: ['player'] };
const scores = () => datasetOf({ player: 'string', score: 'int64', note: 'json?' }, ORDER, [ADA, BO]);

describe('inserts that update', () => {
  test('add and set change a taken id, and the rows come back typed', async () => {
    const rows = [
      { player: 'ada', score: 1n, note: 'again' },
      { player: 'cy', score: 2n, note: null },
    ];
    const options = { onConflict: 'update', add: 'score', set: ['note'], returning: true };
    expect(await (await scores()).insert(rows, options)).toEqual({
      ...{ version: 3, inserted: 1, replaced: 1, ignored: 0, positions: [0, 2] },
      rows: [{ ...rows[0], score: BIG + 1n }, rows[1]],
    });
  });

  test.each([
    ['ifGreater', [BIG, 6n]],
    ['ifLess', [6n, 5n]],
  ])('%s keeps the better score', async (name, kept) => {
    const given = [ADA, BO].map((row) => ({ ...row, score: 6n }));
    const answer = await (await scores()).insert(given, { onConflict: 'replace', [name]: 'score', returning: true });
    expect([answer.ignored, answer.rows.map(({ score }) => score)]).toEqual([1, kept]);
  });

  test('a load that creates its dataset returns typed rows', async () => {
    const created = new Client({ url: service.url }).dataset('created');
    const options = { format: 'csv', sortBy: ['n'], returning: true, epoch: 'ns' };
    const { rows } = await created.load(`n,time\n${BIG},1970-01-01T00:00:01Z\n`, options);
    expect(rows).toEqual([{ n: BIG, time: 1_000_000_000n }]);
  });
});

describe('selections, conditions and many ids', () => {
  test('update changes the rows that it chooses', async () => {
    const dataset = await scores();
    expect(await dataset.update({ reverse: true, limit: 1, add: { score: BIG }, returning: true })).toEqual({
      ...{ version: 3, updated: 1 },
      rows: [{ ...BO, score: BIG + 5n }],
    });
    expect(await dataset.update({ all: true, set: { note: 1 } })).toEqual({ version: 4, updated: 2 });
    await expect(dataset.update({ key: undefined, set: { note: 2 } })).rejects.toMatchObject({ status: 400 });
  });

  test('delete takes on, head and tail', async () => {
    const rows = [1, 2].flatMap((a) => [1n, 2n].map((b) => ({ a, b })));
    const dataset = await datasetOf({ a: 'int8', b: 'int64' }, { sortBy: ['a', 'b'] }, rows);
    expect((await dataset.delete({ on: 'b', head: -1, returning: true })).rows).toEqual([rows[0], rows[2]]);
  });

  test('if compares every digit, and a failure names the column', async () => {
    const dataset = await scores();
    const failure = { code: 'condition_failed', status: 412, column: 'score' };
    await expect(dataset.patch('ada', { set: { note: 1 }, if: { score: BIG + 1n } })).rejects.toMatchObject(failure);
    await expect(dataset.delete({ id: 'ada', if: { score: BIG + 1n } })).rejects.toMatchObject(failure);
    expect((await dataset.patch('ada', { set: { note: 1 }, if: { score: BIG, note: null } })).version).toBe(3);
    expect((await dataset.delete({ id: 'ada', if: { note: 1 } })).deleted).toBe(1);
  });

  test('a condition or value that would not be sent as it is given is refused', async () => {
    const dataset = await scores();
    await expect(dataset.delete({ id: 'ada', if: { score: undefined } })).rejects.toThrow('undefined for "score"');
    await expect(dataset.patch('ada', { set: { note: 1 }, if: { note: Number.NaN } })).rejects.toThrow(TypeError);
    await expect(dataset.update({ all: true, set: { note: Infinity } })).rejects.toThrow(TypeError);
    expect((await dataset.describe()).version).toBe(2);
  });

  test('many ids are ranked and deleted, unknown ones among them', async () => {
    const dataset = await scores();
    const ids = ['bo', 'nobody', ['ada']];
    expect(await dataset.rankMany(ids)).toEqual({
      ...{ version: 2, positions: [1, null, 0], ranks: [2, null, 1], counts: [2, null, 2] },
      rows: [BO, null, ADA],
    });
    expect(await dataset.delete({ ids: [] })).toEqual({ version: 3, deleted: 0 });
    expect(await dataset.delete({ ids, returning: true })).toEqual({ version: 4, deleted: 2, rows: [BO, ADA] });
  });
});

describe('a write whose answer is lost is applied once, and gets its first answer', () => {
  const ADDING = { onConflict: 'update', add: ['score'], returning: true };
  const SIX = { ...BO, score: 6n };
  test.each([
    ['insert', (dataset) => dataset.insert([{ ...BO, score: 1n }], ADDING), { rows: [SIX] }, [ADA, SIX]],
    [
      'load',
      (dataset) => dataset.load('player,score\nbo,1\n', { format: 'csv', ...ADDING }),
      { rows: [SIX] },
      [ADA, SIX],
    ],
    [
      'update',
      (dataset) => dataset.update({ lt: 9n, add: { score: 1n }, returning: true }),
      { rows: [SIX] },
      [ADA, SIX],
    ],
    ['patch', (dataset) => dataset.patch('bo', { add: { score: 1n }, if: { score: 5n } }), { row: SIX }, [ADA, SIX]],
    ['delete', (dataset) => dataset.delete({ ids: ['bo'], returning: true }), { rows: [BO] }, [ADA]],
  ])('%s', async (_name, write, answer, left) => {
    const direct = await scores();
    const { url, keys } = await losingProxy(service.url, 1);
    expect(await write(new Client({ url }).dataset(direct.name))).toMatchObject({ version: 3, ...answer });
    expect(keys).toEqual([keys[0], keys[0]]);
    expect(await direct.range()).toMatchObject({ version: 3, rows: left });
  });
});
