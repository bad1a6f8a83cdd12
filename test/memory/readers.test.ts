import { expect, test } from 'vitest';
import { CONTAINER_BYTES, csv, MIB, PATIENCE, serve, TEXTS, unlike } from './capped-server.ts';

async function serveRows(count, rowBytes) {
  const server = await serve();
  await server.send('PUT', 'd', TEXTS);
  const rows = csv(count, (row) => `${row},${unlike(row, rowBytes)}`);
  expect((await server.write('POST', 'd/rows', rows)).status).toBe(200);
  return server;
}

test.for([
  ['an Arrow export', 100_000, 170, 'export?format=arrow'],
  ['a compressed export', 100_000, 170, 'export', { 'accept-encoding': 'gzip' }],
  ['a JSON page of 1 MB rows', 40, 1_000_000, 'range'],
  ['an Arrow export of 1 MB rows', 40, 1_000_000, 'export?format=arrow'],
  ['a digest of 1 MB rows', 40, 1_000_000, 'digest'],
])(
  '200 callers that ask for %s and stop reading leave room for writes, within the container',
  async ([, count, rowBytes, path, headers]) => {
    const { send, stall, metric, peakBytes, logs } = await serveRows(count, rowBytes);
    const inFlightBytes = () => metric('memory_bytes{kind="in_flight"}');
    const readers = await Promise.all(Array.from({ length: 200 }, () => stall('d', path, headers)));
    for (let round = 0; round < 20; round++) {
      const rows = csv(1000, (row) => `${count + row},${unlike(row, 170)}`);
      expect((await send('POST', 'd/rows', rows)).status).toBe(200);
      expect(await inFlightBytes()).toBeLessThan(192 * MIB);
    }
    expect(new Set(readers.map(({ statusCode }) => statusCode))).toEqual(new Set([200, 503]));
    for (const reader of readers) reader.destroy();
    await expect.poll(inFlightBytes, PATIENCE).toBe(0);
    expect(peakBytes()).toBeLessThan(CONTAINER_BYTES);
    expect(logs.filter(({ level }) => level === 'error' || level >= 50)).toEqual([]);
  },
);
