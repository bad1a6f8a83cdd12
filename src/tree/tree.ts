import type { Storage } from '../columns/vector.ts';
import { Branch, type TreeNode } from './branch.ts';
import type { LeafStore } from './leaf-store.ts';
import { Chunk } from './leaves/chunk.ts';
import { Layout } from './leaves/layout.ts';
import { copyOf, type Leaf } from './leaves/leaf.ts';
import type { KeptKind } from './summaries/kept-kinds.ts';

const MAX_FANOUT = 64;
/** Wide rows get shorter leaves, so that opening one stays quick; but not so short that their headers weigh much. */
const LEAF_WORDS = 32 * 1024;
const FEWEST_WIDE_ROWS = 64;

/** What all versions of one tree have in common. */
export interface Shape {
  /** Every column, those of the key first. */
  readonly storages: readonly Storage[];
  readonly keyStorages: readonly Storage[];
  /** For each key column 1, or -1 when it descends. */
  readonly signs: readonly number[];
  /** What a row takes when open, without its text. */
  readonly rowBytes: number;
  readonly leafCapacity: number;
  /** What leaves are filled to: a little short of their capacity, or the first insert into each would split it. */
  readonly filledRows: number;
  readonly fanout: number;
  readonly store: LeafStore;
  /** For new leaves. It is replaced to be rid of texts that no row has any more. */
  layout: Layout;
  /** By name, the kinds of summary that reads have asked for. */
  readonly summaries: Map<string, KeptKind>;
}

export function shapeOf(storages: readonly Storage[], signs: readonly number[], store: LeafStore): Shape {
  const rowWords = storages.reduce((words, { width }) => words + width, 1);
  const leafCapacity = Math.min(store.capacity, Math.max(FEWEST_WIDE_ROWS, Math.floor(LEAF_WORDS / rowWords)));
  return {
    storages,
    keyStorages: storages.slice(0, signs.length),
    signs,
    rowBytes: rowWords * 4,
    leafCapacity,
    filledRows: leafCapacity - (leafCapacity >> 5),
    fanout: Math.max(3, Math.min(MAX_FANOUT, store.capacity)),
    store,
    layout: new Layout(storages),
    summaries: new Map(),
  };
}

/**
 * A counted B+tree with columnar leaves, ordered by key and then arrival number.
 * Its rows stay as they are for as long as every `TreeWriter` takes its nodes for pinned. Its leaves may be packed.
 */
export class Tree {
  readonly shape: Shape;
  readonly root: TreeNode;

  constructor(shape: Shape, root: TreeNode = Chunk.empty(shape.storages, 0)) {
    this.shape = shape;
    this.root = root;
  }

  get count(): number {
    return this.root.length;
  }

  get memoryBytes(): number {
    return this.root.memoryBytes + this.shape.layout.memoryBytes + this.summaryBytes;
  }

  /** As if every leaf had a summary of each kind in use. */
  get summaryBytes(): number {
    const { summaries } = this.shape;
    if (summaries.size === 0) return 0;
    let bytes = 0;
    for (const kind of summaries.values()) bytes += kind.bytesPerLeaf;
    return bytes * this.root.leafCount;
  }

  /** The rows `[start, end)` in order: whole leaves as they are, to be read only, and copies of partial ones. */
  leaves(start = 0, end = this.count): Generator<Leaf> {
    return leavesOf(this.root, start, end, this.shape.layout);
  }
}

function* leavesOf(node: TreeNode, start: number, end: number, layout: Layout): Generator<Leaf> {
  const from = Math.max(0, start);
  const to = Math.min(node.length, end);
  if (from >= to) return;
  if (!(node instanceof Branch)) {
    yield to - from === node.length ? node : copyOf(node, from, to, layout);
    return;
  }
  const { children, starts } = node;
  for (let index = 0; index < children.length && starts[index] < to; index++) {
    if (starts[index + 1] > from) yield* leavesOf(children[index], from - starts[index], to - starts[index], layout);
  }
}
