import { cpSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Model } from '../model/model.ts';
import { temporaryFolder, upTo } from '../storage/fixtures.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';
import { BOARD, open, PLAYERS } from './support.ts';

const MIB = 2 ** 20;
const SCORES = definitionOf('id:int32 land:category best:int32 total:int32 note:string', '-best', 'id');
const ORDERS = { byLand: ['land', '-best'], byTotal: ['-total'] };
const scores = (count, from = 0) =>
  upTo(count, from).map((id) => ({
    id,
    land: `land ${(id * 31) % 7}`,
    best: (id * 7919) % 1000,
    total: (id * 104_729) % 5000,
    note: `note ${id}`,
  }));
const digestsOf = ({ get }) =>
  Promise.all(['', '?order=byLand', '?order=byTotal'].map((query) => get(`/digest${query}`)));

describe('a definition is refused by name, and nothing changes, for', () => {
  const eight = Object.fromEntries(upTo(8).map((n) => [`o${n}`, ['name']]));
  test.for([
    ['a ninth order', { orders: eight }, 'The order "o7" is over the limit of 8 orders'],
    ['an unknown column', { orders: { x: ['age'] } }, 'The order "x" names "age", which is not a column'],
    ['a repeated column', { orders: { x: ['club', '-club'] } }, 'The order "x" names "club" twice'],
    ['no column', { orders: { x: [] } }, 'The order "x" has 0 entries'],
    ['a bad name', { orders: { 'by club': ['club'] } }, 'The order "by club" needs a name'],
    ['a number for a column', { orders: { x: [1] } }, 'The order "x" takes a list of columns'],
    ['a list of orders', { orders: [['club']] }, 'orders takes an object'],
    [
      'a column that becomes json',
      { change: { name: 'club', type: 'json' } },
      'The order "z" names "club", but a json',
    ],
    ['a dropped column', { drop: 'club' }, 'drop takes "club" out of order "z"'],
  ])('%s', async ([, change, detail]) => {
    const board = await open(BOARD, PLAYERS);
    await board.ok('PATCH', '', { orders: { z: 'club' } });
    expect(await board.refusal('PATCH', '', change)).toMatchObject({
      status: 400,
      detail: expect.stringContaining(detail),
    });
  });
});

test('an unknown order is refused with the names of the known ones', async () => {
  const board = await open(BOARD, PLAYERS);
  await board.ok('PATCH', '', { orders: { a: 'club', b: '-name' } });
  for (const [method, path] of [
    ['GET', '/range?order=c'],
    ['DELETE', '/rows?order=c&limit=1'],
    ['DELETE', '/rows?order=c&id=ada'],
  ])
    expect((await board.refusal(method, path)).detail).toMatch(/"c".* The orders are "a", "b"\.$/);
});

describe('a key of an order that is past the size limit is refused', () => {
  const long = 'x'.repeat(4097);
  const tooLarge = { code: 'too_large', column: 'club', detail: expect.stringContaining('order "byClub"') };
  const row = { name: 'bo', points: 20, club: long };

  test.for([
    ['an insert', 'POST', '/rows', { rows: [{ ...row, name: 'new' }] }],
    ['an upsert', 'POST', '/rows?onConflict=update&set=club', { rows: [row] }],
    ['a replacement of all rows', 'PUT', '/rows', { rows: [row] }],
    ['a patch by id', 'PATCH', '/rows', { id: 'bo', set: { club: long } }],
    ['a patch by selection', 'PATCH', '/rows', { all: true, set: { club: long } }],
  ])('in %s', async ([, ...request]) => {
    const board = await open(BOARD, PLAYERS);
    await board.ok('PATCH', '', { orders: { byClub: 'club' } });
    expect(await board.refusal(...request)).toMatchObject(tooLarge);
  });

  test('when it is stored already, with its position', async () => {
    const board = await open(BOARD, [...PLAYERS, ['ed', 5, long]]);
    expect(await board.refusal('PATCH', '', { orders: { byClub: 'club' } })).toMatchObject({ ...tooLarge, row: 3 });
  });

  test('when an upsert makes it of a stored value and a given one', async () => {
    const d = await open(['k:int8 a:string club:string', 'k', 'k'], [[1, long.slice(2000), '']]);
    await d.ok('PATCH', '', { orders: { byClub: ['a', 'club'] } });
    const rows = [[1, '', long.slice(2000)]];
    expect(await d.refusal('POST', '/rows?onConflict=update&set=club', rows)).toMatchObject(tooLarge);
  });
});

