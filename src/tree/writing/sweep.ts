import { OPEN } from '../../base/memory.ts';
import { WORK, WORK_PER_STEP } from '../../base/steps.ts';
import { Branch, childAt, type TreeNode } from '../branch.ts';
import { type Leaf, unpacked } from '../leaves/leaf.ts';
import { PackedLeaf } from '../leaves/packed-leaf.ts';
import { type Shape, Tree } from '../tree.ts';
import { type SweepKind, sweepPacks } from './leaf-policy.ts';
import { Splice } from './splice.ts';

/**
 * Packs a tree's leaves from first to last, a step at a time, while small writes go on in between.
 * A packed leaf has the same rows, so it takes the open one's place in every version that shares their branch.
 */
export class Sweep {
  readonly kind: SweepKind;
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
    if (this.kind === 'move') return this.#moved(shape, leaf);
    if (!sweepPacks(this.kind, leaf, shape.layout)) {
      if (leaf.chunk !== null) leaf.chunk.isTouched = false;
      return leaf;
    }
    this.#workBytes += leaf.rawBytes;
    return new PackedLeaf(unpacked(leaf), shape.layout);
  }

  #moved(shape: Shape, leaf: Leaf): Leaf {
    if (leaf.chunk?.needsMoving === false) return leaf;
    this.#workBytes += leaf.openBytes;
    if (leaf.chunk === null) return Splice.moved(shape, leaf);
    const { capacity, generation, isTouched } = leaf.chunk;
    const copy = shape.layout.newChunk(capacity, generation, OPEN);
    copy.insertRows(0, leaf, 0, leaf.length);
    copy.isTouched = isTouched;
    return copy;
  }
}
