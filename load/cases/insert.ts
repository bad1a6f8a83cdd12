import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { Throughput, WARM_UP_ROUNDS } from '../harness/throughput.ts';
import { agree } from '../support/agree.ts';
import { compact } from '../support/figures.ts';
import { checkSamples, inserts, PAIRS_PATH } from '../support/pair-calls.ts';
import { keyOfRow, loadPairs } from '../support/pairs.ts';
import { Writers } from './durable-writers.ts';
import { MILLION, pairZadds } from './with-pairs.ts';

const FIRST_SECONDS = 2;

/** Each round loads the dataset anew, so the process is warm and the dataset is not. */
async function justLoaded(bench: BenchRun, count: number): Promise<Contender> {
  const { client } = await bench.rankline({ label: 'just-loaded' });
  const name = `in the first ${FIRST_SECONDS} s after a load`;
  const throughput = new Throughput(bench, `Rankline ${name}`, client, inserts(count).callAt);
  return {
    name,
    async measure(isWarmUp): Promise<number> {
      const seconds = isWarmUp ? WARM_UP_ROUNDS * bench.settings.seconds : FIRST_SECONDS;
      const rate = await throughput.measureAfter(() => loadPairs(client, 'pairs', count), seconds);
      await client.send('DELETE', PAIRS_PATH);
      return rate;
    },
  };
}

export const insert: BenchCase = {
  name: 'insert',
  title: 'Single durable inserts',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const workload = inserts(count);
    const writers = await Writers.start(bench, (client) => loadPairs(client, 'pairs', count), pairZadds(count));
    for (const { client } of writers.all) {
      await checkSamples(client, workload);
      const answer = await client.json('GET', `${PAIRS_PATH}/search?key=${keyOfRow(count)}`);
      agree('A search for an inserted row', answer.found, true);
    }
    await writers.compare(`POST /rows, one row into ${compact(count)}`, workload.callAt, 1.1, [
      await justLoaded(bench, count),
    ]);
  },
};
