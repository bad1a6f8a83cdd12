import type { Vector } from '../../columns/vector.ts';
import { Branch, type TreeNode } from '../branch.ts';
import { Chunk, type Probe } from '../leaves/chunk.ts';
import type { Leaf } from '../leaves/leaf.ts';
import type { Tree } from '../tree.ts';
import type { Finger } from './finger.ts';

export const LANES = 64;

/**
 * Finds the lower bounds of up to 64 values of the first key column at once.
 *
 * A search waits on memory at each step. Advancing all lanes one step at a time, with no branch on what was read,
 * lets those waits overlap. `Finger.search` is the plain twin.
 */
export class Lockstep {
  readonly #tree: Tree;
  /** Inverting every bit reverses the order of a descending column. */
  readonly #flip: number;
  readonly #nodes: TreeNode[];
  readonly #words: Int32Array[];
  readonly #starts = new Float64Array(LANES);
  readonly #bases = new Int32Array(LANES);
  readonly #sizes = new Int32Array(LANES);
  readonly #highs = new Int32Array(LANES);
  readonly #lows = new Int32Array(LANES);

  constructor(tree: Tree) {
    this.#tree = tree;
    this.#flip = tree.shape.signs[0] >> 1;
    this.#nodes = Array.from({ length: LANES }, () => tree.root);
    this.#words = Array.from({ length: LANES }, () => NO_KEYS);
  }

  static serves(values: Vector): boolean {
    return values.heap === null && values.width <= 2;
  }

  /** Searches for the values `[from, from + count)`, at least one. The lane of a null is meaningless. */
  search(values: Vector, from: number, count: number): void {
    const { width, words } = values;
    const nodes = this.#nodes;
    for (let lane = 0; lane < count; lane++) {
      this.#highs[lane] = words[(from + lane) * width] ^ this.#flip;
      this.#lows[lane] = words[(from + lane) * width + width - 1] ^ this.#flip;
      this.#starts[lane] = 0;
      nodes[lane] = this.#tree.root;
    }
    while (nodes[0] instanceof Branch) {
      let longest = 0;
      for (let lane = 0; lane < count; lane++) longest |= this.#aim(lane, (nodes[lane] as Branch).separators);
      this.#partition(count, longest, width);
      for (let lane = 0; lane < count; lane++) {
        const branch = nodes[lane] as Branch;
        this.#starts[lane] += branch.starts[this.#bases[lane]];
        nodes[lane] = branch.children[this.#bases[lane]];
      }
    }
    let longest = 0;
    for (let lane = 0; lane < count; lane++) longest |= this.#aim(lane, (nodes[lane] as Leaf).chunk ?? NO_ROWS);
    this.#partition(count, longest, width);
  }

  /** Puts the finger where the lane's search ends, and returns that position. `probe` is for the lane's value. */
  place(lane: number, finger: Finger, probe: Probe): number {
    const leaf = this.#nodes[lane] as Leaf;
    finger.leaf = leaf;
    finger.leafStart = this.#starts[lane];
    finger.row = leaf.chunk !== null ? this.#bases[lane] : leaf.partition(probe, this.#tree.shape.signs);
    return finger.leafStart + finger.row;
  }

  /** Returns one less than the number of keys to search, for the caller to bound the steps. */
  #aim(lane: number, chunk: Chunk): number {
    const keys = chunk.vectors[0];
    let size = chunk.length;
    // Nulls stand last, after every value.
    if (keys.flags !== null) while (size > 0 && keys.isNull(size - 1)) size--;
    this.#words[lane] = size === 0 ? NO_KEYS : keys.words;
    this.#bases[lane] = 0;
    this.#sizes[lane] = size;
    return size === 0 ? 0 : size - 1;
  }

  /** A one-word key is read as both its high and its low word. */
  #partition(count: number, longest: number, width: number): void {
    const allWords = this.#words;
    const bases = this.#bases;
    const sizes = this.#sizes;
    const highs = this.#highs;
    const lows = this.#lows;
    const flip = this.#flip;
    const last = width - 1;
    for (let steps = 32 - Math.clz32(longest); steps >= 0; steps--) {
      for (let lane = 0; lane < count; lane++) {
        const words = allWords[lane];
        const size = sizes[lane];
        const half = size >> 1;
        const at = (bases[lane] + half) << last;
        const high = words[at] ^ flip;
        const wanted = highs[lane];
        // Equal high words are rare or usual, so this one branch is well predicted.
        const isBefore = high === wanted ? +((words[at + last] ^ flip) < lows[lane]) : +(high < wanted);
        // The final step has one key left, or none, and passes it if it is before the value.
        bases[lane] += (steps === 0 ? size : half) & -isBefore;
        sizes[lane] = size - half;
      }
    }
  }
}

const NO_KEYS = new Int32Array(2);
const NO_ROWS = Chunk.empty([{ width: 1, kind: 'fixed' }], 0);
