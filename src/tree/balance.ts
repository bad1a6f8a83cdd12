import { Branch, type TreeNode } from './branch.ts';
import { evenGroups } from './build.ts';
import type { Chunk } from './chunk.ts';
import type { Shape } from './tree.ts';

/** Keeps siblings within their capacity and well filled, for a writer of one generation. */
export class Balancer {
  readonly #shape: Shape;
  readonly #generation: number;
  /** A leaf that is written to has spare rows, so that it can overflow and be relieved without being copied. */
  readonly #leafRoom: number;

  constructor(shape: Shape, generation: number) {
    this.#shape = shape;
    this.#generation = generation;
    this.#leafRoom = shape.leafCapacity + Math.ceil(shape.leafCapacity / 32);
  }

  /** The leaf, or a copy of it, that may be changed and has room for `length` rows. */
  writable(leaf: Chunk, length: number): Chunk {
    if (length <= leaf.capacity) {
      return leaf.generation === this.#generation ? leaf : leaf.resized(leaf.capacity, this.#generation);
    }
    return leaf.resized(Math.max(length, Math.min(this.#leafRoom, length * 2)), this.#generation);
  }

  branchOver(children: TreeNode[]): Branch {
    return Branch.over(children, this.#shape.keyStorages, this.#generation);
  }

  isOverfull(node: TreeNode): boolean {
    return node instanceof Branch ? node.children.length > this.#shape.fanout : node.length > this.#shape.leafCapacity;
  }

  /** The siblings with every overfull one relieved. Takes the array over. */
  relieve(siblings: TreeNode[]): TreeNode[] {
    const relieved: TreeNode[] = [];
    for (let index = 0; index < siblings.length; index++) {
      const node = siblings[index];
      if (!this.isOverfull(node)) relieved.push(node);
      else if (!(node instanceof Branch)) this.#relieveLeaf(siblings as Chunk[], index, relieved as Chunk[]);
      else for (const group of evenGroups(node.children, this.#shape.fanout)) relieved.push(this.branchOver(group));
    }
    return relieved;
  }

  /** Whether two neighbours are small enough to become one that will not soon split again. */
  belongTogether(left: TreeNode | undefined, right: TreeNode | undefined): boolean {
    if (left === undefined || right === undefined) return false;
    if (!(left instanceof Branch)) return left.length + right.length <= Math.max(2, this.#shape.leafCapacity * 0.75);
    return left.children.length + (right as Branch).children.length <= this.#shape.fanout * 0.75;
  }

  /** The siblings without empty ones, and with small neighbours joined. */
  consolidate(siblings: readonly TreeNode[]): TreeNode[] {
    const kept: TreeNode[] = [];
    for (const node of siblings) {
      if (node.length === 0) continue;
      kept.push(this.belongTogether(kept.at(-1), node) ? this.#join(kept.pop() as TreeNode, node) : node);
    }
    return kept;
  }

  #join(left: TreeNode, right: TreeNode): TreeNode {
    if (left instanceof Branch)
      return this.branchOver(this.consolidate([...left.children, ...(right as Branch).children]));
    return this.#withRows(left, left.length, right as Chunk, 0, right.length);
  }

  /**
   * Fills neighbours before it splits. Appends in either direction, at the ends or inside, then leave full leaves
   * behind them without any guess at the pattern. An overfull leaf has just been written to, so it may be changed.
   */
  #relieveLeaf(siblings: Chunk[], index: number, relieved: Chunk[]): void {
    const { leafCapacity } = this.#shape;
    const leaf = siblings[index];
    const left = relieved.at(-1);
    const right = siblings.at(index + 1);
    const from = this.#rowsToSpill(left, leaf.length);
    if (left !== undefined && from > 0)
      relieved[relieved.length - 1] = this.#withRows(left, left.length, leaf, 0, from);
    const to = leaf.length - this.#rowsToSpill(right, leaf.length - from);
    if (right !== undefined && to < leaf.length) siblings[index + 1] = this.#withRows(right, 0, leaf, to, leaf.length);
    const firstSize = (rest: number): number =>
      rest <= leafCapacity ? rest : Math.min(leafCapacity, Math.ceil(rest / 2));
    const keptEnd = leaf.capacity <= this.#leafRoom ? from + firstSize(to - from) : from;
    if (keptEnd > from) relieved.push(leaf);
    for (let start = keptEnd; start < to; ) {
      const end = start + firstSize(to - start);
      relieved.push(leaf.slice(start, end, this.#leafRoom, this.#generation));
      start = end;
    }
    if (keptEnd === from) return;
    leaf.removeRows(keptEnd, leaf.length);
    leaf.removeRows(0, from);
  }

  /** Enough to even the two out; none if the neighbour has so little room that the copying would soon recur. */
  #rowsToSpill(neighbour: Chunk | undefined, length: number): number {
    const { leafCapacity } = this.#shape;
    if (neighbour === undefined || length <= leafCapacity) return 0;
    const room = leafCapacity - neighbour.length;
    return room < leafCapacity / 8 ? 0 : Math.min(room, Math.ceil((length - neighbour.length) / 2));
  }

  #withRows(leaf: Chunk, at: number, source: Chunk, from: number, to: number): Chunk {
    const grown = this.writable(leaf, leaf.length + to - from);
    grown.insertRows(at, source, from, to);
    return grown;
  }
}
