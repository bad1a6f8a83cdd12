import { expect, test } from 'vitest';
import { Progress } from '../../src/storage/jetstream/progress.ts';

test('a wait lasts for as long as records keep being applied', async () => {
  const progress = new Progress(1000);
  const waiting = progress.reaches(10);
  for (let position = 1; position <= 10; position++) {
    expect(progress.lag).toBe(11 - position);
    progress.idle(900);
    progress.advance(position);
  }
  expect(await waiting).toBe(true);
});

test('a wait is given up after its own share of idleness', async () => {
  const progress = new Progress(1000);
  const early = progress.reaches(1);
  progress.idle(600);
  const late = progress.reaches(1);
  progress.idle(600);
  progress.advance(1);
  expect([await early, await late]).toEqual([false, true]);
});

test('nobody is left waiting for a stream that is no longer read', async () => {
  const progress = new Progress(1000);
  const before = progress.reaches(1);
  progress.close();
  expect([await before, await progress.reaches(1)]).toEqual([false, false]);
});
