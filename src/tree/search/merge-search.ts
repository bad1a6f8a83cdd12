import { BRIEF } from '../../base/memory.ts';
import { compareValues, type Vector } from '../../columns/vector.ts';
import { AFTER_EQUALS, type Probe } from '../leaves/chunk.ts';
import type { Leaf } from '../leaves/leaf.ts';
import type { Tree } from '../tree.ts';
import type { Finger } from './finger.ts';
import { ReadAhead } from './read-ahead.ts';

/**
 * Finds the bounds of sorted keys, many to a leaf, by walking them and the leaf's rows side by side.
 * It serves keys whose last value is one or two words. `Finger.search` is the plain twin.
 */
export class MergeSearch {
  readonly #signs: readonly number[];
  readonly #keys: readonly Vector[];
  /** The last column of the keys. Those before it are their prefix. */
  readonly #slot: number;
  readonly #ahead: ReadAhead;
  readonly #unpacked: Vector;
  readonly #lowerRows: Int32Array;
  readonly #upperRows: Int32Array | null;
  #unpackedLeaf: Leaf | null = null;
  /** Where the last run of keys with one prefix ends. */
  #runEnd = 0;

  /** `mostKeys` is the most that one search is given. */
  constructor(tree: Tree, keys: readonly Vector[], mostKeys: number, needsUpper: boolean) {
    this.#lowerRows = BRIEF.words(mostKeys);
    this.#upperRows = needsUpper ? BRIEF.words(mostKeys) : null;
    this.#signs = tree.shape.signs;
    this.#keys = keys;
    this.#slot = keys.length - 1;
    this.#ahead = new ReadAhead(tree, this.#slot);
    this.#unpacked = tree.shape.layout.newVector(this.#slot, tree.shape.leafCapacity, BRIEF);
  }

  static serves(keys: readonly Vector[]): boolean {
    const { heap, width } = keys[keys.length - 1];
    return heap === null && width <= 2;
  }

  /**
   * The finger is at the lower bound of key `from`. Writes the bounds of the keys from there on, at their index less
   * `first`, for as long as both lie inside its leaf. Returns the first key that it left, which may be `from`.
   */
  search(finger: Finger, from: number, to: number, first: number, lowers: Float64Array, uppers: Float64Array): number {
    const { leaf, leafStart } = finger;
    this.#ahead.visit(leafStart);
    const end = this.#endOfRows(leaf, finger.row, from);
    if (finger.row >= end) return from;
    const stop = this.#endOfRun(from, to);
    if (leaf.reader !== undefined && from < stop) {
      const [lowerRows, upperRows] = [this.#lowerRows, this.#upperRows];
      const found = leaf
        .reader(this.#slot)
        .boundsOf(this.#keys[this.#slot], from, stop, this.#signs[this.#slot], finger.row, end, lowerRows, upperRows);
      for (let index = 0; index < found; index++) lowers[from - first + index] = leafStart + lowerRows[index];
      if (upperRows !== null)
        for (let index = 0; index < found; index++) uppers[from - first + index] = leafStart + upperRows[index];
      // The next search gallops from here.
      if (found > 0) finger.row = lowerRows[found - 1];
      if (found >= 0) return from + found;
    }
    const { words: keys, width } = this.#keys[this.#slot];
    const { words } = this.#columnOf(leaf);
    // A one-word value is read as both its high and its low word. Inverting every bit reverses the order.
    const last = width - 1;
    const flip = this.#signs[this.#slot] >> 1;
    let row = finger.row;
    let past = row;
    for (let index = from; index < stop; index++) {
      const high = keys[index << last] ^ flip;
      const low = keys[(index << last) + last] ^ flip;
      while (row < end && (words[row << last] ^ flip) < high) row++;
      while (row < end && (words[row << last] ^ flip) === high && (words[(row << last) + last] ^ flip) < low) row++;
      if (past < row) past = row;
      while (past < end && (words[past << last] ^ flip) === high && (words[(past << last) + last] ^ flip) === low)
        past++;
      if (past === end) return index;
      lowers[index - first] = leafStart + row;
      uppers[index - first] = leafStart + past;
    }
    return stop;
  }

  /** Past the leaf's rows, from this one on, that have the key's prefix and then a value. */
  #endOfRows(leaf: Leaf, row: number, index: number): number {
    const prefix: Probe = { vectors: this.#keys, row: index, length: this.#slot, tiebreak: AFTER_EQUALS };
    let end = this.#slot === 0 ? leaf.length : leaf.partition(prefix, this.#signs, row, leaf.length);
    if (leaf.mayHaveNulls(this.#slot)) while (end > row && leaf.isNull(this.#slot, end - 1)) end--;
    return end;
  }

  /** Past the keys, from this one on, that have its prefix and then a value. */
  #endOfRun(from: number, to: number): number {
    if (from < this.#runEnd) return this.#runEnd;
    const values = this.#keys[this.#slot];
    let end = this.#slot === 0 && values.flags === null ? to : from;
    while (end < to && !values.isNull(end) && this.#sharePrefix(from, end)) end++;
    this.#runEnd = end;
    return end;
  }

  #sharePrefix(a: number, b: number): boolean {
    const keys = this.#keys;
    for (let slot = 0; slot < this.#slot; slot++)
      if (compareValues(keys[slot], a, keys[slot], b, 1) !== 0) return false;
    return true;
  }

  #columnOf(leaf: Leaf): Vector {
    if (leaf.chunk !== null) return leaf.chunk.vectors[this.#slot];
    if (leaf !== this.#unpackedLeaf) leaf.copyRows(this.#slot, 0, leaf.length, this.#unpacked, 0);
    this.#unpackedLeaf = leaf;
    return this.#unpacked;
  }
}
