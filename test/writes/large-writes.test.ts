import { describe, expect, test, vi } from 'vitest';
import { allocations } from '../../src/base/memory.ts';
import { Meter } from '../../src/base/meter.ts';
import { finish } from '../../src/base/steps.ts';
import { IdLookup, NOT_FOUND } from '../../src/dataset/id-lookup.ts';
import { decodeCapture, encodeCapture } from '../../src/storage/codec/capture-codec.ts';
import { newCatalog } from '../../src/storage/new-catalog.ts';
import { heldBytes } from '../../src/tree/census.ts';
import { footprintOf } from '../../src/writes/footprint.ts';
import { commandsOf } from '../storage/every-write.ts';
import { catalogAfter, plainCapture, upTo } from '../storage/fixtures.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { checkDataset } from '../support/check-tree.ts';

const COUNT = 12_000;
const nameOf = (n) => String((n * 7919) % COUNT).padEnd(40, '.');
/** In stored order, three to a group. Ids are scattered. */
const ROWS = upTo(COUNT).map((n) => ({
  group: Math.floor(n / 3),
  at: n % 3,
  name: nameOf(n),
  n,
  text: `${n} `.repeat(20),
}));
const request = (method, path, payload) => ({ method, url: `/v1/datasets/d${path}`, payload });
const SETUP = [
  request('PUT', '', definitionOf('group:int32 at:int32 name:string n:int32 text:string', 'group at', 'name')),
  request('POST', '/rows', ROWS),
];
const byKey = (rows) => rows.toSorted((a, b) => a.group - b.group || a.at - b.at);
const isEven = ({ n }) => n % 2 === 0;

/** Each with the rows that it must leave. */
const WRITES = {
  'a delete across groups': [request('DELETE', '/rows?on=at&head=1&returning=true'), ROWS.filter(({ at }) => at > 0)],
  'a delete of one run': [request('DELETE', '/rows?start=100&end=5100'), ROWS.toSpliced(100, 5000)],
  'a delete of ids': [
    request('DELETE', '/rows', { ids: ROWS.filter(isEven).map(({ name }) => name) }),
    ROWS.filter((row) => !isEven(row)),
  ],
  'a patch in rounds': [
    request('PATCH', '/rows', {
      on: 'at',
      gt: 0,
      reverse: true,
      set: { text: 'x'.repeat(600) },
      add: { n: 1 },
      returning: true,
    }),
    ROWS.map((row) => (row.at === 0 ? row : { ...row, text: 'x'.repeat(600), n: row.n + 1 })),
  ],
  'a patch of the key': [
    request('PATCH', '/rows', { on: 'at', lte: 0, add: { group: 5 } }),
    byKey(ROWS.map((row) => (row.at === 0 ? { ...row, group: row.group + 5 } : row))),
  ],
  'an update': [
    request(
      'POST',
      '/rows?onConflict=update&add=at&returning=true',
      ROWS.filter(isEven).map((row) => ({ ...row, at: 10, text: '' })),
    ),
    byKey(ROWS.map((row) => (isEven(row) ? { ...row, at: row.at + 10 } : row))),
  ],
  'a new column': [
    request('PATCH', '', {
      change: { name: 'n', type: 'string' },
      add: { name: 'tag', type: 'category', default: 't' },
    }),
    ROWS.map((row) => ({ ...row, tag: 't' })),
  ],
  'a new order': [request('PATCH', '', { sortBy: '-at' }), ROWS.toSorted((a, b) => b.at - a.at)],
  'a new id': [request('PATCH', '', { uniqueBy: 'text' }), ROWS],
};

const [create, load] = await commandsOf(SETUP);

async function prepare(write) {
  const [, command] = await commandsOf([SETUP[0], write]);
  return { command, catalog: catalogAfter([create, load], 512) };
}

function rowsOf(capture) {
  const { stored } = capture.dataset.definition;
  return plainCapture(capture).dataset.rows.map(([, ...values]) =>
    stored
      .map(({ name }, slot) => `${name}=${values[slot]}`)
      .sort()
      .join(),
  );
}
const spelled = (rows) =>
  rows.map((row) =>
    Object.entries(row)
      .map((entry) => entry.join('='))
      .sort()
      .join(),
  );
const now = (catalog) => ({ dataset: catalog.dataset('d'), receipts: [] });

describe.each(Object.entries(WRITES))('%s', (_, [write, expected]) => {
  test('pauses, and shows the old rows or the new at each pause', async () => {
    const { command, catalog } = await prepare(write);
    const steps = catalog.apply(command, 3);
    let pauses = 0;
    while (!steps.next().done) {
      const { version, count } = catalog.dataset('d');
      expect(count).toBe(version === 2 ? COUNT : expected.length);
      if (++pauses === 3 && version === 2) expect(rowsOf(now(catalog))).toEqual(spelled(ROWS));
    }
    expect(pauses).toBeGreaterThan(10);
    expect(rowsOf(now(catalog))).toEqual(spelled(expected));
    checkDataset(catalog.dataset('d'));
  });
});

