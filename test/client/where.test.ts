import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { collect, datasetMaker, serviceForFile } from './support.ts';

const datasetOf = datasetMaker(serviceForFile());

const ROWS = Array.from({ length: 12 }, (_, t) => ({ g: t < 6 ? 'a' : 'b', t, end: t + 3, x: t % 3 ? null : t }));
const made = () =>
  datasetOf({ g: 'string', t: 'int8', end: 'int8', x: 'float64?' }, { sortBy: ['g', 't'], uniqueBy: ['t'] }, ROWS);
const where = { x: { isNull: false } };
const PASSING = ROWS.filter(({ x }) => x !== null);
const paged = async (pages, member = 'rows') => (await collect(pages)).flatMap((page) => page[member]);

test('every read sees only the rows that pass, on every page', async () => {
  const d = await made();
  const query = { where, limit: 1 };
  expect(await d.range(query)).toMatchObject({ count: null, start: null, end: null, rows: [PASSING[0]] });
  expect((await d.range({ where, limit: 0 })).count).toBe(4);
  expect(await paged(d.rangePages(query))).toEqual(PASSING);
  expect(await paged(d.shiftPages({ ...query, column: 't', lag: 1 }))).toMatchObject(
    [null, 0, 3, 6].map((t_shifted) => ({ t_shifted })),
  );
  expect((await paged(d.rollingPages({ ...query, sum: 't' }))).map((row) => row.t_sum)).toEqual([0n, 3n, 9n, 18n]);
  expect(await paged(d.aggregatePages({ ...query, groupBy: 'g' }))).toMatchObject([{ count: 2 }, { count: 2 }]);
  expect(await paged(d.groupsPages({ ...query, groupBy: 'g' }), 'groups')).toMatchObject([{ count: 2 }, { count: 2 }]);
  expect(await paged(d.overlapsPages({ ...query, key: 'a', from: 2, until: 'end' }))).toEqual(PASSING.slice(0, 2));
  expect((await d.asof(['a', 5], { where })).position).toBe(3);
  expect((await d.asofMany([['b', 8]], { where })).positions).toEqual([6]);
  expect(await d.rank(9, { where })).toMatchObject({ rank: 4, count: 4, position: 9 });
  expect((await d.rankMany([6, 7], { where })).ranks).toEqual([3, null]);
  expect(await collect(d.exportRows({ where }))).toEqual(PASSING);
  const text = PASSING.map((row) => `${JSON.stringify(row)}\n`).join('');
  expect((await d.digest({ where })).sha256).toBe(createHash('sha256').update(text).digest('hex'));
});

test('writes choose by it, and an empty list chooses nothing', async () => {
  const d = await made();
  expect((await d.range({ where: { t: { in: [] } } })).rows).toEqual([]);
  expect((await d.update({ key: 'a', where: { t: { in: [] } }, set: { x: 1 } })).updated).toBe(0);
  expect((await d.delete({ key: 'a', where: { t: { in: [] } } })).deleted).toBe(0);
  await expect(d.delete({ where: { t: { notIn: [] } } })).rejects.toMatchObject({ code: 'invalid_request' });
  expect((await d.update({ where, add: { x: 1 } })).updated).toBe(4);
  expect((await d.delete({ where: { x: null } })).deleted).toBe(8);
  expect((await d.range()).rows.map(({ x }) => x)).toEqual([1, 4, 7, 10]);
});

test.each([[undefined], [{ gt: 1, lt: undefined }], [{ in: [1, undefined] }], [{ notIn: new Array(1) }]])(
  'undefined in %j throws, and changes nothing',
  async (x) => {
    const d = await made();
    const query = { where: { g: 'a', x } };
    const { version } = await d.describe();
    for (const call of [() => d.delete(query), () => collect(d.rangePages(query)), () => d.rank(1, query)])
      await expect(call()).rejects.toThrow(
        new TypeError('where has undefined for "x"; give a value or null, or leave the test out.'),
      );
    expect((await d.describe()).version).toBe(version);
  },
);

test('a test that is inherited, or a getter of a class, throws rather than being lost', async () => {
  const d = await made();
  class Large {
    get t() {
      return { gt: 9 };
    }
  }
  for (const tests of [new Large(), Object.create({ t: 1 }), { t: Object.assign(Object.create({ lt: 2 }), { gt: 0 }) }])
    await expect(d.delete({ key: 'a', where: tests })).rejects.toThrow('where has inherited members');
  expect((await d.delete({ where: Object.assign(Object.create(null), { t: 1 }) })).deleted).toBe(1);
});

test('a list may be far longer than a URL', async () => {
  const d = await made();
  const long = { g: { in: [...Array.from({ length: 20_000 }, (_, index) => `group-${index}`), 'b'] } };
  expect(await collect(d.exportRows({ where: long }))).toEqual(ROWS.slice(6));
  expect((await d.delete({ where: long })).deleted).toBe(6);
});

test('values are sent as they are in rows', async () => {
  const rows = [
    { n: 2n ** 53n, time: '2024-03-01T00:00:00.000Z', x: Number.NaN },
    { n: 2n ** 53n + 1n, time: '2024-03-01T00:00:00.001Z', x: Number.NEGATIVE_INFINITY },
  ];
  const d = await datasetOf({ n: 'int64', time: 'timestamp(ms)', x: 'float64' }, { sortBy: ['n'] }, rows);
  for (const { n, time, x } of rows) {
    for (const tests of [{ n }, { time: new Date(time) }, { time: { in: [Date.parse(time)] } }, { x }])
      expect((await d.range({ where: tests, epoch: 'ms', select: ['n'] })).rows).toEqual([{ n }]);
  }
});
