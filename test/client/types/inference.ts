// Never run: surface.test.ts has tsc check it, with a browser's globals and none of Node's.
import { Client, type Dataset, type JsonNumber, type NewRow, type Row } from '../../../src/client/index.ts';
import { typeOf } from './type-of.ts';

const TRADES = {
  columns: [
    { name: 'symbol', type: 'category' },
    { name: 'time', type: 'timestamp(ns)', nullable: false },
    { name: 'id', type: 'uint64' },
    { name: 'price', type: 'decimal(10, 2)', nullable: true },
    { name: 'size', type: 'float32' },
    { name: 'open', type: 'bool', nullable: true },
  ],
  sortBy: ['+symbol', '-time'],
  uniqueBy: ['id'],
} as const;
type Trade = { symbol: string; time: string; id: bigint; price: string | null; size: number; open: boolean | null };

const client = new Client({ url: 'http://127.0.0.1:8080' });
const trades: Dataset<typeof TRADES> = client.dataset('trades', TRADES);
declare const trade: Row<typeof TRADES>;

// Rows that are read
typeOf(trade).is<Trade>();
// @ts-expect-error the check itself can fail
typeOf(trade.id).is<number>();
typeOf((await trades.range()).rows).is<Trade[]>();
typeOf((await trades.range({ select: ['id', 'open'] })).rows).is<{ id: bigint; open: boolean | null }[]>();
for await (const page of trades.rangePages({ select: ['size'] })) typeOf(page.rows).is<{ size: number }[]>();
for await (const row of trades.exportRows({ select: ['id'] })) typeOf(row).is<{ id: bigint }>();
typeOf((await trades.asofMany([['A', new Date()]])).rows).is<(Trade | null)[]>();
const match = await trades.asof(['A', '2024-03-01'], { tolerance: '1h' });
if (match.row !== null) typeOf(match.position).is<number>();
typeOf((await trades.rank(1n, { select: ['size'] })).before).is<{ size: number }[]>();
typeOf((await trades.groups()).groups[0].key[0]).is<string>();
typeOf(await trades.searchMany(['A'], { side: 'upper' })).is<{ version: number; upper: number[] }>();
typeOf(await trades.searchMany(['A'])).is<{ version: number; lower: number[]; upper: number[] }>();
typeOf((await trades.delete({ limit: 1, returning: true })).rows).is<Trade[]>();
typeOf((await trades.delete({ id: 1n })).rows).is<undefined>();
// @ts-expect-error not a column
trades.range({ select: ['prize'] });
// @ts-expect-error not a parameter
trades.range({ limt: 1 });

// Shifted columns
typeOf((await trades.shift({ column: 'id', lag: 1, select: ['size'] })).rows).is<
  { size: number; id_shifted: bigint | null }[]
>();
for await (const { rows } of trades.shiftPages({ column: ['size', 'open'], lead: 1, suffix: '2', select: ['id'] })) {
  typeOf(rows).is<{ id: bigint; size2: number | null; open2: boolean | null }[]>();
}
// @ts-expect-error one of offset, lead, lag and ago is needed
trades.shift({ column: 'id' });
// @ts-expect-error and only one
trades.shift({ column: 'id', lag: 1, lead: 1 });

// Rows that are written
const fresh: NewRow<typeof TRADES> = { symbol: 'A', time: new Date(), id: 1n, size: 2 };
trades.insert([fresh, trade, { ...fresh, price: 1.5, open: null }]);
// @ts-expect-error a 64-bit integer is a bigint
trades.insert([{ ...fresh, id: 1 }]);
// @ts-expect-error not nullable
trades.insert([{ ...fresh, size: null }]);
// @ts-expect-error size is missing
trades.insert([{ symbol: 'A', time: '2024-03-01', id: 1n }]);
// @ts-expect-error not a column
trades.insert([{ ...fresh, prize: 1 }]);
trades.patch([1n], { set: { open: true }, add: { size: 1, price: '0.01' } });
// @ts-expect-error text cannot be added to
trades.patch(1n, { add: { symbol: 'B' } });

