import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { histories, playHistory, RUNS, SEED } from './histories.ts';
import { Reach } from './reach.ts';
import { modelReferee } from './referee.ts';

const reach = new Reach();
let datasets = 0;

test.for([
  { leafCapacity: 2, load: 70, runs: RUNS },
  { leafCapacity: 3, load: 70, runs: RUNS },
  { leafCapacity: 4, load: 70, runs: RUNS },
  { leafCapacity: 4, load: 70, runs: RUNS, keepsLeavesOpen: false },
  { leafCapacity: undefined, load: 2000, runs: Math.ceil(RUNS / 10), keepsLeavesOpen: false },
  { leafCapacity: 16, load: 300, runs: Math.ceil(RUNS / 4) },
  { leafCapacity: undefined, load: 2000, runs: Math.ceil(RUNS / 10) },
])(
  'random reads and writes get the answers of the model at leaf capacity $leafCapacity, keeping leaves open: $keepsLeavesOpen',
  { timeout: 60_000 + RUNS * 1000 },
  async ({ leafCapacity, load, runs, keepsLeavesOpen }) => {
    const app = await createApp({ leafCapacity, keepsLeavesOpen });
    onTestFinished(() => app.close());
    const agrees = fc.asyncProperty(histories(load, 'all'), async (history) => {
      const dataset = `random-${datasets++}`;
      try {
        await playHistory(
          modelReferee(app, (request, answer) => reach.note(request, answer)),
          dataset,
          history,
        );
      } finally {
        await app.inject({ method: 'DELETE', url: `/v1/datasets/${dataset}` });
      }
    });
    await fc.assert(agrees, {
      seed: SEED * 100 + (leafCapacity ?? 0) + (keepsLeavesOpen === false ? 50 : 0),
      numRuns: runs,
    });
  },
);

test('those histories used each feature in a request that succeeded and found rows', () => {
  expect([...reach.counts].filter(([, count]) => count === 0)).toEqual([]);
});
