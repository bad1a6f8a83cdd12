import { describe, expect, test } from 'vitest';
import { BOARD, open, PLAYERS } from './support.ts';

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
