import { getEventListeners, once } from 'node:events';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Client } from '../../src/client/index.ts';
import { collect, losingProxy, serviceForFile, stubServer } from './support.ts';

const service = serviceForFile();
const NUMBERS = { columns: [{ name: 'n', type: 'int32' }], sortBy: ['n'] } as const;

async function numbers(name, options) {
  const direct = new Client({ url: service.url }).dataset(name, NUMBERS);
  await direct.create();
  return { direct, proxied: new Client(options).dataset(name, NUMBERS) };
}

describe('a write whose answer is lost', () => {
  test('is sent again under the same key, and applied once', async () => {
    const { url, keys } = await losingProxy(service.url, 2);
    const { direct, proxied } = await numbers('once', { url });
    expect(await proxied.insert([{ n: 1 }])).toMatchObject({ version: 2, inserted: 1 });
    await proxied.insert([{ n: 1 }]);
    expect(keys).toEqual([keys[0], keys[0], keys[0], expect.not.stringMatching(keys[0])]);
    expect(await direct.describe()).toMatchObject({ version: 3, count: 2 });
  });

  test('pops one row, not two', async () => {
    const { direct, proxied } = await numbers('queue', await losingProxy(service.url, 1));
    await direct.insert([{ n: 1 }, { n: 2 }]);
    expect((await proxied.delete({ limit: 1, returning: true })).rows).toEqual([{ n: 1 }]);
    expect((await direct.range()).rows).toEqual([{ n: 2 }]);
  });

  test('is not sent again from a spent stream, but its error has the key to repeat it with', async () => {
    const { url, keys } = await losingProxy(service.url, 1);
    const { direct, proxied } = await numbers('spent', { url });
    const error = await proxied.load(new Blob(['n\n1\n']).stream(), { format: 'csv' }).catch((thrown) => thrown);
    expect([error.code, keys]).toEqual(['connection_failed', [error.idempotencyKey]]);
    await proxied.load('n\n1\n', { format: 'csv', idempotencyKey: error.idempotencyKey });
    expect((await direct.describe()).count).toBe(1);
  });
});

