import { tooLarge } from '../base/limits.ts';
import { FLAG_NULL, Vector } from '../columns/vector.ts';
import type { Column } from '../dataset/definition.ts';
import type { Batch } from '../tree/leaves/chunk.ts';
import { Fit } from '../types/column-type.ts';
import { excerpt, misfit, missingValue } from '../types/misfit.ts';
import type { ReadContext } from './upload.ts';

const MOST_GROWTH = 8;
const TEXT_RESERVED_AT_ONCE = 64 * 1024;

type Context = Pick<ReadContext, 'limits' | 'reservation' | 'readShare'>;

export function bytesOfRows({ type }: Column, rows: number): number {
  return rows * (type.storage.width * 4 + 1);
}

/** Ends each column with nulls, if it is short. */
export function batchOf(builders: readonly ColumnBuilder[], count: number): Batch {
  for (const builder of builders) builder.padTo(count);
  return { vectors: builders.map((builder) => builder.vector), count };
}

/** Collects one column of a batch, row by row, enforcing its type, nullability and the limits on size and memory. */
export class ColumnBuilder {
  readonly column: Column;
  vector: Vector;
  /** The rows given so far. */
  length = 0;
  readonly #context: Context;
  #capacity: number;
  #reservedTextBytes = TEXT_RESERVED_AT_ONCE;

  constructor(column: Column, context: Context, expectedRows = 1) {
    this.column = column;
    this.#context = context;
    context.reservation.reserve(bytesOfRows(column, expectedRows));
    this.vector = new Vector(column.type.storage, expectedRows);
    this.#capacity = expectedRows;
  }

  /** Adds a value from valid UTF-8 in the contract's spelling. */
  parse(text: Uint8Array, start: number, end: number): void {
    const { column } = this;
    const row = this.#rowFor(end - start);
    const { vector } = this;
    const fit = column.type.parse(text, start, end, vector, row);
    if (fit !== Fit.exact) throw misfit(column, excerpt(text, start, end), fit).at({ row });
    if (vector.heap !== null) this.#checkText(row, vector.heap.bytes.length);
    this.length++;
  }

  /** As `parse`, for text that is already as the column stores it. */
  addText(text: Uint8Array, start: number, end: number): void {
    const row = this.#rowFor(end - start);
    this.vector.setText(row, text, start, end);
    this.#checkText(row, this.vector.textBytes.length);
    this.length++;
  }

  /** Makes room for `count` rows that the caller writes into `vector` itself, and returns the first. */
  claim(count: number): number {
    if (this.length + count > this.#capacity) this.#grow(this.length + count);
    this.length += count;
    return this.length - count;
  }

  /** Adds nulls until there are `length` rows. */
  padTo(length: number): void {
    if (length <= this.length) return;
    if (!this.column.nullable) throw missingValue(this.column).at({ row: this.length });
    const first = this.claim(length - this.length);
    this.vector.setNull(first);
    this.vector.flags?.fill(FLAG_NULL, first, length);
  }

  addNull(): void {
    this.padTo(this.length + 1);
  }

  /** The next row, once it has room for a value of this size. */
  #rowFor(bytes: number): number {
    const row = this.length;
    const { valueBytes } = this.#context.limits;
    if (bytes > valueBytes) throw tooLarge('A value', 'valueBytes', valueBytes).at({ row, column: this.column.name });
    if (row === this.#capacity) this.#grow(row + 1);
    return row;
  }

  #checkText(row: number, heapBytes: number): void {
    if (!this.column.nullable && this.vector.isNull(row)) throw missingValue(this.column).at({ row });
    if (heapBytes <= this.#reservedTextBytes) return;
    this.#context.reservation.reserve(heapBytes - this.#reservedTextBytes);
    this.#reservedTextBytes = heapBytes;
  }

  #grow(rows: number): void {
    // Each growth copies all and touches fresh pages, so it goes as far as the rest of the body seems to need.
    const share = this.#context.readShare?.() || 1;
    const foreseen = Math.min(rows * MOST_GROWTH, (rows / share) * 1.05);
    const capacity = Math.max(
      rows,
      Math.ceil(share < 1 ? Math.max(foreseen, this.#capacity * 1.2) : this.#capacity * 1.5),
    );
    this.#context.reservation.reserve(bytesOfRows(this.column, capacity - this.#capacity));
    this.vector = this.vector.resized(this.length, capacity);
    this.#capacity = capacity;
  }
}
