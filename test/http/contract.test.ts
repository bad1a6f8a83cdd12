import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { definitionOf, openDataset } from '../support/app.ts';

const CSV = { 'content-type': 'text/csv' };

async function numbers(keys, options) {
  const d = await openDataset(options);
  await d.define('k:int32 v:string?', 'k');
  await d.insert({ columns: { k: keys } });
  return d;
}

describe('datasets', () => {
  test('creating again changes nothing, and another definition is refused', async () => {
    const d = await openDataset();
    const definition = definitionOf('t:timestamp', '+t');
    expect(await d.call('PUT', '', definition)).toMatchObject({
      status: 201,
      body: { sortBy: ['t'], uniqueBy: null, version: 1 },
    });
    expect(await d.call('PUT', '', definitionOf('t:timestamp(us)', 't'))).toMatchObject({
      status: 200,
      body: { version: 1 },
    });
    expect((await d.call('PUT', '', definitionOf('t:timestamp', '-t'))).body.code).toBe('definition_conflict');
  });

  test('they are listed by name, and a version goes on after a drop', async () => {
    const d = await openDataset();
    for (const name of ['d', 'b', 'C']) await d.ok('PUT', `/v1/datasets/${name}`, definitionOf('k:int8', 'k'));
    expect((await d.call('DELETE', '')).status).toBe(204);
    expect((await d.get('/v1/datasets')).datasets.map(({ name }) => name)).toEqual(['C', 'b']);
    expect((await d.define('k:string', 'k')).version).toBe(3);
  });

  test('any text names a column', async () => {
    const d = await openDataset();
    const names = ['__proto__', '-x', '', 'a"\n', 'constructor'];
    await d.ok('PUT', '', { columns: names.map((name) => ({ name, type: 'int8' })), sortBy: ['+-x'] });
    const row = `{${names.map((name, index) => `${JSON.stringify(name)}:${index}`)}}`;
    await d.insert(`[${row}]`);
    expect((await d.call('GET', '/export')).text).toBe(`${row}\n`);
    expect((await d.get('')).sortBy).toEqual(['+-x']);
  });

  test('a drop that carries a selection is refused', async () => {
    const d = await numbers([1, 2]);
    expect((await d.call('DELETE', '?key=1')).status).toBe(400);
    expect((await d.call('DELETE', '', { key: 1 })).status).toBe(400);
    expect((await d.get('')).count).toBe(2);
  });

  test('creating from a file must agree with a dataset that exists', async () => {
    const d = await openDataset();
    await d.ok('POST', '/rows?sortBy=+k&type=p:decimal(4,1)', 'k,p\n2,0.5\n', CSV);
    await d.ok('POST', '/rows?sortBy=k&type=p:decimal(4,1)', 'k,p\n1,7\n', CSV);
    for (const query of ['sortBy=-k', 'sortBy=k&uniqueBy=k', 'type=p:float64']) {
      expect((await d.call('POST', `/rows?${query}`, 'k,p\n3,1\n', CSV)).body.code).toBe('definition_conflict');
    }
    expect(await d.column('/range', 'p')).toEqual(['7.0', '0.5']);
  });

  test('two files that race to create a dataset are both loaded', async () => {
    const d = await openDataset();
    await Promise.all(['k,v\n1,a\n', 'v,k\nb,2\n'].map((file) => d.ok('POST', '/rows?sortBy=k', file, CSV)));
    expect(await d.column('/range', 'v')).toEqual(['a', 'b']);
  });
});

