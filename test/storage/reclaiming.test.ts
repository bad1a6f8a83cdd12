import { describe, expect, it, vi } from 'vitest';
import { scramble } from '../../load/support/seeded.ts';
import { backUp } from '../../src/storage/file/back-up.ts';
import { inspect } from '../../src/storage/file/inspect.ts';
import { catalogAfter, drop, idsOf, insert, keyed, openLog, plainCatalog, upTo } from './fixtures.ts';
import { SimulatedDisk, systemError } from './simulated-disk.ts';

const OPTIONS = { reserveBytes: 100_000, leafCapacity: 4 };
const NOTE = 'x'.repeat(20_000);
const NAMES = ['a', 'b', 'c'];
const ROWS = 12;
const SHARE_BYTES = ROWS * NOTE.length;
const LOAD = upTo(ROWS).flatMap((id) => NAMES.map((name) => keyed(`k${id}`, insert(name, [id], NOTE))));

const removeFirst = (dataset, end) => ({
  ...drop(dataset),
  kind: 'deleteSelection',
  target: 1,
  selection: { from: [], to: [], start: 0, end },
  paging: { reverse: false, skip: 0, limit: Number.MAX_SAFE_INTEGER },
  returning: false,
});
const until = (check) => vi.waitUntil(check, { timeout: 20_000, interval: 10 });
const takesWrites = (log) => until(() => log.status().writesStopped === null);
const stateOf = (catalog) => JSON.stringify(plainCatalog(catalog)).replaceAll(NOTE, 'note');
const stateOn = async (disk) => stateOf((await inspect(disk)).catalog);
const refusalOf = (log) => log.append(insert('a', [-1], NOTE)).catch((error) => error);

/** Three datasets share the log, and no one's snapshot fits in the reserve. */
async function fullDisk(isAtOnce = false) {
  const disk = new SimulatedDisk();
  const opened = await openLog(disk, OPTIONS);
  if (isAtOnce) await Promise.all(LOAD.map((command) => opened.log.append(command)));
  else for (const command of LOAD) await opened.log.append(command);
  disk.capacity = disk.usedBytes;
  expect(await refusalOf(opened.log)).toMatchObject({ code: 'out_of_space' });
  return { disk, ...opened };
}

async function restart(disk, log) {
  const restarted = Object.assign(disk.afterKill(), { capacity: disk.capacity });
  await log.close();
  return { disk: restarted, ...(await openLog(restarted, OPTIONS)) };
}

