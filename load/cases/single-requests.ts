import type { BenchCase, BenchRun } from '../harness/bench-run.ts';
import { Throughput } from '../harness/throughput.ts';
import { type Client, get } from '../support/client.ts';
import { compact } from '../support/figures.ts';
import { checkSamples, lowerBounds, ranges, searches, shifts, type Workload } from '../support/pair-calls.ts';
import { SortedCodes } from '../support/pairs.ts';
import { MILLION, OVER_REDIS, ranklineWithPairs, redisWithPairs } from './with-pairs.ts';

/** A contender whose answers to the workload have been checked. */
export async function checked(bench: BenchRun, name: string, client: Client, workload: Workload): Promise<Throughput> {
  await checkSamples(client, workload);
  return new Throughput(bench, name, client, workload.callAt);
}

interface Rivals {
  readonly clients: readonly Client[];
  readonly ours: Throughput;
  readonly theirs: Throughput | undefined;
}

async function besideRedis(bench: BenchRun, count: number, workload: Workload): Promise<Rivals> {
  const { client } = await ranklineWithPairs(bench, count);
  const redis = await redisWithPairs(bench, count);
  const front = redis && (await bench.fastify(redis));
  return {
    clients: front ? [client, front] : [client],
    ours: await checked(bench, 'Rankline', client, workload),
    theirs: front && (await checked(bench, OVER_REDIS, front, workload)),
  };
}

async function compareGenerators(...contenders: (Throughput | undefined)[]): Promise<void> {
  for (const contender of contenders) await contender?.compareGenerators();
}

export const search: BenchCase = {
  name: 'search',
  title: 'Single searches',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const model = new SortedCodes(count);
    const { ours, theirs, clients } = await besideRedis(bench, count, searches(model));
    const counting = theirs && (await checked(bench, `${OVER_REDIS}, one ZCOUNT`, clients[1], lowerBounds(model)));
    const empty = new Throughput(bench, 'Empty Fastify route', await bench.fastify(), () => get('/empty'));
    const [rankline, redis, oneCount, ceiling] = await bench.alternate('requests/s', [ours, theirs, counting, empty]);
    const work = `GET /search, random keys, ${compact(count)} rows`;
    bench.report.compare(work, rankline, redis, 1.25);
    bench.report.compare(work, rankline, oneCount, 1.1);
    bench.report.compare(work, rankline, ceiling, 0.9);
    await compareGenerators(ours, theirs, empty);
    bench.report.note(
      'Half the keys are present. Redis answers both bounds, with two pipelined ZCOUNTs, or the lower with one.',
    );
  },
};

export const range: BenchCase = {
  name: 'range',
  title: 'Ranges',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const { ours, theirs } = await besideRedis(bench, count, ranges(new SortedCodes(count)));
    const [rankline, redis] = await bench.alternate('requests/s', [ours, theirs]);
    bench.report.compare(`GET /range, 100 of ${compact(count)} rows`, rankline, redis, 3);
    await compareGenerators(ours, theirs);
  },
};

export const shift: BenchCase = {
  name: 'shift',
  title: 'Shifts',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const model = new SortedCodes(count);
    const { client } = await ranklineWithPairs(bench, count);
    const shifted = await checked(bench, 'Rankline /shift', client, shifts(model));
    const plain = await checked(bench, 'Rankline /range', client, ranges(model));
    const [withLag, without] = await bench.alternate('requests/s', [shifted, plain]);
    bench.report.compare(`GET /shift, 100 of ${compact(count)} rows`, withLag, without, 0.7);
    await compareGenerators(shifted, plain);
  },
};
