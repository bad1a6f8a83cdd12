import { describe, expect, test } from 'vitest';
import { Client, JsonNumber } from '../../src/client/index.ts';
import { collect, datasetMaker, losingProxy, serviceForFile } from './support.ts';

const service = serviceForFile();
const datasetOf = datasetMaker(service);

const ORDER = { sortBy: ['id'], uniqueBy: ['id'] };
const holding = (type, v) => datasetOf({ id: 'int8', v: type }, ORDER, [{ id: 1, v }]);
const retyped = (type) => ({ change: [{ name: 'v', type }] });

/** What each way of reading gives for the one value. */
async function readings(dataset) {
  return [
    (await dataset.range()).rows[0].v,
    (await dataset.aggregate({ last: 'v' })).rows[0].v_last,
    (await collect(dataset.exportRows()))[0].v,
    (await dataset.patch(1, { add: { id: 0 } })).row.v,
  ];
}

test('keepKeys is sent by create, and set or removed by alter', async () => {
  const definition = { columns: [{ name: 'id', type: 'int8' }], sortBy: ['id'], keepKeys: 20_000 } as const;
  const dataset = new Client({ url: service.url }).dataset('keyed', definition);
  expect((await dataset.create()).keepKeys).toBe(20_000);
  expect((await dataset.alter({ keepKeys: 30_000 })).keepKeys).toBe(30_000);
  expect(await dataset.alter({ keepKeys: null })).not.toHaveProperty('keepKeys');
});

describe('after a change through this client', () => {
  test('the answer describes the dataset, and has a handle with the new definition', async () => {
    const old = await datasetOf({ id: 'int8', px: 'int64', note: 'string?' }, ORDER, [{ id: 1, px: 103n }]);
    const { dataset, ...description } = await old.alter({
      rename: { px: 'price' },
      drop: ['note'],
      change: [{ name: 'price', type: 'float64' }],
      add: [{ name: 'lot', type: 'uint64', default: 2n ** 63n + 1n }],
      sortBy: ['-price'],
      uniqueBy: null,
      ifVersion: 2,
    });
    expect(description).toMatchObject({ version: 3, count: 1, sortBy: ['-price'], uniqueBy: null });
    expect((await dataset.create()).columns).toEqual(description.columns);
    await dataset.insert([{ id: 1, price: 103.5, lot: 1n }]);
    for (const handle of [dataset, old]) {
      expect((await handle.range()).rows).toEqual([
        { id: 1, price: 103.5, lot: 1n },
        { id: 1, price: 103, lot: 2n ** 63n + 1n },
      ]);
      expect((await handle.groups()).groups.map(({ key }) => key)).toEqual([[103.5], [103]]);
    }
  });

  test.each([
    ['int64', 7n, 'string', '7'],
    ['string', '7', 'int64', 7n],
    ['int32', 7, 'uint64', 7n],
    ['int64', 7n, 'decimal(5,2)', '7.00'],
    ['float64', Number.NaN, 'string', 'NaN'],
    ['int64', 2n ** 62n + 1n, 'json', new JsonNumber('4611686018427387905')],
  ])('every handle reads a %s %s that became a %s as one', async (type, before, next, after) => {
    const { name, ...definition } = await (await holding(type, before)).describe();
    const client = new Client({ url: service.url });
    const handles = [client.dataset(name, definition), client.dataset(name, definition), client.dataset(name)];
    for (const handle of handles) await handle.range();
    handles.push((await handles[0].alter(retyped(next))).dataset);
    for (const handle of handles) expect(await readings(handle)).toStrictEqual([after, after, after, after]);
  });

  test('a refused change leaves the values as they were', async () => {
    const dataset = await holding('int64', 300n);
    await expect(dataset.alter(retyped('int8'))).rejects.toMatchObject({ code: 'invalid_value', row: 0, column: 'v' });
    await expect(dataset.alter({ drop: ['v'], ifVersion: 1 })).rejects.toMatchObject({ code: 'version_mismatch' });
    await expect(dataset.alter({ add: [{ name: 'j', type: 'json', default: Number.NaN }] })).rejects.toThrow(TypeError);
    expect((await dataset.range()).rows).toEqual([{ id: 1, v: 300n }]);
  });

  test('a change whose answer is lost is applied once', async () => {
    const { name } = await holding('int64', 7n);
    const { url, keys } = await losingProxy(service.url, 1);
    const swap = { rename: { id: 'v', v: 'id' } };
    const { dataset, version } = await new Client({ url }).dataset(name).alter(swap);
    expect([version, keys.length, (await dataset.range()).rows]).toEqual([3, 2, [{ v: 1, id: 7n }]]);
  });

  test('a change that failed, but was applied, is followed', async () => {
    const definition = await (await holding('int64', 7n)).describe();
    const { url } = await losingProxy(service.url, 1);
    const dataset = new Client({ url, retries: 0 }).dataset(definition.name, definition);
    await expect(dataset.alter(retyped('string'))).rejects.toMatchObject({ code: 'connection_failed' });
    expect((await dataset.range()).rows).toEqual([{ id: 1, v: '7' }]);
  });

  test('a read that the change overtakes has the new types', async () => {
    const definition = await (await holding('int32', 7)).describe();
    const overtaken = async (url, init) => {
      if (url.endsWith('/range')) await dataset.alter(retyped('int64'));
      return fetch(url, init);
    };
    const dataset = new Client({ url: service.url, fetch: overtaken }).dataset(definition.name, definition);
    expect((await dataset.range()).rows).toEqual([{ id: 1, v: 7n }]);
  });

  test('the old handle can drop the dataset, and create it as it was', async () => {
    const dataset = await holding('int64', 7n);
    await dataset.alter(retyped('string'));
    await expect(dataset.create()).rejects.toMatchObject({ code: 'definition_conflict' });
    await dataset.drop();
    await dataset.create();
    await dataset.insert([{ id: 1, v: 8n }]);
    expect((await dataset.range()).rows).toEqual([{ id: 1, v: 8n }]);
  });
});

describe('after a change by another program, a handle without a definition', () => {
  async function outdated(type, value, steps) {
    const other = await holding(type, value);
    const loose = new Client({ url: service.url }).dataset(other.name);
    await loose.range();
    await other.alter(steps);
    return loose;
  }

  test.each([
    ['a wider type', 'int32', 7, retyped('int64'), { v: 7n }],
    ['a type that the old one cannot read', 'int64', 7n, retyped('decimal(5,2)'), { v: '7.00' }],
    ['a new name', 'int64', 7n, { rename: { v: 'w' } }, { w: 7n }],
  ])('notices %s, and does not write twice', async (_name, type, value, steps, cells) => {
    const loose = await outdated(type, value, steps);
    expect(await loose.patch(1, { add: { id: 1 } })).toEqual({ version: 4, position: 0, row: { id: 2, ...cells } });
  });

  test('learns from describe what no answer shows', async () => {
    const loose = await outdated('string', '7', retyped('int64'));
    await loose.describe();
    expect((await loose.range()).rows).toEqual([{ id: 1, v: 7n }]);
  });
});
