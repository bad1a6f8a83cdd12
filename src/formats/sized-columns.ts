import type { Reservation } from '../base/reservation.ts';
import type { Column, Definition } from '../dataset/definition.ts';
import { ColumnBuilder } from './column-builder.ts';
import type { ReadContext } from './upload.ts';

/** Past this an upload is measured before it is read: growing its columns would cost much memory, and long copies. */
export const MEASURED_UPLOAD_BYTES = 32 * 1024 * 1024;

/** What a first pass has counted. */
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

  builders(definition: Definition, sizes: Sizes | null): ColumnBuilder[] {
    this.#used = 0;
    const context = { ...this.#context, reservation: this };
    const heapBytes = definition.columns.map((column) => {
      return sizes !== null && column.type.storage.kind === 'text' ? sizes.heapBytes(column) : 0;
    });
    const builders = definition.columns.map((column) => new ColumnBuilder(column, context, sizes?.rows));
    // A builder accounts for its heap once that has grown, so the share is taken ahead.
    this.#hold(heapBytes.reduce((sum, bytes) => sum + bytes, this.#used));
    for (const [index, builder] of builders.entries()) builder.vector.heap?.reserve(heapBytes[index]);
    return builders;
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
