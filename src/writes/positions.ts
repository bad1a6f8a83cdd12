import { BULK } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { Vector } from '../columns/vector.ts';
import { rowNumbers, sortRows } from '../tree/sorting/sort.ts';
import { IntegerType } from '../types/integer-type.ts';

const POSITION = new IntegerType(64, true);
const SORTED_AT_ONCE = 8192;

/** Safe integers as a column that can be sorted by. */
export function* asKeys(numbers: ArrayLike<number>): Steps<Vector> {
  const keys = new Vector(POSITION.storage, numbers.length);
  yield* inSlices(0, numbers.length, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) POSITION.writeNumber(numbers[at], keys, at);
  });
  return keys;
}

/** The positions ascending, and for each where it stood in the list. */
export function* sortPositions(positions: ArrayLike<number>): Steps<{ sorted: Float64Array; order: Uint32Array }> {
  const count = positions.length;
  const keys = yield* asKeys(positions);
  const order = yield* rowNumbers(count);
  yield* sortRows(order, [keys], [1]);
  const sorted = BULK.floats(count);
  yield* inSlices(0, count, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) sorted[at] = positions[order[at]];
  });
  return { sorted, order };
}

export function* ascending(positions: ArrayLike<number>): Steps<ArrayLike<number>> {
  if (positions.length <= 1) return positions;
  return positions.length <= SORTED_AT_ONCE
    ? Float64Array.from(positions).sort()
    : (yield* sortPositions(positions)).sorted;
}
