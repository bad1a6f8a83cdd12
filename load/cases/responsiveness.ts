import { setTimeout as sleep } from 'node:timers/promises';
import type { BenchCase, BenchRun } from '../harness/bench-run.ts';
import { verdict } from '../harness/report.ts';
import { steadyReads } from '../harness/steady-reads.ts';
import { agree } from '../support/agree.ts';
import { ARROW, arrowBody } from '../support/bodies.ts';
import { compact, median, percentile, rounded } from '../support/figures.ts';
import { PAIRS_PATH, searches } from '../support/pair-calls.ts';
import { PAIRS, pairsArrow, pairsCsv, probeKeys, SortedCodes } from '../support/pairs.ts';
import { MILLION, ranklineWithPairs } from './with-pairs.ts';

export const READS_A_SECOND = 1000;
const TARGET_MS = 50;
const SCAN_TARGET_MS = 30;
const LOADED_PATH = '/v1/datasets/loaded';
const SNAPSHOT_WAIT_MS = 120_000;

export async function reportLatencies(
  bench: BenchRun,
  work: string,
  round: () => Promise<number[]>,
  targetMs: number | null = TARGET_MS,
): Promise<void> {
  const samples: number[][] = [];
  while (samples.length < bench.settings.rounds) {
    await bench.quiet();
    samples.push(await round());
  }
  const [p50, p99] = [0.5, 0.99].map((share) => median(samples.map((sample) => percentile(sample, share))));
  const figures = [samples.flat().length, p50, p99, percentile(samples.flat(), 1)].map(rounded);
  const judged = targetMs === null ? ['', ''] : [`p99 under ${targetMs} ms`, verdict(p99 < targetMs)];
  bench.report.row(
    ['GET /search during', 'Reads', 'p50 ms', 'p99 ms', 'Worst ms', 'Target', 'Verdict'],
    [work, ...figures, ...judged],
  );
}

export const responsiveness: BenchCase = {
  name: 'latency',
  title: 'Reads during long work',
  async run(bench): Promise<void> {
    const { seconds } = bench.settings;
    // A much smaller load is not worth a snapshot to the server.
    const count = Math.max(MILLION / 2, bench.scaled(10 * MILLION));
    const { client, logs } = await ranklineWithPairs(bench, count);
    await client.json('PUT', LOADED_PATH, PAIRS);
    const workload = searches(new SortedCodes(count));
    const read = async (index: number): Promise<void> =>
      workload.check(index, await client.call(workload.callAt(index)));

    /** Short work is repeated back to back, so that a round has enough reads for a p99. */
    const during = (work: () => Promise<unknown>): Promise<number[]> =>
      steadyReads(READS_A_SECOND, read, async () => {
        for (const end = performance.now() + 500 * seconds; performance.now() < end; ) await work();
      });

    const arrow = pairsArrow(new Uint32Array(count).map((_, row) => row));
    /** A load sets one off. Only the reads that fell due while it ran are kept. */
    const duringSnapshot = async (): Promise<number[]> => {
      const seen = logs.length;
      await client.send('PUT', `${LOADED_PATH}/rows`, arrow);
      let tookMs: number | undefined;
      const latenciesMs = await steadyReads(READS_A_SECOND, read, async () => {
        for (const end = performance.now() + SNAPSHOT_WAIT_MS; tookMs === undefined; await sleep(2)) {
          if (performance.now() > end) throw new Error('The server took no snapshot after a load.');
          tookMs = logs.slice(seen).find(({ msg }) => msg === 'checkpoint taken')?.ms;
        }
      });
      return latenciesMs.slice(-Math.ceil(((tookMs as number) * READS_A_SECOND) / 1000));
    };

    const measure = (work: string, round: () => Promise<number[]>, targetMs?: number | null): Promise<void> =>
      reportLatencies(bench, work, round, targetMs);

    const rows = `${compact(count)} rows`;
    const csv = pairsCsv(count);
    const probes = probeKeys(bench.scaled(MILLION), count);
    const batch = arrowBody({ key: probes });
    const idle = (): Promise<number[]> => during(() => sleep(100));
    await idle();
    await measure('nothing else', idle, null);
    // Values are scattered over the keys, so no leaf passes or fails whole.
    const half = Math.floor(count / 2);
    const scan = async (): Promise<void> => {
      const url = `${PAIRS_PATH}/aggregate?sum=key&max=value&where=value:lt:${half}`;
      const [totals] = (await client.json<{ rows: Record<string, number>[] }>('GET', url)).rows;
      agree('A filtered sum', [totals.count, totals.value_max], [half, half - 1]);
    };
    await measure(`filtered sums of ${rows}`, () => during(scan), SCAN_TARGET_MS);
    await measure(`a CSV load of ${rows}`, () => during(() => client.send('PUT', `${LOADED_PATH}/rows`, csv)));
    await measure(`batches of ${compact(probes.length)} Arrow probes`, () =>
      during(() => client.drain('POST', `${PAIRS_PATH}/search`, batch, ARROW)),
    );
    await measure(`an NDJSON export of ${rows}`, () => during(() => client.drain('GET', `${PAIRS_PATH}/export`)));
    await measure(`a snapshot of ${rows}`, duringSnapshot);
    bench.report.note(
      `Reads go out ${rounded(READS_A_SECOND)} a second, answered or not, and are timed from when each was due. ` +
        'The first row shows what the timer and the client add.',
    );
  },
};
