import { describe, expect, it, vi } from 'vitest';
import { backUp } from '../../src/storage/file/back-up.ts';
import { inspect } from '../../src/storage/file/inspect.ts';
import { drop, idsOf, insert, openLog, upTo } from './fixtures.ts';
import { coin, SimulatedDisk, systemError } from './simulated-disk.ts';

const MEGABYTE = 'x'.repeat(1_000_000);
const LARGE = insert('a', upTo(5), MEGABYTE);

const namesOn = async (disk) => (await disk.list()).join();
async function idsOn(disk) {
  const { catalog, log } = await openLog(disk);
  await log.close();
  return ['a', 'b'].map((name) => idsOf(catalog, name));
}

/** Stalls the next write to a file, and resolves then to what lets it go on. */
function stallNextWrite(disk) {
  return new Promise((stalled) => {
    disk.beforeStep = (step) => {
      if (!step.startsWith('write')) return;
      disk.beforeStep = () => {};
      return new Promise(stalled);
    };
  });
}

describe('while a large record is being written', () => {
  it.each([
    ['small', insert('b', [1]), [1]],
    ['large', insert('b', upTo(5), MEGABYTE), upTo(5)],
  ])('a %s write to another dataset is kept, and one to its own waits', async (_, other, otherIds) => {
    const disk = new SimulatedDisk();
    const { log, catalog } = await openLog(disk);
    const stalled = stallNextWrite(disk);
    const own = [log.append(LARGE), log.append(insert('a', [5]))];
    const goOn = await stalled;
    try {
      void log.append(other);
      await vi.waitUntil(() => catalog.version('b') === 1, 20_000);
      expect(await idsOn(disk.afterPowerLoss())).toEqual([[], otherIds]);
    } finally {
      goOn();
    }
    expect(await Promise.all(own)).toMatchObject([{ version: 1 }, { version: 2 }]);
    expect(await idsOn(disk.afterPowerLoss())).toEqual([upTo(6), otherIds]);
  });

  it('a checkpoint leaves it alone, and closing waits for it', async () => {
    const disk = new SimulatedDisk();
    const { log } = await openLog(disk);
    await log.append(insert('b', [1]));
    const stalled = stallNextWrite(disk);
    void log.append(LARGE);
    const goOn = await stalled;
    await log.checkpoint();
    await Promise.all([log.close(), goOn()]);
    expect(await idsOn(disk.afterPowerLoss())).toEqual([upTo(5), [1]]);
  });
});

it('a small write passes a queue of middling ones to another dataset', async () => {
  const { log, catalog } = await openLog(new SimulatedDisk());
  const queue = upTo(10).map((id) => log.append(insert('a', [id], MEGABYTE)));
  await log.append(insert('b', [1]));
  await Promise.all(queue);
  expect(catalog.position('b')).toBe(5);
  expect(idsOf(catalog, 'a')).toEqual(upTo(10));
});

describe('at every step of keeping a large record', () => {
  async function withOneWrite() {
    const disk = new SimulatedDisk();
    const opened = await openLog(disk);
    await opened.log.append(insert('b', [1]));
    return { disk, ...opened };
  }

  it('a power loss, a kill or a backup has it whole or not at all, and a start leaves no part of it', async () => {
    const { disk, log } = await withOneWrite();
    const disks = [];
    disk.beforeStep = async () => {
      const copy = new SimulatedDisk();
      await backUp(disk, copy);
      disks.push(disk.afterPowerLoss(coin(disks.length)), disk.afterKill(), copy);
    };
    await log.append(LARGE);
    disk.beforeStep = () => {};
    const counts = new Set();
    for (const crashed of disks.splice(0)) {
      const [a, b] = await idsOn(crashed);
      counts.add(a.length);
      expect(b).toEqual([1]);
      expect(await namesOn(crashed)).not.toContain('.tmp');
    }
    expect(counts).toEqual(new Set([0, 5]));
  });

  it.each(['ENOSPC', 'EIO'])('%s keeps it if it is answered, and not if it is refused', async (code) => {
    for (let failing = 0, steps = 1; steps > failing; failing++) {
      const { disk, log } = await withOneWrite();
      steps = 0;
      disk.beforeStep = () => {
        if (steps++ === failing) throw systemError(code);
      };
      const { message = 'kept' } = await log.append(LARGE).catch((error) => error);
      disk.beforeStep = () => {};
      const isUnknown = message.includes('unknown');
      if (!isUnknown) await log.append(insert('b', [2]));
      const { catalog } = await inspect(disk.afterPowerLoss());
      expect(isUnknown ? [0, 1] : [Number(message === 'kept')], message).toContain(catalog.version('a'));
      expect(idsOf(catalog, 'b')).toEqual(isUnknown ? [1] : [1, 2]);
      expect(await namesOn(disk)).not.toContain('staged');
      await log.close();
    }
  });
});

it('a large delete is taken on a full disk', async () => {
  const disk = new SimulatedDisk();
  const { log } = await openLog(disk, { reserveBytes: 6_000_000 });
  await log.append(insert('a', [1]));
  disk.capacity = disk.usedBytes;
  await log.append({ ...drop('a'), ifMatch: upTo(600_000) });
  expect(await idsOn(disk.afterPowerLoss())).toEqual([[], []]);
});
