import { tableFromIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { BOARD, open, PLAYERS } from './support.ts';

const ARROW = { accept: 'application/vnd.apache.arrow.stream' };

describe('if', () => {
  test.each([
    [{ id: 'cy', if: { points: 20, club: 'south' } }, 'club'],
    [{ id: 'ada', if: { club: null } }, 'club'],
    [{ id: 'di', if: { points: 0 } }, 'points'],
    [{ id: 'bo', if: { points: 20.5 } }, 'points'],
    [{ id: 'nobody', if: {} }, undefined],
  ])('refuses a write to %j', async (body, column) => {
    const { refusal } = await open(BOARD, PLAYERS);
    for (const problem of [
      await refusal('DELETE', '/rows', body),
      await refusal('PATCH', '/rows', { ...body, set: { points: 1 } }),
    ]) {
      expect([problem.status, problem.code, problem.column]).toEqual([412, 'condition_failed', column]);
    }
  });

  test('lets a write through when the row has those values', async () => {
    const { ok, table } = await open(BOARD, PLAYERS);
    const patch = { id: 'cy', if: { club: null, points: '20' }, set: { club: 'mine' } };
    expect(await ok('PATCH', '/rows', patch)).toEqual({
      version: 3,
      position: 2,
      row: { name: 'cy', points: 20, club: 'mine' },
    });
    expect(await ok('DELETE', '/rows', { id: 'cy', if: { club: 'mine' } })).toEqual({ version: 4, deleted: 1 });
    expect(await table()).toEqual(PLAYERS.toSpliced(2, 1));
  });

  test.each([
    [{ limit: 1, if: { points: 30 } }, 'invalid_request'],
    [{ ids: ['ada'], if: { points: 30 } }, 'invalid_request'],
    [{ id: 'ada', if: { score: 30 } }, 'invalid_value'],
    [{ id: 'ada', if: { points: 'many' } }, 'invalid_value'],
  ])('is itself refused in %j', async (body, code) => {
    const { refusal } = await open(BOARD, PLAYERS);
    expect(await refusal('DELETE', '/rows', body)).toMatchObject({ status: 400, code });
  });
});

describe('a batch of ids', () => {
  const HEATS = ['heat:int8 lane:uint8 time:float32', 'heat time', 'lane heat'];
  const SWIMS = [
    [1, 1, 9.5],
    [1, 2, 9.5],
    [1, 3, 9.75],
    [2, 1, 8],
  ];

  test('is deleted, passing over unknown and repeated ones, and returned in the order given', async () => {
    const { ok, table } = await open(BOARD, PLAYERS);
    const { deleted, rows } = await ok('DELETE', '/rows', {
      ids: ['di', 'x', 'ada', null, 'di', 'bo'],
      returning: true,
    });
    expect([deleted, rows.map(({ name }) => name)]).toEqual([3, ['di', 'ada', 'bo']]);
    expect(await ok('DELETE', '/rows', { ids: [], returning: true })).toEqual({ version: 4, deleted: 0, rows: [] });
    expect(await table()).toEqual([PLAYERS[2]]);
  });

  test('is ranked within groups, with null for an unknown id, in each layout', async () => {
    const { ok, call } = await open(HEATS, SWIMS);
    const request = {
      ids: [
        [2, 1],
        [300, 1],
        [1, 2],
        [3, 1],
      ],
      groupBy: 'heat',
      select: 'time',
    };
    const [positions, ranks, counts, times] = [
      [1, null, 3, 2],
      [1, null, 1, 3],
      [3, null, 1, 3],
      [9.5, null, 8, 9.75],
    ];
    const rows = times.map((time) => time && { time });
    expect(await ok('POST', '/rank', request)).toEqual({ version: 2, positions, ranks, counts, rows });
    expect((await ok('POST', '/rank?layout=columns', request)).columns).toEqual({ time: times });
    const arrow = tableFromIPC((await call('POST', '/rank', request, ARROW)).bytes);
    const valuesOf = (name) => [...arrow.getChild(name)].map((value) => value && Number(value));
    expect(['position', 'rank', 'count', 'time'].map(valuesOf)).toEqual([positions, ranks, counts, times]);
    expect(await ok('GET', '/rank?id=3&id=1', undefined, ARROW)).toMatchObject({ position: 2, rank: 3 });
  });

  test.each([
    [{ ids: [[1, 1], 2] }, { code: 'invalid_request', row: 1 }],
    [{ ids: [[1, 1, 1]] }, { code: 'invalid_request', row: 0 }],
    [
      {
        ids: [
          [1, 1],
          [1, 'x'],
        ],
      },
      { code: 'invalid_value', row: 1, column: 'heat' },
    ],
    [{ ids: [[1, 1]], id: [1, 1] }, { code: 'invalid_request' }],
    [
      {
        ids: [
          [1, 1],
          [2, 1],
          [3, 1],
          [4, 1],
        ],
      },
      { code: 'too_large' },
    ],
  ])('is refused whole for %j', async (body, problem) => {
    const { refusal } = await open(HEATS, SWIMS, { limits: { batchKeys: 3 } });
    expect(await refusal('DELETE', '/rows', body)).toMatchObject(problem);
    expect(await refusal('POST', '/rank', body)).toMatchObject(problem);
  });
});

describe('a selection', () => {
  const METERS = ['meter:string day:int8 kwh:int8?', 'meter day'];
  const READINGS = ['a1', 'a2', 'a3', 'a4', 'a5', 'b2', 'b6', 'c1'].map(([meter, day]) => [meter, Number(day), 100]);
  const labels = (rows) => rows.map((row) => Object.values(row).slice(0, 2).join('')).join(' ');

  test.each([
    ['on=day&lt=3', 'a1 a2 b2 c1'],
    ['on=day&head=-1', 'a1 a2 a3 a4 b2'],
    ['on=day&lte=4&tail=1&reverse=true', 'c1 b2 a4'],
    ['on=day&gt=1&skip=3&limit=2', 'a5 b2'],
    ['key=a&tail=-3', 'a4 a5'],
    ['on=day&gt=6', ''],
  ])('%s chooses the same rows to patch as to delete', async (query, chosen) => {
    const { ok, table } = await open(METERS, READINGS);
    const patched = await ok('PATCH', `/rows?${query}&returning=true`, { add: { kwh: 1 } });
    const deleted = await ok('DELETE', `/rows?${query}&returning=true`);
    expect([labels(patched.rows), patched.updated, deleted.version]).toEqual([chosen, deleted.deleted, 4]);
    expect(deleted.rows).toEqual(patched.rows);
    expect(await table()).toEqual(READINGS.filter((row) => !chosen.includes(labels([row]))));
  });

  test.each([
    [false, [4, 1, 2]],
    [true, [4, 3, 2]],
  ])('leases jobs in turn, after those due at the same time (reverse: %s)', async (reverse, order) => {
    const { ok, column } = await open(
      ['job:int8 due:int8', 'due', 'job'],
      [
        [1, 10],
        [2, 20],
        [3, 30],
        [4, 90],
      ],
    );
    expect(await ok('PATCH', '/rows', { lte: 50, limit: 2, reverse, set: { due: 90 } })).toEqual({
      version: 3,
      updated: 2,
    });
    expect(await column('/range?key=90', 'job')).toEqual(order);
  });

  test('leaves in its place a patched row whose key stays', async () => {
    const { ok, column } = await open(
      ['job:int8 due:int8', 'due'],
      [
        [1, 10],
        [2, 20],
        [3, 20],
      ],
    );
    await ok('PATCH', '/rows', { limit: 2, set: { due: 20 } });
    expect(await column('/range', 'job')).toEqual([2, 3, 1]);
  });

  test('is not patched at all if one sum fails, and the position of that row is given', async () => {
    const { refusal } = await open(METERS, [...READINGS, ['b', 3, 127], ['b', 4, null]]);
    const body = { on: 'day', gte: 2, add: { kwh: 1 } };
    expect(await refusal('PATCH', '/rows', body)).toMatchObject({ code: 'invalid_value', row: 6, column: 'kwh' });
    expect(await refusal('PATCH', '/rows?reverse=true', body)).toMatchObject({
      row: 7,
      detail: expect.stringContaining('null'),
    });
  });

  test.each([
    '',
    'on=club',
    'reverse=true',
    'gt=',
    'gte=',
    'startsWith=',
    'gte=&all=true',
    'id=ada&on=club',
    'id=ada&head=1',
  ])('is not made of %j', async (query) => {
    const { refusal } = await open([BOARD[0], 'club', 'name'], PLAYERS);
    const problem = { code: 'invalid_request' };
    expect(await refusal('DELETE', `/rows?${query}`)).toMatchObject(problem);
    expect(await refusal('PATCH', `/rows?${query}`, { set: { points: 0 } })).toMatchObject(problem);
  });

  test('may have empty text as its bound in a body, and cannot have its ids changed', async () => {
    const { ok, refusal } = await open([BOARD[0], 'club', 'name'], PLAYERS);
    expect(await refusal('PATCH', '/rows', { limit: 1, set: { name: 'x' } })).toMatchObject({
      status: 400,
      column: 'name',
    });
    expect(await ok('DELETE', '/rows', { gte: '' })).toEqual({ version: 3, deleted: 3 });
  });
});
