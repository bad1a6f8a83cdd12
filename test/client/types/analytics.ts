// Never run: the types of selections across groups, measures and intervals.
import { Client } from '../../../src/client/index.ts';
import { typeOf } from './type-of.ts';

const client = new Client({ url: 'http://127.0.0.1:8080' });
const trades = client.dataset('trades', {
  columns: [
    { name: 'symbol', type: 'category' },
    { name: 'time', type: 'timestamp(ms)', nullable: true },
    { name: 'price', type: 'decimal(10,2)' },
    { name: 'size', type: 'int8' },
    { name: 'id', type: 'uint64' },
    { name: 'rate', type: 'float32' },
  ],
  sortBy: ['symbol', '-time'],
});
declare const maybeTime: 'time' | undefined;

// Across groups
typeOf((await trades.range({ tail: 1 })).count).is<number>();
typeOf((await trades.range({ on: undefined })).count).is<number>();
typeOf((await trades.range({ on: 'time', tail: 1 })).count).is<number | null>();
typeOf((await trades.range({ on: maybeTime })).start).is<number | null>();
typeOf((await trades.range({} as { on?: 'time' })).start).is<number | null>();
typeOf((await trades.shift({ column: 'id', ago: '1h', tolerance: '5m', on: 'time' })).end).is<number | null>();
for await (const page of trades.rangePages({ on: 'time' })) typeOf(page.count).is<number | null>();
trades.exportRows({ on: 'time', head: -1 });
trades.digest({ on: 'time', tail: 1 });
trades.delete({ on: 'time', lt: new Date() });
// @ts-expect-error not a sort column
trades.range({ on: 'price' });
// @ts-expect-error groups take one run
trades.groups({ on: 'time' });
// @ts-expect-error ago takes the place of lag
trades.shift({ column: 'id', ago: '1h', lag: 1 });

// Measures
typeOf((await trades.aggregate()).rows).is<{ count: number }[]>();
typeOf((await trades.aggregate({ sum: ['price', 'size', 'id', 'rate'] })).rows[0]).is<{
  count: number;
  price_sum: string | null;
  size_sum: bigint | null;
  id_sum: bigint | null;
  rate_sum: number | null;
}>();
typeOf((await trades.aggregate({ count: 'time', mean: 'price', min: 'size', max: 'id', last: 'symbol' })).rows[0]).is<{
  count: number;
  time_count: number;
  price_mean: number | null;
  size_min: number | null;
  id_max: bigint | null;
  symbol_last: string | null;
}>();
// @ts-expect-error text has no sum
trades.aggregate({ sum: 'symbol' });
// @ts-expect-error not a parameter
trades.aggregate({ sum: 'size', evry: '1h' });
// @ts-expect-error nor is this
trades.rolling({ sum: 'size', every: '1h' });

// Buckets
const days = await trades.aggregate({ groupBy: 'symbol', on: 'time', every: '1d', timeZone: 'Asia/Tokyo' });
typeOf(days.rows[0]).is<{ symbol: string; time: string; count: number }>();
typeOf(days.zoneRules).is<string>();
// @ts-expect-error only with timeZone
(await trades.aggregate({ key: 'A', every: '1d' })).zoneRules;
for await (const { rows } of trades.aggregatePages({ key: ['A'], every: '1h', gte: 0, first: 'time', epoch: 'ns' })) {
  typeOf(rows[0]).is<{ time: bigint; count: number; time_first: bigint | null }>();
}
typeOf((await trades.aggregate({ key: 'A', every: maybeTime })).rows[0]).is<{ time?: string; count: number }>();
// @ts-expect-error without epoch a time is never a number
trades.aggregate({ key: 'A', gte: 0 });

// Windows
const windows = await trades.rolling({ size: 3, sum: 'size', select: ['id'] });
typeOf(windows.rows).is<{ id: bigint; size_sum: bigint | null }[]>();
typeOf(windows.count).is<number>();
for await (const { rows, count } of trades.rollingPages({ on: 'time', span: '1h', max: ['price'], epoch: 'ms' })) {
  typeOf([rows[0].time, rows[0].price_max, count] as const).is<
    readonly [number | null, string | null, number | null]
  >();
}

// Names that are taken
const clashing = client.dataset('clashing', {
  columns: [
    { name: 'count', type: 'string' },
    { name: 'n_max', type: 'int64' },
    { name: '_n_max', type: 'bool' },
    { name: 'n', type: 'int8' },
  ],
  sortBy: ['count', 'n_max'],
});
typeOf((await clashing.aggregate({ groupBy: 'count', on: 'n_max', every: 10, max: 'n' })).rows[0]).is<{
  count: string;
  n_max: bigint;
  _count: number;
  _n_max: number | null;
}>();
typeOf((await clashing.rolling({ max: 'n' })).rows[0].__n_max).is<number | null>();
typeOf((await clashing.rolling({ max: 'n', select: ['n'] })).rows[0]).is<{ n: number; n_max: number | null }>();

// Networks and intervals
const networks = client.dataset('networks', { columns: [{ name: 'network', type: 'cidr' }], sortBy: ['network'] });
typeOf((await networks.asof('10.0.0.1')).row).is<{ network: string } | null>();
const held = await trades.overlaps({ key: 'A', from: new Date(), until: 'time', select: ['id'] });
typeOf([held.positions, held.rows] as const).is<readonly [number[], { id: bigint }[]]>();
trades.asof(['A', new Date()], { through: 'time', nested: true });

// No definition
const [loose] = (await client.dataset('any').aggregate({ groupBy: 'a', on: 'b', every: 1, sum: 'x', max: ['y'] })).rows;
typeOf(loose.count).is<number>();
typeOf(loose.x_sum).is<bigint | string | number | null>();
if (typeof loose.b === 'number' && typeof loose.y_max === 'string') loose.b + loose.y_max.length;
