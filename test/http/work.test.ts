import { expect, onTestFinished, test, vi } from 'vitest';
import { MAX_SORTED_EMPTY_BUCKETS } from '../../src/base/limits.ts';
import { Totals } from '../../src/queries/totals.ts';
import { RequestReservation } from '../../src/service/request-reservation.ts';
import { PackedColumn } from '../../src/tree/packing/packed-column.ts';
import { PassingRows } from '../../src/tree/scan/passing-rows.ts';
import { openDataset } from '../support/app.ts';
import { randomFrom } from '../support/random.ts';

// Requests too large for the model: what they answer, and what they read and hold on the way.

async function holding(columns, sortBy, rows) {
  const d = await openDataset({ keepsLeavesOpen: false });
  await d.define(columns, sortBy);
  const csv = [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n');
  await d.call('POST', '/rows?positions=false', csv, { 'content-type': 'text/csv' });
  return d;
}

/** Adds up what each call of a method amounts to while a request runs. */
async function counted({ prototype }, method, amountOf, request) {
  const original = prototype[method];
  let total = 0;
  onTestFinished(() => void Object.assign(prototype, { [method]: original }));
  prototype[method] = function (...given) {
    const result = original.apply(this, given);
    total += amountOf(...given);
    return result;
  };
  const answer = await request();
  prototype[method] = original;
  return { answer, total };
}

const unpackedRows = (request) => counted(PackedColumn, 'unpack', (from, to) => to - from, request);
const reservedBytes = (request) => counted(RequestReservation, 'reserve', (bytes) => bytes, request);

test.for(['from', '-from'])('sorted by %s, intervals that share a start are searched, not read', async (sortBy) => {
  const random = randomFrom(3);
  const rows = Array.from({ length: 100_000 }, (_, id) => ({ from: 0, to: random(50_000), id }));
  const d = await holding('from:int32 to:int32 id:int32', sortBy, rows);
  const innermost = (point, among = rows) =>
    among.reduce((best, row) => (row.to > point && !(row.to > best?.to) ? row : best), null);
  const ask = (keys, more = {}) => d.ok('POST', '/asof', { keys, until: 'to', nested: true, ...more });
  const keys = [0, 49_998, 49_999, ...Array.from({ length: 40 }, () => random(50_000))];
  expect((await ask(keys)).rows).toEqual(keys.map((key) => innermost(key)));
  expect((await unpackedRows(() => ask([25_000]))).total).toBeLessThan(1000);

  // A write has only the rows near it sorted again.
  rows.push({ from: 0, to: 25_001, id: -1 });
  await d.insert(rows.slice(-1));
  const written = await unpackedRows(() => ask([25_000]));
  expect(written.answer.rows).toEqual(rows.slice(-1));
  expect(written.total).toBeLessThan(rows.length);

  // The keys of a batch do not each go over the rows that fail.
  const filtered = await counted(
    PassingRows,
    'has',
    () => 1,
    () => ask(keys, { where: { to: { gte: 45_000 } } }),
  );
  expect(filtered.answer.rows).toEqual(keys.map((key) => innermost(Math.max(key, 44_999))));
  expect(filtered.total).toBeLessThan(1.2 * rows.length);
});

test.for([
  ['string', 'z', '/rolling?min=text&select=t&limit=5000'],
  ['string', 'z', '/rolling?min=text&size=900&select=t&limit=5000&where=t:ne:7'],
  ['category', 'm', '/rolling?min=text&span=3000&select=t&limit=5000'],
  ['string', 'a', '/rolling?max=text&select=t&limit=5000&gt=1&edge=dataset'],
  ['string', 'z', '/aggregate?groupBy=t&first=text&sortBy=text_first&limit=4000'],
])('a long %s of %s is not copied for each comparison in %s', async ([type, letter, path]) => {
  const rows = Array.from({ length: 4001 }, (_, t) => ({ t, text: t === 1 ? letter.repeat(1_000_000) : `m${t}` }));
  const d = await holding(`t:int32 text:${type}`, 't', rows);
  const bytesOf = (from, to, target, at) => {
    let bytes = 0;
    for (let row = at; row < at + to - from; row++) bytes += target.valueBytes(row);
    return bytes;
  };
  const { answer, total } = await counted(PackedColumn, 'unpack', bytesOf, () => d.get(path));
  expect(answer.rows.length).toBeGreaterThan(3990);
  expect(total).toBeLessThan(10_000_000);
});

test('long texts that differ only near their ends are told apart', async () => {
  const texts = ['b', 'c', '', 'a', 'ca'].map((end) => 'x'.repeat(100_000) + end);
  const d = await holding(
    't:int32 text:string',
    't',
    texts.map((text, t) => ({ t, text })),
  );
  expect(await d.column('/aggregate?groupBy=t&max=text&sortBy=-text_max&limit=4', 't')).toEqual([4, 1, 0, 3]);
  const [{ text_min, text_max }] = (await d.get('/aggregate?min=text&max=text')).rows;
  expect([text_min, text_max].map((text) => texts.indexOf(text))).toEqual([2, 4]);
});

const random = randomFrom(8);
const READINGS = Array.from({ length: 120_000 }, (_, row) => ({ who: row >> 1, t: random(40_000), v: random(1000) }));

/** As the answer has them, by rising `key`. */
function totalsBy(key, rows = READINGS) {
  const totals = [];
  for (const { v, [key]: value } of rows) {
    totals[value] ??= { [key]: value, count: 0, v_sum: 0 };
    totals[value].count++;
    totals[value].v_sum += v;
  }
  return totals.filter(Boolean);
}

const greatest = (totals, limit) => totals.toSorted((a, b) => b.v_sum - a.v_sum).slice(0, limit);

test('the top few and shared buckets of 60,000 groups take memory by limit', { timeout: 60_000 }, async () => {
  const d = await holding('who:int32 t:int32 v:int32', 'who t', READINGS);
  const merged = '/aggregate?on=t&every=1&merge=true&sum=v';
  const late = READINGS.filter(({ t }) => t >= 9);
  for (const [path, rows] of [
    ['/aggregate?groupBy=who&sum=v&sortBy=-v_sum&limit=10', greatest(totalsBy('who'), 10)],
    [`${merged}&limit=10&reverse=true`, totalsBy('t').slice(-10).reverse()],
    ['/aggregate?on=t&gte=9&sortBy=count&limit=1', [{ count: late.length }]],
  ]) {
    const { answer, total } = await reservedBytes(() => d.get(path));
    expect(answer.rows).toEqual(rows);
    expect(total, path).toBeLessThan(400_000);
  }
  const many = await reservedBytes(() => d.get('/aggregate?groupBy=who&sum=v&sortBy=-v_sum&limit=50000'));
  expect(JSON.stringify(many.answer.rows)).toBe(JSON.stringify(greatest(totalsBy('who'), 50_000)));
  expect(many.total).toBeGreaterThan(50_000 * 100);
  // More buckets than are held at once.
  expect(JSON.stringify((await d.get(`${merged}&limit=50000`)).rows)).toBe(JSON.stringify(totalsBy('t')));
  const present = new Set(READINGS.map(({ t }) => t));
  const empty = Array.from({ length: 40_000 }, (_, t) => t).filter((t) => !present.has(t));
  expect(await d.column(`${merged}&fill=true&gte=0&lt=40000&sortBy=count&limit=1500`, 't')).toEqual(
    empty.slice(0, 1500),
  );
});

test('sorting an endless fill lets others in and ends with its caller, or else is refused', {
  timeout: 60_000,
}, async () => {
  const d = await holding('t:int64', 't', [{ t: 0 }, { t: 1e15 }]);
  const url = await d.app.listen({ port: 0, host: '127.0.0.1' });
  const path = '/aggregate?every=1&fill=true&sortBy=-count&limit=1';
  const dataset = d.app.rankline.catalog.dataset('d');
  const leaving = new AbortController();
  const { total } = await counted(
    Totals,
    'begin',
    () => 1,
    async () => {
      const asked = fetch(`${url}/v1/datasets/d${path}`, { signal: leaving.signal }).catch(({ name }) => name);
      while (!dataset.isPinned) await new Promise(setImmediate);
      leaving.abort();
      expect(await asked).toBe('AbortError');
      await vi.waitFor(() => expect(dataset.isPinned).toBe(false), 20_000);
    },
  );
  expect(total).toBeLessThan(MAX_SORTED_EMPTY_BUCKETS / 2);
  expect(d.app.rankline.budget.inFlightBytes).toBe(0);
  const { status, body } = await d.call('GET', path);
  expect([status, body.detail]).toEqual([400, expect.stringContaining('more empty buckets than the 1000000')]);
});

test.for([
  ['-v_sum', (a, b) => b.v_sum - a.v_sum],
  ['v_max', (a, b) => a.v_max - b.v_max],
  ['-count', (a, b) => b.count - a.count],
  ['-count&sortBy=-who', (a, b) => b.count - a.count || b.who - a.who],
  ['-who', (a, b) => b.who - a.who],
])('sorted by %s, the top few follow writes, and total few groups again', async ([sortBy, compare]) => {
  const random = randomFrom(9);
  const newRow = () => ({ who: random(3000), v: random(1000) });
  let rows = Array.from({ length: 12_000 }, newRow);
  const d = await openDataset({ leafCapacity: 16 });
  await d.define('who:int32 v:int32', 'who');
  await d.insert(rows);
  for (let round = 0; round < 12; round++) {
    const from = round % 3 === 2 ? random(1000) : 0;
    const groups = [];
    for (const { who, v } of rows.filter((row) => row.who >= from)) {
      const { count = 0, v_sum = 0, v_max = 0 } = groups[who] ?? {};
      groups[who] = { who, count: count + 1, v_sum: v_sum + v, v_max: Math.max(v_max, v) };
    }
    const ask = () => d.get(`/aggregate?groupBy=who&gte=${from}&sum=v&max=v&sortBy=${sortBy}&limit=3`);
    const { answer, total } = await counted(Totals, 'begin', () => 1, ask);
    expect(answer.rows).toEqual(groups.filter(Boolean).sort(compare).slice(0, 3));
    if (round > 0) expect(total).toBeLessThan(1500);
    const [{ who }] = answer.rows;
    await d.ok('DELETE', `/rows?key=${who}`);
    const added = [newRow(), ...Array(random(14)).fill(newRow())];
    await d.insert(added);
    rows = [...rows.filter((row) => row.who !== who), ...added];
  }
});

test.for(['x', '-x'])('a load sorted by %s orders values that differ only in their last bits', async (sortBy) => {
  for (const step of [1, 2 ** 21 + 1, 2 ** 38 + 1]) {
    const values = Array.from({ length: 5000 }, () => (random(3000) - 1500) * step + random(3));
    const d = await holding(
      'x:int64',
      sortBy,
      values.map((x) => ({ x })),
    );
    const sign = sortBy === 'x' ? 1 : -1;
    expect(await d.column('/range?limit=5000', 'x')).toEqual(values.sort((a, b) => sign * (a - b)));
  }
});
