import { BRIEF, OPEN } from '../../base/memory.ts';
import { Branch, type TreeNode } from '../branch.ts';
import type { Chunk, Probe } from '../leaves/chunk.ts';
import { cutsOf, isHeavy, type Leaf, MOST_LEAF_TEXT_BYTES, NEW_LEAF_TEXT_BYTES } from '../leaves/leaf.ts';
import { PackedLeaf } from '../leaves/packed-leaf.ts';
import type { Shape } from '../tree.ts';
import { evenGroups } from './build.ts';
import type { LeafPolicy } from './leaf-policy.ts';

/** Which nodes a writer may change. */
export interface Ownership {
  /** That of the nodes that it makes. */
  readonly generation: number;
  /** Nodes of this generation or an earlier one may be held by a reader, and are copied. */
  readonly pinnedUpTo: number;
}

/** Makes nodes writable, and keeps siblings within their capacity and well filled, for one writer. */
export class Balancer {
  /** Of the leaves that it has opened or copied. */
  copiedBytes = 0;
  /** The open leaves that it has copied, which only earlier versions have. */
  readonly leftLeaves: Chunk[] = [];
  readonly #shape: Shape;
  readonly #ownership: Ownership;
  readonly #policy: LeafPolicy;
  /** A leaf that is written to has spare rows, so that it can overflow and be relieved without being copied. */
  readonly #leafRoom: number;

  constructor(shape: Shape, ownership: Ownership, policy: LeafPolicy) {
    this.#policy = policy;
    this.#shape = shape;
    this.#ownership = ownership;
    this.#leafRoom = shape.leafCapacity + Math.ceil(shape.leafCapacity / 32);
  }

