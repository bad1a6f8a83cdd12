import { tableFromIPC } from '@uwdata/flechette';
import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import type { DuckDb } from '../peers/duckdb.ts';
import { agree } from '../support/agree.ts';
import { ARROW, arrowBody, arrowNumbers, csvBody } from '../support/bodies.ts';
import type { Client } from '../support/client.ts';
import { compact } from '../support/figures.ts';
import { PAIRS_PATH, type PairRow } from '../support/pair-calls.ts';
import { keyOfCode, keyOfRow, pairsCsv, probeCode, probeKeys, SortedCodes } from '../support/pairs.ts';
import { listOf } from '../support/seeded.ts';
import { MILLION, pairsLoadSql, ranklineWithPairs } from './with-pairs.ts';

type Values = (number | null)[];

const PAGE_ROWS = 100_000;
const ASOF_JOIN = 'FROM probes ASOF LEFT JOIN pairs ON probes.point >= pairs.key';

async function besideDuckDb(bench: BenchRun, count: number): Promise<[Client, DuckDb | undefined]> {
  const { client } = await ranklineWithPairs(bench, count);
  const duckDb = await bench.duckDb();
  await duckDb?.run(pairsLoadSql(duckDb, pairsCsv(count)));
  return [client, duckDb];
}

/** Rows are told by their values, and the model knows them by their keys. */
function keysOf(values: Values): Values {
  return values.map((value) => (value === null ? null : keyOfRow(value)));
}

/** `prepare` encodes the request, and returns how to send it and decode the answer, and then how to list its values. */
async function compareAsof(
  bench: BenchRun,
  { format, probeCount, target }: { format: string; probeCount: number; target: number },
  prepare: (client: Client, probes: Float64Array) => () => Promise<() => Values>,
): Promise<void> {
  const count = bench.scaled(MILLION);
  const [client, duckDb] = await besideDuckDb(bench, count);
  const model = new SortedCodes(count);
  const probes = probeKeys(probeCount, count);
  const expected = listOf(probeCount, (index) => {
    const { upper } = model.bounds(probeCode(index, count));
    return upper === 0 ? null : keyOfCode(model.codes[upper - 1]);
  });
  const ask = prepare(client, probes);
  agree('Rankline', keysOf((await ask())()), expected);
  if (duckDb) {
    const csv = csvBody('probe,point', 0, probeCount, (index) => `${index},${probes[index]}`);
    await duckDb.run(`CREATE TABLE probes AS FROM ${duckDb.source(csv, { probe: 'INTEGER', point: 'DOUBLE' })}`);
    agree('DuckDB', keysOf(await duckDb.numbers(`SELECT value ${ASOF_JOIN} ORDER BY probe`)), expected);
  }
  const [ours, theirs] = await bench.alternate('ms', [
    bench.timed('Rankline', ask),
    duckDb && bench.timed('DuckDB ASOF JOIN', () => duckDb.fetch(`SELECT probe, key, value ${ASOF_JOIN}`)),
  ]);
  bench.report.compare(`/asof, ${compact(probeCount)} ${format} probes, ${compact(count)} rows`, ours, theirs, target);
  bench.report.note(
    'DuckDB has one thread, a sorted table and the probes already in another, and answers in any order.',
  );
}

export const asofJson: BenchCase = {
  name: 'asof',
  title: 'As-of, a small batch',
  run: (bench) =>
    compareAsof(bench, { format: 'JSON', probeCount: 1000, target: 20 }, (client, probes) => {
      const keys = [...probes];
      return async () => {
        const { rows } = await client.json<{ rows: (PairRow | null)[] }>('POST', `${PAIRS_PATH}/asof`, { keys });
        return () => rows.map((row) => row?.value ?? null);
      };
    }),
};

export const asofArrow: BenchCase = {
  name: 'asof-arrow',
  title: 'As-of, a large batch',
  run: (bench) =>
    compareAsof(bench, { format: 'Arrow', probeCount: bench.scaled(MILLION), target: 1.2 }, (client, probes) => {
      const body = arrowBody({ key: probes });
      return async () => {
        const table = tableFromIPC((await client.send('POST', `${PAIRS_PATH}/asof`, body, ARROW)).bytes);
        return () => [...table.getChild('value')] as Values;
      };
    }),
};

export const lag: BenchCase = {
  name: 'lag',
  title: 'Lag of a whole dataset',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const [client, duckDb] = await besideDuckDb(bench, count);
    const pages = async (): Promise<Buffer[]> => {
      const answers: Buffer[] = [];
      for (let skip = 0; skip < count; ) {
        const path = `${PAIRS_PATH}/shift?column=value&lag=1&limit=${PAGE_ROWS}&skip=${skip}`;
        const { bytes } = await client.send('GET', path, undefined, ARROW);
        const { numRows } = tableFromIPC(bytes);
        if (numRows === 0) throw new Error(`The page at ${skip} of ${count} rows is empty.`);
        skip += numRows;
        answers.push(bytes);
      }
      return answers;
    };
    const expected = [null, ...new SortedCodes(count).keys().subarray(0, -1)];
    agree('Rankline', keysOf(arrowNumbers(await pages(), 'value_shifted')), expected);
    const lagOver = async (window: string): Promise<Contender | undefined> => {
      if (!duckDb) return undefined;
      const sql = `SELECT lag(value) OVER (${window}), key, value FROM pairs`;
      agree('DuckDB', keysOf(await duckDb.numbers(sql)), expected);
      return bench.timed(`DuckDB \`lag() OVER (${window})\``, () => duckDb.fetch(sql));
    };
    const contenders = [bench.timed('Rankline', pages), await lagOver('ORDER BY key'), await lagOver('')] as const;
    const [ours, ordered, streamed] = await bench.alternate('ms', contenders);
    const work = `/shift, ${compact(count)} rows as Arrow, ${compact(PAGE_ROWS)} a page`;
    bench.report.compare(work, ours, ordered, 1);
    bench.report.compare(work, ours, streamed);
    bench.report.note('`OVER ()` is right only while the table stays in key order, which any insert would end.');
  },
};
