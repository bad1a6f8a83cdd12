import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BULK } from '../../src/base/memory.ts';
import { Order } from '../../src/dataset/order.ts';
import { Probes } from '../../src/dataset/probes.ts';
import { aggregate } from '../../src/queries/aggregate.ts';
import { asof } from '../../src/queries/asof.ts';
import { SplicedLeaf } from '../../src/tree/leaves/spliced-leaf.ts';
import { ValueReader } from '../../src/tree/summaries/value-reader.ts';
import { openDataset } from '../support/app.ts';
import { randomFrom } from '../support/random.ts';

// Cost is counted here, in values read and in pauses; the benchmarks time it.

const ROWS = 60_000;
const CAPACITY = 16;
const CONTEXT = { reservation: { reserve() {} }, memory: BULK, quotesInt64: false };

async function open(endOf = (row) => row + 1, startOf = (row) => row) {
  const dataset = await openDataset({ leafCapacity: CAPACITY });
  const rows = Array.from({ length: ROWS }, (_, row) => row);
  await dataset.define('k:int32 end:int32?', 'k');
  await dataset.insert({ columns: { k: rows.map(startOf), end: rows.map(endOf) } }, '?positions=false');
  return { ...dataset, current: () => dataset.app.rankline.catalog.dataset('d') };
}

/** Resolves to the answer, and to how many values it read. */
async function counted(read) {
  const [load, one, inPlace] = ['load', 'one', 'packedColumn'].map((method) => vi.spyOn(ValueReader.prototype, method));
  onTestFinished(() => void vi.restoreAllMocks());
  const answer = await read();
  const counts = [
    ...load.mock.calls.map(([from, to]) => to - from),
    ...inPlace.mock.calls.flat(),
    one.mock.calls.length,
  ];
  const values = counts.reduce((sum, count) => sum + count);
  return { answer, values };
}

function pausesOf(steps) {
  let pauses = 0;
  while (!steps.next().done) pauses++;
  return pauses;
}

describe('totals', () => {
  test('the first use pauses as it goes; after a write only a few leaves are read', async () => {
    const { get, insert, current } = await open();
    expect(pausesOf(aggregate(new Order(current()), { sum: ['end'], limit: 1 }, CONTEXT))).toBeGreaterThan(3);
    await insert([{ k: 30_000, end: 5 }]);
    const { answer, values } = await counted(() => get('/aggregate?gte=7&lt=59990&sum=end'));
    expect(answer.rows[0].end_sum).toBe(((8 + 59_990) * (59_990 - 7)) / 2 + 5);
    expect(values).toBeGreaterThan(0);
    expect(values).toBeLessThan(24 * CAPACITY);
  });

  test('a page costs the same whatever its window', async () => {
    const { get } = await open();
    await get('/aggregate?max=end');
    const { answer, values } = await counted(() =>
      get('/rolling?size=50000&skip=55000&limit=100&edge=dataset&min=end'),
    );
    expect(answer.rows[0].end_min).toBe(5002);
    expect(values).toBeLessThan(1000);
  });

  test('only what is asked about is kept, and it is counted', async () => {
    const { app, get, current } = await open();
    const before = app.rankline.catalog.memoryBytes;
    await get('/aggregate?count=k&first=k&last=k');
    await get('/aggregate?lt=3&sum=k');
    expect(current().rows.summaryBytes).toBe(0);
    await get('/aggregate?sum=k&mean=k');
    expect([...current().rows.shape.summaries.keys()]).toHaveLength(1);
    expect(app.rankline.catalog.memoryBytes - before).toBeGreaterThan((100 * ROWS) / CAPACITY);
  });

  test('a reader keeps its version while writes change the one it is summing', async () => {
    const { get, ok, current } = await open();
    const dataset = current();
    const unpin = dataset.pin();
    const steps = aggregate(new Order(dataset), { sum: ['end'], limit: 1 }, CONTEXT);
    let step = steps.next();
    let deleted = 0;
    for (; !step.done; step = steps.next())
      deleted += (await ok('DELETE', '/rows?skip=20000&limit=1&returning=true')).rows[0].end;
    unpin();
    const { type, source, slot } = step.value.table.columns[1];
    expect(deleted).toBeGreaterThan(0);
    expect(type.readNumber(source.column(slot), 0)).toBe((ROWS * (ROWS + 1)) / 2);
    expect((await get('/aggregate?sum=end')).rows[0].end_sum).toBe((ROWS * (ROWS + 1)) / 2 - deleted);
  });
});

test.each(['int32', 'int64', 'float64'])('totals over spliced leaves of %s equal those of the rows', async (type) => {
  const random = randomFrom(14);
  const { app, define, insert, get, ok, column } = await openDataset();
  await define(`k:int32 v:${type}?`, 'k');
  const k = Array.from({ length: 6000 }, (_, row) => row);
  await insert({ columns: { k, v: k.map((row) => (row === 4000 ? null : random(2000) - 1000)) } }, '?positions=false');
  let mostSpliced = 0;
  for (let step = 0; step < 60; step++) {
    const value = step % 7 === 0 ? null : random(4000) - 2000;
    const one = `/rows?skip=${random(5900)}&limit=1`;
    if (step % 3 === 0) await insert([{ k: random(6000), v: value }]);
    else await (step % 3 === 1 ? ok('DELETE', one) : ok('PATCH', one, { set: { v: value } }));
    const start = random(4500);
    const rows = `start=${start}&end=${start + 50 + random(1400)}`;
    const values = (await column(`/range?${rows}&limit=2000`, 'v')).filter((v) => v !== null);
    expect((await get(`/aggregate?${rows}&sum=v&min=v&max=v`)).rows[0], rows).toMatchObject({
      v_sum: values.reduce((sum, v) => sum + v),
      v_min: Math.min(...values),
      v_max: Math.max(...values),
    });
    const leaves = [...app.rankline.catalog.dataset('d').rows.leaves()];
    mostSpliced = Math.max(mostSpliced, leaves.filter((leaf) => leaf instanceof SplicedLeaf).length);
  }
  expect(mostSpliced).toBeGreaterThan(5);
});

describe('intervals', () => {
  test('one long interval before many short ones makes no lookup scan', async () => {
    const { get } = await open(
      (row) => (row === 0 ? null : 2 * row + 1),
      (row) => 2 * row,
    );
    await get('/overlaps?until=end&limit=1');
    const { answer, values } = await counted(async () => [
      (await get('/asof?key=100001&until=end&nested=true')).position,
      (await get('/overlaps?at=100000&until=end')).positions,
    ]);
    expect(answer).toEqual([0, [0, 50_000]]);
    expect(values).toBeLessThan(6 * CAPACITY);
  });

  test('among many that start together, ends in order are searched and ends in none are sorted with pauses', async () => {
    const ordered = await open(
      (row) => row + 1,
      () => 0,
    );
    await ordered.get('/overlaps?until=end&limit=1');
    const { answer, values } = await counted(() => ordered.get('/asof?key=777&until=end&nested=true'));
    expect(answer.row.end).toBe(778);
    expect(values).toBeLessThan(40 * CAPACITY);

    const { get, current } = await open(
      (row) => (row % 2 === 0 ? 5 : 100 + (row % 7)),
      () => 0,
    );
    await get('/overlaps?until=end&limit=1');
    const probes = Probes.of(current().definition, [{ kind: 'text', text: '9' }]);
    expect(
      pausesOf(asof(new Order(current()), probes, { until: 'end', nested: true }, [], CONTEXT.reservation)),
    ).toBeGreaterThan(2);
    expect((await get('/asof?key=9&until=end&nested=true')).position).toBe(59_997);
  });
});
