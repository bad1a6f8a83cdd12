import { tableFromIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';

const ARROW = { accept: 'application/vnd.apache.arrow.stream' };

/** A dataset with rows given as lists, and `table`, which reads them back so. */
async function open([columns, ...order], lists = [], options = {}) {
  const dataset = await openDataset({ leafCapacity: 3, ...options });
  const names = columns.split(' ').map((column) => column.split(':')[0]);
  const objects = (rows) => rows.map((values) => Object.fromEntries(values.map((value, at) => [names[at], value])));
  await dataset.define(columns, ...order);
  await dataset.insert(objects(lists));
  const table = async () => {
    checkApp(dataset.app);
    return (await dataset.get('/range')).rows.map(Object.values);
  };
  return {
    ...dataset,
    table,
    post: (query, rows) => dataset.insert(objects(rows), `?${query}`),
    /** The problem that a request gets, which must leave the rows and the version as they were. */
    refusal: async (method, path, body) => {
      const before = await dataset.get('/digest');
      const answer = await dataset.call(method, path, Array.isArray(body) ? objects(body) : body);
      expect(await dataset.get('/digest')).toEqual(before);
      return answer.body;
    },
  };
}

const BOARD = ['name:string points:int16? club:string?', '-points', 'name'];
const PLAYERS = [
  ['ada', 30, 'north'],
  ['bo', 20, 'south'],
  ['cy', 20, null],
  ['di', null, 'east'],
];

describe('onConflict=update', () => {
  test('inserts new ids, and adds to taken ones a row at a time', async () => {
    const { post, table } = await open(BOARD, PLAYERS);
    const answer = await post('onConflict=update&add=points&returning=true', [
      ['bo', 6, 'x'],
      ['eve', 4, 'west'],
      ['bo', 5],
      ['eve', 1, 'y'],
    ]);
    expect(answer).toMatchObject({ version: 3, inserted: 1, replaced: 3, ignored: 0, positions: [0, 3, 0, 3] });
    const [bo, eve] = [
      ['bo', 31, 'south'],
      ['eve', 5, 'west'],
    ];
    expect(answer.rows.map(Object.values)).toEqual([bo, eve, bo, eve]);
    expect(await table()).toEqual([bo, PLAYERS[0], PLAYERS[2], eve, PLAYERS[3]]);
  });

  test('lets null add nothing, and lets set write it', async () => {
    const { post, table } = await open(BOARD, PLAYERS);
    await post('onConflict=update&add=points&set=club', [
      ['bo', null],
      ['di', 7, 'far'],
    ]);
    expect(await table()).toEqual([PLAYERS[0], ['bo', 20, null], PLAYERS[2], ['di', 7, 'far']]);
  });

  test.each([
    ['adds zero', '', [['bo', 0]], 'bo cy'],
    [
      'leaves and comes back',
      '',
      [
        ['bo', 1],
        ['bo', -1],
      ],
      'cy bo',
    ],
    [
      'leaves and comes back with ties=first',
      '&ties=first',
      [
        ['cy', 1],
        ['cy', -1],
      ],
      'cy bo',
    ],
  ])('keeps a place only while the key stays: a row that %s', async (_, query, rows, order) => {
    const { post, column } = await open(BOARD, PLAYERS);
    await post(`onConflict=update&add=points${query}`, rows);
    expect((await column('/range?key=20', 'name')).join(' ')).toBe(order);
  });

  test.each([
    ['int64', '9007199254740992', '9007199254740993', '18014398509481985'],
    ['uint64', '18446744073709551614', 1, '18446744073709551615'],
    ['decimal(38,2)', '0.10', '99999999999999999999.95', '100000000000000000000.05'],
    ['float32', 16777216, 1, 16777216],
    ['float64', 0.1, 0.2, 0.30000000000000004],
    ['float64', 'Infinity', '-Infinity', 'NaN'],
  ])('adds in the terms of %s', async (type, stored, given, sum) => {
    const { post } = await open([`id:int8 n:${type}`, 'n', 'id'], [[1, stored]]);
    const { rows } = await post('onConflict=update&add=n&returning=true&int64=string', [[1, given]]);
    expect(rows).toEqual([{ id: 1, n: sum }]);
  });

  test('refuses the whole write at the first row whose sum does not fit, even if a later one would undo it', async () => {
    const { refusal } = await open(BOARD, PLAYERS);
    const rows = [
      ['new', 1],
      ['cy', 32_760],
      ['cy', -32_760],
      ['ada', 32_760],
    ];
    const problem = {
      code: 'invalid_value',
      row: 1,
      column: 'points',
      detail: expect.stringContaining('to 20 overflows'),
    };
    expect(await refusal('POST', '/rows?onConflict=update&add=points', rows)).toMatchObject(problem);
    const floats = await open(['id:int8 n:float32', 'id', 'id'], [[1, 3e38]]);
    expect(await floats.refusal('POST', '/rows?onConflict=update&add=n', [[1, 3e38]])).toMatchObject({ row: 0 });
  });

  test('refuses a sort key that only the merge makes too long', async () => {
    const { refusal } = await open(['id:int8 a:string b:string', 'a b', 'id'], [[1, 'x'.repeat(3000), '']]);
    const problem = await refusal('POST', '/rows?onConflict=update&set=b', [
      [2, '', ''],
      [1, '', 'y'.repeat(3000)],
    ]);
    expect(problem).toMatchObject({ code: 'too_large', row: 1 });
  });

  test.each([
    ['onConflict=update', 'needs the columns'],
    ['add=points', 'add goes with onConflict=update'],
    ['onConflict=replace&set=club', 'set goes with onConflict=update'],
    ['onConflict=update&add=club', 'add works on numbers'],
    ['onConflict=update&set=clubs', 'not a column'],
    ['onConflict=update&add=points&set=points', 'Both add and set'],
    ['onConflict=ignore&ifLess=points', 'ifLess goes with'],
    ['onConflict=replace&ifLess=points&ifGreater=points', 'not both'],
    ['onConflict=replace&ifGreater=score', 'not a column'],
  ])('says what is wrong with %s', async (query, words) => {
    const { refusal } = await open(BOARD, PLAYERS);
    const problem = { code: 'invalid_request', detail: expect.stringContaining(words) };
    expect(await refusal('POST', `/rows?${query}`, [['ada', 1]])).toMatchObject(problem);
  });
});

describe('ifGreater and ifLess', () => {
  const GIVEN = [
    ['ada', 30, 'tie'],
    ['bo', 25, 'up'],
    ['bo', 22, 'between'],
    ['cy', 15, 'down'],
    ['di', null, 'none'],
    ['di', 1, 'first'],
  ];

  test.each([
    ['replace&ifGreater=points', 2, 'ada north,bo up,cy ,di first'],
    ['replace&ifLess=points', 2, 'ada north,bo south,cy down,di first'],
    ['update&set=club&ifGreater=points', 3, 'ada north,bo between,cy ,di first'],
  ])('%s changes a row only for a value that beats its own', async (query, replaced, clubs) => {
    const { post, table } = await open(BOARD, PLAYERS);
    expect(await post(`onConflict=${query}`, GIVEN)).toMatchObject({ inserted: 0, replaced, ignored: 6 - replaced });
    expect(
      (await table())
        .map(([name, , club]) => [name, club].join(' '))
        .sort()
        .join(),
    ).toBe(clubs);
  });

  test('compare as the order does', async () => {
    const { post } = await open(
      ['id:int8 n:float64', 'id', 'id'],
      [
        [1, '-0'],
        [2, 'Infinity'],
        [3, 'NaN'],
      ],
    );
    const { rows } = await post('onConflict=replace&ifGreater=n&returning=true', [
      [1, 0],
      [2, 'NaN'],
      [3, 'Infinity'],
    ]);
    expect(rows.map(({ n }) => n)).toEqual([-0, 'NaN', 'NaN']);
  });
});

test('returning shows inserted rows of a dataset without ids in the order given, whatever the format', async () => {
  const { ok } = await open(['at:timestamp(s) n:int8', 'at']);
  const answer = await ok('POST', '/rows?returning=true&epoch=s', 'at,n\n20,1\n10,2\n20,3\n', {
    'content-type': 'text/csv',
  });
  expect(answer.rows).toEqual([
    { at: 20, n: 1 },
    { at: 10, n: 2 },
    { at: 20, n: 3 },
  ]);
  expect(answer.positions).toBeUndefined();
});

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
