import { utf8 } from '@uwdata/flechette';
import type { BenchCase, BenchRun } from '../harness/bench-run.ts';
import { agree } from '../support/agree.ts';
import { arrowBody } from '../support/bodies.ts';
import type { Call, Client } from '../support/client.ts';
import { compact, millisecondsOf, rounded } from '../support/figures.ts';
import { listOf, pick } from '../support/seeded.ts';
import { BOARD_PATH, compareBoardRead, rowsOf } from './leaderboard.ts';
import { playerOf } from './memory-data.ts';
import { afterWrites } from './totals.ts';
import { noiseOf } from './trades.ts';
import { MILLION } from './with-pairs.ts';

const READINGS_PER_CUSTOMER = 100;
const BATCH_ROWS = 500_000;
const FIRST_HOUR = READINGS_PER_CUSTOMER / 2;
const TOP = 10;
const FRIENDS = 50;
const CHECKED_REQUESTS = 20;

/** How customers are named and use is measured, here and in SQL. Quarters add up exactly in any order. */
const METERINGS = [
  {
    work: 'numbered customers, an integer',
    name: 'numbered',
    types: { customer: 'int32', used: 'int64' },
    sql: { customer: 'customer::INTEGER', used: 'used' },
    body: (customers: number[], hour: Int32Array, used: number[]) =>
      arrowBody({ customer: Int32Array.from(customers), hour, used: BigInt64Array.from(used, BigInt) }),
  },
  {
    work: 'named customers, a float',
    name: 'named',
    types: { customer: 'string', used: 'float64' },
    sql: { customer: `'customer-' || (${MILLION} + customer)`, used: 'used::DOUBLE / 4' },
    body: (customers: number[], hour: Int32Array, used: number[]) =>
      arrowBody(
        {
          customer: customers.map((customer) => `customer-${MILLION + customer}`),
          hour,
          used: Float64Array.from(used, (units) => units / 4),
        },
        { customer: utf8() },
      ),
  },
];

async function compareTop(bench: BenchRun, client: Client, metering: (typeof METERINGS)[number]): Promise<void> {
  const { work, name, types, sql } = metering;
  const count = bench.scaled(10 * MILLION);
  const path = `/v1/datasets/${name}`;
  const insert = (rows: number[]): Promise<unknown> => {
    const customers = rows.map((row) => Math.floor(row / READINGS_PER_CUSTOMER));
    const hours = new Int32Array(rows.map((row) => row % READINGS_PER_CUSTOMER));
    const used = rows.map((row) => noiseOf(row) % 997);
    return client.send('POST', `${path}/rows`, metering.body(customers, hours, used));
  };
  const columns = Object.entries({ ...types, hour: 'int32' }).map(([column, type]) => ({ name: column, type }));
  await client.json('PUT', path, { columns, sortBy: ['customer', 'hour'] });
  for (let from = 0; from < count; from += BATCH_ROWS)
    await insert(listOf(Math.min(BATCH_ROWS, count - from), (index) => from + index));
  const duckDb = await bench.duckDb();
  await duckDb?.run(`CREATE TABLE readings AS
    SELECT ${sql.customer} AS customer, (n % ${READINGS_PER_CUSTOMER})::INTEGER AS hour, ${sql.used} AS used
    FROM (SELECT n, n // ${READINGS_PER_CUSTOMER} AS customer, n * 48271 % 2147483647 * 16807 % 2147483647 % 997 AS used
      FROM range(${count}) AS rows(n))`);
  const queryOf = (where = ''): string =>
    `SELECT sum(used) AS total, customer FROM readings ${where} GROUP BY customer ORDER BY total DESC LIMIT ${TOP}`;
  const ask = (bounds = ''): Promise<{ rows: { used_sum: number }[] }> =>
    client.json('GET', `${path}/aggregate?groupBy=customer&sum=used&sortBy=-used_sum&limit=${TOP}${bounds}`);
  await bench.quiet();
  const firstMs = await millisecondsOf(ask);
  const [laterHours, laterSql] = [`&on=hour&gte=${FIRST_HOUR}`, queryOf(`WHERE hour >= ${FIRST_HOUR}`)];
  for (const [bounds, query] of [
    ['', queryOf()],
    [laterHours, laterSql],
  ]) {
    const sums = (await ask(bounds)).rows.map((row) => row.used_sum);
    if (duckDb) agree('The greatest sums', sums, await duckDb.numbers(query));
  }
  const figures = await bench.alternate('ms', [
    afterWrites(bench, 'Rankline', (index) => insert([pick(index, count)]), ask),
    duckDb && bench.timed('DuckDB', () => duckDb.fetch(queryOf())),
  ]);
  const groups = compact(count / READINGS_PER_CUSTOMER);
  bench.report.compare(`The top ${TOP} of ${groups} ${work} sum, ${compact(count)} rows`, ...figures, 2);
  // Nothing that is kept serves a selection across groups.
  const bounded = await bench.alternate('ms', [
    bench.timed('Rankline', () => ask(laterHours)),
    duckDb && bench.timed('DuckDB', () => duckDb.fetch(laterSql)),
  ]);
  bench.report.compare('The same, over the later half of the hours', ...bounded);
  bench.report.note(`The first read, which totals every group, took ${rounded(firstMs)} ms.`);
}

export const topGroups: BenchCase[] = METERINGS.map((metering) => ({
  name: `top-${metering.name}`,
  title: `The top few of many ${metering.name} groups`,
  async run(bench): Promise<void> {
    const { client } = await bench.rankline({ inMemory: true });
    await compareTop(bench, client, metering);
    bench.report.note("DuckDB has one thread and a sorted table; each later read of Rankline's follows a write.");
  },
}));

export const friends: BenchCase = {
  name: 'friends',
  title: 'A rank among friends',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const friendsOf = (index: number): number[] => [...new Set(rowsOf(index, FRIENDS, count))];
    const call = (index: number): Call => {
      const players = friendsOf(index).map(playerOf);
      const body = JSON.stringify({ id: players[0], where: { player: { in: players } } });
      return { method: 'POST', path: `${BOARD_PATH}/rank`, body };
    };
    const check = async (server: Client, scores: readonly number[], name: string): Promise<void> => {
      for (let index = 0; index < CHECKED_REQUESTS; index++) {
        const theirs = friendsOf(index).map((row) => scores[row]);
        const answer = await server.call<{ rank: number; count: number }>(call(index));
        const rank = 1 + theirs.filter((score) => score > theirs[0]).length;
        agree(`${name}'s rank ${index}`, [answer.rank, answer.count], [rank, theirs.length]);
      }
    };
    await compareBoardRead(bench, `A rank among ${FRIENDS} friends by \`where\``, count, call, check);
    bench.report.note('The peer fetches the scores with one `ZMSCORE`, and counts the greater ones.');
  },
};
