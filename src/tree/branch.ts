import type { Storage } from '../columns/vector.ts';
import { Chunk } from './leaves/chunk.ts';
import type { Leaf } from './leaves/leaf.ts';
import type { BranchSummaries, KeptKind } from './summaries/kept-kinds.ts';

export type TreeNode = Branch | Leaf;

const OVERHEAD_BYTES = 720;

/** An inner node. Its children are all leaves or all branches. */
export class Branch {
  readonly children: TreeNode[];
  /** Row `i` is not before any row of child `i`, and before every row of the next. Never changed, so copies share it. */
  readonly separators: Chunk;
  /** `starts[i]` rows stand before child `i`; one more entry holds the total. */
  readonly starts: Float64Array;
  readonly generation: number;
  length: number;
  // Of itself and all below it. In a version that is no longer the latest they may be out of date.
  memoryBytes = 0;
  /** What its open leaves take. */
  openBytes = 0;
  /** What its leaves would take if all were open. */
  rawBytes = 0;
  leafCount = 0;
  /** No leaf below it has greater `rawBytes`. It falls only when the branch is made anew. */
  heaviestLeafBytes = 0;
  /** Null until a read asks for one. */
  summaries: Map<KeptKind, BranchSummaries> | null = null;

  constructor(children: TreeNode[], separators: Chunk, starts: Float64Array, generation: number) {
    this.children = children;
    this.separators = separators;
    this.starts = starts;
    this.generation = generation;
    this.length = starts[children.length];
  }

  /** `old` is a branch that had some of these children, and whose separators spare a visit to each. */
  static over(children: TreeNode[], keyStorages: readonly Storage[], generation: number, old?: Branch): Branch {
    const separators = Chunk.empty(keyStorages, children.length - 1);
    const starts = new Float64Array(children.length + 1);
    for (let index = 0, oldIndex = 0; index < children.length; index++) {
      const child = children[index];
      starts[index + 1] = starts[index] + child.length;
      if (index === children.length - 1) break;
      const found = old === undefined ? -1 : old.children.indexOf(child, oldIndex);
      if (found >= 0) oldIndex = found;
      // An open leaf may have traded rows with a neighbour, or taken it in, and still be the same object.
      const isKnown =
        found >= 0 &&
        old?.children[found + 1] === children[index + 1] &&
        old.starts[found + 1] - old.starts[found] === child.length;
      const source = isKnown ? old.separators : lastLeaf(child);
      const row = isKnown ? found : source.length - 1;
      separators.insertRows(index, source, row, row + 1);
    }
    const branch = new Branch(children, separators, starts, generation);
    branch.memoryBytes = branch.ownBytes;
    for (const child of children) branch.#count(child, 1);
    if (old !== undefined) branch.#inheritSummaries(old);
    return branch;
  }

  get ownBytes(): number {
    return OVERHEAD_BYTES + this.children.length * 16 + this.separators.memoryBytes;
  }

  copy(generation: number): Branch {
    const copy = new Branch(this.children.slice(), this.separators, this.starts.slice(), generation);
    copy.#count(this, 1);
    if (this.summaries !== null) {
      copy.summaries = new Map();
      for (const [kind, { children, all }] of this.summaries)
        copy.summaries.set(kind, { children: children.slice(), all });
    }
    return copy;
  }

  summariesOf(kind: KeptKind): BranchSummaries {
    this.summaries ??= new Map();
    let known = this.summaries.get(kind);
    if (known === undefined) {
      known = { children: this.children.map(() => undefined), all: undefined };
      this.summaries.set(kind, known);
    }
    return known;
  }

  /** Hands out a child that is about to change, perhaps in place. `update` or `swap` must follow. */
  lend(index: number): TreeNode {
    this.#count(this.children[index], -1);
    return this.children[index];
  }

  /** Takes back a child with other rows. */
  update(index: number, child: TreeNode): void {
    const { starts } = this;
    const added = child.length - (starts[index + 1] - starts[index]);
    if (added !== 0) for (let later = index + 1; later < starts.length; later++) starts[later] += added;
    this.length += added;
    if (this.summaries !== null) {
      for (const known of this.summaries.values()) {
        known.children[index] = undefined;
        known.all = undefined;
      }
    }
    this.swap(index, child);
  }

  /** Takes back a child with the same rows. */
  swap(index: number, child: TreeNode): void {
    this.children[index] = child;
    this.#count(child, 1);
  }

  /** An open leaf may have changed in place, and a branch has its own. */
  #inheritSummaries({ summaries, children }: Branch): void {
    if (summaries === null) return;
    const places = this.children.map((child) =>
      child instanceof Branch || child.isOpen ? -1 : children.indexOf(child),
    );
    for (const [kind, old] of summaries) {
      const known = this.summariesOf(kind);
      for (const [index, place] of places.entries()) if (place >= 0) known.children[index] = old.children[place];
    }
  }

  #count(node: TreeNode, times: number): void {
    this.memoryBytes += times * node.memoryBytes;
    this.openBytes += times * node.openBytes;
    this.rawBytes += times * node.rawBytes;
    this.leafCount += times * node.leafCount;
    if (times > 0) this.heaviestLeafBytes = Math.max(this.heaviestLeafBytes, node.heaviestLeafBytes);
  }
}

/** The last child whose start is at or before the offset. */
export function childAt(starts: Float64Array | readonly number[], offset: number): number {
  let low = 0;
  for (let size = starts.length - 1; size > 1; ) {
    const half = size >>> 1;
    low += half & -Number(starts[low + half] <= offset);
    size -= half;
  }
  return low;
}

/** The branch over the leaf that holds a position, and the position of its first row. */
export function lowestBranch(root: Branch, position: number): [Branch, number] {
  for (let branch = root, start = 0; ; ) {
    const index = childAt(branch.starts, position - start);
    const child = branch.children[index];
    if (!(child instanceof Branch)) return [branch, start];
    start += branch.starts[index];
    branch = child;
  }
}

function lastLeaf(node: TreeNode): Leaf {
  let last = node;
  while (last instanceof Branch) last = last.children[last.children.length - 1];
  return last;
}
