import { OPEN } from '../../base/memory.ts';
import type { TreeNode } from '../branch.ts';
import type { Layout } from '../leaves/layout.ts';
import { type ClosedLeaf, type Leaf, MOST_LEAF_TEXT_BYTES, NEW_LEAF_TEXT_BYTES } from '../leaves/leaf.ts';
import type { Shape, Tree } from '../tree.ts';
import type { Incoming } from './incoming.ts';

// Whether a leaf is spliced, opened or packed is decided here, and nowhere else. No answer depends on it.

/** A write this large, with this many rows for each leaf, pays for packing as it goes, and leaves little garbage. */
const FEWEST_DENSE_ROWS = 32_768;
const FEWEST_DENSE_ROWS_PER_LEAF = 8;
const FEWEST_BATCH_ROWS = 64;
/** Of the room for open leaves. Heaps that grow leave several times their size behind, until the write is over. */
const MOST_ALLOCATED_SHARE = 1.5;
/** A write that brings a leaf more rows than this opens it. */
const MOST_SPLICED_ROWS = 8;
/** More would slow a spliced leaf's readers, and by then opening it costs each change little. */
const MOST_CHANGED_ROWS = 32;
/** A few hundred splices, or a few open leaves, since the tree was last packed: more writes are likely. */
const LEAST_BUSY_BYTES = 64 * 1024;

/** Chooses the form of each leaf that one writer changes. */
export class LeafPolicy {
  /** Whether a leaf that is opened now is packed again as it goes back into the tree. */
  packs = false;
  readonly #shape: Shape;
  readonly #mostOpenBytes: number;
  readonly #mostAllocatedBytes: number;
  readonly #isPinned: boolean;
  #mustPack = false;
  #isSparseBatch = false;
  #opensAtOnce = false;

  constructor({ shape, root }: Tree, isPinned: boolean) {
    const openRoom = shape.store.openRoom();
    this.#shape = shape;
    this.#mostOpenBytes = root.openBytes + openRoom;
    this.#mostAllocatedBytes = OPEN.totalBytes + openRoom * MOST_ALLOCATED_SHARE;
    this.#isPinned = isPinned;
  }

  /** Call it before each descent of a write of so many rows. */
  review({ leafCount, openBytes, rawBytes }: TreeNode, rowCount: number): void {
    const isDense = rowCount >= Math.max(FEWEST_DENSE_ROWS, leafCount * FEWEST_DENSE_ROWS_PER_LEAF);
    this.#mustPack = isDense || openBytes >= this.#mostOpenBytes || OPEN.totalBytes > this.#mostAllocatedBytes;
    this.#isSparseBatch = this.#isPinned && rowCount >= FEWEST_BATCH_ROWS && rowCount <= leafCount;
    // Where all leaves can stay open, splicing only puts that off, and each splice costs two changes of an open leaf.
    this.#opensAtOnce = !this.#isPinned && openBytes >= LEAST_BUSY_BYTES && 2 * rawBytes <= this.#mostOpenBytes;
    this.packs = this.#mustPack;
  }

  /**
   * The leaf if it is to be spliced, or null if opened, for a change of `rowCount` rows after which it has `length`.
   * New values are the incoming rows from `from` on.
   */
  toSplice(leaf: Leaf, rowCount: number, length: number, rows?: Incoming, from = 0): ClosedLeaf | null {
    const { layout, leafCapacity } = this.#shape;
    const isFew = rowCount <= MOST_SPLICED_ROWS;
    // A sparse batch packs what it opens, or the next would copy it for as few rows.
    this.packs = this.#mustPack || (isFew && this.#isSparseBatch);
    if (leaf.packed === null || this.#mustPack || this.#opensAtOnce || !isFew) return null;
    const fits = length <= leafCapacity && rowCount + (leaf.changedRows ?? 0) <= MOST_CHANGED_ROWS;
    const textBytes = leaf.textBytes + (rows?.textBytes(from, from + rowCount) ?? 0);
    return fits && leaf.packed.layout === layout && textBytes <= MOST_LEAF_TEXT_BYTES ? leaf : null;
  }

  /** For an insert of the rows `[from, to)` into one leaf. Leaves that one write fills are seldom written to again. */
  packIfFilled(rows: Incoming, from: number, to: number): void {
    this.packs ||= to - from >= this.#shape.leafCapacity || rows.endWithin(from, to, NEW_LEAF_TEXT_BYTES) < to;
  }
}

/**
 * Each packs more than the one before: `idle` the open leaves that no write touched since the last sweep, `spliced` those
 * too, `open` every leaf that is not packed, and `all` also the packed ones of an earlier layout.
 * `move` packs none, and copies what is not packed out of the buffers that it is in, so that those can be freed.
 */
export type SweepKind = 'idle' | 'spliced' | 'open' | 'all' | 'move';

/** Whether a sweep that is not a `move` packs the leaf. */
export function sweepPacks(kind: SweepKind, leaf: Leaf, layout: Layout): boolean {
  if (leaf.chunk !== null) return leaf.isOpen && (kind === 'open' || kind === 'all' || !leaf.chunk.isTouched);
  return leaf.packed === leaf ? leaf.packed.layout !== layout : kind !== 'idle';
}
