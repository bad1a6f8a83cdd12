import { describe, expect, test } from 'vitest';
import { temporaryFolder, upTo } from '../storage/fixtures.ts';
import { openDataset } from '../support/app.ts';

async function readings(meters, sortBy = 'site meter at') {
  const d = await openDataset({ leafCapacity: 2 });
  await d.define('site:int8 meter:string? at:timestamp(s) kwh:int32', sortBy);
  await d.insert(meters.map((meter) => ({ site: 1, meter, at: '2024-01-01T00:00:00Z', kwh: 1 })));
  return d;
}

describe('a read with If-Match', () => {
  test.each(['', '/range', '/export', '/digest', '/search?key=1'])(
    'to %j is answered only if it holds',
    async (path) => {
      const { call } = await readings(['m1']);
      const statusOf = async (tag) => (await call('GET', path, undefined, { 'if-match': tag })).status;
      for (const tag of ['"2"', 'W/"2"', '2', '"1", "2"', '*']) expect(await statusOf(tag)).toBe(200);
      for (const tag of ['"1"', '"3"', '"abc"', '']) expect(await statusOf(tag)).toBe(412);
    },
  );

  test('is judged before If-None-Match, with a body too, and only if the dataset exists', async () => {
    const { call } = await readings(['m1']);
    const headers = { 'if-match': '"1"', 'if-none-match': '"2"' };
    expect((await call('POST', '/range', { limit: 1 }, headers)).body).toMatchObject({
      code: 'version_mismatch',
      detail: 'If-Match does not hold: the dataset is at version 2.',
    });
    expect((await call('GET', '/range', undefined, { ...headers, 'if-match': '"2"' })).status).toBe(304);
    expect((await call('GET', '/v1/datasets/other', undefined, headers)).status).toBe(404);
  });
});

describe('a date bound that meets a text column without on', () => {
  const DATES = ['2024-03-01', '2024-03-01T10:00:00Z', '2024-03', '20240301', '2024/03/01', '1709251200.5&epoch=s'];

  test.each(DATES)('%s is refused in a write, and warned of in every JSON read', async (date) => {
    const { call, get } = await readings(['m1', 'm2', null]);
    for (const bound of ['gt', 'gte', 'lt', 'lte', 'startsWith']) {
      for (const [method, body] of [['DELETE'], ['PATCH', { set: { kwh: 0 } }]]) {
        expect((await call(method, `/rows?key=1&${bound}=${date}`, body)).body).toMatchObject({
          code: 'invalid_request',
          detail: expect.stringMatching(new RegExp(`^${bound} applies to "meter".* on=at\\..* on=meter\\.$`)),
        });
      }
    }
    const paths = ['/range?', '/aggregate?', '/groups?', '/rolling?sum=kwh&', '/shift?column=kwh&lag=1&'];
    for (const path of date.includes('epoch') ? paths : [...paths, '/digest?']) {
      expect(await get(`${path}key=1&gte=${date}`)).toMatchObject({ version: 2, warnings: [expect.any(String)] });
    }
  });

  test.each(['m2', '2024', '2024-13', '20240230', '10000101', '1709251200'])('%s is no date', async (text) => {
    const { ok } = await readings(['m2']);
    expect(await ok('DELETE', `/rows?key=1&gte=${text}`)).toEqual({ version: 3, deleted: 1 });
  });

  test.each([
    [['2024-02-01', 'm1', null], 'site meter at', 1],
    [['1', '2024-04', null], 'site meter at', 1],
    [['1', '2024-04', null], 'site -meter at', 1],
    [[null], 'site meter at', 0],
    [[], 'site meter at', 0],
  ])('only warns when the texts are %j, sorted by %s', async (meters, sortBy, deleted) => {
    const { ok } = await readings(meters, sortBy);
    expect(await ok('DELETE', '/rows?key=1&gte=2024-03')).toMatchObject({ deleted, warnings: [expect.any(String)] });
  });

  test('is taken at its word with on, or when no later sort column holds times', async () => {
    const [named, timeless] = [await readings(['m1']), await readings(['m1'], 'site meter kwh')];
    expect(await named.ok('DELETE', '/rows?key=1&on=meter&gte=2024-03')).toEqual({ version: 3, deleted: 1 });
    expect(await timeless.ok('DELETE', '/rows?key=1&gte=2024-03')).toEqual({ version: 3, deleted: 1 });
  });
});

describe('Idempotent-Replayed', () => {
  const replayedOf = ({ headers }) => headers['idempotent-replayed'];

  test('marks the repeat of every kind of write, and nothing else', async () => {
    const { call } = await openDataset();
    const writes = [
      ['PUT', '', { columns: [{ name: 'n', type: 'int8' }], sortBy: ['n'], uniqueBy: ['n'] }],
      ['POST', '/rows', [{ n: 1 }]],
      ['PATCH', '/rows', { id: 1, add: { n: 1 } }],
      ['DELETE', '/rows', { all: true, returning: true }],
      ['PATCH', '', { rename: { n: 'm' } }],
      ['DELETE', '', undefined],
    ];
    for (const [key, write] of writes.entries()) {
      const send = () => call(...write, { 'idempotency-key': String(key) });
      const [first, repeat] = [await send(), await send()];
      expect([replayedOf(first), replayedOf(repeat), repeat.text]).toEqual([undefined, 'true', first.text]);
    }
    const misused = await call(...writes[1], { 'idempotency-key': '0' });
    expect([misused.status, replayedOf(misused)]).toEqual([422, undefined]);
  });

  test('marks all but one of the duplicates that wait for the log together', async () => {
    const { call, define } = await openDataset({ dataDir: temporaryFolder() });
    await define('n:int8', 'n');
    const answers = await Promise.all(upTo(5).map(() => call('POST', '/rows', [{ n: 1 }], { 'idempotency-key': 'k' })));
    expect(answers.map(replayedOf).sort()).toEqual(['true', 'true', 'true', 'true', undefined]);
  });
});
