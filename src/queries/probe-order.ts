import type { Steps } from '../base/steps.ts';
import { compareValues } from '../columns/vector.ts';
import type { Probes } from '../dataset/probes.ts';
import { rowNumbers, sortRows } from '../tree/sorting/sort.ts';
import type { Tree } from '../tree/tree.ts';

/** With fewer keys a leaf, sorting them saves too few trips to memory to pay for itself. */
const FEWEST_KEYS_PER_LEAF = 4;
const SAMPLED_KEYS = 64;

export interface OrderedKeys {
  readonly keys: Probes;
  /** For each of `keys`, where the caller had it. Null when they were left as they were. */
  readonly order: Uint32Array | null;
}

/** Sorts a batch that is dense for the tree, so that looking it up fetches each leaf once. */
export function* inTreeOrder(tree: Tree, probes: Probes): Steps<OrderedKeys> {
  const { signs } = tree.shape;
  const { count, vectors, memory } = probes;
  const needsSorting = isDense(tree, probes) && probes.isUniform && !areSorted(probes, signs, 0, SAMPLED_KEYS);
  if (!needsSorting) return { keys: probes, order: null };
  const order = yield* rowNumbers(count, false, memory);
  yield* sortRows(order, vectors, signs.slice(0, vectors.length), memory);
  return { keys: yield* probes.reordered(order), order };
}

function isDense(tree: Tree, { count }: Probes): boolean {
  return count > SAMPLED_KEYS && count >= (tree.count / tree.shape.leafCapacity) * FEWEST_KEYS_PER_LEAF;
}

export function areSorted(
  { vectors, decidingLengths }: Probes,
  signs: readonly number[],
  from: number,
  to: number,
): boolean {
  const length = decidingLengths[from];
  const [{ words, width, flags, heap }] = vectors;
  if (vectors.length === 1 && width === 2 && flags === null && heap === null)
    return arePairsSorted(words, signs[0] >> 1, from, to);
  for (let index = from + 1; index < to; index++) {
    if (decidingLengths[index] !== length) return false;
    let order = 0;
    for (let part = 0; part < length && order === 0; part++) {
      order = compareValues(vectors[part], index - 1, vectors[part], index, signs[part]);
    }
    if (order > 0) return false;
  }
  return true;
}

function arePairsSorted(words: Int32Array, flip: number, from: number, to: number): boolean {
  for (let at = 2 * from + 2; at < 2 * to; at += 2) {
    const part = words[at] === words[at - 2] ? 1 : 0;
    if ((words[at + part] ^ flip) < (words[at + part - 2] ^ flip)) return false;
  }
  return true;
}
