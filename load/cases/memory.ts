import { setTimeout as sleep } from 'node:timers/promises';
import type { BenchCase, BenchRun } from '../harness/bench-run.ts';
import { verdict } from '../harness/report.ts';
import { encodeZadds, pipeCommands } from '../peers/redis.ts';
import { agree } from '../support/agree.ts';
import { compact, rounded } from '../support/figures.ts';
import { checkSamples, PAIRS_PATH, ranges } from '../support/pair-calls.ts';
import { loadPairs, PAIRS, pairsArrow, SortedCodes } from '../support/pairs.ts';
import { residentBytes } from '../support/processes.ts';
import { MILLION } from './with-pairs.ts';

const BATCHES = 1000;

/** Gives V8 the idle time in which it returns memory by itself. No collection is forced. */
export async function rest(bench: BenchRun): Promise<string> {
  const seconds = 5 * bench.settings.seconds;
  await bench.quiet();
  await sleep(seconds * 1000);
  return `Memory is read after ${seconds} s or more of rest, with no forced collection. Growth is over the idle process.`;
}

export const memory: BenchCase = {
  name: 'memory',
  title: 'Resident memory',
  async run(bench): Promise<void> {
    const count = bench.scaled(10 * MILLION);
    const batchRows = Math.ceil(count / BATCHES);
    const bulk = await bench.rankline({ label: 'bulk' });
    const batched = await bench.rankline({ label: 'batches' });
    const redis = await bench.redis();
    // What starting leaves behind would otherwise be taken off the growth.
    await rest(bench);
    const idleBytes = new Map([bulk, batched, ...(redis ? [redis] : [])].map(({ pid }) => [pid, residentBytes(pid)]));

    await loadPairs(bulk.client, 'pairs', count);
    await batched.client.json('PUT', PAIRS_PATH, PAIRS);
    for (let from = 0; from < count; from += batchRows) {
      const rows = new Uint32Array(Math.min(batchRows, count - from)).map((_, index) => from + index);
      await batched.client.send('POST', `${PAIRS_PATH}/rows`, pairsArrow(rows));
    }
    const model = new SortedCodes(count);
    for (const { client } of [bulk, batched]) await checkSamples(client, ranges(model));
    if (redis) {
      // The same keys and members, paired in key order: that takes as much room, and much less time to load.
      const keys = model.keys();
      await pipeCommands(
        redis,
        encodeZadds('pairs', count, (row) => [keys[row], row]),
      );
      agree("Redis's count", await redis.client.zcard('pairs'), count);
    }
    bench.report.note(await rest(bench));

    const report = (name: string, pid: number, counted: number, target?: number): void => {
      const whole = residentBytes(pid) / count;
      const growth = whole - (idleBytes.get(pid) as number) / count;
      const figures = [whole, growth, counted / count, residentBytes(pid, 'VmHWM') / count].map(rounded);
      const judged =
        target === undefined ? ['', '', ''] : [`${target}`, verdict(whole <= target), verdict(growth <= target)];
      const header = [
        'Whole process',
        'Growth',
        'By its own count',
        'Peak',
        'Target',
        'Verdict, whole',
        'Verdict, growth',
      ];
      bench.report.row([`Bytes a row, ${compact(count)} rows`, ...header], [name, ...figures, ...judged]);
    };
    for (const [name, { client, pid }, target] of [
      [`Rankline, random batches of ${compact(batchRows)}`, batched, 40],
      ['Rankline, one bulk load', bulk, 28],
    ] as const) {
      const described = await client.json<{ count: number; memoryBytes: number }>('GET', PAIRS_PATH);
      agree("Rankline's count", described.count, count);
      report(name, pid, described.memoryBytes, target);
    }
    if (redis) report('Redis', redis.pid, Number(/used_memory:(\d+)/.exec(await redis.client.info('memory'))?.[1]));
  },
};
