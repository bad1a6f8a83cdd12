import { cpSync, readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { FileLog } from '../../src/storage/file/file-log.ts';
import { checkApp } from '../support/check-tree.ts';
import { answersTo, appOver } from './every-write.ts';
import { temporaryFolder } from './fixtures.ts';

// The folders and their answers are kept for good. If this fails, the code is wrong, not they.

function exchangesOf(format) {
  const lines = readFileSync(new URL(`format-${format}/answers.ndjson`, import.meta.url), 'utf8');
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

async function open(directory, leafCapacity) {
  const app = await appOver((parts) => new FileLog({ directory, ...parts }), { leafCapacity });
  onTestFinished(() => app.close());
  return app;
}

const WAYS = [
  ['as it is', 512, false],
  ['at another leaf capacity', 2, false],
  ['once this release has written it anew', 512, true],
];

it.each([1, 2, 3].flatMap((format) => WAYS.map((way) => [format, ...way])))(
  'a data folder of format %i gives its answers %s',
  async (format, _, leafCapacity, isRewritten) => {
    const exchanges = exchangesOf(format);
    const directory = temporaryFolder();
    cpSync(new URL(`format-${format}/data`, import.meta.url), directory, { recursive: true });
    if (isRewritten) {
      const earlier = await open(directory, leafCapacity);
      await earlier.rankline.log.checkpoint();
      await earlier.close();
    }
    const app = await open(directory, leafCapacity);
    checkApp(app);
    const requests = exchanges.map(({ request }) => request);
    expect(await answersTo(app, requests)).toEqual(exchanges.map(({ answer }) => answer));
  },
);
