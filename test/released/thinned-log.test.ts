import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { drop, insert, openLog, temporaryFolder, upTo } from '../storage/fixtures.ts';
import { SimulatedDisk } from '../storage/simulated-disk.ts';
import { RELEASES, releasedCli } from '../support/released.ts';
import { runCli } from '../support/server.ts';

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
    const folder = temporaryFolder();
    for (const [name, bytes] of left.contents()) writeFileSync(join(folder, name), bytes);
    for (const release of RELEASES) {
      const { code, stdout } = await runCli(['check', folder], { cli: releasedCli(release) });
      expect([code, stdout]).toEqual([0, expect.stringContaining('a: version 12, 12 rows\nb: version 12, 12 rows\n')]);
      expect(stdout).not.toMatch(/^c: .* rows/m);
    }
  }
});