describe('refusals', () => {
  test.each([
    ['GET', '/range?gtee=1', undefined, 'invalid_request', 'gtee'],
    ['GET', '/range?limit=-1', undefined, 'invalid_request', 'limit'],
    ['GET', '/range?limit=1&limit=2', undefined, 'invalid_request', 'twice'],
    ['GET', '/range?reverse=1', undefined, 'invalid_request', 'true or false'],
    ['GET', '/range?key=%ED%A0%BD', undefined, 'invalid_request', 'UTF-8'],
    ['GET', '/range?cursor=abc', undefined, 'invalid_request', 'cursor'],
    ['GET', '/range?key=1&gt=1', undefined, 'invalid_request', 'gt'],
    ['GET', '/range?select=w', undefined, 'invalid_request', '"w"'],
    ['GET', '/range?startsWith=1', undefined, 'invalid_request', 'startsWith'],
    ['POST', '/range', { limit: '5' }, 'invalid_request', 'limit'],
    ['POST', '/range?limit=1', { limit: 1 }, 'invalid_request', 'twice'],
    ['POST', '/range', [], 'invalid_request', 'object'],
    ['GET', '/search', undefined, 'invalid_request', 'key'],
    ['GET', '/search?key=x', undefined, 'invalid_value', '"x"'],
    ['GET', '/search?key=1&key=2', undefined, 'invalid_request', 'key'],
    ['POST', '/search', { keys: [1, true] }, 'invalid_value', 'bool'],
    ['GET', '/shift?column=k', undefined, 'invalid_request', 'offset'],
    ['GET', '/shift?column=k&lag=1&lead=1', undefined, 'invalid_request', 'offset'],
    ['GET', '/shift?column=k&lag=1&suffix=', undefined, 'invalid_request', 'suffix'],
    ['GET', '/shift?column=k&lag=1&groupBy=v', undefined, 'invalid_request', 'groupBy'],
    ['GET', '/shift?column=k&lag=1&default=0.5', undefined, 'invalid_value', '0.5'],
    ['GET', '/asof?key=1&tolerance=5m', undefined, 'invalid_value', 'tolerance'],
    ['GET', '/asof?key=1&through=v', undefined, 'invalid_request', 'string'],
    ['GET', '/rank?id=1', undefined, 'invalid_request', 'uniqueBy'],
    ['POST', '/rows', '[{"k":1},', 'invalid_request', 'malformed'],
    ['POST', '/rows', [{ k: 1, v: 2 }], 'invalid_value', '"v"'],
    ['POST', '/rows', [{ v: 'a' }], 'invalid_value', '"k"'],
    ['POST', '/rows?onConflict=ignore', [{ k: 1 }], 'invalid_request', 'uniqueBy'],
    ['DELETE', '/rows?reverse=true', undefined, 'invalid_request', 'all=true'],
    ['DELETE', '/rows', { key: [] }, 'invalid_request', 'all=true'],
    ['PUT', '', { columns: [], sortBy: [], unique: [] }, 'invalid_request', '"unique"'],
    ['PUT', '', definitionOf('k:int', 'k'), 'invalid_request', '"int"'],
    ['PUT', '', definitionOf('k:json', 'k'), 'invalid_request', 'json'],
    ['PUT', '', definitionOf('k:int8?', 'k', 'k'), 'invalid_request', 'nullable'],
    ['GET', '/v1/datasets/_d', undefined, 'invalid_request', 'name'],
    ['GET', '/v1/datasets/D/range', undefined, 'dataset_not_found', '"D"'],
    ['POST', '/v1/datasets/e/rows', [], 'dataset_not_found', 'sortBy'],
    ['GET', '/ranges', undefined, 'route_not_found', '/ranges'],
  ])('%s %s %j is %s, names %s and changes nothing', async (method, path, body, code, cause) => {
    const d = await numbers([1, 2, 3]);
    const refusal = await d.call(method, path, body);
    expect(refusal.headers['content-type']).toBe('application/problem+json');
    expect(refusal.body).toMatchObject({ status: refusal.status, code, detail: expect.stringContaining(cause) });
    expect(await d.get('')).toMatchObject({ version: 2, count: 3 });
  });

  test.each(['application/x-www-form-urlencoded', 'text/plain', 'nonsense', undefined])(
    'a body of type %s is told what to send',
    async (type) => {
      const d = await numbers([]);
      const { status, body } = await d.call('POST', '/rows', '[]', { 'content-type': type });
      expect([status, body.detail]).toEqual([415, expect.stringContaining('application/json')]);
    },
  );
});

