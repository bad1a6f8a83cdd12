import { expect, test } from 'vitest';
import { Client } from '../../src/client/index.ts';
import { collect, datasetMaker, serviceForFile } from './support.ts';

const service = serviceForFile();
const datasetOf = datasetMaker(service);

const TYPES = { id: 'string', g: 'int64', t: 'int64', end: 'int64' };
const ROWS = Array.from({ length: 12 }, (_, at) => ({ id: `${at}`, g: at % 3, t: (at * 5) % 12, end: 20 }));
const made = (more) => datasetOf(TYPES, { sortBy: ['id'], uniqueBy: ['id'], ...more }, ROWS);
const SORT_BY = ['g', 't'];

test.each([
  ['search', [1, 5], {}],
  ['searchMany', [1, [2, 4]], {}],
  ['asof', [1, 6], {}],
  ['asofMany', [[2, 6]], {}],
  ['rank', '4', { groupBy: 'g', around: 1 }],
  ['rankMany', ['4', '5'], { groupBy: 'g' }],
  ['rangePages', { key: 1, limit: 3 }],
  ['shiftPages', { column: 't', lag: 1, groupBy: 'g', limit: 5 }],
  ['rollingPages', { sum: 't', size: 2, limit: 5 }],
  ['aggregatePages', { key: 1, every: 4, limit: 2 }],
  ['overlapsPages', { key: 1, at: 9, until: 'end', limit: 2 }],
  ['groupsPages', { groupBy: 'g', limit: 2 }],
  ['exportRows', { gte: 1 }],
  ['digest', { key: 2 }],
  ['update', { key: 1, limit: 2, add: { end: 1 }, returning: true }],
  ['delete', { on: 't', tail: 1, returning: true }],
])('%s in a named order answers as it does on a dataset that is sorted so', async (method, ...given) => {
  const answerOf = async (dataset, more) => {
    const answer = dataset[method](...given.slice(0, -1), { ...given.at(-1), ...more });
    if (!(Symbol.asyncIterator in answer)) return answer;
    return (await collect(answer)).map(({ next: _, ...page }) => page);
  };
  const expected = await answerOf(await made({ sortBy: SORT_BY }));
  expect(await answerOf(await made({ orders: { byG: SORT_BY } }), { order: 'byG' })).toEqual(expected);
});

test('keys have their types in an order that another client added, whatever its name', async () => {
  const declared = await made();
  const loose = () => new Client({ url: service.url }).dataset(declared.name);
  const stale = loose();
  await stale.range();
  expect((await loose().alter({ orders: { constructor: SORT_BY } })).orders).toEqual({ constructor: SORT_BY });
  for (const dataset of [declared, stale]) {
    const order = 'constructor';
    expect((await dataset.groups({ order, groupBy: 'g' })).groups.map(({ key }) => key)).toEqual([[0n], [1n], [2n]]);
    expect((await dataset.aggregate({ order, every: 10 })).rows).toEqual([{ g: 0n, count: 12 }]);
  }
  await loose().alter({ orders: { constructor: null } });
  await expect(stale.range({ order: 'constructor' })).rejects.toMatchObject({ code: 'invalid_request' });
});
