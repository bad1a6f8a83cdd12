import { OPEN } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import { Chunk } from '../leaves/chunk.ts';
import { HugeRow } from '../leaves/huge-row.ts';
import { type Leaf, MOST_LEAF_TEXT_BYTES, NEW_LEAF_TEXT_BYTES } from '../leaves/leaf.ts';
import type { PackedLeaf } from '../leaves/packed-leaf.ts';
import { type Changes, type RunSource, SplicedLeaf } from '../leaves/spliced-leaf.ts';
import type { Shape } from '../tree.ts';

/** More would slow its readers, and by then opening the leaf costs each change little. */
const MOST_CHANGED_ROWS = 32;
const FIRST_ADDED_ROWS = 8;

/** Makes a `SplicedLeaf` from a leaf that is not open, going through its rows from first to last. */
export class Splice implements Changes {
  readonly changedRows: number;
  addedBytes: number;
  textBytes: number;
  readonly #shape: Shape;
  readonly #leaf: PackedLeaf | SplicedLeaf;
  readonly #sources: RunSource[] = [];
  readonly #bounds = [0];
  /** The leaf's first row that is neither kept nor dropped yet. */
  #next = 0;

  private constructor(shape: Shape, leaf: PackedLeaf | SplicedLeaf, changedRows: number) {
    this.#shape = shape;
    this.#leaf = leaf;
    this.changedRows = changedRows;
    this.addedBytes = leaf instanceof SplicedLeaf ? leaf.addedBytes : 0;
    this.textBytes = leaf.textBytes;
  }

  /** Null if the leaf should be opened instead: for a change of `rowCount` rows that leaves `length`, and brings so much text. */
  static of(shape: Shape, leaf: Leaf, rowCount: number, length: number, textBytes: number): Splice | null {
    if (
      leaf instanceof Chunk ||
      leaf instanceof HugeRow ||
      leaf.layout !== shape.layout ||
      length === 0 ||
      length > shape.leafCapacity
    )
      return null;
    const changedRows = rowCount + (leaf instanceof SplicedLeaf ? leaf.changedRows : 0);
    const isLight = changedRows <= MOST_CHANGED_ROWS && leaf.textBytes + textBytes <= MOST_LEAF_TEXT_BYTES;
    return isLight ? new Splice(shape, leaf, changedRows) : null;
  }

  /** The same leaf, with new copies of its added rows. */
  static moved(shape: Shape, leaf: SplicedLeaf): SplicedLeaf {
    const splice = new Splice(shape, leaf, leaf.changedRows);
    leaf.forEachRun(0, leaf.length, (source, from, to, first) => {
      if (!(source instanceof Chunk)) return;
      splice.drop(first, first + to - from);
      for (let row = from; row < to; row++) splice.#copyRow(source.vectors, row, source.arrivals[row]);
    });
    return splice.finish();
  }

  /** Leaves out the rows `[from, to)`. */
  drop(from: number, to: number): this {
    this.#keepUpTo(from);
    this.#next = to;
    return this;
  }

  /** Puts a copy of the source's row before the leaf's row `at`. */
  add(at: number, source: readonly Vector[], sourceRow: number, arrival: number): void {
    this.#keepUpTo(at);
    const { vectors, length } = this.#copyRow(source, sourceRow, arrival);
    let textBytes = 0;
    for (const vector of vectors) if (vector.heap?.isShared === false) textBytes += vector.valueBytes(length - 1) + 1;
    this.textBytes += textBytes;
    // A heap has room to spare, and a column may have a flag.
    this.addedBytes += this.#shape.rowBytes + vectors.length + 2 * textBytes;
  }

  finish(): SplicedLeaf {
    const leaf = this.#leaf;
    this.#keepUpTo(leaf.length);
    // Copies, as the lists have room to grow.
    return new SplicedLeaf(
      leaf instanceof SplicedLeaf ? leaf.base : leaf,
      this.#sources.slice(),
      this.#bounds.slice(),
      this,
    );
  }

  /** Returns the chunk whose last row the copy is. */
  #copyRow(source: readonly Vector[], sourceRow: number, arrival: number): Chunk {
    const added = this.#chunkWithRoom();
    added.setRow(added.length, source, sourceRow, arrival);
    this.#addRun(added, added.length, ++added.length);
    return added;
  }

  #keepUpTo(end: number): void {
    const leaf = this.#leaf;
    if (end <= this.#next) return;
    if (leaf instanceof SplicedLeaf)
      leaf.forEachRun(this.#next, end, (source, from, to) => this.#addRun(source, from, to));
    else this.#addRun(leaf, this.#next, end);
    this.#next = end;
  }

  #addRun(source: RunSource, from: number, to: number): void {
    const bounds = this.#bounds;
    this.#sources.push(source);
    bounds.push(from, bounds[bounds.length - 1] + to - from);
  }

  /** The added rows of all of a tree's leaves share chunks, in no order, since a chunk weighs more than a few rows. */
  #chunkWithRoom(): Chunk {
    const { layout, leafCapacity } = this.#shape;
    const last = layout.addedRows;
    if (last !== null && last.length < last.capacity && last.textBytes < NEW_LEAF_TEXT_BYTES) return last;
    layout.addedRows = layout.newChunk(
      Math.min(leafCapacity, Math.max(FIRST_ADDED_ROWS, 2 * (last?.length ?? 0))),
      0,
      OPEN,
    );
    return layout.addedRows;
  }
}
