import type { Vector } from '../../columns/vector.ts';
import type { Probe } from '../leaves/chunk.ts';
import { endWithin, HUGE_ROW_BYTES } from '../leaves/leaf.ts';

/** A batch's categories are taken to fit the tree's dictionary while they are fewer bytes than this. */
const LIGHT_DICTIONARY_BYTES = 4 * 1024 * 1024;

/** Rows on their way into a tree: its columns, and the row numbers to take, sorted by key and arrival number. */
export class Incoming {
  readonly vectors: readonly Vector[];
  readonly order: Uint32Array;
  readonly arrivalOf: (row: number) => number;
  /** Only so that the reads of `prefetch` are not optimised away. */
  checksum = 0;
  readonly #texts: readonly Vector[];
  #fetched = 0;

  constructor(vectors: readonly Vector[], order: Uint32Array, arrivalOf: (row: number) => number) {
    this.vectors = vectors;
    this.order = order;
    this.arrivalOf = arrivalOf;
    this.#texts = vectors.filter(
      ({ heap, storage }) => heap !== null && (storage.kind === 'text' || heap.length > LIGHT_DICTIONARY_BYTES),
    );
  }

  /** Brings the texts of the rows up to `order[to]` into the cache. In these bare loops the misses overlap, as in a copy they do not. */
  prefetch(to: number): void {
    const { order } = this;
    let sum = 0;
    for (const { heap, words } of this.vectors) {
      if (heap === null || heap.length === 0) continue;
      const { bytes } = heap;
      for (let index = this.#fetched; index < to; index++) sum ^= words[order[index]];
      for (let index = this.#fetched; index < to; index++) sum ^= bytes[words[order[index]]];
    }
    this.#fetched = to;
    this.checksum ^= sum;
  }

  /** The end of the rows from `order[from]` on, one at least, whose text takes no more than so many bytes. */
  endWithin(from: number, to: number, mostBytes: number): number {
    return endWithin(this.#texts, this.order, from, to, mostBytes);
  }

  /** The most that the rows `order[from, to)` can add to a leaf's text. */
  textBytes(from: number, to: number): number {
    let bytes = 0;
    for (const vector of this.vectors) {
      if (vector.heap === null) continue;
      for (let index = from; index < to; index++) bytes += vector.valueBytes(this.order[index]) + 1;
    }
    return bytes;
  }

  isHuge(index: number): boolean {
    let bytes = 0;
    for (const vector of this.#texts) bytes += vector.valueBytes(this.order[index]);
    return bytes > HUGE_ROW_BYTES;
  }

  /** A probe for the row at `order[index]`. */
  probe(index: number, keyLength: number): Probe {
    const row = this.order[index];
    return { vectors: this.vectors, row, length: keyLength, tiebreak: this.arrivalOf(row) };
  }
}
