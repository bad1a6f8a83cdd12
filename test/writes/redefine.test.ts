import { describe, expect, test } from 'vitest';
import { MemoryLog } from '../../src/storage/memory-log.ts';
import { answersTo, appOver, commandsOf } from '../storage/every-write.ts';
import { upTo } from '../storage/fixtures.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';

const STOCK = ['sku:string shelf:category cost:int64 memo:string?', 'shelf', 'sku'];
/** In the order of their arrival, which is not that of their shelves. */
const ITEMS = [
  { sku: '10', shelf: 'b', cost: 300, memo: 'x' },
  { sku: '9', shelf: 'a', cost: 7, memo: null },
  { sku: '8', shelf: 'b', cost: 7, memo: 'y' },
  { sku: '08', shelf: 'a', cost: 300, memo: 'x' },
];

async function openStock(options = {}) {
  const dataset = await openDataset({ leafCapacity: 2, ...options });
  await dataset.define(...STOCK);
  await dataset.insert(ITEMS);
  const change = async (body) => {
    const answer = await dataset.ok('PATCH', '', body);
    checkApp(dataset.app);
    return answer;
  };
  return { ...dataset, change };
}

describe('a change of definition', () => {
  test('takes its steps in order, in one write that is answered as GET', async () => {
    const { change, get, insert } = await openStock();
    const answer = await change({
      uniqueBy: ['code'],
      sortBy: ['-price', 'memo'],
      add: [
        { name: 'memo', type: 'uint64', default: '18446744073709551615' },
        { name: 'seen', type: 'date', nullable: true },
      ],
      change: [{ name: 'price', type: 'decimal(6,1)' }],
      drop: ['memo', 'shelf'],
      rename: { cost: 'price', sku: 'code' },
    });
    expect(answer).toEqual(await get(''));
    const columns = 'code:string price:decimal(6,1) memo:uint64 seen:date?';
    expect(answer).toMatchObject({ ...definitionOf(columns, '-price memo', 'code'), count: 4, version: 3 });
    await insert([{ code: 'new', price: 7.5, memo: 0 }]);
    const { rows } = await get('/range?int64=string');
    expect(rows.map(({ code }) => code)).toEqual(['10', '08', 'new', '9', '8']);
    expect(rows[0]).toEqual({ code: '10', price: '300.0', memo: '18446744073709551615', seen: null });
  });

  test('can swap names, and sortBy and uniqueBy follow', async () => {
    const { change, get } = await openStock();
    expect(await change({ rename: { sku: 'shelf', shelf: '-sku' } })).toMatchObject({
      sortBy: ['+-sku'],
      uniqueBy: ['shelf'],
    });
    expect((await get('/rank?id=8')).row).toEqual({ shelf: '8', '-sku': 'b', cost: 7, memo: 'y' });
  });

  test('settles ties in a new order by arrival, with those that came first before all', async () => {
    const { change, insert, column } = await openStock();
    await insert([{ sku: 'early', shelf: 'c', cost: 7 }], '?ties=first');
    await change({ sortBy: 'cost' });
    expect(await column('/range', 'sku')).toEqual(['early', '9', '8', '10', '08']);
  });

  test('sorts text that becomes addresses as addresses', async () => {
    const { define, insert, ok, column } = await openDataset();
    await define('host:string', 'host', 'host');
    await insert({ columns: { host: ['::1', '10.0.0.2', '9.0.0.1'] } });
    await ok('PATCH', '', { change: { name: 'host', type: 'ip' } });
    expect(await column('/range', 'host')).toEqual(['::1', '9.0.0.1', '10.0.0.2']);
  });

  test('gives rows an id, and takes it away', async () => {
    const { change, get, call } = await openStock();
    await change({ uniqueBy: ['cost', 'shelf'] });
    expect((await get('/rank?id=7&id=b')).row.sku).toBe('8');
    expect(await change({ uniqueBy: null })).toMatchObject({ uniqueBy: null });
    expect((await call('POST', '/rows', [ITEMS[0]])).status).toBe(200);
  });

  test('keeps every digit of a default, and reads it by epoch', async () => {
    const { ok, call } = await openStock();
    await ok(
      'PATCH',
      '?epoch=ms',
      '{"add":[{"name":"n","type":"int64","default":9007199254740993},{"name":"t","type":"timestamp","default":1},{"name":"j","type":"json","default":{"a":1.10}}]}',
    );
    expect((await call('GET', '/export?select=n&select=t&select=j&end=1')).text).toBe(
      '{"n":9007199254740993,"t":"1970-01-01T00:00:00.001000Z","j":{"a":1.10}}\n',
    );
  });

  test('needs no default for a dataset without rows', async () => {
    const { change, ok } = await openStock();
    await ok('DELETE', '/rows?all=true');
    expect(await change({ add: { name: 'n', type: 'int8' }, sortBy: 'n' })).toMatchObject({ count: 0, sortBy: ['n'] });
  });

  test.each([
    [{ change: [{ name: 'cost', type: 'int8' }] }, { code: 'invalid_value', row: 1, column: 'cost' }],
    [{ change: [{ name: 'memo', nullable: false }] }, { code: 'invalid_value', row: 0, column: 'memo' }],
    [
      {
        change: [
          { name: 'cost', type: 'int8' },
          { name: 'memo', nullable: false },
        ],
        sortBy: 'cost',
      },
      { row: 0, column: 'memo' },
    ],
    [{ change: [{ name: 'sku', type: 'int8' }] }, { code: 'duplicate_id', row: 3 }],
    [{ uniqueBy: 'shelf' }, { code: 'duplicate_id', row: 1 }],
    [
      { add: { name: 'n', type: 'string', default: 'x'.repeat(5000) }, sortBy: 'n' },
      { code: 'too_large', row: 0 },
    ],
    [{ add: { name: 'n', type: 'int8', default: 1.5 } }, { code: 'invalid_value', column: 'n' }],
    [{ add: { name: 'n', type: 'int8' } }, { code: 'invalid_request', column: 'n' }],
    [{ add: { name: 'cost', type: 'int8', default: 1 } }, { code: 'invalid_request', column: 'cost' }],
    [{ drop: 'shelf' }, { code: 'invalid_request', column: 'shelf' }],
    [
      { drop: 'sku', add: { name: 'sku', type: 'int8', default: 1 } },
      { code: 'invalid_request', column: 'sku' },
    ],
    [{ rename: { cost: 'memo' } }, { code: 'invalid_request', column: 'memo' }],
    [
      { rename: { cost: 'price' }, drop: 'cost' },
      { code: 'invalid_request', column: 'cost' },
    ],
    [{ uniqueBy: 'memo' }, { code: 'invalid_request', column: 'memo' }],
    [{ change: [{ name: 'cost' }] }, { code: 'invalid_request', column: 'cost' }],
    [{ change: [{ name: 'cost', typ: 'int8' }] }, { detail: expect.stringContaining('"typ"') }],
    [{ change: ['cost'] }, { code: 'invalid_request' }],
    [{ rename: { cost: 1 } }, { code: 'invalid_request' }],
    [{ columns: [] }, { code: 'invalid_request' }],
    [{}, { code: 'invalid_request' }],
  ])('leaves all as it was when it refuses case %#', async (body, problem) => {
    const { app, call, get } = await openStock();
    const before = [await get(''), await get('/range')];
    expect((await call('PATCH', '', body)).body).toMatchObject(problem);
    expect([await get(''), await get('/range')]).toEqual(before);
    checkApp(app);
  });

  test('leaves alone the trees that it has no need to make again', async () => {
    const { app, change } = await openStock();
    const kept = async (body) => {
      const before = app.rankline.catalog.dataset('d');
      await change(body);
      return ['rows', 'ids'].filter((tree) => app.rankline.catalog.dataset('d')[tree].shape === before[tree].shape);
    };
    expect(await kept({ rename: { shelf: 'bin' }, change: { name: 'cost', nullable: true } })).toEqual(['rows', 'ids']);
    expect(await kept({ add: { name: 'n', type: 'int8', default: 0 }, drop: 'memo' })).toEqual(['ids']);
    expect(await kept({ uniqueBy: ['sku', 'n'] })).toEqual(['rows']);
  });

  test('answers a repeated write as at first, in the columns of that time', async () => {
    const { change, call } = await openStock();
    const pop = () => call('DELETE', '/rows?limit=1&returning=true', undefined, { 'idempotency-key': 'pop' });
    const rename = () => call('PATCH', '', { rename: { cost: 'price' } }, { 'idempotency-key': 'rename' });
    const [popped, renamed] = [await pop(), await rename()];
    await change({ drop: 'price' });
    expect((await pop()).text).toBe(popped.text);
    expect((await rename()).body).toEqual({ ...renamed.body, memoryBytes: expect.any(Number) });
  });

  test('asks the budget first', async () => {
    const { define, insert, call } = await openDataset({ maxMemory: 16 * 2 ** 20 });
    await define('n:int32', 'n');
    await insert({ columns: { n: upTo(20_000) } });
    const adding = (size) => call('PATCH', '', { add: { name: 'text', type: 'string', default: 'x'.repeat(size) } });
    expect((await adding(30_000)).body).toMatchObject({ code: 'out_of_space' });
    expect((await adding(100)).body).toMatchObject({ version: 3 });
  });
});

