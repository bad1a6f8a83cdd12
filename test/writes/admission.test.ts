import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { formatOfCommand } from '../../src/storage/codec/oldest-format.ts';
import { MemoryLog } from '../../src/storage/memory-log.ts';
import { answersTo, appOver, commandsOf } from '../storage/every-write.ts';
import { catalogAfter, temporaryFolder, upTo } from '../storage/fixtures.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';
import { randomFrom } from '../support/random.ts';

const MIB = 2 ** 20;
const BUDGET = 32 * MIB;
const LONG = 'x'.repeat(30_000);
const request = (method, path, payload) => ({ method, url: `/v1/datasets/d${path}`, payload });
const CREATE = request('PUT', '', definitionOf('k:int32 t:string', 'k'));
const insertOf = (count, from = 0) =>
  request(
    'POST',
    '/rows',
    upTo(count, from).map((k) => ({ k, t: '' })),
  );
/** Each costs little on a few rows, and several times the budget on 8,000. */
const SWELLING = {
  'a patch': request('PATCH', '/rows', { all: true, set: { t: LONG } }),
  'a new column': request('PATCH', '', { add: { name: 'u', type: 'string', default: LONG } }),
};

async function serve(Log, options = {}) {
  const app = await appOver(({ applier }) => new Log(applier), { maxMemory: BUDGET, ...options });
  onTestFinished(() => app.close());
  await app.inject(CREATE);
  return app;
}

describe.each(Object.entries(SWELLING))('%s that gives each row a long text', (_, swell) => {
  test('is refused behind an insert that is logged and not yet applied, and stays out of the log', async () => {
    const dataDir = temporaryFolder();
    const { app } = await openDataset({ maxMemory: BUDGET, dataDir });
    await app.inject(CREATE);
    const { log } = app.rankline;
    const append = log.append.bind(log);
    let second;
    log.append = async (command) => {
      if (command.kind !== 'insert') return append(command);
      second = app.inject(swell);
      await sleep(50);
      return append(command);
    };
    expect((await app.inject(insertOf(8000))).statusCode).toBe(200);
    expect((await second).json()).toMatchObject({ code: 'out_of_space' });
    await app.close();
    const { get } = await openDataset({ maxMemory: BUDGET, dataDir });
    expect(await get('')).toMatchObject({ count: 8000, version: 2 });
  });

  /** Another node's inserts are in the log: `behind` before the request came, and one of `racing` before each try. */
  async function onReplica(behind, racing) {
    const [, ...commands] = await commandsOf([CREATE, ...behind, ...racing]);
    const [unseen, later] = [commands.slice(0, behind.length), commands.slice(behind.length)];
    const logged = [];
    class ReplicaLog extends MemoryLog {
      isReplicated = true;
      async catchUp() {
        for (const command of logged.length === 0 ? [] : unseen.splice(0)) await super.append(command);
      }
      async append(command) {
        if (logged.length > 0) unseen.push(...later.splice(0, 1));
        await this.catchUp();
        logged.push(command);
        return super.append(command);
      }
    }
    const app = await serve(ReplicaLog);
    const { statusCode } = await app.inject(swell);
    expect(app.rankline.catalog.memoryBytes).toBeLessThan(BUDGET);
    return { statusCode, formats: logged.slice(1).map(formatOfCommand).join('') };
  }

  test('is refused by a replica that lags', async () => {
    expect(await onReplica([insertOf(8000)], [])).toEqual({ statusCode: 507, formats: '' });
  });

  test("is refused when another node's insert overtakes it", async () => {
    expect(await onReplica([insertOf(100)], [insertOf(8000)])).toEqual({ statusCode: 507, formats: '2' });
  });

  test('gets through a stream of small inserts by carrying a limit of rows, which a large one breaks', async () => {
    const small = upTo(2).map(() => insertOf(1));
    expect(await onReplica([insertOf(100)], [...small, insertOf(1)])).toEqual({ statusCode: 200, formats: '223' });
    expect(await onReplica([insertOf(100)], [...small, insertOf(8000)])).toEqual({ statusCode: 507, formats: '223' });
  });
});

