import { isUtf8 } from 'node:buffer';
import { type ChildProcess, execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { connect } from '../../src/verify/connect.ts';
import { describeDifference } from '../../src/verify/describe-difference.ts';
import { type Call, frozenPart, isWrite, type Send } from '../../src/verify/exchange.ts';
import { loadScenarios } from '../../src/verify/scenario.ts';
import { verifyServer } from '../../src/verify/verify-server.ts';
import { sendTo } from '../determinism/harness.ts';
import { Model } from '../model/model.ts';
import { CLI } from '../support/server.ts';

const OWN_DATASET = 'verify-mine';
const scenarios = loadScenarios();
const stepsIn = (list) => list.flatMap((scenario) => scenario.steps).length;
const isDrop = (call: Call) => call.method === 'DELETE' && !call.url.includes('/rows');

let app: Awaited<ReturnType<typeof createApp>>;
let upstream: Send;
let direct: string;

beforeAll(async () => {
  app = await createApp({});
  upstream = sendTo(app);
  direct = await app.listen({ host: '127.0.0.1', port: 0 });
  const payload = { columns: [{ name: 'k', type: 'int8' }], sortBy: ['k'] };
  await app.inject({ method: 'PUT', url: `/v1/datasets/${OWN_DATASET}`, payload });
});
afterAll(() => app.close());

const datasetNames = async () => (await app.inject('/v1/datasets')).json().datasets.map(({ name }) => name);

/** A server on loopback that answers as `send` does. */
async function proxy(send: Send): Promise<string> {
  const server = createServer(async (request, response) => {
    const { method, url } = request;
    const headers = { ...request.headers, 'accept-encoding': 'identity' };
    const bytes = await buffer(request);
    const body = isUtf8(bytes) ? String(bytes) || undefined : bytes;
    const reply = await send({ method, url, headers, body } as Call);
    response.writeHead(reply.status).end(reply.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

describe('rankline verify', () => {
  let child: ChildProcess;
  const run = (args: string[], token = '') =>
    new Promise<{ code: number | null; output: string }>((resolve) => {
      const options = { env: { ...process.env, RANKLINE_TOKEN: token } };
      child = execFile(process.execPath, [CLI, 'verify', ...args], options, (_, out, err) =>
        resolve({ code: child.exitCode, output: out + err }),
      );
    });

  test('passes a sound server, and leaves only the datasets that were there', async () => {
    const { code, output } = await run(['--url', direct]);
    expect(output).toContain(`All ${stepsIn(scenarios)} answers are the frozen ones.`);
    expect(code).toBe(0);
    expect(await datasetNames()).toEqual([OWN_DATASET]);
  });

  test('shows the one wrong answer of a proxy, and exits with 1', async () => {
    const [{ file, title, steps }] = scenarios;
    const wrong = steps.findIndex(({ request }) => request.startsWith('GET'));
    const calls: Call[] = [];
    const url = await proxy(async (call) => {
      // Once the first scenario is over, to spare the test the others.
      if (calls.some(isDrop) && !isDrop(call)) return { status: 502, body: '' };
      calls.push(call);
      const reply = await upstream(call);
      return calls.length === wrong + 1 ? { ...reply, body: `!${reply.body}` } : reply;
    });
    const { code, output } = await run(['--url', url, '--prefix', 'canary.'], 'sesame');
    expect(output).toContain(`DIFFERENT ${file}: ${title}\n  step ${wrong + 1}: ${steps[wrong].request}\n`);
    expect(output).toMatch(/expected 200 {.*\n +received 200 !{/);
    expect(output).toContain(`1 of ${steps.length} answers differed.`);
    expect(code).toBe(1);
    expect(new Set(calls.map((call) => call.headers.authorization))).toEqual(new Set(['Bearer sesame']));
    expect(calls.filter((call) => !call.url.startsWith('/v1/datasets/canary.'))).toEqual([]);
    expect(await datasetNames()).toEqual([OWN_DATASET]);
  });

  test('removes its scratch dataset when interrupted', async () => {
    const url = await proxy((call) => {
      if (!child.killed) child.kill('SIGINT');
      return upstream(call);
    });
    const { code, output } = await run(['--url', url]);
    expect(output).toContain('interrupted');
    expect(code).toBe(130);
    expect(await datasetNames()).toEqual([OWN_DATASET]);
  });

  test.each([
    [401, 'Set RANKLINE_TOKEN'],
    [421, 'Pass a --prefix'],
  ])('exits with 2 on a %i, and says: %s', async (status, advice) => {
    const { code, output } = await run(['--url', await proxy(async () => ({ status, body: '{}' }))]);
    expect(output).toContain(advice);
    expect(output).not.toContain('could not be removed');
    expect(code).toBe(2);
  });

  test('exits with 2 on a prefix that cannot start a dataset name', async () => {
    const { code, output } = await run(['--url', direct, '--prefix', 'a/b']);
    expect(output).toContain('--prefix');
    expect(code).toBe(2);
  });
});

describe('verifying over HTTP', () => {
  const few = scenarios.filter(({ file }) => file === 'cursors.json' || file === 'writes.json');
  const verify = (url: string, list = few) =>
    verifyServer({
      scenarios: list,
      send: connect(new URL(url), undefined),
      prefix: 'scratch-',
      signal: new AbortController().signal,
      print: () => {},
    });

  test('a replica that catches up only as far as a read demands causes no difference', async () => {
    const replica = new Model();
    const backlog: Call[] = [];
    let refusedOnce = false;
    const url = await proxy(async (call) => {
      if (isWrite(call)) {
        backlog.push(call);
        return upstream(call);
      }
      while (refusedOnce && backlog.length > 0 && replica.answer(call).status === 503) replica.answer(backlog.shift());
      refusedOnce = true;
      return replica.answer(call);
    });
    expect(await verify(url)).toEqual({ played: stepsIn(few), different: 0, obstacle: undefined, leftBehind: [] });
  });

  test('all scenarios share one name, and what one leaves of its version and keys does not touch the next', async () => {
    const names = new Set<string>();
    const url = await proxy((call) => {
      names.add(call.url.split(/[/?]/)[3]);
      return upstream(call);
    });
    expect(await verify(url, [...few, ...few])).toMatchObject({ played: 2 * stepsIn(few), different: 0 });
    expect(names.size).toBe(1);
  });

  test('a wrong version is still a difference in a scenario that is not the first', async () => {
    let drops = 0;
    const url = await proxy(async (call) => {
      const reply = await upstream(call);
      if (reply.status === 204) drops++;
      return drops === 1 ? { ...reply, body: reply.body.replace(/"version":\d+/, '"version":1') } : reply;
    });
    expect(await verify(url, [few[0], few[0], few[0]])).toMatchObject({ different: 1, leftBehind: [] });
  });

  test('a wrong answer to a write ends its scenario, since later steps depend on it', async () => {
    const url = await proxy(async (call) => (call.method === 'POST' ? { status: 500, body: 'oops' } : upstream(call)));
    expect(await verify(url, few.slice(0, 1))).toMatchObject({ played: 2, different: 1 });
    expect(await datasetNames()).toEqual([OWN_DATASET]);
  });

  test('a gateway failure is not called a difference, and the scratch dataset is still removed', async () => {
    const url = await proxy(async (call) => (call.method === 'POST' ? { status: 502, body: '' } : upstream(call)));
    expect(await verify(url)).toMatchObject({ different: 0, obstacle: expect.stringContaining('502'), leftBehind: [] });
    expect(await datasetNames()).toEqual([OWN_DATASET]);
  });

  test('a scratch dataset that cannot be removed is named', async () => {
    const model = new Model();
    const url = await proxy(async (call) => (isDrop(call) ? { status: 503, body: '' } : model.answer(call)));
    expect((await verify(url, few.slice(0, 1))).leftBehind).toEqual([expect.stringMatching(/^scratch-\w{16}-0$/)]);
  });
});

test('the version of the zone rules is left out of what is frozen, and a column of that name is not', () => {
  const rows = '"rows":[{"t":1,"zoneRules":"mine"}],"next":null';
  expect(frozenPart(`{"version":2,${rows},"zoneRules":"2031b"}`, 'd')).toBe(`{"version":2,${rows},"zoneRules":"*"}`);
  expect(frozenPart(`{"version":2,${rows}}`, 'd')).toBe(`{"version":2,${rows}}`);
  expect(frozenPart('{"metadata":{"version":"2","zoneRules":"2031b"},"columns":[]}', 'd')).toContain('"zoneRules":"*"');
});

test('a report shows where long answers part, with control characters spelled out', () => {
  const shared = 'x'.repeat(1000);
  expect(
    describeDifference({ step: 3, request: 'GET /export', expected: `${shared}\r\n`, actual: `${shared}\n` }),
  ).toBe(`  step 3: GET /export\n    expected ...${'x'.repeat(60)}\\x0d\\x0a\n    received ...${'x'.repeat(60)}\\x0a`);
});
