import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import { Branch } from '../branch.ts';
import type { Leaf } from '../leaves/leaf.ts';
import type { Tree } from '../tree.ts';
import { type Presence, presenceKind } from './presence.ts';
import { Summaries } from './summaries.ts';
import { NO_POSITION } from './summary.ts';

/**
 * Counts and finds the non-null values of one column in logarithmic time, so stretches of nulls are never walked.
 * It keeps the last leaf it read, which makes neighbouring questions cost nothing.
 */
export class PresentIndex {
  readonly #tree: Tree;
  readonly #column: number;
  readonly #summaries: Summaries<Presence>;
  #total = Number.POSITIVE_INFINITY;
  #leafStart = 0;
  #presentBeforeLeaf = 0;
  /** For each row of the leaf and its end, the values before it in the leaf. */
  #ranks: number[] = [];
  /** The leaf's rows that hold a value. */
  #rows: number[] = [];

  constructor(tree: Tree, column: number, reservation: Reservation) {
    this.#tree = tree;
    this.#column = column;
    this.#summaries = new Summaries(tree, presenceKind(tree, column), reservation);
  }

  /** Without this, the first question on a large tree takes long. */
  *prepare(): Steps {
    while (!this.#summaries.prepare(0, this.#tree.count)) yield;
  }

  /** The number of values at positions below this one. */
  countBefore(position: number): number {
    if (position < this.#leafStart || position >= this.#leafStart + this.#ranks.length) this.#descend(position, false);
    return this.#presentBeforeLeaf + this.#ranks[position - this.#leafStart];
  }

  /** The position of the value that has `count` values before it, or `NO_POSITION`. */
  positionOf(count: number): number {
    if (count < 0 || count >= this.#total) return NO_POSITION;
    const offset = count - this.#presentBeforeLeaf;
    if (offset < 0 || offset >= this.#rows.length) this.#descend(count, true);
    const passed = this.#presentBeforeLeaf + this.#rows.length;
    if (count < passed) return this.#leafStart + this.#rows[count - this.#presentBeforeLeaf];
    this.#total = passed;
    return NO_POSITION;
  }

  /** The position of the first value among the rows `[start, end)` going by `step`, or `NO_POSITION`. */
  find(start: number, end: number, step: 1 | -1): number {
    const found = this.positionOf(step === 1 ? this.countBefore(start) : this.countBefore(end) - 1);
    return found >= start && found < end ? found : NO_POSITION;
  }

  /** A target past the end leads to the last leaf. */
  #descend(target: number, byValues: boolean): void {
    let node = this.#tree.root;
    let start = 0;
    let present = 0;
    while (node instanceof Branch) {
      let index = 0;
      for (; index < node.children.length - 1; index++) {
        const { count } = this.#summaries.ofChild(node, index, start);
        if (target < (byValues ? present + count : start + node.starts[index + 1])) break;
        present += count;
      }
      start += node.starts[index];
      node = node.children[index];
    }
    this.#leafStart = start;
    this.#presentBeforeLeaf = present;
    this.#readLeaf(node);
  }

  #readLeaf(leaf: Leaf): void {
    this.#ranks = [0];
    this.#rows = [];
    for (let row = 0; row < leaf.length; row++) {
      if (!leaf.isNull(this.#column, row)) this.#rows.push(row);
      this.#ranks.push(this.#rows.length);
    }
  }
}
