import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { encodeCommands, pipeCommands } from '../peers/redis.ts';
import { agree } from '../support/agree.ts';
import { ARROW, arrowBody, arrowNumbers } from '../support/bodies.ts';
import type { Answer } from '../support/client.ts';
import { compact } from '../support/figures.ts';
import { PAIRS_PATH } from '../support/pair-calls.ts';
import { probeCode, probeKeys, SortedCodes } from '../support/pairs.ts';
import { listOf } from '../support/seeded.ts';
import { MILLION, ranklineWithPairs, redisWithPairs } from './with-pairs.ts';

const REDIS_SAMPLES = 1000;

interface Batch {
  readonly count: number;
  readonly model: SortedCodes;
  readonly probes: Float64Array;
  readonly lower: number[];
  /** Checks Rankline's answer, and returns what times it. */
  searching(keys: Float64Array, expected: number[]): Promise<Contender>;
  work(order: string): string;
}

/** Random probes with their lower bounds, and a server that holds the rows. */
async function prepare(bench: BenchRun): Promise<Batch> {
  const count = bench.scaled(10 * MILLION);
  const model = new SortedCodes(count);
  const probes = probeKeys(bench.scaled(MILLION), count);
  const lower = listOf(probes.length, (index) => model.bounds(probeCode(index, count)).lower);
  const { client } = await ranklineWithPairs(bench, count);
  const searching = async (keys: Float64Array, expected: number[]): Promise<Contender> => {
    const body = arrowBody({ key: keys });
    const ask = (): Promise<Answer> => client.send('POST', `${PAIRS_PATH}/search?side=lower`, body, ARROW);
    agree('Rankline', arrowNumbers([(await ask()).bytes], 'lower'), expected);
    return bench.timed('Rankline', ask);
  };
  const work = (order: string): string =>
    `/search, ${compact(probes.length)} ${order} Arrow probes, ${compact(count)} rows`;
  return { count, model, probes, lower, searching, work };
}

const batchBesideNumpy: BenchCase = {
  name: 'batch',
  title: 'Batch searches, beside numpy',
  async run(bench): Promise<void> {
    const { model, probes, lower, searching, work } = await prepare(bench);
    const besideNumpy = async (keys: Float64Array, expected: number[]): Promise<[Contender, Contender | undefined]> => {
      const ours = await searching(keys, expected);
      const numpy = await bench.numpy(model.keys(), keys);
      if (numpy) agree('numpy', numpy.lower, expected);
      return [ours, numpy && { name: 'numpy.searchsorted', measure: numpy.search }];
    };
    const random = await besideNumpy(probes, lower);
    const sorted = await besideNumpy(
      probes.toSorted(),
      lower.toSorted((a, b) => a - b),
    );
    const [ours, numpy, oursSorted, numpySorted] = await bench.alternate('ms', [...random, ...sorted]);
    bench.report.compare(work('random'), ours, numpy, 3);
    bench.report.compare(work('sorted'), oursSorted, numpySorted, 0.8);
    bench.report.note("Each finds the lower bound. Rankline's time includes HTTP; numpy's is taken inside Python.");
  },
};

/** A case of its own, as Redis takes minutes where the others take seconds. */
const batchBesideRedis: BenchCase = {
  name: 'batch-redis',
  title: 'Batch searches, beside Redis',
  async run(bench): Promise<void> {
    const { count, probes, lower, searching, work } = await prepare(bench);
    const redis = await redisWithPairs(bench, count);
    if (redis) {
      const sampled = listOf(REDIS_SAMPLES, (index) => redis.client.zcount('pairs', '-inf', `(${probes[index]}`));
      agree('Redis', await Promise.all(sampled), lower.slice(0, REDIS_SAMPLES));
    }
    const commands = encodeCommands(probes.length, (index) => ['ZCOUNT', 'pairs', '-inf', `(${probes[index]}`]);
    const piped = redis && bench.timed('Redis, redis-cli --pipe', () => pipeCommands(redis, commands));
    const [ours, theirs] = await bench.alternate('ms', [await searching(probes, lower), piped]);
    bench.report.compare(work('random'), ours, theirs, 8);
  },
};

export const batchSearch: readonly BenchCase[] = [batchBesideNumpy, batchBesideRedis];
