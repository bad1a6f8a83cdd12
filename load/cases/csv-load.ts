import type { BenchCase, Contender } from '../harness/bench-run.ts';
import { pipeCommands } from '../peers/redis.ts';
import { agree } from '../support/agree.ts';
import { compact, millisecondsOf } from '../support/figures.ts';
import { checkSamples, PAIRS_PATH, type PairRow, ranges } from '../support/pair-calls.ts';
import { keyOfRow, PAIRS, pairsCsv, SortedCodes } from '../support/pairs.ts';
import { MILLION, pairsLoadSql, pairZadds } from './with-pairs.ts';

const SAMPLES = 1000;
const INFERRED_PATH = '/v1/datasets/inferred';

export const csvLoad: BenchCase = {
  name: 'csv',
  title: 'Loading a CSV file',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const csv = pairsCsv(count);
    const { client } = await bench.rankline();
    const redis = await bench.redis();
    const duckDb = await bench.duckDb();
    const loading = (name: string, empty: () => Promise<unknown>, load: () => Promise<unknown>): Contender => ({
      name,
      async measure(): Promise<number> {
        await empty();
        await bench.quiet();
        return millisecondsOf(load);
      },
    });
    const piping = (name: string, rowsEach: number): Contender | undefined => {
      if (!redis) return undefined;
      const commands = pairZadds(count, rowsEach);
      return loading(
        name,
        () => redis.client.del('pairs'),
        () => pipeCommands(redis, commands),
      );
    };
    for (const path of [PAIRS_PATH, INFERRED_PATH]) await client.json('PUT', path, PAIRS);
    const sql = duckDb ? pairsLoadSql(duckDb, csv) : '';
    const [defined, inferred, singly, batched, sorted] = await bench.alternate('ms', [
      loading(
        'Rankline',
        () => client.send('DELETE', `${PAIRS_PATH}/rows?all=true`),
        () => client.send('POST', `${PAIRS_PATH}/rows`, csv),
      ),
      loading(
        'Rankline',
        () => client.send('DELETE', INFERRED_PATH),
        () => client.send('POST', `${INFERRED_PATH}/rows?sortBy=key`, csv),
      ),
      piping('redis-cli --pipe, a ZADD a row', 1),
      piping('redis-cli --pipe, 1,000 rows a ZADD', 1000),
      duckDb &&
        loading(
          'DuckDB, load and sort',
          () => duckDb.run('DROP TABLE IF EXISTS pairs'),
          () => duckDb.run(sql),
        ),
    ]);

    const model = new SortedCodes(count);
    const first = [count, ...model.keysFrom(0, SAMPLES)];
    await checkSamples(client, ranges(model));
    for (const path of [PAIRS_PATH, INFERRED_PATH]) {
      const page = await client.json<{ count: number; rows: PairRow[] }>('GET', `${path}/range?limit=${SAMPLES}`);
      agree('Rankline', [page.count, ...page.rows.map((row) => keyOfRow(row.value))], first);
    }
    if (redis) {
      const values = await redis.client.zrange('pairs', 0, String(SAMPLES - 1));
      agree('Redis', [await redis.client.zcard('pairs'), ...values.map(Number).map(keyOfRow)], first);
    }
    if (duckDb) {
      const keys = await duckDb.numbers('SELECT key FROM pairs');
      agree('DuckDB', [keys.length, ...keys.slice(0, SAMPLES)], first);
    }
    const work = `${compact(count)} rows of CSV, durable`;
    bench.report.compare(work, defined, singly, 5);
    bench.report.compare(work, defined, batched, 5);
    bench.report.compare(work, defined, sorted, 0.7);
    bench.report.compare(`${work}, types inferred`, inferred, sorted);
    bench.report.note(
      "The peers keep nothing on disk. Redis's commands are encoded beforehand; DuckDB is told the types.",
    );
  },
};
