import { OPEN } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import type { Chunk } from '../leaves/chunk.ts';
import { type ClosedLeaf, NEW_LEAF_TEXT_BYTES } from '../leaves/leaf.ts';
import { type RunSource, SplicedLeaf, type SpliceTotals } from '../leaves/spliced-leaf.ts';
import type { Shape } from '../tree.ts';

const FIRST_ADDED_ROWS = 8;

/** Makes a `SplicedLeaf` from a leaf that is not open, going through its rows from first to last. */
export class Splice implements SpliceTotals {
  readonly changedRows: number;
  addedBytes: number;
  textBytes: number;
  readonly #shape: Shape;
  readonly #leaf: ClosedLeaf;
  readonly #sources: RunSource[] = [];
  readonly #bounds = [0];
  /** The leaf's first row that is neither kept nor dropped yet. */
  #next = 0;

  /** For a change of `rowCount` rows. */
  constructor(shape: Shape, leaf: ClosedLeaf, rowCount: number) {
    this.#shape = shape;
    this.#leaf = leaf;
    this.changedRows = rowCount + (leaf.changedRows ?? 0);
    this.addedBytes = leaf.addedBytes ?? 0;
    this.textBytes = leaf.textBytes;
  }

  /** The same leaf, with new copies of its added rows. */
  static moved(shape: Shape, leaf: ClosedLeaf): SplicedLeaf {
    const splice = new Splice(shape, leaf, 0);
    leaf.forEachRun?.(0, leaf.length, ({ chunk: source }, from, to, first) => {
      if (source === null) return;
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
    return new SplicedLeaf(leaf.packed, this.#sources.slice(), this.#bounds.slice(), this);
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
    if (leaf.forEachRun === undefined) this.#addRun(leaf.packed, this.#next, end);
    else leaf.forEachRun(this.#next, end, (source, from, to) => this.#addRun(source, from, to));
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
