import { Objm } from '@nats-io/obj';
import { describe, expect, test } from 'vitest';
import { DatasetStream } from '../../src/storage/jetstream/dataset-stream.ts';
import { shouldTrim } from '../../src/storage/jetstream/options.ts';
import { decodeRecord, encodeRecord, markOf } from '../../src/storage/jetstream/record.ts';
import { commandsOf } from '../storage/every-write.ts';
import { keyed } from '../storage/fixtures.ts';
import { openBench } from './support/bench.ts';
import { NUMBERS, paddedRows, range } from './support/http.ts';
import { until } from './support/programs.ts';

const TRIMMING = { trim: 'on', tuning: { snapshotBytes: 5000 } };
const OBJECT_STREAM = 'OBJ_rankline_snapshots';

/** A dataset of the numbers 0 to 9 at version 3, with a snapshot of that. */
async function withSnapshot(context, options = TRIMMING) {
  const bench = await openBench(context);
  const a = await bench.startNode(options);
  await a.define('d');
  await a.add('d', 0, { 'idempotency-key': 'first' });
  await a.ok('POST', 'd/rows', paddedRows(1, 10));
  await a.logged(options.trim === 'on' ? 'stream trimmed' : 'snapshot stored');
  const objects = await new Objm(bench.admin.connection).open('rankline_snapshots');
  return { ...bench, a, objects };
}

/** The two halves of a write of the number 100 by a writer that is no node, for a dataset like `d`. */
async function halvesOfAWrite(context) {
  const { startNode, stream } = await openBench(context);
  const node = await startNode();
  await node.define('d');
  await node.add('d', 100);
  const { body, ...header } = decodeRecord(await stream('d').record(2));
  return [
    encodeRecord({ ...header, kind: 'part', index: 0, body: body.subarray(0, 9) }),
    encodeRecord({ ...header, kind: 'commit', index: 1, body: body.subarray(9) }),
  ];
}

