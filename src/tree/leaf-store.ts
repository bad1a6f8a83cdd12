import type { TreeNode } from './branch.ts';
import type { Layout } from './leaves/layout.ts';
import type { Leaf } from './leaves/leaf.ts';

export const DEFAULT_LEAF_CAPACITY = 512;
const DEFAULT_OPEN_BYTES = 64 * 1024 * 1024;

/** As much of a tree as its memory depends on. All versions of one have the same `shape`. */
export interface HeldTree {
  readonly root: TreeNode;
  readonly shape: { readonly layout: Layout };
  readonly memoryBytes: number;
}

/** The version that a reader keeps alive. */
export interface Hold {
  readonly trees: readonly HeldTree[];
  /** Ends the reader, which then lets go. Null for one that must finish. */
  readonly cut: (() => void) | null;
}

/** What all the trees of one catalog have in common. */
export class LeafStore {
  /** The most rows of a leaf. */
  readonly capacity: number;
  /** What the open leaves of all current versions take. */
  openBytes = 0;
  /** By how much that may grow. With no room, a writer packs each leaf that it changes. */
  readonly openRoom: () => number;
  /** Oldest first. */
  readonly holds = new Set<Hold>();
  /** Goes up each time that one is added or let go. */
  holdChanges = 0;
  /** The rows of writes' answers. They are counted with those, and are moved like any others, so that they keep no slab alive. */
  readonly looseLeaves = new Set<readonly Leaf[]>();

  constructor(capacity = DEFAULT_LEAF_CAPACITY, openRoom?: () => number) {
    this.capacity = capacity;
    this.openRoom = openRoom ?? (() => DEFAULT_OPEN_BYTES - this.openBytes);
  }

  /** As `hold`, for leaves outside any tree. */
  holdLoose(leaves: readonly Leaf[]): () => void {
    this.looseLeaves.add(leaves);
    return () => this.looseLeaves.delete(leaves);
  }

  /** Returns what lets go. */
  hold(hold: Hold): () => void {
    this.holds.add(hold);
    this.holdChanges++;
    return () => {
      if (this.holds.delete(hold)) this.holdChanges++;
    };
  }
}
