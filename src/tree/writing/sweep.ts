import { OPEN } from '../../base/memory.ts';
import { WORK, WORK_PER_STEP } from '../../base/steps.ts';
import { Branch, childAt, type TreeNode } from '../branch.ts';
import { Chunk } from '../leaves/chunk.ts';
import { HugeRow } from '../leaves/huge-row.ts';
import { type Leaf, unpacked } from '../leaves/leaf.ts';
import { PackedLeaf } from '../leaves/packed-leaf.ts';
import { SplicedLeaf } from '../leaves/spliced-leaf.ts';
import { type Shape, Tree } from '../tree.ts';
import { Splice } from './splice.ts';

/**
 * Each packs more than the one before: `idle` the open leaves that no write touched since the last sweep, `spliced` those
 * too, `open` every leaf that is not packed, and `all` also the packed ones of an earlier layout.
 * `move` packs none, and copies what is not packed out of the buffers that it is in, so that those can be freed.
 */
export type SweepKind = 'idle' | 'spliced' | 'open' | 'all' | 'move';

/**
 * Packs a tree's leaves from first to last, a step at a time, while small writes go on in between.
 * A packed leaf has the same rows, so it takes the open one's place in every version that shares their branch.
 */
export class Sweep {
  readonly kind: SweepKind;
  /** What the leaves that the last step packed would take if open. */
  packedBytes = 0;
  #position = 0;
  #workBytes = 0;

  constructor(kind: SweepKind) {
    this.kind = kind;
  }

  /** Once it is, it stays so, whatever is added to the tree. */
  isDone(tree: Tree): boolean {
    if (this.#position >= tree.count) this.#position = Number.POSITIVE_INFINITY;
    return this.#position === Number.POSITIVE_INFINITY;
  }

  /** Give it the latest version, to which no write may be under way. Returns that version as it is to be held from now on. */
  step(tree: Tree): Tree {
    this.#workBytes = 0;
    this.packedBytes = 0;
    if (this.kind !== 'idle' && this.#position === 0) tree.shape.layout.addedRows = null;
    return this.isDone(tree) ? tree : new Tree(tree.shape, this.#visit(tree, tree.root, 0));
  }

  #visit(tree: Tree, node: TreeNode, start: number): TreeNode {
    this.#workBytes += WORK.search;
    const isSettled = node.openBytes === 0 && this.kind !== 'all';
    if (isSettled || !(node instanceof Branch)) {
      this.#position = start + node.length;
      return isSettled ? node : this.#visitLeaf(tree, node as Leaf);
    }
    let index = childAt(node.starts, Math.max(0, this.#position - start));
    do node.swap(index, this.#visit(tree, node.lend(index), start + node.starts[index]));
    while (++index < node.children.length && this.#workBytes < WORK_PER_STEP);
    return node;
  }

  #visitLeaf({ shape }: Tree, leaf: Leaf): Leaf {
    if (leaf instanceof HugeRow) return new HugeRow(leaf.chunk, shape.layout);
    if (this.kind === 'move') return this.#moved(shape, leaf as Chunk | SplicedLeaf);
    if (leaf instanceof Chunk) {
      const staysOpen = leaf.isTouched && (this.kind === 'idle' || this.kind === 'spliced');
      leaf.isTouched = false;
      if (staysOpen) return leaf;
    } else if (leaf instanceof SplicedLeaf ? this.kind === 'idle' : leaf.layout === shape.layout) return leaf;
    this.packedBytes += leaf.rawBytes;
    this.#workBytes += leaf.rawBytes;
    return new PackedLeaf(unpacked(leaf), shape.layout);
  }

  #moved(shape: Shape, leaf: Chunk | SplicedLeaf): Leaf {
    if (leaf instanceof Chunk && !leaf.needsMoving) return leaf;
    this.#workBytes += leaf.openBytes;
    if (leaf instanceof SplicedLeaf) return Splice.moved(shape, leaf);
    const copy = shape.layout.newChunk(leaf.capacity, leaf.generation, OPEN);
    copy.insertRows(0, leaf, 0, leaf.length);
    copy.isTouched = leaf.isTouched;
    return copy;
  }
}
