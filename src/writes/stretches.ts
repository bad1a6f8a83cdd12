import { inSlices, type Steps, WORK, WORK_PER_STEP } from '../base/steps.ts';
import { Spans } from '../dataset/spans.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';

/** Runs of rows, each to be read from its first row to its last. */
export type Stretches = Pick<Spans, 'length' | 'count' | 'start' | 'end'>;

/** The spans of a selection in stored order, whichever way they were chosen. */
export function inStoredOrder(spans: Spans): Stretches {
  if (spans.step === 1) return spans;
  const { length, count } = spans;
  return { length, count, start: (at) => spans.start(length - 1 - at), end: (at) => spans.end(length - 1 - at) };
}

/** The rows at these positions, in the order given. */
export function* stretchesOf(positions: ArrayLike<number>): Steps<Spans> {
  const spans = new Spans(1);
  let first = 0;
  yield* inSlices(0, positions.length, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) {
      if (at + 1 < positions.length && positions[at + 1] === positions[at] + 1) continue;
      spans.add(positions[first], positions[at] + 1);
      first = at + 1;
    }
  });
  return spans;
}

/** Shows each part of a stretch that lies in one leaf. `rowWork` is what a row costs beyond being copied. */
export function* visitLeaves(
  tree: Tree,
  stretches: Stretches,
  visit: (leaf: Leaf, from: number, to: number, position: number) => void,
  rowWork = 0,
): Steps {
  const finger = new Finger(tree);
  let work = 0;
  for (let stretch = 0; stretch < stretches.length; stretch++) {
    for (let position = stretches.start(stretch), end = stretches.end(stretch); position < end; ) {
      if (work >= WORK_PER_STEP) {
        work = 0;
        yield;
      }
      const { leaf, row } = finger.moveTo(position);
      const count = Math.min(end - position, leaf.length - row);
      visit(leaf, row, row + count, position);
      position += count;
      work += WORK.search + count * (rowWork + leaf.rawBytes / leaf.length);
    }
  }
}
