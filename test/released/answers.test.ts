import fc from 'fast-check';
import { describe, test } from 'vitest';
import { histories, playHistory, RUNS, SEED } from '../properties/histories.ts';
import { RELEASES } from '../support/released.ts';
import { openReleased, openThisBuild, releasedReferee } from './builds.ts';

const ARROW = { accept: 'application/vnd.apache.arrow.stream' };

describe.for(RELEASES)('beside the release of format $format', (release) => {
  test.for([
    { leafCapacity: 4, load: 70, runs: RUNS * 4 },
    { leafCapacity: undefined, load: 200, runs: RUNS * 2, keepsLeavesOpen: false },
    { leafCapacity: undefined, load: 3000, runs: RUNS },
  ])(
    'random histories get the released bytes at leaf capacity $leafCapacity, from $load rows',
    async ({ load, runs, ...options }) => {
      const referee = releasedReferee([await openReleased(release)], await openThisBuild(options));
      const compare = async (request, isWrite) => {
        if (!isWrite) await referee.compare({ ...request, headers: { ...request.headers, ...ARROW } }, false);
        return referee.compare(request, isWrite);
      };
      let datasets = 0;
      const agrees = fc.asyncProperty(histories(load, release.format), (history) =>
        playHistory({ ...referee, compare }, `random-${datasets++}`, history),
      );
      await fc.assert(agrees, { seed: SEED * 1000 + load, numRuns: runs });
    },
  );
});
