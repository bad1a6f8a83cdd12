import { tableFromIPC } from '@uwdata/flechette';
import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { Throughput, WARM_UP_ROUNDS } from '../harness/throughput.ts';
import { agree } from '../support/agree.ts';
import { ARROW } from '../support/bodies.ts';
import { type Client, get } from '../support/client.ts';
import { compact, millisecondsOf, rounded } from '../support/figures.ts';
import { inserts, PAIRS_PATH } from '../support/pair-calls.ts';
import { pick } from '../support/seeded.ts';
import { createTrades, loadTrades, START_US, SYMBOLS, timeOf, tradeOf } from './trades.ts';
import { MILLION, ranklineWithPairs } from './with-pairs.ts';

interface Question {
  readonly work: string;
  readonly dataset: 'by_time' | 'by_symbol';
  readonly path: string;
  readonly isArrow?: boolean;
  /** What is compared: this column of the answer, and the first of the SQL's. */
  readonly column: string;
  readonly sql: string;
  /** Quicker, and right only while the table stays sorted and has one thread. */
  readonly shortcut?: string;
  readonly target: number;
}

const DAY_US = 86_400_000_000;
const WINDOW_ROWS = 100_000;
/** DuckDB's sums round at each step. */
const COMPARED_DIGITS = 9;
/** A total works out again each leaf that was written to since the last, which the inserts wait for. */
const INSERTS_A_READ = [1000, 10_000];

function questionsOf(count: number): Question[] {
  const between = (from: number, to: number): { query: string; where: string } => ({
    query: `epoch=us&gte=${from}&lt=${to}`,
    where: `WHERE time >= make_timestamp(${from}) AND time < make_timestamp(${to})`,
  });
  const middle = Math.floor(count / 2);
  const half = between(timeOf(Math.floor(count / 4)), timeOf(middle + Math.floor(count / 4)));
  const day = between(
    START_US + (count > 4 * MILLION ? 3 * DAY_US : 0),
    START_US + (count > 4 * MILLION ? 4 : 1) * DAY_US,
  );
  const windowRows = Math.min(WINDOW_ROWS, middle);
  const rows = between(timeOf(middle), timeOf(middle + windowRows));
  const candle = 'first=price&max=price&min=price&last=price&sum=size&limit=2000';
  const candles = (unit: string, where: string): Pick<Question, 'sql' | 'shortcut' | 'column' | 'dataset'> => {
    const sql = (ends: string): string =>
      `SELECT ${ends}, max(price), min(price), sum(size), count(*), date_trunc('${unit}', time) AS start FROM by_time ${where} GROUP BY start ORDER BY start`;
    return {
      dataset: 'by_time',
      column: 'price_last',
      sql: sql('arg_max(price, time), arg_min(price, time)'),
      shortcut: sql('last(price), first(price)'),
    };
  };
  const latest = (pickLast: (column: string) => string): string =>
    `SELECT ${['price', 'size', 'time'].map(pickLast).join(', ')}, symbol FROM by_symbol GROUP BY symbol ORDER BY symbol`;
  return [
    {
      work: 'Sum, min and max over half the rows',
      dataset: 'by_time',
      path: `/aggregate?sum=price&min=price&max=price&${half.query}`,
      column: 'price_sum',
      sql: `SELECT sum(price), min(price), max(price) FROM by_time ${half.where}`,
      target: 50,
    },
    { work: 'Hourly candles of all rows', path: `/aggregate?every=1h&${candle}`, ...candles('hour', ''), target: 50 },
    {
      work: "A day's minute candles",
      path: `/aggregate?every=1m&${candle}&${day.query}`,
      ...candles('minute', day.where),
      target: 5,
    },
    {
      work: `A rolling hour's mean of ${compact(windowRows)} rows, as Arrow`,
      dataset: 'by_time',
      path: `/rolling?span=1h&mean=price&select=time&select=price&limit=${windowRows}&${rows.query}`,
      isArrow: true,
      column: 'price_mean',
      sql: `SELECT avg(price) OVER (ORDER BY time RANGE to_microseconds(3599999999) PRECEDING), time, price FROM by_time ${rows.where}`,
      target: 3,
    },
    {
      work: `The latest row of each of ${compact(SYMBOLS)} symbols`,
      dataset: 'by_symbol',
      path: `/range?on=time&tail=1&limit=${SYMBOLS}`,
      column: 'price',
      sql: latest((column) => `arg_max(${column}, time)`),
      shortcut: latest((column) => `last(${column})`),
      target: 25,
    },
  ];
}

