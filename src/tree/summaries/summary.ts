import type { Mask } from '../../columns/mask.ts';
import type { Leaf } from '../leaves/leaf.ts';
import type { ValueReader, Values } from './value-reader.ts';

/**
 * What is known of some rows' values. It must not depend on the order in which rows and other summaries are added, for
 * then no answer depends on the shape of the tree. One that a branch keeps is never changed again.
 */
export interface Summary {
  /** What it takes in memory. */
  readonly bytes: number;
  clear(): void;
  /** Adds the rows `[from, to)` of the leaf that the reader's finger is in. */
  addRows(reader: ValueReader, from: number, to: number): void;
  /** Adds the `count` rows of that leaf that a mask has, at least one. */
  addMasked(reader: ValueReader, mask: Mask, count: number): void;
  /** Adds the rows of another, whose positions count from `start`. */
  merge(other: this, start: number, reader: ValueReader): void;
  /** Makes its positions count from `start`, so that they stay true when earlier rows come and go. */
  rebase(start: number): void;
}

/** One sort of summary of some values. */
export interface SummaryKind<Kept extends Summary> {
  /** The same for the same summaries, in every version of the tree. */
  readonly name: string;
  readonly values: Values;
  /** Whether it can go through a packed column without unpacking it. A spliced leaf is then added run by run. */
  readonly readsInPlace?: boolean;
  create(): Kept;
}

/** Summarises any rows of one version of a tree. */
export interface Summarizer<Kept extends Summary> {
  create(): Kept;
  /** Whether `add` will be quick for these rows. If not, it has done a step's work toward that: pause, and ask again. */
  prepare(start: number, end: number): boolean;
  add(summary: Kept, start: number, end: number): void;
  merge(summary: Kept, other: Kept): void;
}

/** One that knows no filter, but can be handed what one leaves of a leaf. */
export interface TreeSummarizer<Kept extends Summary> extends Summarizer<Kept> {
  /** Adds some rows of the leaf that starts at this position. */
  addMasked(summary: Kept, leaf: Leaf, leafStart: number, mask: Mask): void;
  /** Whether a step's work has been done since it last said so. */
  isPauseDue(): boolean;
}

export const NO_POSITION = -1;
