import { describe, expect, test } from 'vitest';
import { decodeRecord, encodeRecord } from '../../src/storage/jetstream/record.ts';
import { openBench } from './support/bench.ts';
import { paddedRows, range } from './support/http.ts';
import { until } from './support/programs.ts';

/** Dataset `d` holds 1 and 2 at version 3 and record 3. The node `away` is cut off after seeing that. */
async function withNodeAway(context) {
  const bench = await openBench(context);
  const link = await bench.openLink();
  const a = await bench.startNode();
  for (const name of ['d', 'other']) await a.define(name);
  for (const n of [1, 2]) await a.add('d', n);
  const away = await bench.startNode({ address: link.address });
  link.set('down');
  return { ...bench, a, away, link, log: bench.stream('d') };
}

describe.concurrent('a node stops serving a dataset, and says why, when', () => {
  test('records were purged that no snapshot covers', async (context) => {
    const { a, away, link, admin, log, startNode } = await withNodeAway(context);
    for (const n of [3, 4]) await a.add('d', n);
    await admin.streams.purge(log.stream, { seq: 5 });
    link.set('up');
    expect(await away.whyStopped('d')).toContain('record 4 is missing');
    expect(await (await startNode()).whyStopped('d')).toContain('record 1 is missing');
    expect((await away.call('POST', 'd/rows', [{ n: 9 }])).status).toBe(503);
    expect(await away.add('other', 1)).toMatchObject({ version: 2 });
    expect((await away.ok('GET', '/v1/datasets')).datasets.map(({ name }) => name)).toEqual(['other']);
    expect(await away.logged('dataset stopped')).toMatchObject({ dataset: 'd' });
  });

  test('a record is missing from the middle, which consumers skip in silence', async (context) => {
    const { a, away, link, admin, log } = await withNodeAway(context);
    await admin.client.publish(log.snapshotSubject, await log.record(3));
    await a.add('d', 3);
    await admin.streams.purge(log.stream, { filter: log.snapshotSubject });
    link.set('up');
    expect(await away.whyStopped('d')).toContain('record 4 is missing');
    expect(away.service.catalog.version('d')).toBe(3);
    expect((await away.ok('GET', '/readyz')).lag).toEqual({ d: 2, other: 0 });
    expect((await away.call('GET', '/metrics')).text).toContain('rankline_replication_lag_records{dataset="d"} 2');
  });

  test('its stream is deleted', async (context) => {
    const { a, admin, log } = await withNodeAway(context);
    await admin.streams.delete(log.stream);
    expect(await a.whyStopped('d')).toContain('rankline_log_d no longer exists');
  });

  test.for([
    ['shorter', 1, 'ends at record 2, but had 3'],
    ['longer', 5, 'record 3 of its stream is not the one applied here'],
  ])('its stream was replaced by a %s one', async ([, writes, reason], context) => {
    const { a, away, link, admin, log, startNode } = await withNodeAway(context);
    await a.close();
    await admin.streams.delete(log.stream);
    const other = await startNode();
    await other.define('d');
    for (const n of range(0, writes)) await other.add('d', n);
    link.set('up');
    expect(await away.whyStopped('d')).toContain(reason);
    expect(away.service.catalog.version('d')).toBe(3);
  });

  test('its stream was replaced by one that has since been trimmed', async (context) => {
    const { a, away, link, admin, log, startNode } = await withNodeAway(context);
    await a.close();
    await admin.streams.delete(log.stream);
    const other = await startNode({ trim: 'on', tuning: { snapshotBytes: 5000 } });
    await other.define('d');
    for (const n of range(0, 4)) await other.add('d', n);
    await other.ok('POST', 'd/rows', paddedRows(4, 10));
    await other.logged('stream trimmed');
    link.set('up');
    expect(await away.whyStopped('d')).toContain('another history');
  });

  const withNewerCommand = (bytes) => {
    const record = decodeRecord(bytes);
    // After the entry's kind and its length comes the version of the command's encoding.
    return encodeRecord({ ...record, batch: 99, body: Buffer.from(record.body).fill(200, 2, 3) });
  };
  test.for([
    ['a record is from a newer release', (bytes) => bytes.fill(2, 2, 3), /record 4 .* newer release.*format 2/],
    ['a write in a record is from a newer release', withNewerCommand, /record 4 .* newer release.*format 200/],
    ['a record is damaged', (bytes) => bytes.fill(255, 41, 42), /record 4 .* damaged/],
    ['a message is not a record', () => Buffer.from('hello'), /record 4 .* Rankline did not write it/],
  ])('%s', async ([, alter, reason], context) => {
    const { a, log } = await withNodeAway(context);
    await log.publish(alter(await log.record(3)));
    expect(await a.whyStopped('d')).toMatch(reason);
    expect(await a.add('other', 1)).toMatchObject({ version: 2 });
  });

  test('the writes of a larger node take it far past its memory budget', async (context) => {
    const { a, startNode } = await withNodeAway(context);
    const small = await startNode({ maxMemory: 1024 * 1024 });
    await a.ok('POST', 'd/rows', paddedRows(3, 1100));
    // A little past the budget it applies what others write, and refuses to add more itself.
    expect(await until(() => small.ok('GET', 'd?minVersion=4'))).toMatchObject({ count: 1099 });
    expect((await small.call('POST', 'd/rows', [{ n: 0 }])).status).toBe(507);
    await a.ok('POST', 'd/rows', paddedRows(1100, 2000));
    expect(await small.whyStopped('d')).toContain('--max-memory');
    expect(await small.add('other', 1)).toMatchObject({ version: 2 });
  });
});
