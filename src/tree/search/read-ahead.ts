import { Branch, childAt } from '../branch.ts';
import type { Leaf } from '../leaves/leaf.ts';
import { HEADER_WORDS } from '../packing/lane.ts';
import { DETAILS_WORD, RECORD_WORDS } from '../packing/packed-column.ts';
import type { Tree } from '../tree.ts';

/** So many leaves must have come in order first. */
const FEWEST_IN_ORDER = 4;
const LEAVES_AHEAD = 32;

const lanes = new Int32Array(LEAVES_AHEAD);

/**
 * Brings the start of one column of the next leaves into the processor's cache, once leaves are being read in order. Reaching a lane is
 * four trips to memory, each waiting on the last, which took longer than scanning it. In a short loop over many leaves the
 * trips overlap. The rest of a lane comes quickly enough when it is copied.
 */
export class ReadAhead {
  /** What was read is kept, or the compiler would drop the reads. */
  seen = 0;
  readonly #tree: Tree;
  readonly #slot: number;
  #position = 0;
  #inOrder = 0;
  #fetchedEnd = 0;

  constructor(tree: Tree, slot: number) {
    this.#tree = tree;
    this.#slot = slot;
  }

  /** The leaf that starts at this position is about to be read. */
  visit(leafStart: number): void {
    const gap = leafStart - this.#position;
    if (gap === 0) return;
    this.#position = leafStart;
    if (gap < 0 || gap > 2 * this.#tree.shape.leafCapacity) {
      this.#inOrder = 0;
      this.#fetchedEnd = 0;
    } else if (++this.#inOrder >= FEWEST_IN_ORDER && leafStart >= this.#fetchedEnd) this.#fetchFrom(leafStart);
  }

  #fetchFrom(position: number): void {
    for (let node = this.#tree.root, start = 0; node instanceof Branch; ) {
      const index = childAt(node.starts, position - start);
      if (!(node.children[index] instanceof Branch)) {
        // No further ahead than it has come, so that a short read wastes little.
        const end = Math.min(node.children.length, index + Math.min(this.#inOrder, LEAVES_AHEAD));
        this.#fetchedEnd = start + node.starts[end];
        this.#fetch(node.children as Leaf[], index, end);
      }
      start += node.starts[index];
      node = node.children[index];
    }
  }

  #fetch(leaves: readonly Leaf[], from: number, to: number): void {
    const laneWord = this.#slot * RECORD_WORDS + DETAILS_WORD;
    let seen = 0;
    for (let index = from; index < to; index++) seen ^= leaves[index].packed?.textBytes ?? 0;
    for (let index = from; index < to; index++) {
      const { packed } = leaves[index];
      if (packed !== null) lanes[index - from] = packed.at + packed.slab.words[packed.at + laneWord];
    }
    for (let index = from; index < to; index++) {
      const words = leaves[index].packed?.slab.words;
      if (words !== undefined) seen ^= words[lanes[index - from]] ^ words[lanes[index - from] + HEADER_WORDS];
    }
    this.seen = seen;
  }
}
