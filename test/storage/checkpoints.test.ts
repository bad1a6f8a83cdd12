import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Vector } from '../../src/columns/vector.ts';
import { Definition } from '../../src/dataset/definition.ts';
import { DirtySet } from '../../src/storage/file/dirty-set.ts';
import { definitionOf } from '../support/app.ts';
import { drop, idsOf, insert, openLog, temporaryFolder, upTo } from './fixtures.ts';
import { SimulatedDisk, systemError } from './simulated-disk.ts';

const MEGABYTE = 'x'.repeat(1_000_000);
const REAL_LEAVES = { leafCapacity: 512 };

const sizeOf = (folder) =>
  readdirSync(folder).reduce(
    (sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
const replayedBy = ({ logs }) => logs.find(({ message }) => message === 'recovered').replayed;
const isCheckpoint = ({ message }) => message === 'checkpoint taken';
const hasLogged = (logs, start) => vi.waitUntil(() => logs.some(({ message }) => message.startsWith(start)), 20_000);

describe('checkpoints', () => {
  it('keep the folder near the size of the data while one row is rewritten again and again', async () => {
    const folder = temporaryFolder();
    const { log } = await openLog(folder);
    await Promise.all(upTo(20).map(() => log.append({ ...insert('a', [1], MEGABYTE), onConflict: 'replace' })));
    await vi.waitUntil(() => sizeOf(folder) < 1_100_000, 20_000);
    await log.close();
    const restarted = await openLog(folder);
    expect([restarted.catalog.version('a'), replayedBy(restarted)]).toEqual([20, 0]);
  });

  it('give back the room of a dropped dataset, and keep its version', async () => {
    const folder = temporaryFolder();
    const { log } = await openLog(folder);
    await log.append(insert('a', [1], MEGABYTE));
    await log.checkpoint();
    await log.append(drop('a'));
    await vi.waitUntil(() => sizeOf(folder) < 1000, 20_000);
    await log.close();
    expect(await (await openLog(folder)).log.append(insert('a', [1]))).toMatchObject({ version: 3 });
  });

  it('follow a bulk load, so that a start after a kill sorts nothing', async () => {
    const disk = new SimulatedDisk();
    const { log, logs } = await openLog(disk, REAL_LEAVES);
    const target = new Definition(definitionOf('n:int32', 'n'));
    const vectors = [new Vector(target.key[0].type.storage, 500_000)];
    await log.append({ ...insert('a', []), target, rows: { vectors, count: 500_000 } });
    await hasLogged(logs, 'checkpoint taken');
    const restarted = await openLog(disk.afterKill(), REAL_LEAVES);
    expect([restarted.catalog.dataset('a').count, replayedBy(restarted)]).toEqual([500_000, 0]);
  });

  it('take a short pause after a load for no lull, since writes often follow it', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const { log, logs } = await openLog(new SimulatedDisk(), REAL_LEAVES);
    const target = new Definition(definitionOf('n:int32 v:ip', 'n'));
    const vectors = target.columns.map(({ type }) => new Vector(type.storage, 500_000));
    const looks = vi.spyOn(DirtySet.prototype, 'weigh');
    await log.append({ ...insert('a', []), target, rows: { vectors, count: 500_000 } });
    while (looks.mock.calls.length < 3 && !logs.some(isCheckpoint)) await sleep(50);
    expect(logs.filter(isCheckpoint)).toEqual([]);
    vi.advanceTimersByTime(2000);
    await hasLogged(logs, 'checkpoint taken');
  });

  it('write only the datasets that changed, and still trim the whole log', async () => {
    const disk = new SimulatedDisk();
    const { log } = await openLog(disk);
    await Promise.all(upTo(30).map((index) => log.append(insert(`d${index}`, [index]))));
    await log.checkpoint();
    await log.append(insert('d7', [100]));
    const steps = [];
    disk.beforeStep = (step) => steps.push(step);
    await log.checkpoint();
    expect(steps.filter((step) => /^create .*snapshot/.test(step))).toHaveLength(1);
    const restarted = await openLog(disk.afterPowerLoss());
    expect([restarted.catalog.names().length, replayedBy(restarted)]).toEqual([30, 0]);
    expect(idsOf(restarted.catalog, 'd7')).toEqual([7, 100]);
  });

  it('do not rewrite a large dataset for a small change', async () => {
    const folder = temporaryFolder();
    const { log, logs } = await openLog(folder);
    await log.append(insert('a', upTo(6), MEGABYTE));
    await log.checkpoint();
    await log.append(insert('a', [6]));
    await log.close();
    expect(logs.filter(isCheckpoint)).toHaveLength(1);
  });

  it('wait for a large write that is still being applied', async () => {
    const disk = new SimulatedDisk();
    const { log } = await openLog(disk);
    await Promise.all([log.append(insert('a', upTo(5000))), log.checkpoint()]);
    expect((await openLog(disk.afterPowerLoss())).catalog.dataset('a').count).toBe(5000);
  });

  it('are tried again after a failure, which leaves no file behind', async () => {
    const disk = new SimulatedDisk();
    const { log, logs } = await openLog(disk);
    disk.beforeStep = (step) => {
      if (/^write .*snapshot/.test(step)) throw systemError('ENOSPC');
    };
    await Promise.all([log.append(insert('a', [1], 'x'.repeat(50_000))), log.append(drop('a'))]);
    await hasLogged(logs, 'a checkpoint failed');
    expect((await disk.list()).join()).not.toContain('snapshot');
    disk.beforeStep = () => {};
    await vi.waitUntil(() => disk.usedBytes < 1000, 20_000);
  });
});
