import { expect, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { runCli } from '../support/server.ts';
import { openBench } from './support/bench.ts';
import { callerOf, NUMBERS, paddedRows } from './support/http.ts';
import { scratchFolder } from './support/nodes.ts';
import { until } from './support/programs.ts';

test.concurrent("a single node's data moves into a running cluster with its versions, cursors and keys", async (context) => {
  const dataDir = scratchFolder(context);
  const app = await createApp({ dataDir });
  context.onTestFinished(() => app.close());
  const single = callerOf(await app.listen({ host: '127.0.0.1', port: 0 }));
  const key = { 'idempotency-key': 'k' };
  await single.ok('PUT', 'Big.one', { ...NUMBERS, orders: { back: ['-padding'] } });
  for (const name of ['dropped', 'taken', 'unwanted']) await single.define(name);
  const firstAnswer = await single.add('Big.one', 1, key);
  await single.ok('POST', 'Big.one/rows?ties=first', paddedRows(0, 1500));
  await single.ok('DELETE', 'dropped');
  const { next } = await single.ok('GET', 'Big.one/range?limit=2');
  const paths = ['Big.one/digest?minVersion=3', `Big.one/range?limit=2&cursor=${next}`, 'Big.one/digest?order=back'];
  const answers = await Promise.all(paths.map((path) => single.ok('GET', path)));

  const { server, startNode } = await openBench(context);
  const running = await startNode();
  await running.define('taken');
  await running.add('taken', 9);
  const migrate = () => runCli(['migrate', dataDir, '--nats', server.url, '--datasets', '!unwanted']);
  expect(await migrate()).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('in use') });
  await app.close();
  expect(await migrate()).toEqual({
    code: 1,
    stderr: '',
    stdout: [
      'Big.one: version 3, 1501 rows',
      'dropped: version 2, dropped',
      'taken: not copied. The cluster already has the name "taken", at version 2.',
      'Copied 2 of 3.\n',
    ].join('\n'),
  });

  for (const node of [running, await startNode()]) {
    for (const [index, path] of paths.entries())
      expect(await until(() => node.ok('GET', path))).toEqual(answers[index]);
    expect(await node.add('Big.one', 1, key)).toEqual(firstAnswer);
    expect(await node.numbers('taken')).toEqual([9]);
    expect((await node.call('GET', 'unwanted')).status).toBe(404);
  }
  expect(await running.define('dropped')).toMatchObject({ version: 3 });
  expect(await running.add('Big.one', 2)).toMatchObject({ version: 4 });
  expect(await runCli(['migrate', dataDir, '--nats', server.url, '--datasets', 'misspelt'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--datasets matches no name'),
  });
  expect(await runCli(['migrate', dataDir, '--nats', server.url, '--datasets', 'unwanted'])).toMatchObject({ code: 0 });
});

test.concurrent('it gives up, and says why, when NATS cannot be reached', async (context) => {
  const dataDir = scratchFolder(context);
  const app = await createApp({ dataDir });
  await app.inject({ method: 'PUT', url: '/v1/datasets/d', payload: NUMBERS });
  await app.close();
  const link = await (await openBench(context)).openLink();
  link.set('down');
  expect(await runCli(['migrate', dataDir, '--nats', link.address])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Stopped at d: JetStream cannot be reached'),
  });
});
