import { describe, expect, it } from 'vitest';
import { backUp } from '../../src/storage/file/back-up.ts';
import { inspect, salvage } from '../../src/storage/file/inspect.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { catalogAfter, drop, insert, keyed, openLog, plainCatalog, upTo } from './fixtures.ts';
import { SimulatedDisk, systemError } from './simulated-disk.ts';

const useAndDrop = (count, from = 0) =>
  upTo(count, from).flatMap((index) => [keyed('k', insert(`n${index}`, [index])), drop(`n${index}`)]);
const filesOf = async (disk, extension) => (await disk.list()).filter((name) => name.endsWith(extension));
const formatOf = (disk) => disk.contents().get('manifest').readUInt32LE(8);
const expectState = async (disk, commands) =>
  expect(JSON.stringify(plainCatalog((await openLog(disk)).catalog))).toBe(
    JSON.stringify(plainCatalog(catalogAfter(commands))),
  );

/** Each round of commands is followed by a checkpoint. */
async function diskAfter(...rounds) {
  const disk = new SimulatedDisk();
  const { log } = await openLog(disk);
  for (const round of rounds) {
    await Promise.all(round.map((command) => log.append(command)));
    await log.checkpoint();
  }
  return { disk, log, commands: rounds.flat() };
}

describe('dropped names', () => {
  it('count in the memory budget, so that new ones are refused once they fill it', async () => {
    const { app, call } = await openDataset({ maxMemory: 128 * 1024 });
    const create = (index) => call('PUT', `/v1/datasets/n${index}`, definitionOf('n:int8', 'n'));
    let names = 0;
    while (names < 300 && (await create(names)).status === 201) await call('DELETE', `/v1/datasets/n${names++}`);
    expect((await create(names)).status).toBe(507);
    expect(names).toBeGreaterThan(100);
    expect(app.rankline.catalog.memoryBytes).toBeLessThanOrEqual(128 * 1024);
  });

  it('keep a file each, in format 1, while they are few', async () => {
    const { disk } = await diskAfter(useAndDrop(100));
    expect([(await filesOf(disk, '.snapshot')).length, formatOf(disk)]).toEqual([100, 1]);
  });

  it('share a few files when they are many, and keep their versions and keys', async () => {
    const rounds = upTo(7).map((round) => useAndDrop(260, round * 260));
    const { disk, commands } = await diskAfter(useAndDrop(10, 5000), ...rounds);
    expect([await filesOf(disk, '.snapshot'), formatOf(disk)]).toEqual([[], 2]);
    expect((await filesOf(disk, '.dropped')).length).toBeLessThanOrEqual(4);
    await expectState(disk.afterPowerLoss(), commands);
  });

  it('can be used again, whatever step of the checkpoints a power loss comes at', async () => {
    const { disk, log, commands } = await diskAfter(useAndDrop(256));
    const later = [insert('n1', [7]), insert('n2', [7]), drop('n2'), ...useAndDrop(256, 256)];
    await Promise.all(later.map((command) => log.append(command)));
    const disks = [];
    disk.beforeStep = (step) => step.startsWith('write') || disks.push(disk.afterPowerLoss(() => disks.length % 2 > 0));
    await log.checkpoint();
    disk.beforeStep = () => {};
    expect(await filesOf(disk, '.dropped')).toHaveLength(1);
    for (const crashed of [...disks.slice(-12), disk.afterKill()]) await expectState(crashed, [...commands, ...later]);
  });

  it('are backed up, and salvaged from a folder that has lost its manifest', async () => {
    const { disk, commands } = await diskAfter(useAndDrop(300), [insert('n1', [7])]);
    const [copy, salvaged] = [new SimulatedDisk(), new SimulatedDisk()];
    await backUp(disk, copy);
    await expectState(copy.afterPowerLoss(), commands);
    await copy.remove('manifest');
    await salvage((await inspect(copy)).catalog, salvaged);
    expect(await filesOf(salvaged, '.snapshot')).toHaveLength(1);
    await expectState(salvaged, commands);
  });

  it('refuse the start when their file is cut short, and salvage names what is lost', async () => {
    const { disk } = await diskAfter([...useAndDrop(300), insert('live', [1])]);
    const files = disk.contents();
    const [name] = await filesOf(disk, '.dropped');
    files.set(name, files.get(name).subarray(0, -1));
    await expect(openLog(new SimulatedDisk(files))).rejects.toThrow(`${name} is damaged`);
    const { catalog, faults } = await inspect(new SimulatedDisk(files));
    expect([catalog.names().length, faults]).toEqual([300, [expect.stringMatching(/is lost: "n\d+"\.$/)]]);
  });
});

describe('a backup of more datasets than a process may open files', () => {
  function limitOpenFiles(disk, most) {
    const open = disk.open.bind(disk);
    let count = 0;
    disk.open = async (...request) => {
      if (count === most) throw systemError('EMFILE');
      const file = await open(...request);
      count++;
      return { ...file, close: async () => void count-- };
    };
  }

  it('is whole, though checkpoints replace files between its rounds', async () => {
    const { disk, log, commands } = await diskAfter(upTo(400).map((index) => insert(`n${index}`, [index])));
    const later = [insert('n0', [1000]), insert('n399', [1000])];
    const target = new SimulatedDisk();
    let steps = 0;
    target.beforeStep = async () => {
      if (++steps === 50) await Promise.all(later.map((command) => log.append(command))).then(() => log.checkpoint());
    };
    limitOpenFiles(disk, 200);
    await backUp(disk, target);
    expect(await filesOf(target, '.snapshot')).toHaveLength(400);
    await expectState(target.afterPowerLoss(), [...commands, ...later]);
  });

  it('says which limit to raise if even a few files cannot be opened', async () => {
    const { disk } = await diskAfter([insert('a', [1]), insert('b', [1])]);
    limitOpenFiles(disk, 2);
    await expect(backUp(disk, new SimulatedDisk())).rejects.toThrow('ulimit -n');
  });
});