/** Sends the request and decodes the answer. What it returns lists one column. */
async function ask(client: Client, { dataset, path, isArrow, column }: Question): Promise<() => number[]> {
  const url = `/v1/datasets/${dataset}${path}`;
  if (isArrow) {
    const table = tableFromIPC((await client.send('GET', url, undefined, ARROW)).bytes);
    return () => [...table.getChild(column)] as number[];
  }
  const { rows } = await client.json<{ rows: Record<string, number>[] }>('GET', url);
  return () => rows.map((row) => row[column]);
}

/** The mean milliseconds of a read that comes straight after a write, which is not timed. */
export function afterWrites(
  bench: BenchRun,
  name: string,
  write: (index: number) => Promise<unknown>,
  read: () => Promise<unknown>,
): Contender {
  let writes = 0;
  return {
    name,
    async measure(isWarmUp): Promise<number> {
      let [totalMs, times] = [0, 0];
      for (; totalMs < bench.settings.seconds * (isWarmUp ? 1000 * WARM_UP_ROUNDS : 250); times++) {
        await write(writes++);
        totalMs += await millisecondsOf(read);
      }
      return totalMs / times;
    },
  };
}

export const totals: BenchCase = {
  name: 'totals',
  title: 'Totals, candles and windows',
  async run(bench): Promise<void> {
    const count = bench.scaled(10 * MILLION);
    const { client } = await bench.rankline();
    const duckDb = await bench.duckDb();
    for (const [name, sortBy] of Object.entries({ by_time: ['time'], by_symbol: ['symbol', 'time'] })) {
      await loadTrades(client, name, sortBy, count);
      if (duckDb) await createTrades(duckDb, name, sortBy, count);
    }
    const questions = questionsOf(count);
    await bench.quiet();
    const firstMs = await millisecondsOf(() => ask(client, questions[0]));
    bench.report.note(
      `The first of all reads, which works out the summaries of half the rows, took ${rounded(firstMs)} ms.`,
    );
    const short = (values: readonly (number | null)[]): unknown[] =>
      values.map((value) => value?.toPrecision(COMPARED_DIGITS));
    for (const question of duckDb ? questions : []) {
      const ours = (await ask(client, question))();
      const theirs = (await duckDb?.numbers(question.sql)) ?? [];
      const differs = (value: number, row: number): boolean =>
        !(Math.abs(value / Number(theirs[row]) - 1) < 10 ** -COMPARED_DIGITS);
      if (ours.length !== theirs.length || ours.some(differs)) agree(question.work, short(ours), short(theirs));
    }
    for (const question of questions) {
      const { work, dataset, sql, shortcut, target } = question;
      const write = (index: number): Promise<unknown> =>
        client.json('POST', `/v1/datasets/${dataset}/rows?epoch=us`, [tradeOf(pick(index, count))]);
      const [ours, theirs, best] = await bench.alternate('ms', [
        afterWrites(bench, 'Rankline', write, () => ask(client, question)),
        duckDb && bench.timed('DuckDB', () => duckDb.fetch(sql)),
        duckDb && shortcut ? bench.timed('DuckDB, trusting its order', () => duckDb.fetch(shortcut)) : undefined,
      ]);
      bench.report.compare(work, ours, theirs, target);
      if (best) bench.report.compare(work, ours, best);
    }
    bench.report.note(
      `${compact(count)} rows. DuckDB has one thread and a sorted table; each read of Rankline's follows a write at a random place.`,
    );
  },
};

export const summarizedInserts: BenchCase = {
  name: 'totals-inserts',
  title: 'Inserts while totals are read',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const { callAt } = inserts(count);
    const [totalled, searched] = [
      await ranklineWithPairs(bench, count),
      await ranklineWithPairs(bench, count, 'plain'),
    ];
    for (const every of INSERTS_A_READ) {
      const inserting = (name: string, client: Client, read: string): Contender =>
        new Throughput(bench, name, client, (index) => (index % every === 0 ? get(PAIRS_PATH + read) : callAt(index)));
      const figures = await bench.alternate('requests/s', [
        inserting('Rankline', totalled.client, '/aggregate?sum=value&min=value&max=value'),
        inserting('With a search in place of each total', searched.client, '/search?key=0'),
      ]);
      bench.report.compare(
        `POST /rows, durable, with a total of all rows after each ${compact(every)}`,
        ...figures,
        0.9,
      );
    }
  },
};
