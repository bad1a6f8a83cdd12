// Never run. This program compiles against the client of the first release, and so must against every later one.
import { Client, type Dataset, type Definition, type Row } from '../../../src/client/index.ts';

const TICKS = {
  columns: [
    { name: 'symbol', type: 'category' },
    { name: 'time', type: 'timestamp(ms)' },
    { name: 'size', type: 'int64' },
  ],
  sortBy: ['symbol', 'time'],
  uniqueBy: ['symbol', 'time'],
} as const;
type Ticks = Dataset<typeof TICKS>;
type Extent = { count: number; start: number; end: number };
const ticks: Ticks = new Client({ url: 'http://127.0.0.1:8080' }).dataset('ticks', TICKS);

(await ticks.range()) satisfies Extent;
(await ticks.range<'size'>({ key: 'A', select: ['size'] })) satisfies Extent;
(await ticks.shift<'size', 'time', '_was'>({ column: 'size', lag: 1, suffix: '_was' })) satisfies Extent;
(await ticks.delete<true>({ limit: 1, returning: true })).rows satisfies Row<typeof TICKS>[];
for await (const page of ticks.rangePages({ limit: 5 })) page satisfies Extent;
for await (const page of ticks.shiftPages({ column: 'size', lead: 1 })) page satisfies Extent;

// The types of queries and answers are not exported, so programs name them by way of the methods.
declare const query: NonNullable<Parameters<Ticks['range']>[0]>;
(await ticks.range(query)) satisfies Extent;
(await ticks.range({ ...query, limit: 1 })).rows[0].time satisfies string;
for await (const page of ticks.rangePages(query)) page satisfies Extent;
declare const shift: Parameters<Ticks['shift']>[0];
(await ticks.shift(shift)) satisfies Extent;
declare const asof: Parameters<Ticks['asof']>;
(await ticks.asof(...asof)).row?.time satisfies string | undefined;
declare const insert: Parameters<Ticks['insert']>;
(await ticks.insert(...insert)).inserted satisfies number;
declare const deletion: Parameters<Ticks['delete']>[0];
(await ticks.delete(deletion)).rows?.[0].time satisfies string | undefined;
declare const page: Awaited<ReturnType<Ticks['range']>>;
page satisfies Extent;
declare const shifted: Awaited<ReturnType<Ticks['shift']>>;
shifted satisfies Extent;

// A stand-in for a test
export const fake: Pick<Ticks, 'insert' | 'load' | 'range' | 'drop'> = {
  load: async () => ({ version: 1, inserted: 0, replaced: 0, ignored: 0 }),
  range: async () => ({ version: 1, count: 0, start: 0, end: 0, position: null, rows: [], next: null }),
  insert: async (rows) => ({ version: 1, inserted: rows.length, replaced: 0, ignored: 0 }),
  drop: async () => {},
};

// Code for any dataset
export async function countOf<D extends Definition>(dataset: Dataset<D>): Promise<number> {
  return (await dataset.range({ limit: 0 })).count;
}
export async function write<D extends Definition>(dataset: Dataset<D>, file: string): Promise<number> {
  return (
    (await dataset.load(file, { format: 'csv', onConflict: 'replace' })).version + (await dataset.insert([])).version
  );
}
countOf(ticks);
export const loose: Dataset = ticks;
const idless = new Client({ url: '' }).dataset('idless', {
  columns: [
    { name: 'n', type: 'int8', nullable: true },
    { name: 'note', type: 'json' },
  ],
  sortBy: ['-n'],
});
export const all: Dataset[] = [ticks, idless];