describe('conditions', () => {
  test('a read carries its version as an ETag, and is not repeated while that holds', async () => {
    const d = await numbers([1]);
    for (const path of ['', '/range', '/search?key=1', '/export', '/digest']) {
      expect((await d.call('GET', path, undefined, { 'if-none-match': '"1"' })).headers.etag).toBe('"2"');
      expect(await d.call('GET', path, undefined, { 'if-none-match': '"1", W/"2"' })).toMatchObject({
        status: 304,
        text: '',
      });
    }
  });

  test('of writers that all hold one version, exactly one wins', async () => {
    const d = await numbers([]);
    const answers = await Promise.all([1, 2, 3, 4].map((k) => d.call('POST', '/rows', [{ k }], { 'if-match': '"2"' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412]);
    expect(await d.get('')).toMatchObject({ count: 1, version: 3 });
  });

  test('a repeated pop returns the same row, also when the copies race', async () => {
    const d = await numbers([1, 2, 3]);
    const pop = (query) => d.call('DELETE', `/rows?${query}`, undefined, { 'idempotency-key': 'pop' });
    const answers = [
      ...(await Promise.all([pop('limit=1&returning=true'), pop('returning=true&limit=1')])),
      await pop('limit=1&returning=true'),
    ];
    for (const { text } of answers) expect(text).toBe('{"version":3,"deleted":1,"rows":[{"k":1,"v":null}]}');
    expect((await pop('limit=2&returning=true')).body.code).toBe('idempotency_key_reused');
    expect(await d.column('/range', 'k')).toEqual([2, 3]);
  });

  test('a repeated drop gets its first answer and spares the next dataset of that name', async () => {
    const d = await numbers([1]);
    const drop = () => d.call('DELETE', '', undefined, { 'idempotency-key': 'drop' });
    await drop();
    await d.define('k:int8', 'k');
    expect((await drop()).status).toBe(204);
    expect((await d.get('')).version).toBe(4);
  });

  test('minVersion waits for a write, and gives up with Retry-After', async () => {
    const patient = await numbers([1]);
    const waiting = patient.get('/range?minVersion=3');
    await patient.insert([{ k: 2 }]);
    expect(await waiting).toMatchObject({ version: 3, count: 2 });
    const hasty = await numbers([1], { limits: { minVersionWaitMs: 20 } });
    expect(await hasty.call('GET', '/range?minVersion=3')).toMatchObject({
      status: 503,
      headers: { 'retry-after': '1' },
    });
  });
});

describe('exports', () => {
  const keys = Array.from({ length: 30_000 }, (_, k) => k);
  const ndjson = keys.map((k) => `{"k":${k},"v":null}\n`).join('');

  test('the digest is the hash of the export, which is compressed on request', async () => {
    const d = await numbers(keys);
    const zipped = await d.call('GET', '/export', undefined, { 'accept-encoding': 'br, gzip' });
    expect((await d.call('GET', '/export', undefined, { 'accept-encoding': 'gzip;q=0' })).text).toBe(ndjson);
    expect([zipped.headers['content-encoding'], gunzipSync(zipped.bytes).toString()]).toEqual(['gzip', ndjson]);
    expect((await d.get('/digest')).sha256).toBe(createHash('sha256').update(ndjson).digest('hex'));
  });

  test('Accept picks the format, and format overrides it', async () => {
    const d = await numbers([1]);
    expect((await d.call('GET', '/export', undefined, { accept: 'application/x-ndjson;q=0.5, text/csv' })).text).toBe(
      'k,v\r\n1,\r\n',
    );
    expect((await d.call('GET', '/export?format=ndjson', undefined, { accept: 'text/csv' })).text).toBe(
      '{"k":1,"v":null}\n',
    );
  });

  test('a gzipped upload is read, and a cut one changes nothing', async () => {
    const d = await numbers([]);
    const headers = { 'content-type': 'application/x-ndjson', 'content-encoding': 'gzip' };
    expect((await d.call('POST', '/rows', gzipSync(ndjson).subarray(0, -9), headers)).body.detail).toContain('gzip');
    expect(await d.ok('POST', '/rows', gzipSync(ndjson), headers)).toEqual({
      version: 3,
      inserted: 30_000,
      replaced: 0,
      ignored: 0,
    });
  });
});
