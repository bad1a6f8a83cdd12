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

/** What a reader keeps alive: a version's trees, or rows that have left theirs. */
export interface Hold {
  readonly trees: readonly HeldTree[];
  readonly leaves: readonly Leaf[];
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
  /** Of the leaves that holds keep outside any tree. */
  heldLeafBytes = 0;

  constructor(capacity = DEFAULT_LEAF_CAPACITY, openRoom?: () => number) {
    this.capacity = capacity;
    this.openRoom = openRoom ?? (() => DEFAULT_OPEN_BYTES - this.openBytes);
  }

  /** Returns what lets go. */
  hold(hold: Hold): () => void {
    const leafBytes = hold.leaves.reduce((bytes, leaf) => bytes + leaf.memoryBytes, 0);
    this.holds.add(hold);
    this.heldLeafBytes += leafBytes;
    this.holdChanges++;
    return () => {
      if (!this.holds.delete(hold)) return;
      this.heldLeafBytes -= leafBytes;
      this.holdChanges++;
    };
  }
}
