import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { shouldTrim } from '../../src/storage/jetstream/options.ts';
import { openBench } from './support/bench.ts';
import { paddedRows, range } from './support/http.ts';
import { IS_RECOMMENDED, NATS_VERSION } from './support/nats.ts';
import { until } from './support/programs.ts';

test('no answered write is lost when all servers are killed just after snapshots, trimmed behind if that is safe', async (context) => {
  const { servers, startNode, stream } = await openBench(context, '', { isClustered: true });
  const tuning = { snapshotBytes: 20_000, doubtMs: 5000 };
  const a = await startNode({ tuning });
  await until(() => a.define('d'));
  const trims = shouldTrim('auto', NATS_VERSION);
  const done = () => a.logs.filter(({ msg }) => msg === (trims ? 'stream trimmed' : 'snapshot stored')).length;
  let count = 0;
  for (const _ of range(0, 2)) {
    const pacedFrom = count + 1000;
    for (const goal = done() + 2; done() < goal; count += 10) {
      expect(count).toBeLessThan(20_000);
      // A snapshot sent before its bucket has a leader takes 12 s to fail, and the rows must last beyond that.
      if (count >= pacedFrom) await sleep(30);
      await until(() => a.ok('POST', 'd/rows', paddedRows(count, count + 10), { 'idempotency-key': `k${count}` }));
    }
    await Promise.all(servers.map((server) => server.kill()));
    await Promise.all(servers.map((server) => server.start()));
  }
  const { version } = await until(() => a.add('d', count, { 'idempotency-key': 'last' }));
  const late = await startNode({ tuning });
  for (const node of [a, late]) expect(await until(() => node.numbers('d', version))).toEqual(range(0, count + 1));
  expect((await until(() => stream('d').state())).first_seq > 1).toBe(trims);
});

test('a node that would trim warns at its start, unless NATS is the recommended one', async (context) => {
  const { startNode } = await openBench(context);
  const warningsOf = async (options) => (await startNode(options)).logs.filter(({ msg }) => msg.includes('trim'));
  const msg = expect.stringMatching(/power cut.*can lose answered writes: upgrade NATS.*--nats-trim off/);
  expect(await warningsOf({ trim: 'on' })).toEqual(IS_RECOMMENDED ? [] : [{ version: NATS_VERSION, msg }]);
  expect(await warningsOf({ trim: 'off' })).toEqual([]);
  expect(await warningsOf({ trim: 'on', salvageBefore: 5 })).toEqual([]);
});
