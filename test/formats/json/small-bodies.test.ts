import { expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/base/limits.ts';
import { readJsonRows } from '../../../src/formats/json/read-rows.ts';
import { created, defined, read } from '../support.ts';

const COLUMNS = 'k:int32 id:string? at.x:int32?';
const reader = readJsonRows;
const rowsOf = (count, rowAt) => JSON.stringify(Array.from({ length: count }, (_, row) => rowAt(row)));

function readInOnePiece(body, target) {
  const bytes = Buffer.from(body);
  const reserved = [];
  const reservation = { reserve: (count) => reserved.push(count), checkWanted() {} };
  const upload = { size: bytes.length, charset: null, whole: () => bytes };
  return { result: readJsonRows(upload, target, { limits: DEFAULT_LIMITS, reservation, hints: {} }), reserved };
}

it.each([1, 100])('a body of %i rows in one piece is read with no promise and one reservation', (count) => {
  const body = rowsOf(count, (k) => ({ k, id: `player-${k}` }));
  const { result, reserved } = readInOnePiece(body, defined(COLUMNS));
  expect([result.rows.count, reserved.length]).toEqual([count, 1]);
});

it('a short first row does not make a wide dataset reserve more than a few times the body', () => {
  const definition = defined(Array.from({ length: 500 }, (_, index) => `c${index}:string?`).join(' '));
  const body = JSON.stringify([{}, { c0: 'x'.repeat(20_000) }]);
  expect(readInOnePiece(body, definition).reserved.reduce((sum, bytes) => sum + bytes)).toBeLessThan(4 * body.length);
});

it('a body is read the same whatever was read or refused for its definition before', async () => {
  const requests = [
    ['[{"k":1,"id":"a","at":{"x":2}}]'],
    ['[{"id":"b","at.x":3,"k":2},{"k":3}]'],
    ['[{"k":1,"id":"a","other":1}]'],
    ['[{"k":1,"id":"a","other":1}]', { omit: ['other', 'id'] }],
    ['[{"k":1}]', { omit: ['other', 'id'] }],
    ['[{"k":1,"at":{"x":'],
    ['[{"k":1,"k":2}]'],
    ['[{"k":1,"at":7}]'],
    ['[["id","k"],["c",4]]', { headerRow: 1 }],
    ['[["c",4]]'],
    ['[{"k":1,"at":{"x":"n/a"}}]', { lenient: true }],
    ['{"columns":{"k":[5,6],"at":{"x":[7,null]}}}'],
  ];
  const definition = defined(COLUMNS);
  for (const [body, hints] of [...requests, ...requests.toReversed()]) {
    const alone = await read(body, defined(COLUMNS), { reader, ...hints });
    expect(await read(body, definition, { reader, ...hints })).toEqual(alone);
  }
});

it('a dataset that was inferred takes later bodies as a defined one does', () => {
  const { definition } = readInOnePiece('[{"k":1,"empty":{}}]', created('k')).result;
  expect(() => readInOnePiece('[{"k":2,"empty":{}}]', definition)).toThrow('"empty" is not a column');
});

it('small bodies may be read while a large one for the same definition pauses', async () => {
  const definition = defined(COLUMNS);
  const count = 60_000;
  let isDone = false;
  const body = rowsOf(count, (k) => ({ k, id: `p${k}` }));
  const large = read(body, definition, { reader }).finally(() => {
    isDone = true;
  });
  while (!isDone) {
    const { values } = await read('[{"id":"s","at":{"x":1},"k":-1}]', definition, { reader });
    expect(values).toEqual({ k: ['-1'], id: ['s'], 'at.x': ['1'] });
    await new Promise(setImmediate);
  }
  expect((await large).values.id).toEqual(Array.from({ length: count }, (_, k) => `p${k}`));
});
