import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { drop, insert, openLog, temporaryFolder, upTo } from '../storage/fixtures.ts';
import { SimulatedDisk } from '../storage/simulated-disk.ts';
import { RELEASES, releasedCli } from '../support/released.ts';
import { runCli } from '../support/server.ts';

function checkByEachRelease(disk) {
  const folder = temporaryFolder();
  for (const [name, bytes] of disk.contents()) writeFileSync(join(folder, name), bytes);
  return Promise.all(RELEASES.map((release) => runCli(['check', folder], { cli: releasedCli(release) })));
}

it('each release opens a folder just before a large record joins its log, and after', async () => {
  const disk = new SimulatedDisk();
  const { log } = await openLog(disk);
  await log.append(insert('a', [5]));
  let staged: SimulatedDisk | undefined;
  disk.beforeStep = (step) => {
    if (step.startsWith('rename staged')) staged = disk.afterKill();
  };
  await log.append(insert('a', upTo(5), 'x'.repeat(1_000_000)));
  await log.append(insert('a', [6]));
  const allFind = (line) => RELEASES.map(() => ({ code: 0, stdout: expect.stringContaining(line) }));
  expect(await checkByEachRelease(staged)).toMatchObject(allFind('a: version 1, 1 row'));
  expect(await checkByEachRelease(disk)).toMatchObject(allFind('a: version 3, 7 rows'));
});

it('each release opens a folder whose log is half thinned, or all of it', async () => {
  const disk = new SimulatedDisk();
  const { log } = await openLog(disk, { reserveBytes: 100_000 });
  for (const id of upTo(12)) for (const name of 'abc') await log.append(insert(name, [id], 'x'.repeat(20_000)));
  disk.capacity = disk.usedBytes;
  const thinning = [];
  disk.beforeStep = (step) => step.match(/^rename \d+\.log/) && thinning.push(disk.afterKill());
  await log.append(drop('c'));
  await vi.waitUntil(() => log.status().writesStopped === null, 20_000);
  expect(thinning.length).toBeGreaterThan(6);
  for (const left of [thinning[thinning.length >> 1], disk]) {
    for (const { code, stdout } of await checkByEachRelease(left)) {
      expect([code, stdout]).toEqual([0, expect.stringContaining('a: version 12, 12 rows\nb: version 12, 12 rows\n')]);
      expect(stdout).not.toMatch(/^c: .* rows/m);
    }
  }
});