describe.concurrent('snapshots', () => {
  test('named orders are the same on a node that follows the stream and on one that starts from a snapshot', async (context) => {
    const { startNode } = await openBench(context);
    const [a, b] = [await startNode(TRIMMING), await startNode(TRIMMING)];
    await a.define('d');
    await b.ok('PATCH', 'd', { orders: { byPadding: ['-padding'] } });
    await a.ok('POST', 'd/rows', paddedRows(0, 10));
    await Promise.any([a, b].map((node) => node.logged('stream trimmed')));
    await b.ok('PATCH', 'd/rows', { order: 'byPadding', limit: 3, set: { padding: '5' }, add: { n: 10 } });
    await a.ok('DELETE', 'd/rows?order=byPadding&reverse=true&limit=4');
    const path = 'd/range?order=byPadding&select=n&layout=columns&limit=5&minVersion=5';
    const page = await a.ok('GET', path);
    expect(page.columns.n).toEqual([6, 5, 19, 18, 17]);
    for (const node of [b, await startNode()]) expect(await node.ok('GET', path)).toEqual(page);
  });

  test('a new node starts from the snapshot and the rest of the stream, keys and cursors included', async (context) => {
    const { a, startNode, stream } = await withSnapshot(context);
    await a.add('d', 10);
    expect((await stream('d').state()).first_seq).toBe(3);
    const late = await startNode();
    expect(await late.numbers('d')).toEqual(range(0, 11));
    expect(await late.add('d', 0, { 'idempotency-key': 'first' })).toMatchObject({ version: 2 });
    for (const path of ['d/digest', 'd/range?limit=4'])
      expect(await late.ok('GET', path)).toEqual(await a.ok('GET', path));
  });

  test('every node refuses the repeat of a write that only keepKeys remembers, from the stream or a snapshot', async (context) => {
    const { startNode } = await openBench(context);
    const [a, b] = [await startNode({ trim: 'on', tuning: { snapshotBytes: 4_000_000 } }), await startNode()];
    await a.ok('PUT', 'd', { ...NUMBERS, keepKeys: 20_000 });
    const add = (node) => node.call('POST', 'd/rows', [{ n: 1 }], { 'idempotency-key': 'first' });
    await add(a);
    const [define] = await commandsOf([{ method: 'PUT', url: '/v1/datasets/d', payload: NUMBERS }]);
    await Promise.all(range(0, 10_000).map((key) => a.service.log.append(keyed(String(key), define))));
    await a.ok('POST', 'd/rows', paddedRows(2, 4000));
    await a.logged('stream trimmed');
    for (const node of [a, b, await startNode()]) {
      expect(await node.ok('GET', 'd?minVersion=3')).toMatchObject({ keepKeys: 20_000, count: 3999 });
      expect((await add(node)).body).toMatchObject({ status: 410, code: 'answer_forgotten' });
    }
  });

  test('a node that was away while the stream was trimmed loads the snapshot, and wakes those who wait', async (context) => {
    const { a, startNode, openLink } = await withSnapshot(context);
    const link = await openLink();
    const away = await startNode({ address: link.address });
    link.set('down');
    await a.add('d', 10);
    await a.ok('POST', 'd/rows', paddedRows(11, 20));
    await a.logged('stream trimmed', 2);
    const waiting = away.service.applier.reaches('d', 5, 10 * 60_000);
    link.set('up');
    expect(await waiting).toBe(true);
    expect(await away.numbers('d')).toEqual(range(0, 20));
  });

  test('only the latest snapshot is kept, and that of a dropped dataset holds no rows but its version', async (context) => {
    const { a, objects, startNode } = await withSnapshot(context);
    await a.ok('DELETE', 'd');
    await a.logged('stream trimmed', 2);
    expect((await objects.list()).map(({ size }) => size < 1000)).toEqual([true]);
    expect(await (await startNode()).define('d')).toMatchObject({ version: 5, count: 0 });
  });

  test('by default the stream is trimmed only on a server that is safe to trim', async (context) => {
    const { a, admin, stream, startNode } = await withSnapshot(context, { tuning: TRIMMING.tuning });
    await a.ok('POST', 'd/rows', paddedRows(10, 20));
    await a.logged('snapshot stored', 2);
    const isOld = !shouldTrim('auto', admin.connection.info.version);
    if (!isOld) await a.logged('stream trimmed');
    expect((await stream('d').state()).first_seq === 1).toBe(isOld);
    expect(a.logs.some(({ msg }) => msg.includes('grow without bound'))).toBe(isOld);
    expect((await startNode()).logs.map(({ msg }) => msg)).toContain('snapshot loaded');
  });

  test('nothing is trimmed when the snapshot cannot be stored', async (context) => {
    const { a, admin, stream } = await withSnapshot(context);
    await admin.streams.update(OBJECT_STREAM, { max_msg_size: 1000 });
    await a.ok('POST', 'd/rows', paddedRows(10, 20));
    await a.logged('snapshot failed');
    expect((await stream('d').state()).first_seq).toBe(3);
  });

  test('a trim to a position that would erase everything, or is of another stream, removes nothing', async (context) => {
    const { admin, stream } = await withSnapshot(context, { ...TRIMMING, trim: 'off' });
    const log = new DatasetStream({ manager: admin }, 'd');
    const mark = markOf(await stream('d').record(1));
    for (const position of [0, 1, 3, 1000]) expect(await log.trimBefore(position, mark)).toBe(false);
    expect(await stream('d').state()).toMatchObject({ first_seq: 1, messages: 4 });
  });

  test('a snapshot with missing chunks stops its dataset, and does not hang the start', async (context) => {
    const { admin, startNode } = await withSnapshot(context);
    await admin.streams.purge(OBJECT_STREAM, { filter: '$O.rankline_snapshots.C.>' });
    const late = await startNode({ tuning: { patienceMs: 500 } });
    await until(async () => /snapshot cannot be read.*chunks may be missing/.test(await late.whyStopped('d')));
    expect((await late.call('GET', '/readyz')).status).toBe(200);
  });

  test('a snapshot from a newer release is passed over while the stream is whole', async (context) => {
    const { objects, startNode } = await withSnapshot(context, { ...TRIMMING, trim: 'off' });
    const [{ name }] = await objects.list();
    await objects.putBlob({ name }, (await objects.getBlob(name)).fill(2, 0, 1));
    const late = await startNode();
    expect(await late.numbers('d')).toEqual(range(0, 10));
    expect((await late.logged('reading the stream instead of a snapshot')).reason).toContain('newer release');
  });

  test('a dataset stopped for a lost snapshot resumes when the next one is stored', async (context) => {
    const { a, objects, startNode } = await withSnapshot(context);
    await objects.delete((await objects.list())[0].name);
    const late = await startNode();
    expect(await late.whyStopped('d')).toContain('not in the object store');
    await a.ok('POST', 'd/rows', paddedRows(10, 20));
    expect(await until(() => late.numbers('d'))).toEqual(range(0, 20));
  });
});

describe.concurrent('an unfinished write', () => {
  test('does not hold up trimming, and still applies when its commit comes after the trim', async (context) => {
    const [part, commit] = await halvesOfAWrite(context);
    const { a, stream, startNode } = await withSnapshot(context);
    const { seq } = await stream('d').publish(part);
    await a.ok('POST', 'd/rows', paddedRows(10, 20));
    await a.logged('stream trimmed', 2);
    expect((await stream('d').state()).first_seq).toBeGreaterThan(seq);
    await stream('d').publish(commit);
    for (const node of [a, await startNode()]) expect(await node.numbers('d', 5)).toEqual([...range(0, 20), 100]);
  });

  test('is abandoned through the log when its writer falls silent, so that no node applies it later', async (context) => {
    const [part, commit] = await halvesOfAWrite(context);
    const { stream, startNode } = await openBench(context);
    const [hasty, patient] = [await startNode({ tuning: { abandonMs: 100 } }), await startNode()];
    await hasty.define('d');
    await stream('d').publish(part);
    expect(decodeRecord(await until(() => stream('d').record(3))).kind).toBe('abandon');
    await stream('d').publish(commit);
    await hasty.add('d', 1);
    for (const node of [hasty, patient]) expect(await node.numbers('d', 2)).toEqual([1]);
  });
});
