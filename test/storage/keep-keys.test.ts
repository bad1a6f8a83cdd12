import { cpSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { finish } from '../../src/base/steps.ts';
import { decodeCapture, encodeCapture } from '../../src/storage/codec/capture-codec.ts';
import { newCatalog } from '../../src/storage/new-catalog.ts';
import { PagedReceipts } from '../../src/storage/receipts/paged-receipts.ts';
import { Pager } from '../../src/storage/receipts/pager.ts';
import { SpillFile } from '../../src/storage/receipts/spill-file.ts';
import { Model } from '../model/model.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { commandsOf } from './every-write.ts';
import { catalogAfter, drop, keyed, temporaryFolder, upTo } from './fixtures.ts';

const MIB = 1024 * 1024;
const COUNTER = definitionOf('id:int8 n:int32', 'id', 'id');
const INCREMENT = { id: 1, add: { n: 1 } };

const request = (method, path, body, key) => ({
  method,
  url: `/v1/datasets/d${path}`,
  body: JSON.stringify(body),
  headers: { 'content-type': 'application/json', ...(key !== undefined && { 'idempotency-key': key }) },
});
const setUp = (keepKeys) => [request('PUT', '', { ...COUNTER, keepKeys }), request('POST', '/rows', [{ id: 1, n: 0 }])];
const increment = (key) => request('PATCH', '/rows', INCREMENT, String(key));
const underKey = (command, key) => ({ ...command, idempotency: { ...command.idempotency, key: String(key) } });

/** Logs increments under the keys from 0, as HTTP would but sooner. */
async function counted(keepKeys, count, options) {
  const d = await openDataset(options);
  for (const call of setUp(keepKeys)) await d.app.inject(call);
  const command = (await commandsOf([...setUp(keepKeys), increment(0)])).at(-1);
  await Promise.all(upTo(count).map((key) => d.app.rankline.log.append(underKey(command, key))));
  return d;
}

const repeat = (d, key, body = INCREMENT) => d.call('PATCH', '/rows', body, { 'idempotency-key': String(key) });

describe('a write repeated after 10,000 others', () => {
  test('is answered as the model says, while keepKeys is set, lowered, removed and set again', async () => {
    const [d, model] = [await counted(10_030, 10_050), new Model()];
    for (const call of [...setUp(10_030), ...upTo(10_050).map(increment)]) model.answer(call);
    const statuses = new Set();
    const other = (key) => request('PATCH', '/rows', { id: 1, add: { n: 2 } }, String(key));
    for (const [turn, keepKeys] of [10_030, 10_010, null, 20_000].entries()) {
      const keys = upTo(100 + turn * 50).reverse();
      const calls = [
        request('PATCH', '', { keepKeys }, `turn ${turn}`),
        ...keys.map((key) => (key % 7 ? increment : other)(key)),
      ];
      for (const call of calls) {
        const [expected, { statusCode, body }] = [model.answer(call), await d.app.inject(call)];
        expect([statusCode, JSON.parse(body).row]).toEqual([expected.status, JSON.parse(expected.body).row]);
        statuses.add(statusCode);
      }
    }
    expect([...statuses].sort()).toEqual([200, 410, 422]);
  });

  test('is not applied again after a kill, with or without a checkpoint', async () => {
    const dataDir = temporaryFolder();
    const d = await counted(12_500, 12_600, { dataDir });
    for (const isFromSnapshot of [false, true]) {
      if (isFromSnapshot) await d.app.rankline.log.checkpoint();
      const asKilled = temporaryFolder();
      cpSync(dataDir, asKilled, { recursive: true });
      const again = await openDataset({ dataDir: asKilled });
      expect(await again.get('')).toMatchObject({ keepKeys: 12_500, version: 12_602 });
      for (const key of [100, 2599]) {
        expect(await repeat(again, key)).toMatchObject({
          status: 410,
          body: { code: 'answer_forgotten', detail: expect.stringContaining(`version ${key + 3},`) },
        });
      }
      expect((await repeat(again, 2600)).body.row.n).toBe(2601);
      expect((await repeat(again, 99)).body.row.n).toBe(12_601);
    }
  });
});

test('keys count in the budget, refuse growth once they fill it, and are freed by lowering keepKeys or a drop', async () => {
  for (const release of [
    ['PATCH', '', { keepKeys: 10_000 }],
    ['DELETE', ''],
  ]) {
    const d = await counted(5_000_000, 1, { maxMemory: 2 * MIB });
    const { catalog } = d.app.rankline;
    const outcome = { kind: 'dropped', version: 3 };
    for (const key of upTo(50_000, 1))
      finish(catalog.receipts('d').add({ key: String(key), fingerprint: '', outcome }));
    expect(catalog.memoryBytes).toBeGreaterThan(40_000 * 42);
    expect((await d.call('POST', '/rows', [{ id: 2, n: 0 }])).status).toBe(507);
    await d.ok(...release);
    expect(catalog.memoryBytes).toBeLessThan(MIB);
  }
});

test('a key whose answer was pushed out by weight is kept too', () => {
  const receipts = new PagedReceipts(new Pager(0, null));
  receipts.keep(10_000);
  const positions = new Float64Array(5 * MIB);
  const outcome = { kind: 'inserted', inserted: 0, replaced: 0, ignored: 0, warnings: [], positions, rows: null };
  for (const version of [1, 2])
    finish(receipts.add({ key: `k${version}`, fingerprint: 'f', outcome: { ...outcome, version } }));
  expect(receipts.find('k1')).toEqual({ fingerprint: 'f', version: 1, outcome: null });
});

test('a snapshot has the keys of its moment, though they wait on disk and later writes push them out', async () => {
  const spillFile = new SpillFile(temporaryFolder());
  onTestFinished(() => spillFile.close());
  const pager = new Pager(MIB / 2, spillFile);
  const catalog = newCatalog(4, pager);
  const commands = await commandsOf([...setUp(20_000), increment(0)]);
  const apply = (command) => finish(catalog.apply(command, 1));
  for (const command of commands.slice(0, 2)) apply(command);
  for (const key of upTo(21_000)) apply(underKey(commands[2], key));
  const capture = catalog.capture('d');
  for (const key of upTo(5000, 21_000)) apply(underKey(commands[2], key));
  expect(pager.memoryBytes).toBeLessThan(MIB / 2 + 10_000 * 30);
  apply(drop('d'));
  const { receipts } = await decodeCapture(encodeCapture(capture), newCatalog());
  const versions = upTo(26_000).map((key) => receipts.find(String(key))?.version);
  expect(versions).toEqual(upTo(26_000).map((key) => (key >= 1000 && key < 21_000 ? key + 3 : undefined)));
});

test('a snapshot is in format 3 only while the definition, or a remembered answer, has keepKeys', async () => {
  const [create, remove] = await commandsOf([setUp(10_000)[0], request('PATCH', '', { keepKeys: null })]);
  const formatAfter = async (...commands) => (await encodeCapture(catalogAfter(commands).capture('d')).next()).value[0];
  expect(await formatAfter(create)).toBe(3);
  expect(await formatAfter(create, keyed('k', remove))).toBe(1);
  expect(await formatAfter(keyed('k', create), remove)).toBe(3);
});

test('an insert that would have created the dataset is applied to one that a PUT gave keepKeys meanwhile', async () => {
  const [insert] = await commandsOf([request('POST', '/rows?sortBy=id', [{ id: 1 }])]);
  const [create] = await commandsOf([request('PUT', '', { ...insert.target.spec, keepKeys: 20_000 })]);
  const { count, definition } = catalogAfter([create, insert]).dataset('d');
  expect([count, definition.spec.keepKeys]).toEqual([1, 20_000]);
});

test('a metric gives the age of the oldest key that is held, bare or not', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(1000);
  onTestFinished(() => clock.mockRestore());
  const d = await counted(10_001, 0);
  const age = async () =>
    /^rankline_oldest_key_age_seconds\{dataset="d"\} (.*)$/m.exec((await d.app.inject('/metrics')).body)?.[1];
  expect(await age()).toBeUndefined();
  await repeat(d, 'first');
  clock.mockReturnValue(3500);
  const receipts = d.app.rankline.catalog.receipts('d');
  const outcome = { kind: 'dropped', version: 3 };
  for (const key of upTo(10_000)) finish(receipts.add({ key: String(key), fingerprint: '', outcome }));
  clock.mockReturnValue(4000);
  expect(await age()).toBe('3');
  await repeat(d, 'last');
  expect(await age()).toBe('0.5');
});

test.each([9999, 5_000_001, 10_000.5, '10000', true, [10_000], {}])('keepKeys cannot be %j', async (keepKeys) => {
  const d = await counted(undefined, 0);
  for (const [method, body] of [
    ['PUT', { ...COUNTER, keepKeys }],
    ['PATCH', { keepKeys }],
  ]) {
    expect((await d.call(method, '', body)).body).toMatchObject({
      status: 400,
      detail: expect.stringContaining('keepKeys'),
    });
  }
  expect((await d.get('')).version).toBe(2);
});
