import { describe, expect, test } from 'vitest';
import { decodeRecord } from '../../src/storage/jetstream/record.ts';
import { openBench } from './support/bench.ts';
import { NUMBERS, paddedRows, range } from './support/http.ts';
import { until } from './support/programs.ts';

async function twoNodes(context, settings) {
  const bench = await openBench(context, settings);
  const [a, b] = [await bench.startNode(), await bench.startNode()];
  await a.define('d');
  return { ...bench, a, b };
}

describe('writes through several nodes', () => {
  test('a dataset made on one node takes a write on another at once, and each reads the other', async (context) => {
    const { a, b } = await twoNodes(context);
    expect(await b.add('d', 7)).toMatchObject({ version: 2, positions: [0] });
    expect(await a.add('d', 3)).toMatchObject({ version: 3, positions: [0] });
    expect(await b.numbers('d', 3)).toEqual([3, 7]);
  });

  test('of the writes with one If-Match, exactly one is applied', async (context) => {
    const { a, b } = await twoNodes(context);
    const send = (n) => [a, b][n % 2].call('POST', 'd/rows', [{ n }], { 'if-match': '"1"' });
    const statuses = (await Promise.all(range(0, 10).map(send))).map(({ status }) => status);
    expect(statuses.toSorted()).toEqual([200, ...Array(9).fill(412)]);
    for (const node of [a, b]) expect(await node.numbers('d', 2)).toEqual([statuses.indexOf(200)]);
  });

  test('an Idempotency-Key gets one application and one answer, whichever nodes it is sent to', async (context) => {
    const { a, b } = await twoNodes(context);
    const key = { 'idempotency-key': 'k' };
    const answers = await Promise.all([a, b, a, b].map((node) => node.add('d', 1, key)));
    expect(answers).toEqual(Array(4).fill({ version: 2, inserted: 1, replaced: 0, ignored: 0, positions: [0] }));
    expect((await b.call('POST', 'd/rows', [{ n: 2 }], key)).body.code).toBe('idempotency_key_reused');
    expect(await a.numbers('d')).toEqual([1]);
  });

  test('a patch and a delete by filter take the same rows on every node', async (context) => {
    const { a, b } = await twoNodes(context);
    await a.ok(
      'POST',
      'd/rows',
      ['x', 'y', 'z', 'x'].map((padding, n) => ({ n, padding })),
    );
    await b.ok('PATCH', 'd/rows', { where: { padding: { in: ['x', 'z'] }, n: { gt: 0 } }, add: { n: 10 } });
    await a.ok('DELETE', 'd/rows?where=padding:gte:y');
    for (const node of [a, b]) expect(await node.numbers('d', 4)).toEqual([0, 13]);
  });

  test('a cursor from one node goes on at another, among equal keys', async (context) => {
    const { a, b } = await twoNodes(context);
    const rows = ['x', 'y', 'z'].map((padding) => ({ n: 1, padding }));
    await a.ok('POST', 'd/rows', rows);
    const { next } = await a.ok('GET', 'd/range?limit=1');
    expect((await b.ok('GET', `d/range?cursor=${next}&minVersion=2`)).rows).toEqual(rows.slice(1));
  });

  test('a stream that was announced before it could be found takes its first write', async (context) => {
    const { admin, startNode, stream } = await openBench(context);
    const a = await startNode({ tuning: { doubtMs: 60_000 } });
    const asked = admin.connection.subscribe(`$JS.API.STREAM.INFO.${stream('d').stream}`, { max: 3 });
    admin.connection.publish(`$JS.EVENT.ADVISORY.STREAM.CREATED.${stream('d').stream}`);
    for await (const _ of asked);
    await admin.streams.add({
      name: stream('d').stream,
      subjects: [stream('d').logSubject, stream('d').snapshotSubject],
    });
    expect(await a.define('d')).toMatchObject({ version: 1 });
  });

  test('nodes that create one dataset at the same time create it once', async (context) => {
    const { a, b } = await twoNodes(context);
    const answers = await Promise.all([a, b, a, b].map((node) => node.call('PUT', 'new', NUMBERS)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201]);
  });

  test.for([
    ['makes the dataset anew', '?sortBy=n', { version: 3, inserted: 1 }],
    ['is refused', '', { code: 'dataset_not_found' }],
  ])('an insert on a node that has not yet seen a drop %s, as on one node', async ([, query, answer], context) => {
    const { a, startNode, openLink, stream } = await twoNodes(context);
    const link = await openLink();
    const behind = await startNode({ address: link.address });
    link.set('slow');
    await a.ok('DELETE', 'd');
    const writing = behind.call('POST', `d/rows${query}`, [{ n: 1 }]);
    await until(async () => (await stream('d').state()).messages > 2);
    link.set('up');
    expect((await writing).body).toMatchObject(answer);
  });

  test('names that differ in case, dots or underscores are different datasets', async (context) => {
    const { a, startNode } = await twoNodes(context);
    const names = ['A.b', 'a.B', 'a.b', 'a_0b', 'a_b', 'aB', 'Z'.repeat(64)];
    for (const [n, name] of names.entries()) await a.ok('POST', `${name}/rows?sortBy=n`, [{ n }]);
    const late = await startNode();
    for (const [n, name] of names.entries()) expect(await late.numbers(name)).toEqual([n]);
  });

  test('a write refused because there is no such dataset leaves no stream behind', async (context) => {
    const { a, admin } = await twoNodes(context);
    expect((await a.call('DELETE', 'nothing')).status).toBe(404);
    expect((await a.call('POST', 'nothing/rows', [{ n: 1 }])).status).toBe(404);
    expect((await a.call('PUT', 'nothing', NUMBERS, { 'if-match': '"3"' })).status).toBe(412);
    expect(await admin.streams.names().next()).toEqual(['OBJ_rankline_snapshots', 'rankline_log_d']);
  });

  test('writes larger than a message interleave in the stream, and each is seen whole or not at all', async (context) => {
    const { a, b, startNode, stream } = await twoNodes(context, 'max_payload: 8KB');
    const reader = await startNode();
    const writing = Promise.all([
      a.ok('POST', 'd/rows', paddedRows(0, 1500)),
      b.ok('POST', 'd/rows', paddedRows(1500, 3000)),
    ]);
    const seen = new Set();
    await until(async () => {
      const { version, count } = await reader.ok('GET', 'd');
      seen.add(count - (version - 1) * 1500);
      return version === 3;
    });
    await writing;
    expect([...seen]).toEqual([0]);
    expect(await reader.numbers('d')).toEqual(range(0, 3000));
    const writers = [];
    for (const seq of range(2, (await stream('d').state()).last_seq)) {
      const { writer } = decodeRecord(await stream('d').record(seq));
      if (writer !== writers.at(-1)) writers.push(writer);
    }
    expect(writers.length).toBeGreaterThan(2);
  });

  test('a full stream refuses writes with 507 and keeps its start', async (context) => {
    const { a, admin, stream, startNode } = await twoNodes(context);
    await admin.streams.update(stream('d').stream, { max_bytes: 20_000 });
    expect((await a.call('POST', 'd/rows', paddedRows(0, 50))).body).toMatchObject({ status: 507 });
    await a.add('d', 1);
    expect(await (await startNode()).numbers('d')).toEqual([1]);
  });
});

