import { describe, expect, test } from 'vitest';
import { definitionOf } from '../support/app.ts';
import { CONTAINER_BYTES, csv, expectReplayToFit, MIB, PATIENCE, serve, TEXTS, unlike } from './capped-server.ts';

describe('a budget of 256 MiB keeps the process within its container', () => {
  test('when tiny rows are scattered over large ones, and when it replays them', async () => {
    const server = await serve();
    const { send, write, peakBytes } = server;
    await send('PUT', 'd', TEXTS);
    for (let from = 0; from < 220_000; from += 10_000) {
      expect(
        await send(
          'POST',
          'd/rows',
          csv(10_000, (row) => `${from + row},${unlike(from + row, 1000)}`),
        ),
      ).toMatchObject({ status: 200 });
    }
    const scattered = (count, first) => csv(count, (row) => `${((first + row) * 7919) % 220_000},x`);
    // So many rows for each leaf that all would be copied.
    expect(await send('POST', 'd/rows', scattered(40_000, 0))).toMatchObject({
      status: 507,
      detail: expect.stringContaining('Fewer rows'),
    });
    for (let first = 0; first < 13_000; first += 260) {
      expect((await write('POST', 'd/rows', scattered(260, first))).status).toBe(200);
    }
    expect(peakBytes()).toBeLessThan(CONTAINER_BYTES);
    await expectReplayToFit(server, ['d']);
  });

  test('when every leaf has hundreds of long categories', async () => {
    const { send, peakBytes } = await serve();
    await send('PUT', 'd', definitionOf('key:int64 text:category', 'key'));
    const texts = Array.from({ length: 400 }, (_, row) => unlike(row, 200));
    expect(
      await send(
        'POST',
        'd/rows',
        csv(1_000_000, (row) => `${row},${texts[(row * 7) % 400]}`),
      ),
    ).toMatchObject({ status: 200 });
    expect((await send('GET', 'd')).memoryBytes).toBeLessThan(4_000_000);
    expect(peakBytes()).toBeLessThan(CONTAINER_BYTES);
  });

  test('when slow readers hold versions that were replaced, and gives the memory back after a drop', async () => {
    const { send, write, stall, metric, peakBytes, residentBytes } = await serve();
    const idleBytes = residentBytes();
    await send('PUT', 'd', TEXTS);
    const rows = csv(54_000, (row) => `${row},${unlike(row, 1000)}`);
    const readers = [];
    for (let round = 0; round < 12; round++) {
      expect((await write('PUT', 'd/rows', rows)).status).toBe(200);
      readers.push(await stall('d'));
    }
    expect(await metric('readers_cut_total')).toBeGreaterThanOrEqual(8);
    expect(peakBytes()).toBeLessThan(CONTAINER_BYTES);
    // The newest reader was not cut.
    expect(Buffer.concat(await readers[11].toArray()).length).toBeGreaterThan(rows.length);
    for (const reader of readers) reader.destroy();
    await send('DELETE', 'd');
    await expect.poll(residentBytes, PATIENCE).toBeLessThan(idleBytes + 48 * MIB);
  });

  test('when it is full and rows are deleted from all over the id index, and then from all over the rows', async () => {
    const { send, write, peakBytes } = await serve();
    await send('PUT', 'd', definitionOf('key:int64 text:string', 'key', 'text'));
    const count = 170_000;
    // Ids ascend as they are loaded, so that each write fits, and those of one key lie all over.
    const idOf = (row) => `${String(row).padStart(6, '0')} ${unlike(row, 493)}`;
    for (let from = 0; from < count; from += 5000) {
      const rows = csv(5000, (row) => `${((from + row) * 7919) % 40},${idOf(from + row)}`);
      expect((await write('POST', 'd/rows', rows)).status).toBe(200);
    }
    await send('PUT', 'filler', TEXTS);
    const filler = csv(2000, (row) => `0,${unlike(row, 1000)}`);
    while ((await write('POST', 'filler/rows', filler)).status === 200);
    expect((await send('GET', 'filler')).memoryBytes + (await send('GET', 'd')).memoryBytes).toBeGreaterThan(240 * MIB);
    expect(await write('DELETE', 'd/rows?limit=5000')).toMatchObject({ status: 200, deleted: 5000 });
    const ids = Array.from({ length: 5000 }, (_, index) => idOf(index * 32 + 1));
    expect(await write('DELETE', 'd/rows', { ids })).toMatchObject({ status: 200, deleted: 5000 });
    expect((await send('GET', 'd')).count).toBe(count - 10_000);
    expect(peakBytes()).toBeLessThan(CONTAINER_BYTES);
  });
});
