import { describe, expect, it } from 'vitest';
import { backUp } from '../../src/storage/file/back-up.ts';
import { catalogAfter, drop, idsOf, insert, keyed, openLog, plainCatalog, upTo } from './fixtures.ts';
import { coin, SimulatedDisk, systemError } from './simulated-disk.ts';

const CHECKPOINT = null;
/** The items of a round start together, and the next round waits for them. */
const ROUNDS = [
  [insert('a', [1, 2])],
  [keyed('k', insert('b', [1])), insert('a', [3]), insert('a', [3]), insert('c', upTo(9))],
  [CHECKPOINT, insert('a', [4])],
  [insert('b', [2])],
  [drop('b'), CHECKPOINT, insert('a', [5])],
  [CHECKPOINT],
  [insert('b', [3]), insert('a', [6])],
];
const COMMANDS = ROUNDS.flat().filter((item) => item !== CHECKPOINT);

const stateOf = (catalog) => JSON.stringify(plainCatalog(catalog));
const knownStates = new Map();

function stateAfter(commands) {
  const key = commands.map((command) => COMMANDS.indexOf(command)).join();
  if (!knownStates.has(key)) knownStates.set(key, stateOf(catalogAfter(commands)));
  return knownStates.get(key);
}

/** Plays the rounds. `fates` gets, for each command sent, whether it is `kept`, `refused` or so far `unknown`. */
async function play(disk, fates = []) {
  const opened = await openLog(disk);
  const append = async (command) => {
    const index = fates.push('unknown') - 1;
    const refusal = await opened.log.append(command).then(
      () => null,
      (error) => error,
    );
    if (!['unavailable', 'out_of_space'].includes(refusal?.code)) fates[index] = 'kept';
    else if (!refusal.message.includes('unknown')) fates[index] = 'refused';
  };
  for (const round of ROUNDS) {
    await Promise.all(
      round.map((item) => (item === CHECKPOINT ? opened.log.checkpoint().catch(() => {}) : append(item))),
    );
  }
  await opened.log.close();
  return opened;
}

/** Every kept command, no refused one, and the unknown ones up to any point. */
function allowedStates(fates) {
  return upTo(fates.length + 1).map((end) =>
    stateAfter(COMMANDS.filter((_, index) => fates[index] === 'kept' || (fates[index] === 'unknown' && index < end))),
  );
}

/** The disk opens to an allowed state, and keeps that state and a further write through a power loss. */
async function expectRecovery(disk, allowed, label) {
  const { log, catalog } = await openLog(disk).catch((error) => expect.unreachable(`${label}: ${error.message}`));
  expect(allowed, label).toContain(stateOf(catalog));
  expect(stateOf((await openLog(disk.afterPowerLoss())).catalog), label).toBe(stateOf(catalog));
  await log.append(insert('later', [1]));
  expect(stateOf((await openLog(disk.afterPowerLoss())).catalog), label).toBe(stateOf(catalog));
}

/** Calls `take` before each step of a play, and at its end. */
async function atEachStep(take) {
  const disk = new SimulatedDisk();
  const fates = [];
  const taken = [];
  disk.beforeStep = (step) => {
    taken.push({
      label: `before step ${taken.length}, ${step}`,
      allowed: allowedStates(fates),
      ...take(disk, taken.length),
    });
  };
  await play(disk, fates);
  disk.beforeStep('the end');
  expect(fates).toEqual(COMMANDS.map(() => 'kept'));
  return taken;
}

