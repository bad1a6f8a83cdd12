import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Turns } from '../../src/base/turns.ts';

test('a task with none before it runs at once, and leaves no queue', async () => {
  const turns = new Turns();
  const ran: number[] = [];
  const results = [1, 2].map((number) => turns.take(() => ran.push(number)));
  expect(ran).toEqual([1, 2]);
  expect(turns.isBusy()).toBe(false);
  expect(await Promise.all(results)).toEqual([1, 2]);
});

test('tasks wait for those of their own key only, even one given by a task', async () => {
  const turns = new Turns();
  const ran: string[] = [];
  void turns.take(async () => {
    void turns.take(() => ran.push('inner'), 'a');
    await nextTurn();
    ran.push('slow');
  }, 'a');
  void turns.take(() => ran.push('last'), 'a');
  void turns.take(() => ran.push('other'), 'b');
  await turns.settled('b');
  expect(ran).toEqual(['other']);
  await turns.settled();
  expect(ran).toEqual(['other', 'slow', 'inner', 'last']);
});

test('a failure goes to its caller, and is shown to the next task alone', async () => {
  const turns = new Turns();
  const failure = new Error('failed');
  const results = [turns.take(() => Promise.reject(failure)), turns.take((seen) => seen), turns.take((seen) => seen)];
  expect(await Promise.allSettled(results)).toEqual([
    { status: 'rejected', reason: failure },
    { status: 'fulfilled', value: failure },
    { status: 'fulfilled', value: undefined },
  ]);
});