  /** The leaf, or a copy of it, that may be changed and has room for `length` rows. */
  writable(leaf: Leaf, length: number): Chunk {
    const open = leaf.isOpen ? leaf.chunk : null;
    if (open !== null && length <= open.capacity && open.generation > this.#ownership.pinnedUpTo) {
      open.isTouched = true;
      open.settledBytes = 0;
      return open;
    }
    const { packs } = this.#policy;
    // Only leaves of the full size are recycled, so one that is a quarter full gets that.
    const capacity = Math.max(length, length * 4 >= this.#leafRoom ? this.#leafRoom : length * 2);
    const sharesText = open !== null && open.length > 0 && (packs || !open.needsMoving);
    if (!sharesText) return this.#copyOf(leaf, 0, leaf.length, capacity);
    this.copiedBytes += open.rawBytes;
    if (open.capacity === this.#leafRoom && !open.isBrief && !packs) this.leftLeaves.push(open);
    const copy = open.resized(capacity, this.#ownership.generation, packs ? BRIEF : OPEN);
    copy.isBrief = packs;
    return copy;
  }

  writableBranch(branch: Branch): Branch {
    return branch.generation > this.#ownership.pinnedUpTo ? branch : branch.copy(this.#ownership.generation);
  }

  /** The node as it may stay in the tree. */
  settled(node: TreeNode): TreeNode {
    if (node instanceof Branch || node.chunk === null) return node;
    if (node.chunk.isBrief) return new PackedLeaf(node.chunk, this.#shape.layout);
    node.chunk.settledBytes = node.memoryBytes;
    return node;
  }

  branchOver(children: readonly TreeNode[], old?: Branch): Branch {
    const settled = children.map((child) => this.settled(child));
    return Branch.over(settled, this.#shape.keyStorages, this.#ownership.generation, old);
  }

  /** Only a leaf that has just been written to can be. */
  isOverfull(node: TreeNode): boolean {
    if (node instanceof Branch) return node.children.length > this.#shape.fanout;
    return node.length > this.#shape.leafCapacity || (node.isOpen && isHeavy(node));
  }

  /** The siblings with every overfull one relieved. Takes the array over. */
  relieve(siblings: TreeNode[]): TreeNode[] {
    const relieved: TreeNode[] = [];
    for (let index = 0; index < siblings.length; index++) {
      const node = siblings[index];
      if (!this.isOverfull(node)) relieved.push(node);
      else if (node instanceof Branch) {
        for (const group of evenGroups(node.children, this.#shape.fanout)) relieved.push(this.branchOver(group, node));
      } else if (isHeavy(node)) {
        for (const [from, to] of cutsOf(node as Chunk, this.#shape.leafCapacity)) {
          relieved.push(this.#copyOf(node, from, to, to - from));
        }
      } else this.#relieveLeaf(siblings as Leaf[], index, relieved as Leaf[]);
    }
    return relieved;
  }

  /** Whether two neighbours are small enough to become one that will not soon split again. */
  belongTogether(left: TreeNode | undefined, right: TreeNode | undefined): boolean {
    if (left === undefined || right === undefined || !this.isSmall(left, right)) return false;
    return left instanceof Branch || left.textBytes + (right as Leaf).textBytes <= NEW_LEAF_TEXT_BYTES * 0.75;
  }

  /** Whether the node has few children or rows, even with those of a sibling. */
  isSmall(node: TreeNode, sibling?: TreeNode): boolean {
    const { fanout, leafCapacity } = this.#shape;
    if (!(node instanceof Branch)) return node.length + (sibling?.length ?? 0) <= Math.max(2, leafCapacity * 0.75);
    return node.children.length + ((sibling as Branch | undefined)?.children.length ?? 0) <= fanout * 0.75;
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

  /** The nodes that take this one's place once the leaf, whose only row the probe is, stands among its rows. */
  linked(node: TreeNode, leaf: Leaf, probe: Probe): TreeNode[] {
    const { signs } = this.#shape;
    if (node instanceof Branch) {
      const index = node.separators.partition(probe, signs);
      const children = node.children.toSpliced(index, 1, ...this.linked(node.children[index], leaf, probe));
      // The old separators may lie past the new row.
      return evenGroups(this.consolidate(children), this.#shape.fanout).map((group) => this.branchOver(group));
    }
    const { length } = node;
    const at = node.partition(probe, signs);
    if (at === length) return length === 0 ? [leaf] : [node, leaf];
    return at === 0 ? [leaf, node] : [this.#copyOf(node, 0, at, at), leaf, this.#copyOf(node, at, length, length - at)];
  }

  #join(left: TreeNode, right: TreeNode): TreeNode {
    if (left instanceof Branch)
      return this.branchOver(this.consolidate([...left.children, ...(right as Branch).children]));
    return this.#withRows(left, left.length, right as Leaf, 0, right.length);
  }

  /**
   * Fills neighbours before it splits. Appends in either direction, at the ends or inside, then leave full leaves
   * behind them without any guess at the pattern. A leaf with too many rows has just been written to, so it may be changed.
   */
  #relieveLeaf(siblings: Leaf[], index: number, relieved: Leaf[]): void {
    const { leafCapacity, filledRows } = this.#shape;
    const leaf = siblings[index] as Chunk;
    const left = relieved.at(-1);
    const right = siblings.at(index + 1);
    const from = this.#rowsToSpill(left, leaf, leaf.length);
    if (left !== undefined && from > 0)
      relieved[relieved.length - 1] = this.#withRows(left, left.length, leaf, 0, from);
    const to = leaf.length - this.#rowsToSpill(right, leaf, leaf.length - from);
    if (right !== undefined && to < leaf.length) siblings[index + 1] = this.#withRows(right, 0, leaf, to, leaf.length);
    const firstSize = (rest: number): number =>
      rest <= leafCapacity ? rest : Math.min(filledRows, Math.ceil(rest / 2));
    const keptEnd = leaf.capacity <= this.#leafRoom ? from + firstSize(to - from) : from;
    if (keptEnd > from) relieved.push(leaf);
    for (let start = keptEnd; start < to; ) {
      const end = start + firstSize(to - start);
      relieved.push(this.#copyOf(leaf, start, end, this.#leafRoom));
      start = end;
    }
    if (keptEnd === from) return;
    leaf.removeRows(keptEnd, leaf.length);
    leaf.removeRows(0, from);
  }

  /** Enough to even the two out; none if the neighbour has so little room that the copying would soon recur. */
  #rowsToSpill(neighbour: Leaf | undefined, leaf: Chunk, length: number): number {
    const { leafCapacity, filledRows } = this.#shape;
    if (neighbour === undefined || length <= leafCapacity) return 0;
    const room = filledRows - neighbour.length;
    if (room < leafCapacity / 8 || neighbour.textBytes + leaf.textBytes > MOST_LEAF_TEXT_BYTES) return 0;
    return Math.min(room, Math.ceil((length - neighbour.length) / 2));
  }

  #withRows(leaf: Leaf, at: number, source: Leaf, from: number, to: number): Chunk {
    const grown = this.writable(leaf, leaf.length + to - from);
    grown.insertRows(at, source, from, to);
    return grown;
  }

  #copyOf(leaf: Leaf, from: number, to: number, capacity: number): Chunk {
    const { packs } = this.#policy;
    const copy = this.#shape.layout.newChunk(capacity, this.#ownership.generation, packs ? BRIEF : OPEN);
    copy.isBrief = packs;
    copy.insertRows(0, leaf, from, to);
    this.copiedBytes += copy.rawBytes;
    return copy;
  }
}