test.each([1, 2, 3])('no order of concurrent writes takes the data past the budget, with seed %i', async (seed) => {
  const below = randomFrom(seed);
  const logged = [];
  let last = Promise.resolve();
  let mostBytes = 0;
  class SlowLog extends MemoryLog {
    append(command) {
      logged.push(command);
      const outcome = last.then(() => sleep(below(4))).then(() => super.append(command));
      last = outcome.catch(() => {}).then(() => (mostBytes = Math.max(mostBytes, catalog?.memoryBytes ?? 0)));
      return outcome;
    }
  }
  let catalog;
  const app = await serve(SlowLog, { maxMemory: 8 * MIB });
  catalog = app.rankline.catalog;
  await answersTo(app, [insertOf(2000), request('PATCH', '/rows', { all: true, set: { t: LONG.slice(20_000) } })]);
  const writes = [
    () => insertOf(below(600), below(2000)),
    () => insertOf(below(600), below(2000)),
    () => request('PATCH', '/rows', { gte: below(2000), set: { t: LONG.slice(below(25_000)) } }),
    () => request('PATCH', '/rows', { lt: below(2000), add: { k: below(500) } }),
    () => request('PATCH', '', { add: { name: `c${below(1e6)}`, type: 'string', nullable: true, default: LONG } }),
    () => request('DELETE', '/rows', { gte: below(2000), limit: 100 }),
  ];
  const caller = () =>
    answersTo(
      app,
      upTo(10).map(() => writes[below(writes.length)]()),
    );
  const statuses = (await Promise.all(upTo(6).map(caller))).flat().map(({ status }) => status);
  expect(statuses).toContain(507);
  expect(mostBytes).toBeGreaterThan(MIB);
  expect(mostBytes).toBeLessThanOrEqual(8 * MIB);
  expect(app.rankline.budget.inFlightBytes).toBe(0);
  checkApp(app);
  // What was priced and thrown away has left no trace.
  const { count, version, nextArrival } = catalogAfter(logged, 512).dataset('d');
  expect(catalog.dataset('d')).toMatchObject({ count, version, nextArrival });
});

describe('small work is not refused:', () => {
  test('adding to the key of 1,000 adjacent rows of 1 KB, with the budget half full', async () => {
    const { define, insert, ok, get } = await openDataset({ maxMemory: BUDGET });
    await define('k:int32 t:string', 'k');
    for (let from = 0; from < 16_000; from += 1000)
      await insert(upTo(1000, from).map((k) => ({ k: 2 * k, t: `${(k * 7919) % 16_001} `.padEnd(1000, '.') })));
    expect((await get('')).memoryBytes).toBeGreaterThan(BUDGET * 0.45);
    expect((await ok('PATCH', '/rows', { gte: 9000, limit: 1000, add: { k: 1 } })).updated).toBe(1000);
  });

  test('adding to the key of more rows than would fit unpacked', async () => {
    const { define, insert, ok, column } = await openDataset({ maxMemory: 16 * MIB });
    await define('k:int64', 'k');
    for (let from = 0; from < 1e6; from += 50_000)
      await insert({ columns: { k: upTo(50_000, from) } }, '?positions=false');
    expect((await ok('PATCH', '/rows', { all: true, add: { k: 1 } })).updated).toBe(1e6);
    expect(await column('/range?start=999998', 'k')).toEqual([999_999, 1_000_000]);
  });
});