const NEW_ROWS = ROWS.map((row) => ({ ...row, name: `+${row.name}` }));
const PRICED = {
  ...Object.fromEntries(Object.entries(WRITES).map(([title, [write]]) => [title, write])),
  'an insert': request('POST', '/rows', NEW_ROWS),
  'an insert of one row': request('POST', '/rows', NEW_ROWS.slice(0, 1)),
  'a replacing insert': request('POST', '/rows?onConflict=replace&returning=true', ROWS),
  'a replacement of all rows': request('PUT', '/rows', NEW_ROWS),
  'a patch by id': request('PATCH', '/rows', { id: nameOf(5), set: { text: 'x'.repeat(200_000) } }),
  'a patch of a few keys': request('PATCH', '/rows', { gte: 2000, limit: 300, add: { group: 1 } }),
  'a delete by id': request('DELETE', '/rows', { id: nameOf(5) }),
  'a rename': request('PATCH', '', { rename: { n: 'm' } }),
  'a drop': request('DELETE', ''),
};

test.each(Object.entries(PRICED))('the price of %s covers what it allocates, and not much more', async (_, write) => {
  const { command, catalog } = await prepare(write);
  const old = catalog.dataset('d');
  const bound = footprintOf(old, command, { rows: 0, bytes: 0 }).mostBytes;
  let price = 0;
  finish(catalog.prepare(command, new Meter({ reserve: (bytes) => (price += bytes), checkWanted() {} })));
  catalog.abandon('d');

  // Now as a replica or a replay would, which is told nothing by the pricing.
  const [bytesBefore, mappedBefore] = [catalog.memoryBytes, allocations.mappedBytes];
  let hasTwoVersions = command.kind === 'redefine';
  for (const _ of catalog.apply(command, 3)) hasTwoVersions ||= catalog.leaves.holds.size > 0;
  const allocated = allocations.mappedBytes - mappedBefore;
  const { trees = [] } = catalog.dataset('d') ?? {};
  const kept = hasTwoVersions ? heldBytes([{ trees }], old.trees) : catalog.memoryBytes - bytesBefore;
  // In place, leaves may keep a little more room than their copies did.
  expect(price).toBeGreaterThanOrEqual(hasTwoVersions ? kept : kept * 0.95);
  expect(price).toBeLessThanOrEqual(2 * Math.max(allocated, kept) + 64 * 1024);
  if (hasTwoVersions) expect(bound).toBeGreaterThanOrEqual(price);
});

describe('a large delete', () => {
  test('is published before its ids have left the index, which no read or snapshot can tell', async () => {
    const [write, expected] = WRITES['a delete of one run'];
    const { command, catalog } = await prepare(write);
    const steps = catalog.apply(command, 3);
    while (catalog.version('d') === 2) steps.next();
    steps.next();
    const capture = catalog.capture('d');
    const { dataset } = capture;
    expect(dataset.ids.count).toBeGreaterThan(dataset.count);
    expect(dataset.ids.count).toBeLessThan(COUNT);
    finish(steps);
    expect(catalog.dataset('d').ids.count).toBe(expected.length);

    const lookup = new IdLookup(dataset.definition, dataset, [load.rows.vectors[2]]);
    expect(upTo(COUNT).map((n) => lookup.position(n))).toEqual(
      upTo(COUNT).map((n) => (n < 100 ? n : n < 5100 ? NOT_FOUND : n - 5000)),
    );
    const copy = await decodeCapture(encodeCapture(capture), newCatalog(512));
    checkDataset(copy.dataset);
    expect(rowsOf(copy)).toEqual(spelled(expected));
  });

  test('makes no second version when there is no room for one', async () => {
    const [write, expected] = WRITES['a delete of ids'];
    for (const hasRoom of [true, false]) {
      const { command, catalog } = await prepare(write);
      vi.spyOn(catalog, 'makeRoom').mockReturnValue(hasRoom);
      let holdsOldVersion = false;
      for (const _ of catalog.apply(command, 3)) holdsOldVersion ||= catalog.leaves.holds.size > 0;
      expect(holdsOldVersion).toBe(hasRoom);
      expect(rowsOf(now(catalog))).toEqual(spelled(expected));
    }
  });
});

test('a large patch that fails in its last round leaves nothing of the earlier ones', async () => {
  const body = { all: true, set: { text: 'x'.repeat(1000) }, add: { n: 2 ** 31 - COUNT + 1 } };
  const { command, catalog } = await prepare(request('PATCH', '/rows', body));
  expect(() => finish(catalog.apply(command, 3))).toThrow(`to ${COUNT - 1} overflows`);
  expect(rowsOf(now(catalog))).toEqual(spelled(ROWS));
  checkDataset(catalog.dataset('d'));
});

test('returning is charged for a stored text each time that its id is given', async () => {
  const { define, insert, call } = await openDataset({ maxMemory: 32 * 2 ** 20 });
  await define('id:int32 text:string', 'id', 'id');
  const heavy = { id: 0, text: 'x'.repeat(100_000) };
  const mentions = upTo(1000).map(() => ({ id: 0, text: '' }));
  const statusOf = async (rows) => (await call('POST', '/rows?onConflict=ignore&returning=true', rows)).status;
  expect(await statusOf([heavy, ...mentions])).toBe(507);
  await insert([heavy, ...upTo(500, 1).map((id) => ({ id, text: '' }))]);
  expect([await statusOf(mentions), await statusOf(mentions.slice(990))]).toEqual([507, 200]);
});
