import type { Reservation } from '../base/reservation.ts';
import type { Column, Definition } from '../dataset/definition.ts';
import { bytesOfRows, ColumnBuilder } from './column-builder.ts';
import type { ReadContext } from './upload.ts';

/** Past this an upload is measured before it is read: growing its columns would cost much memory, and long copies. */
export const MEASURED_UPLOAD_BYTES = 32 * 1024 * 1024;

/** What a first pass has counted, or a guess. */
export interface Sizes {
  readonly rows: number;
  heapBytes(column: Column): number;
}

/** Makes the builders for a batch. Making them again gives up the earlier ones, and reuses their share of memory. */
export class SizedColumns implements Reservation {
  readonly #context: ReadContext;
  #held = 0;
  #used = 0;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  builders({ columns }: Definition, sizes: Sizes): ColumnBuilder[] {
    const { limits } = this.#context;
    const context = { limits, reservation: this, readShare: () => this.#context.readShare?.() ?? 0 };
    const heapBytes = columns.map((column) => (column.type.storage.kind === 'text' ? sizes.heapBytes(column) : 0));
    // A builder accounts for its heap once that has grown, so the share is taken ahead, and all of it at once.
    this.#used = 0;
    this.#hold(columns.reduce((sum, column) => sum + bytesOfRows(column, sizes.rows) + heapBytes[column.index], 0));
    return columns.map((column) => {
      const builder = new ColumnBuilder(column, context, sizes.rows);
      builder.vector.heap?.reserve(heapBytes[column.index]);
      return builder;
    });
  }

  reserve(bytes: number): void {
    this.#hold(this.#used + bytes);
    this.#used += bytes;
  }

  checkWanted(): void {
    this.#context.reservation.checkWanted();
  }

  #hold(bytes: number): void {
    if (bytes <= this.#held) return;
    this.#context.reservation.reserve(bytes - this.#held);
    this.#held = bytes;
  }
}