describe.concurrent('when NATS fails', () => {
  test('a write whose acknowledgement is lost says so, and is applied once however often it was sent', async (context) => {
    const { a, startNode, openLink, stream } = await twoNodes(context);
    const link = await openLink();
    const node = await startNode({ address: link.address, tuning: { requestMs: 400, patienceMs: 3000 } });
    await until(() => node.ok('GET', 'd'));
    link.set('deaf');
    const key = { 'idempotency-key': 'k' };
    const { body, headers } = await node.call('POST', 'd/rows', [{ n: 1 }], key);
    expect(body).toMatchObject({ status: 503, code: 'unavailable', detail: expect.stringMatching(/outcome.*unknown/) });
    expect(headers.get('retry-after')).toBe('1');
    await until(async () => (await stream('d').state()).messages > 2);
    link.set('up');
    expect(await until(() => node.add('d', 1, key))).toMatchObject({ version: 2 });
    await a.add('d', 2);
    expect(await a.numbers('d')).toEqual([1, 2]);
  });

  test('a record that comes again long after, even past a snapshot, is not applied again', async (context) => {
    const { startNode, stream } = await openBench(context);
    const a = await startNode({ trim: 'on', tuning: { snapshotBytes: 5000 } });
    await a.define('d');
    await a.add('d', 0);
    const copy = await stream('d').record(2);
    await a.ok('POST', 'd/rows', paddedRows(1, 10));
    await a.logged('stream trimmed');
    expect((await stream('d').publish(copy)).duplicate).toBe(false);
    const late = await startNode();
    expect(await late.add('d', 10)).toMatchObject({ version: 4 });
    for (const node of [a, late]) expect(await node.numbers('d', 4)).toEqual(range(0, 11));
  });

  test('reads go on and writes get 503, and the node recovers after more than ten failed reconnects', async (context) => {
    const { a, startNode, openLink } = await twoNodes(context);
    const link = await openLink();
    const node = await startNode({ address: link.address });
    await node.add('d', 1);
    link.set('down');
    await until(async () => (await node.ok('GET', '/readyz')).writesStopped === 'NATS cannot be reached.');
    const { body } = await node.call('POST', 'd/rows', [{ n: 99 }]);
    expect(body).toMatchObject({ status: 503, detail: expect.stringContaining('was not applied') });
    await a.add('d', 2);
    await a.ok('POST', 'meanwhile/rows?sortBy=n', [{ n: 5 }]);
    await until(() => link.refused > 12);
    expect(await node.numbers('d')).toEqual([1]);
    link.set('up');
    expect(await until(() => node.numbers('d', 3))).toEqual([1, 2]);
    expect(await until(() => node.numbers('meanwhile', 1))).toEqual([5]);
    expect(await node.add('d', 3)).toMatchObject({ version: 4 });
  });

  test('a node that starts while NATS is down is alive but not ready, until NATS is back', async (context) => {
    const { a, server, buildNode } = await twoNodes(context);
    await a.add('d', 1);
    await server.kill('SIGINT');
    const node = await buildNode();
    const opening = node.service.open();
    await node.logged('waiting for NATS');
    const statuses = await Promise.all(['/healthz', '/readyz', 'd'].map((path) => node.call('GET', path)));
    expect(statuses.map(({ status }) => status)).toEqual([200, 503, 503]);
    await server.start();
    await opening;
    expect(await node.numbers('d')).toEqual([1]);
    expect(await until(() => a.add('d', 2, { 'idempotency-key': 'k' }))).toMatchObject({ version: 3 });
  });

  test('a node whose consumer is removed makes another', async (context) => {
    const { a, b, admin, stream } = await twoNodes(context);
    await until(() => b.ok('GET', 'd'));
    const consumers = await admin.consumers.list(stream('d').stream).next();
    expect(consumers.length).toBeGreaterThanOrEqual(2);
    await Promise.allSettled(consumers.map(({ name }) => admin.consumers.delete(stream('d').stream, name)));
    await a.add('d', 1);
    expect(await until(() => b.numbers('d', 2))).toEqual([1]);
  });
});