describe('a cursor', () => {
  test.each([
    [{ rename: { shelf: 'bin' }, drop: 'memo', add: { name: 'n', type: 'int8', default: 0 } }, 200],
    [
      {
        change: [
          { name: 'shelf', nullable: true },
          { name: 'cost', type: 'float32' },
        ],
        sortBy: '+shelf',
        uniqueBy: null,
      },
      200,
    ],
    [{ sortBy: '-shelf' }, 400],
    [{ sortBy: 'sku' }, 400],
    [{ rename: { shelf: 'sku', sku: 'shelf' }, sortBy: 'shelf' }, 400],
    [{ change: { name: 'shelf', type: 'string' } }, 400],
  ])('after %j gets %i', async (body, status) => {
    const { change, call, get } = await openStock();
    const [page, groups] = [await get('/range?limit=1'), await get('/groups?limit=1')];
    await change(body);
    const [next, nextGroups] = [
      await call('GET', `/range?cursor=${page.next}`),
      await call('GET', `/groups?cursor=${groups.next}`),
    ];
    expect([next.status, nextGroups.status]).toEqual([status, status]);
    if (status === 200) expect(next.body.rows.map(({ sku }) => sku)).toEqual(['08', '10', '8']);
    else expect(next.body.detail).toMatch(/^cursor .* is for another order/);
  });

  test('holds the version of the last change of order, and none before the first', async () => {
    const { change, get, call } = await openStock();
    const first = async () => (await get('/range?limit=1')).next;
    const spelled = async () => Buffer.from(await first(), 'base64url').toString();
    expect(await spelled()).toBe('[2,"a"]');
    await change({ sortBy: '-shelf' });
    await change({ drop: 'memo' });
    expect(await spelled()).toBe('3[1,"b"]');
    const cursor = await first();
    expect((await get(`/range?cursor=${cursor}`)).position).toBe(1);
    await change({ sortBy: 'shelf' });
    expect((await call('GET', `/range?cursor=${cursor}`)).status).toBe(400);
  });
});

