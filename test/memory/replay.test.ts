import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { definitionOf } from '../support/app.ts';
import { randomFrom } from '../support/random.ts';
import { CONTAINER_BYTES, csv, expectReplayToFit, serve, TEXTS, unlike } from './capped-server.ts';

const SEED = Number(process.env.PROPERTY_SEED ?? 3);

describe('a budget of 256 MiB keeps the process within its container', () => {
  test('under a random mix of writes and readers, and when it replays them', async () => {
    const server = await serve();
    const { send, stall, peakBytes } = server;
    const random = randomFrom(SEED);
    const names = ['plain', 'ids', 'kinds'];
    await send('PUT', 'plain', TEXTS);
    await send('PUT', 'ids', definitionOf('key:int64 text:string', 'text', 'key'));
    await send('PUT', 'kinds', definitionOf('key:int64 text:category', 'key'));
    const statuses = new Set();
    for (let step = 0; step < 90; step++) {
      const name = names[random(3)];
      const size = [10, 1000, 4000][random(3)];
      const count = Math.min(100_000, Math.ceil([1e5, 5e6, 3e7][random(3)] / size));
      const rows = () => csv(count, () => `${random(1e6)},${unlike(random(1e6), size)}`);
      const query = name === 'ids' ? '?onConflict=replace' : '';
      const kind = random(20);
      if (kind < 15) statuses.add((await send(kind === 0 ? 'PUT' : 'POST', `${name}/rows${query}`, rows())).status);
      else if (kind < 17)
        expect((await send('DELETE', `${name}/rows?skip=${random(count)}&limit=${count}`)).status).toBe(200);
      else await stall(name);
      await sleep(random(20));
    }
    expect([...statuses].filter((status) => status !== 503).sort()).toEqual([200, 507]);
    expect(peakBytes()).toBeLessThan(CONTAINER_BYTES);
    await expectReplayToFit(server, names);
  });

  test('when it replays writes that each copy most of a dataset', async () => {
    const server = await serve();
    await server.send('PUT', 'd', definitionOf('key:int64 text:string n:int32?', 'key'));
    for (let from = 0; from < 120_000; from += 10_000) {
      const rows = csv(10_000, (row) => `${from + row},${unlike(from + row, 1000)}`);
      expect(await server.write('POST', 'd/rows', rows)).toMatchObject({ status: 200 });
    }
    for (let n = 0; n < 4; n++) {
      expect(await server.write('PATCH', 'd/rows', { end: 115_000, set: { n } })).toMatchObject({ updated: 115_000 });
    }
    await expectReplayToFit(server, ['d']);
  });

  test('when named orders fill it, when a range of one is deleted, and when it builds them again', async () => {
    const server = await serve();
    await server.send('PUT', 'd', TEXTS);
    for (let from = 0; from < 300_000; from += 50_000) {
      const rows = csv(50_000, (row) => `${from + row},${unlike(from + row, 200)}`);
      expect(await server.write('POST', 'd/rows', rows)).toMatchObject({ status: 200 });
    }
    const statuses = [];
    for (const name of 'abcd') statuses.push((await server.write('PATCH', 'd', { orders: { [name]: 'text' } })).status);
    expect([statuses[0], statuses.at(-1)]).toEqual([200, 507]);
    expect(await server.write('DELETE', 'd/rows?order=a&limit=30000')).toMatchObject({ deleted: 30_000 });
    expect(server.peakBytes()).toBeLessThan(CONTAINER_BYTES);
    await expectReplayToFit(server, ['d']);
  });

  test('with 900 nullable columns, and when it replays them', async () => {
    const server = await serve();
    const columns = Array.from({ length: 900 }, (_, index) => `c${index}:int64?`);
    await server.send('PUT', 'd', definitionOf(`key:int64 ${columns.join(' ')}`, 'key'));
    const insert = async (length, keyAt) => {
      const rows = Array.from({ length }, (_, row) => ({ key: keyAt(row) }));
      expect(await server.write('POST', 'd/rows', rows)).toMatchObject({ status: 200 });
    };
    for (let from = 0; from < 48_000; from += 4000) await insert(4000, (row) => from + row);
    await insert(2000, (row) => (row * 7919) % 48_000);
    expect(server.peakBytes()).toBeLessThan(CONTAINER_BYTES);
    await expectReplayToFit(server, ['d']);
  });
});
