import type { BenchCase, BenchRun } from '../harness/bench-run.ts';
import { agree } from '../support/agree.ts';
import { arrowBody } from '../support/bodies.ts';
import type { Client } from '../support/client.ts';
import { compact, millisecondsOf } from '../support/figures.ts';
import { noiseOf } from './trades.ts';
import { MILLION } from './with-pairs.ts';

// Columns that have nothing to do with the order, made by arithmetic that SQL can repeat.

const BATCH_ROWS = MILLION;
/** One row in so many has an outlying size. */
const OUTLIER_ODDS = 100_003;
const PATH = '/v1/datasets/scanned';
/** DuckDB's sums round at each step. */
const TOLERANCE = 1e-9;

const COLUMNS = {
  size: {
    kind: 'integers',
    type: 'int64',
    of: (noise: number) => (noise % OUTLIER_ODDS === 0 ? MILLION : 1 + (noise % 1000)),
    sql: `CASE WHEN noise % ${OUTLIER_ODDS} = 0 THEN ${MILLION} ELSE 1 + noise % 1000 END`,
  },
  price: {
    kind: 'floats with two decimals',
    type: 'float64',
    of: (noise: number) => (noise % 99_991) / 100,
    sql: '(noise % 99991)::DOUBLE / 100',
  },
  ratio: {
    kind: 'floats with all their digits',
    type: 'float64',
    of: (noise: number) => (noise % 999_983) / 999_983,
    sql: '(noise % 999983)::DOUBLE / 999983',
  },
};
type Name = keyof typeof COLUMNS;

const FILTERS: readonly { passing: string; column: Name; least: number; sums: readonly Name[]; target: number }[] = [
  { passing: '1% of integers', column: 'size', least: 991, sums: ['price'], target: 1.2 },
  { passing: 'half of integers', column: 'size', least: 501, sums: ['size', 'price', 'ratio'], target: 1.2 },
  { passing: '1% of floats', column: 'price', least: 990, sums: ['size'], target: 1.2 },
  { passing: 'half of floats', column: 'price', least: 500, sums: ['size'], target: 1.2 },
  { passing: 'only rare outliers', column: 'size', least: 5000, sums: ['price'], target: 10 },
];

async function load(client: Client, count: number): Promise<void> {
  const columns = Object.entries(COLUMNS).map(([name, { type }]) => ({ name, type }));
  await client.json('PUT', PATH, { columns: [{ name: 'n', type: 'int32' }, ...columns], sortBy: ['n'] });
  for (let from = 0; from < count; from += BATCH_ROWS) {
    const n = new Int32Array(Math.min(BATCH_ROWS, count - from)).map((_, index) => from + index);
    const noise = new Float64Array(n).map(noiseOf);
    const values = Object.entries(COLUMNS).map(([name, { of }]) => [name, noise.map(of)]);
    await client.send('POST', `${PATH}/rows`, arrowBody({ n, ...Object.fromEntries(values) }));
  }
}

async function sumOf(client: Client, column: Name, query: string): Promise<number> {
  const url = `${PATH}/aggregate?sum=${column}&${query}`;
  const { rows } = await client.json<{ rows: Record<string, number | string>[] }>('GET', url);
  return Number(rows[0]?.[`${column}_sum`] ?? 0);
}

async function prepare(bench: BenchRun, count: number) {
  const { client } = await bench.rankline({ inMemory: true });
  const duckDb = await bench.duckDb();
  const columns = Object.entries(COLUMNS).map(([name, { sql }]) => `${sql} AS ${name}`);
  await Promise.all([
    load(client, count),
    duckDb?.run(`CREATE TABLE scanned AS SELECT n::INTEGER AS n, ${columns.join(', ')}
      FROM (SELECT n, n * 48271 % 2147483647 * 16807 % 2147483647 AS noise FROM range(${count}) AS rows(n))`),
  ]);
  /** Checks our sum against that of the SQL, and returns what times that. */
  const peer = async (work: string, sql: string, ours: number) => {
    if (duckDb === undefined) return undefined;
    const theirs = (await duckDb.numbers(sql))[0] ?? 0;
    if (!(Math.abs(ours - theirs) <= TOLERANCE * theirs)) agree(work, [ours], [theirs]);
    return bench.timed('DuckDB', () => duckDb.fetch(sql));
  };
  return { client, peer };
}

const filteredSums: BenchCase = {
  name: 'filters',
  title: 'Filtered sums',
  async run(bench): Promise<void> {
    const count = bench.scaled(10 * MILLION);
    const { client, peer } = await prepare(bench, count);
    for (const { passing, column, least, sums, target } of FILTERS) {
      for (const summed of sums) {
        const work = `A sum of ${COLUMNS[summed].kind}, where ${passing} pass`;
        const ask = (): Promise<number> => sumOf(client, summed, `where=${column}:gte:${least}`);
        const theirs = await peer(work, `SELECT sum(${summed}) FROM scanned WHERE ${column} >= ${least}`, await ask());
        bench.report.compare(work, ...(await bench.alternate('ms', [bench.timed('Rankline', ask), theirs])), target);
      }
    }
    bench.report.note(
      `${compact(count)} rows, in no order by the tested column. DuckDB has one thread. ` +
        `One row in ${compact(OUTLIER_ODDS)} is an outlier.`,
    );
  },
};

const firstTotals: BenchCase = {
  name: 'first-totals',
  title: "A column's first total",
  async run(bench): Promise<void> {
    const count = bench.scaled(10 * MILLION);
    const { client, peer } = await prepare(bench, count);
    const names = Object.keys(COLUMNS) as Name[];
    const workOf = (name: Name): string => `The first sum of ${compact(count)} ${COLUMNS[name].kind}`;
    /** By column, the times of reads that each followed a load. */
    const times = names.map((): number[] => []);
    for (let round = 0; round <= bench.settings.rounds; round++) {
      if (round > 0) await client.send('DELETE', PATH).then(() => load(client, count));
      await bench.quiet();
      for (const [at, name] of names.entries()) times[at].push(await millisecondsOf(() => sumOf(client, name, '')));
    }
    for (const [at, name] of names.entries()) {
      const peerSum = await peer(workOf(name), `SELECT sum(${name}) FROM scanned`, await sumOf(client, name, ''));
      const [theirs] = await bench.alternate('ms', [peerSum]);
      bench.report.compare(workOf(name), { name: 'Rankline', unit: 'ms', rounds: times[at].slice(1) }, theirs, 1);
    }
    bench.report.note('Rankline loads the rows anew for each round, and keeps a sum for each leaf as it goes.');
  },
};

export const scans: readonly BenchCase[] = [filteredSums, firstTotals];
