import { OPEN } from '../../base/memory.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import { Branch, childAt, type TreeNode } from '../branch.ts';
import { Chunk } from '../leaves/chunk.ts';
import { Layout } from '../leaves/layout.ts';
import { isHuge, type Leaf, MOST_LEAF_TEXT_BYTES } from '../leaves/leaf.ts';
import { type Shape, Tree } from '../tree.ts';
import { Balancer, type Ownership } from './balance.ts';
import { buildTree, leafOfOne } from './build.ts';
import { Incoming } from './incoming.ts';
import { LeafPolicy } from './leaf-policy.ts';
import { Splice } from './splice.ts';

const COPIES_PER_ROW = 8;
/** A leaf takes at most this many times its capacity at once. */
const MOST_OVERFLOW = 4;
/** For more rows than this, a leaf's heaps are grown once beforehand. */
const MOST_UNRESERVED_ROWS = 8;

/** Returns the leaf, whose first row has this position, as it is to be. */
type LeafEdit = (leaf: Leaf, start: number) => Leaf;

/** Changes a tree: in place where a node is open and no reader can hold it, and on a splice or a copy elsewhere. */
export class TreeWriter {
  readonly #shape: Shape;
  readonly #balancer: Balancer;
  readonly #policy: LeafPolicy;
  #root: TreeNode;
  /** The first incoming row that is not yet in the tree. */
  #next = 0;

  constructor(tree: Tree, ownership: Ownership) {
    this.#shape = tree.shape;
    this.#policy = new LeafPolicy(tree, ownership.pinnedUpTo >= 0);
    this.#balancer = new Balancer(tree.shape, ownership, this.#policy);
    this.#root = tree.root;
  }

