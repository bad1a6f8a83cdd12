import { BULK } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { Vector } from '../columns/vector.ts';

/** A column, to be read only, with the one-row vector's value in each row. They all share its text. */
export function* repeated(value: Vector, count: number): Steps<Vector> {
  const vector = new Vector(value.storage, count);
  const { words, width } = vector;
  const flag = value.flags?.[0] ?? 0;
  vector.heap = value.heap;
  vector.flags = flag === 0 ? null : BULK.bytes(count);
  yield* inSlices(0, count, WORK.word, (from, to) => {
    for (let at = from * width; at < to * width; at++) words[at] = value.words[at % width];
    vector.flags?.fill(flag, from, to);
  });
  return vector;
}
