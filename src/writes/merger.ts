import { BULK } from '../base/memory.ts';
import { compareValues, type Vector } from '../columns/vector.ts';
import type { Column, Definition } from '../dataset/definition.ts';
import { checkKeySizes } from '../dataset/key-size.ts';
import type { Batch } from '../tree/leaves/chunk.ts';
import type { Layout } from '../tree/leaves/layout.ts';
import type { Finger } from '../tree/search/finger.ts';
import type { Update } from './command.ts';
import { addTo, amountAt } from './sums.ts';

/** What the ids of a batch come to under `onConflict=update`. Each is worked out in the place of one of its rows. */
export class Merger {
  /** As those of the batch. */
  readonly vectors: readonly Vector[];
  readonly #definition: Definition;
  readonly #given: readonly Vector[];
  readonly #update: Update;
  /** All but the texts of the id, which are the batch's own. */
  readonly #copied: readonly Column[];
  readonly #setsTextKey: boolean;

  constructor(definition: Definition, layout: Layout, { vectors, count }: Batch, update: Update) {
    const { columns, id } = definition;
    const isShared = (column: Column): boolean => column.type.family === 'text' && id.includes(column);
    this.vectors = columns.map((column) =>
      isShared(column) ? vectors[column.index] : layout.newVector(column.slot, count, BULK),
    );
    this.#definition = definition;
    this.#given = vectors;
    this.#update = update;
    this.#copied = columns.filter((column) => !isShared(column));
    this.#setsTextKey = setsTextKey(definition, update.set);
  }

  startAsGiven(at: number): void {
    for (const { index } of this.#copied) this.vectors[index].copyValue(at, this.#given[index], at);
  }

  startAsStored(at: number, { leaf, row }: Finger): void {
    for (const { index, slot } of this.#copied) leaf.copyRows(slot, row, row + 1, this.vectors[index], at);
  }

  /** Applies the batch's `row` to the merged row `at`, and returns whether that changes its sort key. */
  merge(at: number, row: number): boolean {
    const { columns, key } = this.#definition;
    let moves = false;
    for (const index of this.#update.set) {
      const [merged, given] = [this.vectors[index], this.#given[index]];
      if (merged === given) continue;
      moves ||= columns[index].slot < key.length && compareValues(merged, at, given, row, 1) !== 0;
      merged.copyValue(at, given, row);
    }
    for (const index of this.#update.add) {
      const [column, merged, given] = [columns[index], this.vectors[index], this.#given[index]];
      if (given.isNull(row)) continue;
      const wasNull = merged.isNull(at);
      if (wasNull) merged.copyValue(at, given, row);
      const differs = wasNull || addTo(column, merged, at, amountAt(column, given, row));
      moves ||= differs && column.slot < key.length;
    }
    if (moves && this.#setsTextKey) checkKeySizes(this.#definition, this.vectors, at, at + 1, this.#update.maxKeyBytes);
    return moves;
  }
}

/** Whether setting these columns can make a sort key longer. */
export function setsTextKey({ key }: Definition, columns: readonly number[]): boolean {
  return key.some(({ index, type }) => type.family === 'text' && columns.includes(index));
}
