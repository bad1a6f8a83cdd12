import { cpSync } from 'node:fs';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { histories, playHistory, SEED } from '../properties/histories.ts';
import { temporaryFolder } from '../storage/fixtures.ts';
import { RELEASES } from '../support/released.ts';
import { openReleased, openThisBuild, releasedReferee } from './builds.ts';
import { probesOf, writesOf } from './formats.ts';

/** Fills a folder with snapshots and a log after them. Resolves to requests that show all that it holds. */
async function fill(app, release) {
  const send = async (request) => (await app.inject(request)).body;
  const requests = [];
  for (const [index, history] of fc.sample(histories(1500, release.format), { seed: SEED, numRuns: 8 }).entries()) {
    const [name, prefix] = [`random-${index}`, `every-${index}.`];
    await playHistory({ ask: send, compare: send }, name, history);
    for (const request of writesOf(release, prefix)) await send(request);
    if (index === 4) await app.rankline.log.checkpoint();
    const reads = ['', '/export', '/range?limit=3'].map((route) => `/v1/datasets/${name}${route}`);
    requests.push(
      ...reads.map((url) => ({ method: 'GET', url })),
      ...writesOf(release, prefix),
      ...probesOf(release, prefix),
    );
  }
  return requests;
}

describe.for(RELEASES)('beside the release of format $format', (release) => {
  test.for([
    ['this build opens a folder that the release wrote', (options) => openReleased(release, options)],
    ['the release opens a folder in which this build used nothing new', openThisBuild],
  ])('%s, and both answer alike from it', async ([, openWriter]) => {
    const [dataDir, copy] = [temporaryFolder(), temporaryFolder()];
    const writer = await openWriter({ dataDir });
    const requests = await fill(writer, release);
    await writer.close();
    cpSync(dataDir, copy, { recursive: true });
    const referee = releasedReferee([await openReleased(release, { dataDir })], await openThisBuild({ dataDir: copy }));
    for (const request of requests) await referee.compare(request, false);
  });
});