describe('on a full disk that no checkpoint fits', () => {
  it.each([
    ['a drop', drop('c'), false],
    ['a drop, after writes that came together', drop('c'), true],
    ['replacing all rows with none', { ...insert('c', []), replaceAll: true }, false],
    ['deleting all rows', removeFirst('c', ROWS), false],
    ['deleting nearly all rows', removeFirst('c', ROWS - 1), false],
  ])('%s gives its room back', async (_, command, isAtOnce) => {
    const { disk, log } = await fullDisk(isAtOnce);
    await log.append(command);
    await takesWrites(log);
    const more = upTo(ROWS - 3).map((id) => insert('new', [id], NOTE));
    for (const one of more) await log.append(one);
    expect(await stateOn(disk.afterPowerLoss())).toBe(stateOf(catalogAfter([...LOAD, command, ...more])));
  });

  it('so does each later drop, and one that a restart cut short', async () => {
    let { disk, log } = await fullDisk();
    for (const name of ['c', 'b']) {
      await log.append(drop(name));
      ({ disk, log } = await restart(disk, log));
      await takesWrites(log);
      expect(disk.capacity - disk.usedBytes).toBeGreaterThan(SHARE_BYTES * 0.9);
      disk.capacity = disk.usedBytes;
      await refusalOf(log);
    }
    expect(idsOf((await inspect(disk)).catalog, 'a')).toEqual(upTo(ROWS));
  });

  it('a power loss at any step loses no write', async () => {
    const { disk, log } = await fullDisk();
    await log.append(drop('c'));
    const disks = [];
    let tosses = 0;
    disk.beforeStep = () => disks.push(disk.afterPowerLoss(() => scramble(tosses++) % 2 === 0));
    await takesWrites(log);
    disk.beforeStep = () => {};
    expect(disks.length).toBeGreaterThan(60);
    const expected = stateOf(catalogAfter([...LOAD, drop('c')]));
    for (const crashed of disks) expect(await stateOn(crashed)).toBe(expected);
  });

  it('a backup that read the manifest before the log was thinned starts again', async () => {
    const { disk, log } = await fullDisk();
    let thinning = null;
    const source = {
      path: disk.path,
      list: () => disk.list(),
      async open(name, mode) {
        if (name.endsWith('.log')) thinning ??= log.append(drop('c')).then(() => takesWrites(log));
        await thinning;
        return disk.open(name, mode);
      },
    };
    const target = new SimulatedDisk();
    await backUp(source, target);
    expect(await stateOn(target)).toBe(stateOf(catalogAfter([...LOAD, drop('c')])));
  });

  it('a rewrite that fails is tried again', async () => {
    const { disk, log, logs } = await fullDisk();
    disk.beforeStep = (step) => {
      if (!/^write 0+[1-9]\.log\.tmp/.test(step)) return;
      disk.beforeStep = () => {};
      throw systemError('EIO');
    };
    await log.append(drop('c'));
    await until(() => logs.some(({ message }) => message === 'making room on the disk failed'));
    await until(async () => {
      // The disk is kept full, but not with the room that the reserve has lent to a try.
      const lentBytes = Math.max(0, OPTIONS.reserveBytes - disk.contents().get('reserve').length);
      disk.capacity = Math.min(disk.capacity, disk.usedBytes + lentBytes);
      await refusalOf(log);
      const logBytes = [...disk.contents()].reduce((sum, [name, { length }]) => sum + (/log$/.test(name) && length), 0);
      return logBytes < 2.2 * SHARE_BYTES;
    });
  });

  it('after a small delete, the refusal and the log give the size of a checkpoint', async () => {
    const { log, logs } = await fullDisk();
    await log.append(removeFirst('a', 1));
    const neededBytes = Number(/needs about (\d+) bytes/.exec((await refusalOf(log)).message)[1]);
    expect(neededBytes / (3 * SHARE_BYTES - NOTE.length)).toBeCloseTo(1.05, 0.5);
    await until(() => logs.some((entry) => entry.neededBytes === neededBytes));
  });
});

it('records larger than a frame are thinned or kept whole, wherever frames cut them', async () => {
  const disk = new SimulatedDisk();
  const { log } = await openLog(disk, { ...OPTIONS, reserveBytes: 8_000_000 });
  const notes = ['y'.repeat(1_048_000), ...upTo(30).map(() => 'small'), 'z'.repeat(1_100_000)];
  const commands = notes.map((note, id) => insert(id % 2 === 0 ? 'c' : 'a', [id], note));
  await Promise.all(commands.map((command) => log.append(command)));
  disk.capacity = disk.usedBytes;
  disk.beforeStep = (step) => {
    if (/^write 0+32\.snapshot/.test(step)) throw systemError('ENOSPC');
  };
  await refusalOf(log);
  await log.append(drop('c'));
  await until(() => disk.contents().get('0000000000000001.log').length < 1_110_000);
  expect(await stateOn(disk)).toBe(stateOf(catalogAfter([...commands, drop('c')])));
});

it('a log of one dataset stays in one segment', async () => {
  const disk = new SimulatedDisk();
  const { log } = await openLog(disk, OPTIONS);
  for (const id of upTo(ROWS)) await log.append(insert('a', [id], NOTE));
  expect((await disk.list()).filter((name) => name.endsWith('.log'))).toHaveLength(1);
});

describe('writesStopped', () => {
  it('stays through deletes and a restart while the disk is full', async () => {
    const { disk, log } = await fullDisk();
    for (const _ of upTo(3)) {
      await log.append(removeFirst('a', 0));
      expect(log.status().writesStopped).toContain('The disk is full');
    }
    disk.capacity = disk.usedBytes;
    const restarted = await restart(disk, log);
    expect(restarted.log.status().writesStopped).toContain('The disk is full');
    expect(await refusalOf(restarted.log)).toMatchObject({ code: 'out_of_space' });
  });

  it('ends without a write once there is room', async () => {
    const { disk, log } = await fullDisk();
    disk.capacity += 2 * NOTE.length;
    await takesWrites(log);
    expect(await refusalOf(log)).toMatchObject({ version: ROWS + 1 });
  });
});