describe('retries, on a fake clock', () => {
  afterEach(() => vi.useRealTimers());

  /** What a call comes to when every attempt gets this answer, and when the attempts were made. */
  async function attempts({ status, headers, code }, options = {}, call = (client) => client.dataset('d').drop()) {
    vi.useFakeTimers({ now: 0, toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
    const times = [];
    const fetch = async () => {
      times.push(Date.now());
      return {
        ok: false,
        status,
        headers: new Headers(headers),
        text: async () => JSON.stringify({ code, detail: '' }),
      };
    };
    const failing = call(new Client({ url: service.url, fetch, ...options })).catch((error) => error);
    await vi.runAllTimersAsync();
    return { times, error: await failing };
  }

  test.each([408, 429, 502, 503, 504])('%i is tried four more times', async (status) => {
    const { times, error } = await attempts({ status });
    expect([times.length, error.status]).toEqual([5, status]);
  });

  test.each([400, 401, 404, 409, 412, 500, 507])('%i is final', async (status) => {
    expect((await attempts({ status })).times).toHaveLength(1);
  });

  test.each(['7', new Date(7000).toUTCString()])('Retry-After: %s is waited out', async (value) => {
    const { times } = await attempts({ status: 503, headers: { 'retry-after': value } }, { retries: 1 });
    expect(times[1]).toBeGreaterThanOrEqual(7000);
    expect(times[1]).toBeLessThanOrEqual(7200);
  });

  test('a Retry-After beyond the time limit ends the call with the refusal', async () => {
    const { times, error } = await attempts({ status: 503, code: 'unavailable', headers: { 'retry-after': '31' } });
    expect([times.length, error.code]).toEqual([1, 'unavailable']);
  });

  test('an abort ends the pause between attempts', async () => {
    const { times, error } = await attempts({ status: 503, headers: { 'retry-after': '7' } }, {}, (client) => {
      const controller = new AbortController();
      setTimeout(() => controller.abort('enough'), 1000);
      return client.list({ signal: controller.signal });
    });
    expect([times.length, error, Date.now()]).toEqual([1, 'enough', 1000]);
  });

  test('a readiness check is asked once', async () => {
    expect((await attempts({ status: 503 }, {}, (client) => client.ready())).times).toHaveLength(1);
  });
});

describe('time limits and signals', () => {
  const startExport = (response) => response.writeHead(200, { etag: '"7"' }).write('{"n":1}\n');
  const stubbed = async (handler, options = {}) =>
    new Client({ url: await stubServer(handler), ...options }).dataset('d', NUMBERS);

  test.each([
    ['never answers', () => {}],
    ['stops in the middle of its answer', (_request, response) => startExport(response)],
  ])('calls time out on a server that %s', async (_name, handler) => {
    const dataset = await stubbed(handler, { timeoutMs: 50 });
    await expect(dataset.range()).rejects.toMatchObject({ name: 'RanklineError', code: 'timeout' });
    await expect(collect(dataset.exportRows())).rejects.toMatchObject({ code: 'timeout' });
    await expect(dataset.drop()).rejects.toMatchObject({ code: 'timeout', idempotencyKey: expect.any(String) });
  });

  test('the time that the reader of an export takes does not count', async () => {
    const { direct } = await numbers('slow', { url: service.url });
    await direct.insert([{ n: 1 }]);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { version, body } = await direct.export({ timeoutMs: 100 });
    vi.advanceTimersByTime(200);
    vi.useRealTimers();
    expect([version, String(Buffer.concat(await collect(body)))]).toEqual([2, '{"n":1}\n']);
  });

  test("an abort rejects with the signal's reason", async () => {
    const controller = new AbortController();
    const dataset = await stubbed(() => controller.abort('enough'));
    await expect(dataset.range({ signal: controller.signal })).rejects.toBe('enough');
  });

  test('a write with a signal that is aborted already is not sent', async () => {
    const { direct } = await numbers('aborted', { url: service.url });
    await expect(direct.insert([{ n: 1 }], { signal: AbortSignal.abort('no') })).rejects.toBe('no');
    expect((await direct.describe()).count).toBe(0);
  });

  test('calls leave no listener on a signal that outlives them', async () => {
    const { signal } = new AbortController();
    const { direct } = await numbers('listeners', { url: service.url });
    await direct.insert([{ n: 1 }], { signal });
    await collect(direct.exportRows({ signal }));
    await expect(direct.export({ signal, select: ['x'] })).rejects.toThrow('"x"');
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('an export is asked for unzipped, which Node 20 reads in linear time', async () => {
    const dataset = await stubbed((request, response) =>
      response.writeHead(200, { etag: '"7"' }).end(request.headers['accept-encoding']),
    );
    expect(await new Response((await dataset.export()).body).text()).toBe('identity');
  });

  test('leaving an export early closes its connection', async () => {
    let closed = null;
    const dataset = await stubbed((_request, response) => {
      closed = once(response, 'close');
      startExport(response);
    });
    for await (const row of dataset.exportRows()) {
      expect(row).toEqual({ n: 1 });
      break;
    }
    await closed;
  });

  test('an export that is cut short fails rather than ends', async () => {
    let served = null;
    const dataset = await stubbed((_request, response) => {
      served = response;
      startExport(response);
    });
    const rows = dataset.exportRows();
    expect((await rows.next()).value).toEqual({ n: 1 });
    served.destroy();
    await expect(rows.next()).rejects.toMatchObject({ code: 'connection_failed' });
  });
});

describe('addresses', () => {
  test('a path in the address is kept', async () => {
    const url = await stubServer((request, response) => response.end(JSON.stringify({ datasets: [request.url] })));
    expect(await new Client({ url: `${url}/behind/` }).list()).toEqual(['/behind/v1/datasets']);
  });

  test('a page of another service is an unexpected answer', async () => {
    const client = new Client({ url: await stubServer((_request, response) => response.end('<html>')) });
    await expect(client.list()).rejects.toMatchObject({ code: 'unexpected_answer', status: 200 });
    await expect(client.dataset('d').export()).rejects.toMatchObject({ code: 'unexpected_answer' });
    await expect(client.dataset('d').drop()).rejects.toMatchObject({ code: 'unexpected_answer' });
  });

  test('a redirect is not followed', async () => {
    const url = await stubServer((_request, response) => response.writeHead(302, { location: service.url }).end());
    await expect(new Client({ url, retries: 0 }).list()).rejects.toThrow('redirect');
  });

  test('bad settings are refused at once, without showing a secret', () => {
    for (const url of ['localhost:8080', 'ftp://localhost', 'http://me:secret@localhost']) {
      expect(() => new Client({ url })).toThrow(/^url must be an address(?!.*secret)/);
    }
    expect(() => new Client({ url: service.url, token: 'secret\nx' })).toThrow(/^token must be(?!.*secret)/);
    expect(() => new Client({ url: service.url, retries: -1 })).toThrow(RangeError);
  });
});
