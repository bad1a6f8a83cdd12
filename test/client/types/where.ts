// Never run: a test is checked against its column, and a filter makes a page's extent nullable.
import { Client, type Dataset, type Definition, type Where } from '../../../src/client/index.ts';
import { typeOf } from './type-of.ts';

const TRADES = {
  columns: [
    { name: 'symbol', type: 'category' },
    { name: 'time', type: 'timestamp(ms)' },
    { name: 'id', type: 'uint64' },
    { name: 'price', type: 'decimal(10,2)', nullable: true },
    { name: 'size', type: 'int32' },
    { name: 'open', type: 'bool' },
    { name: 'from', type: 'ip' },
    { name: 'note', type: 'json', nullable: true },
  ],
  sortBy: ['symbol', 'time'],
  uniqueBy: ['id'],
} as const;
const client = new Client({ url: 'http://127.0.0.1:8080' });
const trades = client.dataset('trades', TRADES);
declare const where: Where<typeof TRADES>;
declare const maybe: Where<typeof TRADES> | undefined;
declare const ids: readonly bigint[];

// Answers
typeOf((await trades.range({ where: { size: { gte: 1000 } } })).count).is<number | null>();
typeOf((await trades.range({ where, select: ['id'] })).rows).is<{ id: bigint }[]>();
typeOf((await trades.range({ where: maybe })).start).is<number | null>();
typeOf((await trades.range({ where: undefined })).start).is<number>();
typeOf((await trades.shift({ column: 'size', lag: 1, where: { open: true } })).end).is<number | null>();
typeOf((await trades.rolling({ sum: 'size', where: { open: true } })).count).is<number | null>();
for await (const page of trades.rangePages({ where })) typeOf(page.count).is<number | null>();
for await (const page of trades.shiftPages({ column: 'id', lead: 1, where })) typeOf(page.count).is<number | null>();
for await (const page of trades.rollingPages({ max: 'id', where })) typeOf(page.count).is<number | null>();
typeOf((await trades.aggregate({ sum: 'size', where: { id: { in: ids }, time: new Date() } })).rows[0]).is<{
  count: number;
  size_sum: bigint | null;
}>();

// Every call that takes it
trades.aggregatePages({ groupBy: 'symbol', where: maybe });
trades.groups({ where });
trades.asof(['A', new Date()], { where });
trades.asofMany([], { where });
trades.overlaps({ key: 'A', until: 'time', where });
trades.rank(1n, { where });
trades.rankMany(ids, { where: { id: { in: ids } } });
trades.export({ where });
trades.exportRows({ where });
trades.digest({ where });
trades.update({ where, set: { open: false } });
trades.delete({ where });
// @ts-expect-error positions are of all rows
trades.search('A', { where });
// @ts-expect-error one row has if
trades.patch(1n, { where, set: { open: false } });

// Tests
trades.range({ where: { symbol: { startsWith: 'A', notIn: ['AB', null] }, price: null, note: { isNull: false } } });
trades.range({ where: { time: new Date(), price: { gt: '1.50', lt: 2 }, size: { gt: 2.5 }, id: { in: [] } } });
typeOf((await trades.range({ where: { time: { gte: 0 } }, epoch: 'ms' })).rows[0].time).is<number>();
trades.aggregate({ where: { time: { gte: 0 } }, epoch: 's' });
// @ts-expect-error without epoch a time is never a number
trades.range({ where: { time: { gte: 0 } } });
// @ts-expect-error nor here
trades.aggregate({ where: { time: 0 } });
// @ts-expect-error nor here
trades.delete({ where: { time: 0 } });
// @ts-expect-error a number is not text
trades.range({ where: { size: { in: ['1'] } } });
// @ts-expect-error nor a Date
trades.range({ where: { size: new Date() } });
// @ts-expect-error nor in a total
trades.aggregate({ where: { size: { gt: '1' } } });
// @ts-expect-error a list needs in
trades.range({ where: { size: [1, 2] } });
// @ts-expect-error an address has no prefix
trades.range({ where: { from: { ne: null, startsWith: '10.' } } });
// @ts-expect-error nor in a write
trades.delete({ where: { from: { ne: null, startsWith: '10.' } } });
// @ts-expect-error json has only isNull
trades.range({ where: { note: { isNull: false, eq: 1 } } });
// @ts-expect-error and no bare value
trades.groups({ where: { note: null } });

// A stray name beside a good one, whether or not the query's type is inferred
// @ts-expect-error not a column
trades.range({ where: { size: 1, sise: 1 } });
// @ts-expect-error not a column
trades.aggregate({ where: { size: 1, sise: 1 } });
// @ts-expect-error not a column
trades.delete({ where: { size: 1, sise: 1 } });
// @ts-expect-error not a test
trades.shift({ column: 'id', lag: 1, where: { size: { gt: 1, below: 2 } } });
// @ts-expect-error not a test
trades.rolling({ sum: 'size', where: { size: { gt: 1, below: 2 } } });
// @ts-expect-error not a test
trades.rank(1n, { where: { size: { gt: 1, below: 2 } } });

// No definition, and any definition
const loose = client.dataset('any');
loose.range({ where: { a: 1n, b: { startsWith: 'x', in: ['x', 1] }, c: { isNull: true } } });
loose.aggregate({ where: { a: new Date(), b: { gt: 1 } } });
// @ts-expect-error not a test
loose.range({ where: { a: { gt: 1, below: 2 } } });
export function removeAll<D extends Definition>(dataset: Dataset<D>, tests: Where<D>): Promise<{ deleted: number }> {
  return dataset.delete({ where: tests });
}