test('a 507 advises only what that request can do', async () => {
  const { define, insert, call } = await openDataset({ maxMemory: 8 * MIB });
  await define('k:int32 t:string', 'k');
  await insert(insertOf(8000).payload);
  const texts = upTo(300).map((k) => ({ k, t: `${k}${LONG}` }));
  const adviceOf = async (...refused) => {
    const { code, detail } = (await call(...refused)).body;
    expect(code).toBe('out_of_space');
    return [/Fewer rows/.test(detail), /POST the new ones in parts/.test(detail)];
  };
  expect(await adviceOf('POST', '/rows', texts)).toEqual([true, false]);
  expect(await adviceOf('PATCH', '/rows', SWELLING['a patch'].payload)).toEqual([true, false]);
  expect(await adviceOf('PUT', '/rows', texts)).toEqual([false, true]);
  expect(await adviceOf('PATCH', '', SWELLING['a new column'].payload)).toEqual([false, false]);
});

test('a write that other requests crowd out is told to try again, and one that is too large is not', async () => {
  const { app, define, call } = await openDataset({ maxMemory: 8 * MIB });
  await define('k:int32 t:string', 'k');
  const statusOf = async (count) =>
    (
      await call(
        'PUT',
        '/rows',
        upTo(count).map((k) => ({ k, t: `${k}${LONG}` })),
      )
    ).status;
  app.rankline.budget.take('grow', 7.5 * MIB, 0);
  expect([await statusOf(20), await statusOf(300)]).toEqual([503, 507]);
  app.rankline.budget.giveBack('grow', 7.5 * MIB);
  expect(await statusOf(20)).toBe(200);
});

test('with the budget full, a write that would only add a key to keepKeys is refused, and lowering that works', async () => {
  const { app, ok, insert, call } = await openDataset({ maxMemory: 8 * MIB });
  await ok('PUT', '', { ...definitionOf('k:int32 n:int32', 'k', 'k'), keepKeys: 100_000 });
  await insert([{ k: 1, n: 0 }]);
  const send = (method, path, body, key) => call(method, path, body, key && { 'idempotency-key': key });
  const add = async (key) => (await send('PATCH', '/rows', { id: 1, add: { n: 1 } }, key)).body.code;
  expect(await add('a')).toBeUndefined();
  const { budget, catalog } = app.rankline;
  vi.spyOn(catalog, 'memoryBytes', 'get').mockReturnValue(budget.limitBytes + 1);
  expect([await add('b'), await add()]).toEqual(['out_of_space', undefined]);
  expect((await send('PATCH', '', { keepKeys: null }, 'c')).status).toBe(200);
  expect(await add('b')).toBeUndefined();
});

test('the rows that a keyed delete returns reach a prompt reader each time, though they do not fit twice', async () => {
  const { app, define, call } = await openDataset({ maxMemory: 16 * MIB, dataDir: temporaryFolder() });
  await define('k:int32 t:string', 'k');
  const rowsFrom = (from) => upTo(50, from).map((k) => ({ k, t: `${(k * 7919) % 16_001} `.padEnd(1000, '.') }));
  for (let from = 0; (await call('POST', '/rows', rowsFrom(from))).status === 200; ) from += 50;
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  for (const _ of upTo(3)) {
    const request = { method: 'DELETE', headers: { 'idempotency-key': 'once' } };
    const answer = await fetch(`${url}/v1/datasets/d/rows?limit=8000&returning=true`, request);
    // Long enough for the service to look at its budget.
    await sleep(120);
    expect((await answer.json()).rows).toHaveLength(8000);
  }
});

test('a read that needs more than its headroom is told to try again when other requests hold the room', async () => {
  const { app, insert, call } = await openDataset({ maxMemory: 64 * MIB });
  await insert([{ s: 'k3' }], '?sortBy=s');
  const count = () => call('POST', '/range', { limit: 0, where: { s: { in: upTo(100_000).map((n) => `k${n}`) } } });
  app.rankline.budget.take('grow', 47 * MIB, 0);
  expect((await count()).status).toBe(503);
  app.rankline.budget.giveBack('grow', 47 * MIB);
  expect((await count()).body.count).toBe(1);
});
