import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Steps } from './steps.ts';

const SLICE_MS = 2;

/** Lets long work share the event loop: `if (pacer.due) await pacer.rest()`. */
export class Pacer {
  #since = performance.now();

  get due(): boolean {
    return performance.now() - this.#since > SLICE_MS;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.#since = performance.now();
  }
}

/** Runs the steps, resting between slices. Short work completes before this returns, without a promise. */
export function pace<Result>(steps: Steps<Result>): Result | Promise<Result> {
  const first = steps.next();
  return first.done ? first.value : paceRest(steps);
}

async function paceRest<Result>(steps: Steps<Result>): Promise<Result> {
  const pacer = new Pacer();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (pacer.due) await pacer.rest();
  }
}

/** As `then`, but at once and without a promise if the value is already there. */
export function andThen<Value, Result>(
  value: Value | Promise<Value>,
  next: (value: Value) => Result | Promise<Result>,
): Result | Promise<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
