import { expect, it } from 'vitest';
import { FileLog } from '../../src/storage/file/file-log.ts';
import { checkApp } from '../support/check-tree.ts';
import { answersTo, appOver, commandsOf, everyFormat2Probe, everyFormat2Write } from './every-write.ts';
import { catalogAfter, plainCatalog, upTo } from './fixtures.ts';
import { coin, SimulatedDisk } from './simulated-disk.ts';

const WRITES = everyFormat2Write('');
const PROBES = everyFormat2Probe('');
const CHECKPOINTS_AFTER = [5, 19, WRITES.length - 1];

const open = (directory) =>
  appOver((parts) => new FileLog({ directory, ...parts, reserveBytes: 0 }), { leafCapacity: 4 });
const stateOf = (catalog) => JSON.stringify(plainCatalog(catalog));

it('a power loss at any step leaves each write of format 2 whole or absent, and a repeat gets its first answer', async () => {
  // A write that is refused when it is priced makes no command.
  const stateAfter = async (count) => stateOf(catalogAfter(await commandsOf(WRITES.slice(0, count))));
  const states = await Promise.all(upTo(WRITES.length + 1).map(stateAfter));
  const disk = new SimulatedDisk();
  const app = await open(disk);
  const answers = [];
  const crashes = [];
  disk.beforeStep = (step) => {
    // All that is unsynced is kept, or lost, or torn, by turns.
    const keeps = [() => true, () => false, coin(crashes.length)][crashes.length % 3];
    crashes.push({ step, answered: answers.length, disk: disk.afterPowerLoss(keeps) });
  };
  for (const [index, write] of WRITES.entries()) {
    answers.push(...(await answersTo(app, [write])));
    if (CHECKPOINTS_AFTER.includes(index)) await app.rankline.log.checkpoint();
  }
  const reads = await answersTo(app, PROBES);
  await app.close();

  const unanswered = new Set();
  for (const [index, { step, answered, disk: found }] of crashes.entries()) {
    const restarted = await open(found);
    const state = stateOf(restarted.rankline.catalog);
    expect(states.slice(answered, answered + 2), `before step ${index}, ${step}`).toContain(state);
    checkApp(restarted);
    // The caller sends again what it has no answer to. A refusal is not remembered, so those before stay out.
    const again = upTo(WRITES.length).filter((at) => at >= answered || answers[at].status < 400);
    const isApplied = state !== states[answered];
    if (isApplied ? !unanswered.has(answered) : index % 25 === 0) {
      expect(
        await answersTo(
          restarted,
          again.map((at) => WRITES[at]),
        ),
      ).toEqual(again.map((at) => answers[at]));
      expect(await answersTo(restarted, PROBES)).toEqual(reads);
    }
    if (isApplied) unanswered.add(answered);
    await restarted.close();
  }
  expect(unanswered.size, 'writes that were kept but not answered').toBeGreaterThan(3);
});
