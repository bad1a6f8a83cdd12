import { expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';

async function open(columns, sortBy, rows) {
  const dataset = await openDataset({ leafCapacity: 3 });
  await dataset.define(columns, sortBy);
  await dataset.insert(rows);
  const namesOf = ({ rows: found }) => found.map((row) => row?.name ?? null);
  return { ...dataset, names: async (path, body) => namesOf(await dataset.ok('POST', path, body)) };
}

const NETWORKS = ['::/0', '::/8', '172.16.0.0/12', '172.16.4.0/22', '172.16.5.0/24', '172.16.5.9/32', 'fd00::/8'];
const networks = (sortBy) =>
  open(
    'net:cidr name:string',
    sortBy,
    NETWORKS.map((net) => ({ net, name: net })),
  );

const STAYS = [
  ['long', 0, null],
  ['wide', 10, 30],
  ['narrow', 10, 14],
  ['twin', 10, 14],
  ['empty', 12, 12],
  ['late', 40, 50],
  ['never', null, 99],
];
const stays = (sortBy) =>
  open(
    'room:int8 from:int32? to:int32? name:string',
    sortBy,
    STAYS.map(([name, from, to]) => ({ room: 1, from, to, name })),
  );

test.each(['net', '-net'])(
  'sorted by %s, an address finds its longest prefix, and never one of the other family',
  async (sortBy) => {
    const { names, ok } = await networks(sortBy);
    const keys = [
      '172.16.5.9',
      '172.16.5.10',
      '172.16.6.1',
      '172.31.0.0',
      '172.16.4.0/23',
      '9.9.9.9',
      '::1',
      'fe80::1',
      null,
    ];
    expect(await names('/asof', { keys })).toEqual([
      ...NETWORKS.slice(2, 6).reverse(),
      NETWORKS[3],
      null,
      '::/8',
      '::/0',
      null,
    ]);
    expect((await names('/overlaps', { at: '172.16.5.1' })).sort()).toEqual(NETWORKS.slice(2, 5).sort());
    await ok('DELETE', '/rows', { key: '172.16.4.0/22' });
    expect(await names('/asof', { keys: ['172.16.6.1'] })).toEqual(['172.16.0.0/12']);
  },
);

test.each(['room from', 'room -from'])(
  'sorted by %s, nested finds the one that starts last, ends first and stands last',
  async (sortBy) => {
    const { names } = await stays(sortBy);
    const keys = [-1, 5, 12, 14, 30, 60].map((point) => [1, point]);
    expect(await names('/asof', { keys, until: 'to', nested: true })).toEqual([
      null,
      'long',
      'twin',
      'wide',
      'long',
      'long',
    ]);
    expect(await names('/asof', { keys, through: 'to', nested: true })).toEqual([
      null,
      'long',
      'empty',
      'twin',
      'wide',
      'long',
    ]);
    expect(
      await names('/asof', {
        keys: [
          [2, 12],
          [1, 60],
        ],
        until: 'to',
      }),
    ).toEqual([null, null]);
    expect(
      await names('/asof', {
        keys: [
          [2, 12],
          [0, 12],
        ],
        until: 'to',
        nested: true,
      }),
    ).toEqual([null, null]);
  },
);

test('overlaps finds all that share a point with a stretch, by true values', async () => {
  const { names, ok } = await stays('room from');
  const found = (given) => names('/overlaps', { key: 1, until: 'to', ...given });
  expect(await found({ from: 14, to: 40 })).toEqual(['long', 'wide']);
  expect(await found({ from: 13.5, to: 13.6 })).toEqual(['long', 'wide', 'narrow', 'twin']);
  expect(await found({ from: 13.6, to: 13.5 })).toEqual([]);
  expect(await found({ from: 45, to: null })).toEqual(['long', 'late']);
  expect(await found({ at: null })).toEqual([]);
  const { next, positions } = await ok('GET', '/overlaps?key=1&until=to&limit=3');
  expect(positions).toEqual([0, 1, 2]);
  expect(await found({ cursor: next })).toEqual(['twin', 'late']);
});

test('a bad request is told what would do', async () => {
  const [ofNetworks, ofStays] = [await networks('net'), await stays('room from')];
  for (const [{ call }, path, advice] of [
    [ofNetworks, '/asof?key=10.0.0.1&direction=forward', 'takes no direction'],
    [ofNetworks, '/asof?key=10.0.0.1&through=net', 'leave out through and until'],
    [ofNetworks, '/overlaps?from=10.0.0.1', 'give an address or a network as at'],
    [ofStays, '/asof?key=1&key=5&nested=true', 'needs through or until'],
    [ofStays, '/asof?key=1&key=5&nested=true&until=to&exact=false', 'takes no exact'],
    [ofStays, '/overlaps?key=1&at=5&to=9&until=to', 'not both'],
    [ofStays, '/overlaps?key=1&at=5&until=name', 'ends in the type it starts in'],
    [ofStays, '/overlaps?at=5&until=to', 'begin key with a value for "room"'],
    [ofStays, '/overlaps?at=5&until=to', 'give on=from to look in every group'],
    [ofStays, '/overlaps?on=name&at=5&until=to', 'not one of the sort columns'],
    [ofStays, '/overlaps?key=1&key=5&at=5&until=to', 'key gives all 2'],
  ]) {
    const { status, body } = await call('GET', path);
    expect({ path, status, detail: body.detail }).toEqual({
      path,
      status: 400,
      detail: expect.stringContaining(advice),
    });
  }
});