describe('a write that was typed just before the definition changed', () => {
  /** Sends the write, and lets the change into the log right before it, as another node could. */
  async function overtake([method, path, payload], change) {
    const request = (verb, route, body) => ({ method: verb, url: `/v1/datasets/d${route}`, payload: body });
    const setup = [
      request('PUT', '', definitionOf('id:int32 a:int64 b:int64 text:string?', 'id', 'id')),
      request('POST', '/rows', [{ id: 1, a: 10, b: 20 }]),
    ];
    const [, , overtaking] = await commandsOf([...setup, request('PATCH', '', change)]);
    let appends = 0;
    class OvertakenLog extends MemoryLog {
      async append(command) {
        if (appends++ === setup.length) await super.append(overtaking);
        return super.append(command);
      }
    }
    const app = await appOver(({ applier }) => new OvertakenLog(applier));
    const send = (...parts) => app.inject(request(...parts));
    await answersTo(app, setup);
    const answer = (await send(method, path, payload)).json();
    const { rows } = (await send('GET', '/range?select=a&limit=2')).json();
    await app.close();
    return [answer.code ?? answer.version, ...rows.map(({ a }) => a)];
  }

  const SWAP = { rename: { a: 'b', b: 'a' } };
  const RETYPE = {
    change: [
      { name: 'a', type: 'float64' },
      { name: 'id', type: 'int64' },
    ],
  };
  const LARGE = upTo(6).map((at) => ({ id: at + 2, a: 5, b: 6, text: 'x'.repeat(1e6) }));

  test.each([
    ['an insert', ['POST', '/rows', [{ id: 2, a: 5, b: 6 }]], RETYPE, [4, 10, 5]],
    ['a large insert', ['POST', '/rows', LARGE], SWAP, [4, 20, 5]],
    ['an update', ['POST', '/rows?onConflict=update&add=a', [{ id: 1, a: 1, b: 2 }]], SWAP, [4, 21]],
    ['a patch', ['PATCH', '/rows', { id: 1, if: { a: 20 }, add: { a: 1 } }], SWAP, [4, 21]],
    ['a patch by selection', ['PATCH', '/rows', { gte: 1, set: { a: 3 } }], RETYPE, [4, 3]],
    ['a delete', ['DELETE', '/rows', { ids: [1] }], RETYPE, [4]],
    ['another change', ['PATCH', '', { drop: 'b' }], SWAP, [4, 20]],
    ['an insert of a dropped column', ['POST', '/rows', [{ id: 2, a: 5, b: 6 }]], { drop: 'b' }, ['invalid_value', 10]],
  ])('is taken as the new one reads it: %s', async (_, write, change, expected) => {
    expect(await overtake(write, change)).toEqual(expected);
  });
});