test.for([true, false])(
  'writes that take many rounds or slices keep orders as the model has them, with room for open leaves: %s',
  { timeout: 60_000 },
  async (keepsLeavesOpen) => {
    const [d, model] = [await openDataset({ keepsLeavesOpen }), new Model()];
    const compare = async (method, path, body) => {
      const headers = { 'content-type': 'application/json' };
      const expected = model.answer({ method, url: `/v1/datasets/d${path}`, headers, body: JSON.stringify(body) });
      const { text } = await d.call(method, path, body);
      expect(text.replace(/"memoryBytes":\d+/, '"memoryBytes":0') === expected.body, `${method} ${path}`).toBe(true);
    };
    await compare('PUT', '', SCORES);
    await compare('POST', '/rows?positions=false', scores(12_000));
    for (const [method, path, body] of [
      ['PATCH', '', { orders: ORDERS }],
      ['PATCH', '/rows', { order: 'byTotal', skip: 9, reverse: true, set: { best: 500 }, returning: true }],
      ['PATCH', '/rows', { order: 'byLand', where: { id: { gt: 99 } }, add: { total: 1, best: 1 } }],
      ['PATCH', '/rows', { skip: 5, set: { land: 'land 3' } }],
      ['DELETE', '/rows', { order: 'byTotal', skip: 100, limit: 4000, returning: true }],
      ['DELETE', '/rows', { skip: 100, limit: 50 }],
      ['DELETE', '/rows', { order: 'byLand', skip: 100, limit: 5 }],
    ])
      await compare(method, path, body);
    checkApp(d.app);
    for (const query of ['', '?order=byLand', '?order=byTotal']) await compare('GET', `/digest${query}`);
  },
);

test('reads go on while an order is added, and each order counts in memoryBytes', async () => {
  const d = await openDataset();
  await d.ok('PUT', '', SCORES);
  await d.insert(scores(60_000), '?positions=false');
  const before = await d.get('');
  const adding = d.ok('PATCH', '', { orders: ORDERS });
  const { catalog, budget } = d.app.rankline;
  let turnsWhilePriced = 0;
  for (; catalog.version('d') === before.version; await nextTurn())
    turnsWhilePriced += Number(budget.inFlightBytes > MIB);
  expect(turnsWhilePriced).toBeGreaterThan(3);
  expect((await adding).memoryBytes).toBeGreaterThan(before.memoryBytes * 2);
  expect((await d.ok('PATCH', '', { orders: null })).memoryBytes).toBe(before.memoryBytes);
});

test('with memory full, an order is refused and changes nothing, and a range can still be deleted', async () => {
  const d = await openDataset({ maxMemory: 16 * MIB });
  await d.ok('PUT', '', { ...SCORES, orders: ORDERS });
  const batch = (from) => scores(500, from).map((row) => ({ ...row, note: row.note.padEnd(300, '.') }));
  let count = 0;
  while ((await d.call('POST', '/rows', batch(count))).status === 200) count += 500;
  const before = await digestsOf(d);
  const more = Object.fromEntries(upTo(6).map((n) => [`o${n}`, ['id']]));
  expect((await d.call('PATCH', '', { orders: more })).status).toBe(507);
  expect(await digestsOf(d)).toEqual(before);
  expect((await d.get('')).orders).toEqual(ORDERS);
  expect(await d.ok('DELETE', `/rows?order=byTotal&limit=${count / 2}`)).toMatchObject({ deleted: count / 2 });
  checkApp(d.app);
});

test('orders, their cursors and the answers of keyed writes outlive a kill, with or without a checkpoint', async () => {
  const dataDir = temporaryFolder();
  const d = await openDataset({ dataDir });
  await d.ok('PUT', '', { ...SCORES, orders: { byLand: ORDERS.byLand } });
  await d.insert(scores(3000), '?ties=first');
  await d.ok('PATCH', '', { orders: { byTotal: ORDERS.byTotal } });
  await d.ok('PATCH', '/rows', { order: 'byLand', key: 'land 2', set: { total: 7 } });
  const pop = ['DELETE', '/rows?order=byTotal&limit=2&returning=true', undefined, { 'idempotency-key': 'pop' }];
  const popped = await d.ok(...pop);
  const { next } = await d.get('/range?order=byTotal&limit=5');
  const page = `/range?order=byTotal&limit=5&cursor=${next}`;
  for (const isFromSnapshot of [false, true]) {
    if (isFromSnapshot) await d.app.rankline.log.checkpoint();
    const asKilled = temporaryFolder();
    cpSync(dataDir, asKilled, { recursive: true });
    const again = await openDataset({ dataDir: asKilled, leafCapacity: 16, keepsLeavesOpen: false });
    checkApp(again.app);
    expect(await digestsOf(again)).toEqual(await digestsOf(d));
    expect(await again.get(page)).toEqual(await d.get(page));
    expect(await again.ok(...pop)).toEqual(popped);
  }
});
