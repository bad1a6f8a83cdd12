import { cpSync, readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { FileLog } from '../../src/storage/file/file-log.ts';
import { checkApp } from '../support/check-tree.ts';
import { answersTo, appOver } from './every-write.ts';
import { temporaryFolder } from './fixtures.ts';

// The folder and its answers are kept for good. If this fails, the code is wrong, not they.

const lines = readFileSync(new URL('format-1/answers.ndjson', import.meta.url), 'utf8');
const exchanges = lines
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

async function open(directory, leafCapacity) {
  const app = await appOver((parts) => new FileLog({ directory, ...parts }), { leafCapacity });
  onTestFinished(() => app.close());
  return app;
}

it.each([
  ['as it is', 512, false],
  ['at another leaf capacity', 2, false],
  ['once this release has written it anew', 512, true],
])('a data folder of format 1 gives its answers %s', async (_, leafCapacity, isRewritten) => {
  const directory = temporaryFolder();
  cpSync(new URL('format-1/data', import.meta.url), directory, { recursive: true });
  if (isRewritten) {
    const earlier = await open(directory, leafCapacity);
    await earlier.rankline.log.checkpoint();
    await earlier.close();
  }
  const app = await open(directory, leafCapacity);
  checkApp(app);
  const requests = exchanges.map(({ request }) => request);
  expect(await answersTo(app, requests)).toEqual(exchanges.map(({ answer }) => answer));
});
