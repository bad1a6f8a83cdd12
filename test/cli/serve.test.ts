import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { serveSettings } from '../../src/cli/serve-settings.ts';
import { runCli, startServer } from '../support/server.ts';

async function started(...options) {
  const server = await startServer(...options);
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

describe('settings', () => {
  test('by default it is durable, on loopback, at port 8080', () => {
    expect(serveSettings([], {})).toMatchObject({
      port: 8080,
      host: '127.0.0.1',
      demo: false,
      app: { dataDir: './data' },
    });
  });

  test('a flag beats its variable, which beats PORT', () => {
    const environment = { PORT: '1', RANKLINE_PORT: '2', RANKLINE_MEMORY: 'true', RANKLINE_MAX_MEMORY: '1.5GB' };
    expect(serveSettings(['--port=3'], environment)).toMatchObject({
      port: 3,
      app: { dataDir: undefined, maxMemory: 1.5 * 2 ** 30 },
    });
    expect(serveSettings([], environment).port).toBe(2);
    expect(serveSettings([], { PORT: '1' }).port).toBe(1);
  });

  test('the variable that Kubernetes sets for a Service named rankline is not taken for a port', () => {
    expect(serveSettings([], { RANKLINE_PORT: 'tcp://rankline:8080' }).port).toBe(8080);
  });

  test('times are given with a unit', () => {
    const flags = ['--stall-timeout', '1.5m', '--transfer-timeout', '2h', '--keep-alive-timeout', '5s'];
    expect(serveSettings(flags, { RANKLINE_DRAIN_TIME: '250ms' })).toMatchObject({
      drainMs: 250,
      app: { limits: { stallMs: 90_000, transferMs: 7_200_000, keepAliveMs: 5000 } },
    });
  });

  test('tokens come from variables and files, and an empty file is refused', () => {
    const folder = mkdtempSync(join(tmpdir(), 'rankline-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const environment = { RANKLINE_READ_TOKENS: 'a, b', RANKLINE_WRITE_TOKENS_FILE: join(folder, 'tokens') };
    expect(() => serveSettings([], environment)).toThrow('ENOENT');
    writeFileSync(environment.RANKLINE_WRITE_TOKENS_FILE, '\n');
    expect(() => serveSettings([], environment)).toThrow('no token');
    writeFileSync(environment.RANKLINE_WRITE_TOKENS_FILE, 'c\r\nd\n');
    expect(serveSettings(['--host', '::'], environment).app).toMatchObject({
      readTokens: ['a', 'b'],
      writeTokens: ['c', 'd'],
    });
  });

  test.each([
    [['--prot', '1'], {}, '--prot is not a flag'],
    [['--port'], {}, '--port needs a value'],
    [['--port', '70000'], {}, '--port is "70000"'],
    [[], { RANKLINE_MAX_MEMORY: 'lots' }, 'RANKLINE_MAX_MEMORY is "lots"'],
    [['--stall-timeout', '30'], {}, 'a time with its unit'],
    [['--keep-alive-timeout', '0s'], {}, 'from 1s'],
    [['--log-level', 'loud'], {}, 'debug'],
    [['--memory', '--data-dir', 'x'], {}, '--memory'],
    [['--host', '0.0.0.0'], {}, 'RANKLINE_WRITE_TOKENS'],
    [['--host', '0.0.0.0'], { RANKLINE_WRITE_TOKENS: ' , ' }, 'RANKLINE_WRITE_TOKENS'],
    [['--auth', 'off'], { RANKLINE_WRITE_TOKENS: 'a' }, 'contradicts'],
  ])('%j with %j is refused: %s', (args, environment, message) => {
    expect(() => serveSettings(args, environment)).toThrow(message);
  });
});

test('a bad flag and a busy port each end with one line that says what to do', async () => {
  const { port } = new URL((await started()).url);
  expect(await runCli(['serve', '--fast'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^rankline: --fast .*--help\.\n$/),
  });
  expect(await runCli(['serve', '--memory', '--port', port])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^rankline: Port \d+ is in use.*--port\.\n$/),
  });
});

test('on SIGTERM a write under way is finished and answered before the process ends', async () => {
  const server = await started();
  const headers = { 'content-type': 'application/json', expect: '100-continue' };
  const upload = request(`${server.url}/v1/datasets/d/rows?sortBy=k`, { method: 'POST', headers });
  await once(upload, 'continue');
  upload.write('[{"k":1},');
  const stopped = server.stop();
  await vi.waitFor(() => expect(server.logs.at(-1).msg).toBe('stopping'), { timeout: 20_000 });
  const [response] = await once(upload.end('{"k":2}]'), 'response');
  expect(await json(response)).toMatchObject({ inserted: 2 });
  expect(await stopped).toBe(0);
});

test('--demo adds datasets, and logs carry a request id but no token or row data', async () => {
  const server = await started(['--memory', '--demo', '--log-level', 'trace'], {
    env: { RANKLINE_WRITE_TOKENS: 'hush-token' },
  });
  const headers = { authorization: 'Bearer hush-token', 'content-type': 'application/json', 'x-request-id': 'trace-7' };
  const call = (path, body) =>
    fetch(`${server.url}/v1/datasets${path}`, { method: body ? 'POST' : 'GET', body, headers });
  expect((await (await call('')).json()).datasets.map(({ count }) => count)).toEqual([10_000, 4130, 42, 50_000, 2]);
  const rowAt = async (path) => (await (await call(path)).json()).row;
  expect(await rowAt('/demo-networks/asof?key=10.1.2.200')).toEqual({ network: '10.1.2.128/25', site: 'lab' });
  expect(await rowAt('/demo-networks/asof?key=10.1.3.4')).toEqual({ network: '10.1.0.0/16', site: 'east' });
  const price = await rowAt('/demo-prices/asof?key=coffee&key=2024-03-20&until=until&nested=true');
  expect(price).toMatchObject({ price: '12.00', until: null });
  expect((await call('/demo-leaderboard/rank?id=hush-player')).status).toBe(404);
  expect((await call('/demo-leaderboard/rows', '[{"player":"hush","score":"hush"}]')).status).toBe(400);
  await server.stop();
  expect(server.logs).toContainEqual(
    expect.objectContaining({ reqId: 'trace-7', dataset: 'demo-leaderboard', status: 404 }),
  );
  expect(JSON.stringify(server.logs)).not.toContain('hush');
});

test('for its drain time after SIGTERM it is not ready, but serves and tells callers to reconnect', async () => {
  const { url, logs, stop } = await started(['--memory', '--drain-time', '3s', '--keep-alive-timeout', '9s']);
  expect((await fetch(`${url}/readyz`)).headers.get('keep-alive')).toBe('timeout=9');
  const stopping = stop();
  await vi.waitUntil(() => logs.some(({ msg }) => msg === 'stopping'), 10_000);
  const [ready, list] = [await fetch(`${url}/readyz`), await fetch(`${url}/v1/datasets`)];
  expect([ready.status, list.status, list.headers.get('connection')]).toEqual([503, 200, 'close']);
  expect(await stopping).toBe(0);
});