  /** The tree as it is now, valid until the next change. */
  get tree(): Tree {
    return new Tree(this.#shape, this.#root);
  }

  /** Call it as the new version is published: the room of the copied leaves that no reader has pinned is used again. */
  recycle(pinnedUpTo = -1): void {
    for (const { block, generation } of this.#balancer.leftLeaves)
      if (block !== null && generation > pinnedUpTo) OPEN.reuse(block);
  }

  *insert(rows: Incoming): Steps {
    const count = rows.order.length;
    if (this.#root.length === 0 && count > this.#shape.leafCapacity) {
      this.#root = (yield* buildTree(this.#shape, rows)).root;
      return;
    }
    for (this.#next = 0; this.#next < count; ) {
      if (this.#isPauseDue()) yield;
      this.#policy.review(this.#root, count);
      const first = this.#next;
      this.#setRoot(this.#insert(this.#root, rows, count));
      if (this.#next > first) continue;
      const leaf = yield* leafOfOne(this.#shape, rows, first);
      const probe = rows.probe(this.#next++, this.#shape.signs.length);
      this.#setRoot(this.#balancer.branchOver(this.#balancer.linked(this.#root, leaf, probe)));
      this.#noteWork(1);
    }
  }

  /** Removes the rows `[start, end)`. Nodes that lie wholly inside are dropped unread and unchanged. */
  remove(start: number, end: number): void {
    if (start >= end) return;
    this.#policy.review(this.#root, 1);
    this.#setRoot(
      end - start === this.#root.length ? new Tree(this.#shape).root : this.#remove(this.#root, start, end),
    );
  }

  /** Removes the rows at these ascending positions, a leaf at a time. */
  *removeAt(positions: ArrayLike<number>): Steps {
    let end = positions.length;
    const removeLast: LeafEdit = (leaf, start) => {
      const to = end;
      while (end > 0 && positions[end - 1] >= start) end--;
      this.#noteWork(to - end);
      if (to - end === leaf.length) return Chunk.empty(this.#shape.storages, 0);
      const splice = this.#splice(leaf, to - end, leaf.length - (to - end));
      if (splice !== null) {
        for (let index = end; index < to; index++)
          splice.drop((positions[index] - start) | 0, (positions[index] - start + 1) | 0);
        return splice.finish();
      }
      const open = this.#balancer.writable(leaf, leaf.length);
      open.removeEach(positions, end, to, start);
      return open;
    };
    while (end > 0) {
      if (this.#isPauseDue()) yield;
      this.#policy.review(this.#root, positions.length);
      this.#setRoot(this.#change(this.#root, 0, positions[end - 1], removeLast));
    }
  }

  /**
   * Gives the rows at these ascending positions the values of the source's `rows`, whose keys must equal theirs.
   * They keep their arrival numbers, unless `arrivalOf` gives new ones: that is for a tree in which no two keys are equal.
   */
  *overwriteAt(
    positions: ArrayLike<number>,
    source: readonly Vector[],
    rows: Uint32Array,
    arrivalOf?: (row: number) => number,
  ): Steps {
    const incoming = new Incoming(source, rows, arrivalOf ?? (() => 0));
    const keyLength = this.#shape.signs.length;
    let next = 0;
    const overwriteNext: LeafEdit = (leaf, start) => {
      let to = next;
      while (to < rows.length && positions[to] < start + leaf.length) to++;
      to = incoming.endWithin(next, to, MOST_LEAF_TEXT_BYTES);
      this.#noteWork(to - next);
      const splice = this.#splice(leaf, to - next, leaf.length, incoming, next);
      if (splice !== null) {
        for (; next < to; next++) {
          const row = (positions[next] - start) | 0;
          splice.drop(row, row + 1).add(row, source, rows[next], arrivalOf?.(rows[next]) ?? leaf.arrivalAt(row));
        }
        return splice.finish();
      }
      const open = this.#balancer.writable(leaf, leaf.length);
      for (; next < to; next++) {
        const row = (positions[next] - start) | 0;
        open.overwriteRow(row, source, rows[next], keyLength);
        if (arrivalOf !== undefined) open.setArrival(row, arrivalOf(rows[next]));
      }
      open.compactText();
      return open;
    };
    while (next < rows.length) {
      if (this.#isPauseDue()) yield;
      this.#policy.review(this.#root, rows.length);
      this.#setRoot(this.#change(this.#root, 0, positions[next], overwriteNext));
    }
  }

  /** Null if the leaf is to be opened. */
  #splice(leaf: Leaf, rowCount: number, length: number, rows?: Incoming, from = 0): Splice | null {
    const closed = this.#policy.toSplice(leaf, rowCount, length, rows, from);
    return closed && new Splice(this.#shape, closed, rowCount);
  }

  #noteWork(rowCount: number): void {
    this.#balancer.copiedBytes += WORK.visit + rowCount * this.#shape.rowBytes * COPIES_PER_ROW;
  }

  #isPauseDue(): boolean {
    const isDue = this.#balancer.copiedBytes >= WORK_PER_STEP;
    if (isDue) this.#balancer.copiedBytes = 0;
    return isDue;
  }

  #setRoot(node: TreeNode): void {
    const balancer = this.#balancer;
    let root = node;
    while (balancer.isOverfull(root)) root = balancer.branchOver(balancer.relieve([root]));
    while (root instanceof Branch && root.children.length === 1) root = root.children[0];
    if (root.length > 0) {
      this.#root = balancer.settled(root);
      return;
    }
    this.#root = new Tree(this.#shape).root;
    this.#shape.layout = new Layout(this.#shape.storages);
  }

  /** Takes incoming rows from `#next` on, up to `to` or a step's work. May return an overfull node, for its parent to relieve. */
  #insert(node: TreeNode, rows: Incoming, to: number): TreeNode {
    if (!(node instanceof Branch)) return this.#insertIntoLeaf(node, rows, to);
    const { signs } = this.#shape;
    const balancer = this.#balancer;
    const branch = balancer.writableBranch(node);
    let anyOverfull = false;
    let end: number;
    do {
      const index = branch.separators.partition(rows.probe(this.#next, signs.length), signs);
      end = this.#endOfChild(branch, index, rows, this.#next + 1, to);
      const child = this.#insert(branch.lend(index), rows, end);
      const isOverfull = balancer.isOverfull(child);
      branch.update(index, isOverfull ? child : balancer.settled(child));
      anyOverfull ||= isOverfull;
    } while (this.#next === end && end < to && balancer.copiedBytes < WORK_PER_STEP);
    return anyOverfull ? balancer.branchOver(balancer.relieve(branch.children.slice()), branch) : branch;
  }

  /** The first of the incoming rows `[from, to)` that belongs to a later child. It is mostly near. */
  #endOfChild(branch: Branch, index: number, rows: Incoming, from: number, to: number): number {
    if (index === branch.separators.length) return to;
    const { signs } = this.#shape;
    let low = from;
    let high = to;
    for (let stride = 1; low < high; ) {
      const middle = stride === 0 ? (low + high) >>> 1 : Math.min(low + stride, high) - 1;
      if (branch.separators.isBefore(index, rows.probe(middle, signs.length), signs)) {
        high = middle;
        stride = 0;
      } else {
        low = middle + 1;
        stride *= 2;
      }
    }
    return low;
  }

  /** Takes no row if that would copy a huge one. */
  #insertIntoLeaf(node: Leaf, rows: Incoming, end: number): Leaf {
    const { signs, leafCapacity } = this.#shape;
    const from = this.#next;
    if (rows.isHuge(from) || isHuge(node)) return node;
    const to = rows.endWithin(from, Math.min(end, from + MOST_OVERFLOW * leafCapacity), 2 * MOST_LEAF_TEXT_BYTES);
    this.#next = to;
    this.#noteWork(to - from);
    const splice = this.#splice(node, to - from, node.length + to - from, rows, from);
    if (splice !== null) {
      for (let index = from, at = 0; index < to; index++) {
        const probe = rows.probe(index, signs.length);
        at = node.partition(probe, signs, at);
        splice.add(at, rows.vectors, probe.row, probe.tiebreak);
      }
      return splice.finish();
    }
    this.#policy.packIfFilled(rows, from, to);
    // From the back, so that each stored row moves once.
    const leaf = this.#balancer.writable(node, node.length + to - from);
    if (to - from > MOST_UNRESERVED_ROWS)
      for (const [slot, vector] of leaf.vectors.entries()) vector.reserveText(rows.vectors[slot], rows.order, from, to);
    let unmoved = leaf.length;
    for (let index = to - 1; index >= from; index--) {
      const probe = rows.probe(index, signs.length);
      const follows = unmoved === 0 || leaf.isBefore(unmoved - 1, probe, signs);
      const at = follows ? unmoved : leaf.partition(probe, signs, 0, unmoved - 1);
      const earlier = index - from;
      leaf.moveRows(at + earlier + 1, at, unmoved);
      leaf.setRow(at + earlier, rows.vectors, probe.row, probe.tiebreak);
      unmoved = at;
    }
    leaf.length += to - from;
    return leaf;
  }

  /** At least one of the node's rows stays. */
  #remove(node: TreeNode, start: number, end: number): TreeNode {
    const balancer = this.#balancer;
    if (!(node instanceof Branch)) {
      const splice = this.#splice(node, end - start, node.length - (end - start));
      if (splice !== null) return splice.drop(start | 0, end | 0).finish();
      const leaf = balancer.writable(node, node.length);
      leaf.removeRows(start, end);
      return leaf;
    }
    const { children, starts } = node;
    const first = childAt(starts, start);
    const last = childAt(starts, end - 1);
    if (first === last && end - start < children[first].length) {
      const branch = balancer.writableBranch(node);
      return this.#withChild(
        branch,
        first,
        this.#remove(branch.lend(first), start - starts[first], end - starts[first]),
      );
    }
    const remains: TreeNode[] = [];
    for (const index of first === last ? [] : [first, last]) {
      const child = children[index];
      const from = Math.max(0, start - starts[index]);
      const to = Math.min(child.length, end - starts[index]);
      if (to - from < child.length) remains.push(this.#remove(child, from, to));
    }
    const kept = balancer.consolidate(children.toSpliced(first, last - first + 1, ...remains));
    return balancer.branchOver(balancer.relieve(kept), node);
  }

  /** Changes the leaf that holds the position. `start` is that of the node's first row. */
  #change(node: TreeNode, start: number, position: number, edit: LeafEdit): TreeNode {
    if (!(node instanceof Branch)) return edit(node, start);
    const branch = this.#balancer.writableBranch(node);
    const index = childAt(branch.starts, position - start);
    return this.#withChild(
      branch,
      index,
      this.#change(branch.lend(index), start + branch.starts[index], position, edit),
    );
  }

  /** Gives the branch back a child that may have become empty, small or overfull. */
  #withChild(branch: Branch, index: number, child: TreeNode): TreeNode {
    const balancer = this.#balancer;
    const { children } = branch;
    if (child.length === 0 && children.length === 1) return child;
    const isOverfull = balancer.isOverfull(child);
    const isSmall =
      child.length === 0 ||
      (balancer.isSmall(child) &&
        ((index > 0 && balancer.belongTogether(children[index - 1], child)) ||
          balancer.belongTogether(child, children.at(index + 1))));
    branch.update(index, isOverfull || isSmall ? child : balancer.settled(child));
    if (isOverfull) return balancer.branchOver(balancer.relieve(children.slice()), branch);
    return isSmall ? balancer.branchOver(balancer.consolidate(children), branch) : branch;
  }
}
