import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { answersTo, everyFormat2Write } from '../storage/every-write.ts';
import { temporaryFolder } from '../storage/fixtures.ts';
import { RELEASES } from '../support/released.ts';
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

const READS = ['ticks', 'nets', 'shape'].flatMap((name) =>
  ['', '/export', '/range?limit=1'].map((route) => ({ method: 'GET', url: `/v1/datasets/${name}${route}` })),
);

/** Each needs its format for one reason. */
const FOLDERS = [
  ['a new command in the log', 2, unkeyed(writesTo('ticks')), false],
  ['a cidr column in the log', 2, writesTo('nets').slice(0, 1), false],
  ['a change of definition in the log', 2, unkeyed(writesTo('shape')), false],
  ['a cidr column in a snapshot', 2, unkeyed(writesTo('nets')), true],
  ['a changed order in a snapshot', 2, unkeyed(writesTo('shape')), true],
  ['a new kind of remembered answer in a snapshot', 2, writesTo('ticks'), true],
];

describe.for(RELEASES)('beside the release of format $format', (release) => {
  test.for(FOLDERS.filter(([, format]) => format <= release.format))(
    'it opens a folder with %s',
    async ([, , writes, isCheckpointed]) => {
      const { dataDir, answers } = await folderAfter(writes, isCheckpointed, READS);
      expect(await answersTo(await openReleased(release, { dataDir }), READS)).toEqual(answers);
    },
  );

  test.for(FOLDERS.filter(([, format]) => format > release.format))(
    'it refuses a folder with %s as newer, and changes nothing',
    async ([, format, writes, isCheckpointed]) => {
      const { dataDir } = await folderAfter(writes, isCheckpointed);
      const contents = () =>
        readdirSync(dataDir, { withFileTypes: true }).flatMap((file) =>
          file.isFile() ? [[file.name, readFileSync(join(dataDir, file.name), 'latin1')]] : [],
        );
      const before = contents();
      await expect(openReleased(release, { dataDir })).rejects.toThrow(
        new RegExp(`written by a newer release.*format ${format}`),
      );
      expect(contents()).toEqual(before);
    },
  );

  test('it opens a folder again once only snapshots that it can read are left of the new writes', async () => {
    const writes = [...unkeyed(writesTo('ticks')), ...writesTo('shape').slice(0, -1)];
    const { dataDir, answers } = await folderAfter(writes, true, READS);
    expect(await answersTo(await openReleased(release, { dataDir }), READS)).toEqual(answers);
  });
});
