import { BRIEF } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import type { PackedColumn } from '../packing/packed-column.ts';
import type { Chunk, Probe, RowHolder } from './chunk.ts';
import type { Layout } from './layout.ts';
import { PackedLeaf } from './packed-leaf.ts';

/** What every leaf answers, whatever its form. `Branch` explains the sizes, and `Chunk` the methods. */
interface AnyLeaf extends RowHolder {
  readonly length: number;
  readonly textBytes: number;
  readonly memoryBytes: number;
  readonly openBytes: number;
  readonly rawBytes: number;
  readonly heaviestLeafBytes: number;
  readonly leafCount: number;
  /** Whether a writer may change it in place. */
  readonly isOpen: boolean;
  arrivalAt(row: number): number;
  isNull(slot: number, row: number): boolean;
  mayHaveNulls(slot: number): boolean;
  compareKey(row: number, probe: Probe, signs: readonly number[]): number;
  isBefore(row: number, probe: Probe, signs: readonly number[]): boolean;
  partition(probe: Probe, signs: readonly number[], from?: number, to?: number): number;
  gallop(probe: Probe, signs: readonly number[], from: number): number;
  /** Only if all its rows are in one block. */
  reader?(slot: number): PackedColumn;
  // Only if it is made of runs of other leaves' rows: see `SplicedLeaf`.
  readonly changedRows?: number;
  readonly addedBytes?: number;
  forEachRun?(from: number, to: number, visit: RunVisitor): void;
}

/** Is shown the source's rows `[start, end)`, which begin at `row` of the leaf. */
export type RunVisitor = (source: PackedLeaf | Chunk, start: number, end: number, row: number) => void;

/** A leaf whose rows, or most of them, are in the block of `packed`, which may be itself. */
export type ClosedLeaf = AnyLeaf & { readonly chunk: null; readonly packed: PackedLeaf };

/** Packed at rest, spliced after a few changes, and open after more: `leaf-policy.ts` says when. */
export type Leaf = ClosedLeaf | (AnyLeaf & { readonly chunk: Chunk; readonly packed: null });

/** A leaf with more text than this is cut, so that no work on one leaf takes long. One row may have any amount. */
export const MOST_LEAF_TEXT_BYTES = 128 * 1024;
export const NEW_LEAF_TEXT_BYTES = MOST_LEAF_TEXT_BYTES / 2;
/** A row with more text than this has a leaf to itself, which other rows go round. */
export const HUGE_ROW_BYTES = 4 * 1024 * 1024;

export function isHuge(leaf: Leaf): boolean {
  return leaf.length === 1 && leaf.textBytes > HUGE_ROW_BYTES;
}

export function isHeavy(leaf: Leaf): boolean {
  return leaf.rawBytes > MOST_LEAF_TEXT_BYTES && leaf.length > 1 && leaf.textBytes > MOST_LEAF_TEXT_BYTES;
}

/** A copy of some rows, to be used briefly. It shares the layout's dictionaries. */
export function copyOf(leaf: Leaf, from: number, to: number, layout: Layout): Chunk {
  const copy = layout.newChunk(to - from, 0, BRIEF);
  copy.insertRows(0, leaf, from, to);
  return copy;
}

/** The leaf's rows as vectors, to be read only and briefly. */
export function unpacked(leaf: Leaf): Chunk {
  return leaf.chunk === null ? copyOf(leaf, 0, leaf.length, leaf.packed.layout) : leaf.chunk;
}

/** The rows of each part, when the chunk is cut into parts of at most `mostRows` and little text. */
export function cutsOf(chunk: Chunk, mostRows: number): [from: number, to: number][] {
  const texts = isHeavy(chunk) ? chunk.vectors.filter((vector) => chunk.dividesText(vector)) : [];
  const cuts: [number, number][] = [];
  for (let from = 0; from < chunk.length; from = cuts[cuts.length - 1][1]) {
    cuts.push([from, endWithin(texts, null, from, Math.min(chunk.length, from + mostRows), NEW_LEAF_TEXT_BYTES)]);
  }
  return cuts;
}

/** The end of the longest run from `from` on, of one row at least, whose texts fit in so many bytes. */
export function endWithin(
  texts: readonly Vector[],
  order: Uint32Array | null,
  from: number,
  to: number,
  mostBytes: number,
): number {
  for (let index = from, bytes = 0; index < to && texts.length > 0; index++) {
    for (const vector of texts) bytes += vector.valueBytes(order === null ? index : order[index]);
    if (bytes > mostBytes) return Math.max(from + 1, index);
  }
  return to;
}

/** Packed leaves with the chunk's rows, none over the limits. */
export function packedParts(chunk: Chunk, mostRows: number, layout: Layout): PackedLeaf[] {
  if (chunk.length <= mostRows && !isHeavy(chunk)) return [new PackedLeaf(chunk, layout)];
  return cutsOf(chunk, mostRows).map(([from, to]) => new PackedLeaf(copyOf(chunk, from, to, layout), layout));
}
