import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { answersTo, everyFormat2Write } from '../storage/every-write.ts';
import { temporaryFolder } from '../storage/fixtures.ts';
import { openReleased, openThisBuild } from './builds.ts';

const WRITES = everyFormat2Write('');
const writesTo = (name) => WRITES.filter(({ url }) => url.includes(`/${name}`));
const unkeyed = (writes) =>
  writes.map(({ headers: { 'idempotency-key': _, ...headers }, ...rest }) => ({ ...rest, headers }));

async function folderAfter(writes, isCheckpointed, reads = []) {
  const dataDir = temporaryFolder();
  const app = await openThisBuild({ dataDir });
  await answersTo(app, writes);
  if (isCheckpointed) await app.rankline.log.checkpoint();
  const answers = await answersTo(app, reads);
  await app.close();
  return { dataDir, answers };
}

test.for([
  ['a new command in the log', unkeyed(writesTo('ticks')), false],
  ['a cidr column in the log', writesTo('nets').slice(0, 1), false],
  ['a cidr column in a snapshot', unkeyed(writesTo('nets')), true],
  ['a changed order in a snapshot', unkeyed(writesTo('shape')), true],
  ['a new kind of remembered answer in a snapshot', writesTo('ticks'), true],
])('the release refuses a folder with %s as newer, and changes nothing', async ([, writes, isCheckpointed]) => {
  const { dataDir } = await folderAfter(writes, isCheckpointed);
  const contents = () =>
    readdirSync(dataDir, { withFileTypes: true }).flatMap((file) =>
      file.isFile() ? [[file.name, readFileSync(join(dataDir, file.name), 'latin1')]] : [],
    );
  const before = contents();
  await expect(openReleased({ dataDir })).rejects.toThrow(/written by a newer release.*format 2/);
  expect(contents()).toEqual(before);
});

test('the release opens a folder again once only snapshots that it can read are left of the new writes', async () => {
  const writes = [...unkeyed(writesTo('ticks')), ...writesTo('shape').slice(0, -1)];
  const reads = ['ticks', 'shape'].flatMap((name) =>
    ['', '/export', '/range?limit=1'].map((route) => ({ method: 'GET', url: `/v1/datasets/${name}${route}` })),
  );
  const { dataDir, answers } = await folderAfter(writes, true, reads);
  expect(await answersTo(await openReleased({ dataDir }), reads)).toEqual(answers);
});
