import { BRIEF } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import { Branch, childAt } from '../branch.ts';
import { Chunk, type Probe } from '../leaves/chunk.ts';
import type { Leaf } from '../leaves/leaf.ts';
import { unpackColumn } from '../leaves/window.ts';
import type { Tree } from '../tree.ts';

const NO_LEAF = Chunk.empty([], 0);

/** Points at a row of a tree, and is quick to move to one nearby. */
export class Finger {
  readonly tree: Tree;
  leaf: Leaf = NO_LEAF;
  /** The position of the leaf's first row. */
  leafStart = 0;
  /** After a search this may be the leaf's length: the position is right, but `moveTo` it before reading. */
  row = 0;
  #values: Vector[] | null = null;

  constructor(tree: Tree) {
    this.tree = tree;
  }

  /** Moves to an existing row. */
  moveTo(position: number): this {
    if (position < this.leafStart || position >= this.leafStart + this.leaf.length) {
      let node = this.tree.root;
      let start = 0;
      while (node instanceof Branch) {
        const index = childAt(node.starts, position - start);
        start += node.starts[index];
        node = node.children[index];
      }
      this.leaf = node;
      this.leafStart = start;
    }
    this.row = (position - this.leafStart) | 0;
    return this;
  }

  /** The position of the first row that is not before the probe, found from the root. */
  search(probe: Probe): number {
    this.row = this.descend(probe).partition(probe, this.tree.shape.signs);
    return this.leafStart + this.row;
  }

  /** Moves to the first row of the leaf where the probe belongs. */
  descend(probe: Probe): Leaf {
    const { signs } = this.tree.shape;
    let node = this.tree.root;
    let start = 0;
    while (node instanceof Branch) {
      const index = node.separators.partition(probe, signs);
      start += node.starts[index];
      node = node.children[index];
    }
    this.leaf = node;
    this.leafStart = start;
    this.row = 0;
    return node;
  }

  /** As `search`, when every row before the finger is known to be before the probe. */
  searchAhead(probe: Probe): number {
    const { leaf } = this;
    const row = leaf.gallop(probe, this.tree.shape.signs, this.row);
    if (row === leaf.length) return this.search(probe);
    this.row = row;
    return this.leafStart + row;
  }

  /** As `search`, when the finger's own row is known not to be before the probe. */
  searchBehind(probe: Probe): number {
    const { leaf } = this;
    const { signs } = this.tree.shape;
    if (this.row === 0 || !leaf.isBefore(this.row - 1, probe, signs)) {
      if (!leaf.isBefore(0, probe, signs)) return this.search(probe);
      this.row = leaf.partition(probe, signs, 1, this.row);
    }
    return this.leafStart + this.row;
  }

  /** A probe for the first `length` key values of the finger's row. */
  probe(length: number, tiebreak: number): Probe {
    const { leaf, row } = this;
    if (leaf.chunk !== null) return { vectors: leaf.chunk.vectors, row, length, tiebreak };
    const vectors: Vector[] = [];
    for (let slot = 0; slot < length; slot++) vectors.push(unpackColumn(leaf, slot, row, row + 1));
    return { vectors, row: 0, length, tiebreak };
  }

  /** A vector whose row 0 is a value of the finger's row. Valid until the next call for that column. */
  value(slot: number): Vector {
    this.#values ??= [];
    let vector = this.#values[slot];
    // A heap is only ever added to.
    if (vector === undefined || vector.heap !== null) {
      vector = this.tree.shape.layout.newVector(slot, 1, BRIEF);
      this.#values[slot] = vector;
    }
    this.leaf.copyRows(slot, this.row, this.row + 1, vector, 0);
    return vector;
  }

  get arrival(): number {
    return this.leaf.arrivalAt(this.row);
  }
}