// Keys and ids
trades.range({ key: 'A', gte: new Date(), lt: null });
trades.search(['A']);
trades.groups({ groupBy: ['symbol', 'time'] });
// @ts-expect-error a time is never a number
trades.search(['A', 5]);
// @ts-expect-error longer than the sort key
trades.search(['A', '2024-03-01', 'B']);
// @ts-expect-error not the leading sort column
trades.groups({ groupBy: 'time' });
// @ts-expect-error the id is a number
trades.rank('A');

// Times as numbers
declare const anyPage: Awaited<ReturnType<typeof trades.range>>;
typeOf(anyPage.rows).is<Trade[]>();
typeOf((await trades.range({ epoch: 'ns', key: 'A', gte: 1n, lt: new Date() })).rows[0].time).is<bigint>();
typeOf((await trades.asof(['A', 5], { epoch: 'ms', select: ['time'] })).row?.time).is<
  number | JsonNumber | undefined
>();
typeOf((await trades.shift({ column: 'time', lag: 1, default: 0, epoch: 'ns' })).rows[0].time_shifted).is<
  bigint | null
>();
typeOf((await trades.delete({ id: 1n, returning: true, epoch: 'ns' })).rows[0].time).is<bigint>();
typeOf((await trades.patch(1n, { set: { time: 5 }, epoch: 'ns' })).row.time).is<bigint>();
trades.insert([{ ...fresh, time: 1_709_251_200_000 }, fresh], { epoch: 'ms' });
typeOf((await trades.patch(1n, { set: fresh, epoch: 'ns' })).row.time).is<bigint>();
trades.searchMany([['A', 5]], { epoch: 's', side: 'lower' });
const ticks = client.dataset('ticks', {
  columns: [
    { name: 'time', type: 'timestamp(ms)' },
    { name: 'day', type: 'date' },
  ],
  sortBy: ['time'],
});
for await (const row of ticks.exportRows({ epoch: 's' })) typeOf(row).is<{ time: number; day: string }>();
typeOf((await ticks.groups({ epoch: 'ms' })).groups[0].key[0]).is<number>();
ticks.load('', { format: 'json', path: 'data', columns: ['time', 'day'], epoch: 'ms', timeFormat: ['day:excel'] });
// @ts-expect-error without epoch a time is never a number
ticks.insert([{ time: 5, day: '2024-03-01' }]);
// @ts-expect-error and a date never is
ticks.insert([{ time: 5, day: 5 }], { epoch: 'ms' });
// @ts-expect-error not a unit
ticks.range({ epoch: 'h' });
// @ts-expect-error a digest is of times as text
ticks.digest({ epoch: 'ms' });

// A definition written in the call
const notes = client.dataset('notes', {
  columns: [
    { name: 'n', type: 'int8' },
    { name: '__proto__', type: 'int64' },
    { name: 'note', type: 'json' },
  ],
  sortBy: ['n'],
});
const { rows } = await notes.range({ gt: 2.5 });
typeOf(rows[0].n).is<number>();
for (const { __proto__: big, note } of rows) {
  typeOf(big).is<bigint>();
  typeOf(note as Extract<typeof note, JsonNumber>).is<JsonNumber>();
}
// @ts-expect-error without uniqueBy there are no ids
notes.rank(1);
// @ts-expect-error not a type
client.dataset('typo', { columns: [{ name: 'n', type: 'int63' }], sortBy: ['n'] });

// No definition, or one known only at run time
for (const loose of [client.dataset('any'), client.dataset('any', await trades.describe())]) {
  loose.insert([{ a: 1n, b: null, c: new Date() }]);
  loose.patch(['a', 1n], { set: { b: null }, add: { c: 1 } });
  loose.rank('a', { groupBy: 'x' });
  const page = await loose.shift({ key: ['a', 1, true], gt: 5n, column: 'x', lag: 1 });
  // @ts-expect-error a value may be of any type, and must be narrowed
  page.rows[0].x.toFixed();
  if (typeof page.rows[0].x === 'number') page.rows[0].x.toFixed();
}
