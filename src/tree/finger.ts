import { Branch, childAt } from './branch.ts';
import { Chunk, type Probe } from './chunk.ts';
import type { Tree } from './tree.ts';

const NO_LEAF = Chunk.empty([], 0);

/** Points at a row of a tree, and is quick to move to one nearby. */
export class Finger {
  readonly tree: Tree;
  leaf: Chunk = NO_LEAF;
  /** The position of the leaf's first row. */
  leafStart = 0;
  /** After a search this may be the leaf's length: the position is right, but `moveTo` it before reading. */
  row = 0;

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
    this.row = node.partition(probe, signs);
    return start + this.row;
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
    return { vectors: this.leaf.vectors, row: this.row, length, tiebreak };
  }

  get arrival(): number {
    return this.leaf.arrivals[this.row];
  }
}