describe('at every step of a first start, appends, snapshots and trims', () => {
  it('a power loss takes no acknowledged write, whichever unsynced sectors and names it keeps', async () => {
    const steps = await atEachStep((disk, step) => {
      const choices = [() => false, () => true, ...upTo(4).map((seed) => coin(step * 10 + seed))];
      return { disks: choices.map((keeps) => disk.afterPowerLoss(keeps)) };
    });
    const labels = steps.map(({ label }) => label).join('\n');
    for (const step of [/write \d+\.log$/m, /rename \d+\.snapshot/, /remove \d+\.log/, /remove \d+\.snapshot/]) {
      expect(labels).toMatch(step);
    }
    for (const { disks, allowed, label } of steps) for (const disk of disks) await expectRecovery(disk, allowed, label);
  });

  it('a kill takes none, nor does a power loss at any step of the start that follows', async () => {
    for (const { killed, allowed, label } of await atEachStep((disk) => ({ killed: disk.afterKill() }))) {
      const restarted = killed.afterKill();
      const disks = [];
      restarted.beforeStep = () => disks.push(restarted.afterPowerLoss(coin(disks.length)));
      await openLog(restarted);
      restarted.beforeStep = () => {};
      for (const disk of disks) expect(allowed, label).toContain(stateOf((await openLog(disk)).catalog));
      await expectRecovery(killed, allowed, label);
    }
  });

  it.each([
    ['ENOSPC', 1],
    ['EIO', 1],
    ['EIO', 3],
    ['ENOSPC', Number.POSITIVE_INFINITY],
  ])('%s, %d times over, loses no acknowledged write and keeps no refused one', async (code, times) => {
    for (const [first, { label }] of (await atEachStep(() => ({}))).entries()) {
      const disk = new SimulatedDisk();
      const fates = [];
      let step = -1;
      disk.beforeStep = () => {
        if (++step >= first && step < first + times) throw systemError(code);
      };
      const played = await play(disk, fates).catch((error) => expect(error.message).toContain('Cannot use the folder'));
      const allowed = allowedStates(fates);
      if (fates.length > 0) expect(stateOf(played.catalog), label).toBe(allowed[0]);
      await expectRecovery(disk.afterPowerLoss(), allowed, label);
      await expectRecovery(disk.afterPowerLoss(coin(first)), allowed, label);
      // Pages that were given up and could not be cut off either last only as long as the page cache does.
      if (times === 1) await expectRecovery(disk.afterKill(), allowed, label);
    }
  });

  it('a backup has every write that was acknowledged before it began, and outlasts a power loss', async () => {
    const steps = await atEachStep((disk) => {
      const target = new SimulatedDisk();
      return { target, ended: backUp(disk, target).catch((error) => error) };
    });
    for (const { target, ended, allowed, label } of steps) {
      if ((await ended) instanceof Error) {
        expect((await ended).message, label).toContain('holds no Rankline data');
        expect(allowed, label).toEqual([stateAfter([])]);
        continue;
      }
      const upToAllLater = [
        ...allowed,
        ...upTo(COMMANDS.length + 1)
          .slice(allowed.length)
          .map((end) => stateAfter(COMMANDS.slice(0, end))),
      ];
      await expectRecovery(target.afterPowerLoss(), upToAllLater, label);
    }
  });
});

describe('the file log', () => {
  it('shares one write and one sync among all waiting writes, and shows none of them before that sync', async () => {
    const disk = new SimulatedDisk();
    const { log, catalog, syncs } = await openLog(disk);
    const steps = [];
    disk.beforeStep = (step) => steps.push([step.split(' ')[0], catalog.version('a')]);
    await Promise.all(upTo(50).map((id) => log.append(insert('a', [id]))));
    expect(steps).toEqual([
      ['write', 0],
      ['sync', 0],
    ]);
    expect(syncs).toHaveLength(1);
  });

  it('takes writes while a snapshot is being written', async () => {
    const disk = new SimulatedDisk();
    const { log } = await openLog(disk);
    await log.append(insert('a', [1]));
    disk.beforeStep = (step) => step.match(/^create .*snapshot/) && log.append(insert('a', [2]));
    await log.checkpoint();
    expect(idsOf((await openLog(disk.afterPowerLoss())).catalog, 'a')).toEqual([1, 2]);
  });

  it('refuses writes on a full disk, starts on one, and takes writes again once there is room', async () => {
    const disk = new SimulatedDisk();
    const first = await openLog(disk);
    await first.log.append(insert('a', [1]));
    disk.capacity = disk.usedBytes + 10;
    await expect(first.log.append(insert('a', [2]))).rejects.toMatchObject({ code: 'out_of_space' });
    await expect(first.log.checkpoint()).rejects.toMatchObject({ code: 'ENOSPC' });
    await first.log.close();
    const { log, catalog } = await openLog(disk);
    await expect(log.append(insert('a', [3]))).rejects.toMatchObject({ code: 'out_of_space' });
    expect(idsOf(catalog, 'a')).toEqual([1]);
    disk.capacity = Number.POSITIVE_INFINITY;
    expect(await log.append(insert('a', [4]))).toMatchObject({ version: 2 });
    expect(idsOf((await openLog(disk.afterPowerLoss())).catalog, 'a')).toEqual([1, 4]);
  });

  it('never syncs again after a failed sync, and says why it refuses writes', async () => {
    const disk = new SimulatedDisk();
    const { log, catalog, logs } = await openLog(disk);
    await log.append(insert('a', [1]));
    let syncs = 0;
    disk.beforeStep = (step) => {
      if (step.startsWith('sync') && ++syncs === 1) throw systemError('EIO');
    };
    await expect(log.append(insert('a', [2]))).rejects.toThrow('Whether this write was kept is unknown');
    await expect(log.append(insert('a', [3]))).rejects.toMatchObject({ code: 'unavailable' });
    await expect(log.checkpoint()).rejects.toMatchObject({ code: 'unavailable' });
    expect(log.status()).toEqual({
      ready: true,
      writesStopped: expect.stringContaining('sync of the log failed (EIO)'),
    });
    await log.close();
    expect(syncs).toBe(1);
    expect(idsOf(catalog, 'a')).toEqual([1]);
    expect(logs.filter(({ level }) => level === 'error')).toHaveLength(1);
  });
});
