import { BULK } from '../../base/memory.ts';
import { compareValues, type Vector } from '../../columns/vector.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Column, Definition } from '../../dataset/definition.ts';
import { checkKeySizes } from '../../dataset/key-size.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import type { RowChange, Update } from '../command.ts';
import { type Amount, addTo, amountAt, amountOf } from './sums.ts';

/** What to do to a row. A vector has a value for each row given, and a patch is given just one. */
interface Edits {
  readonly set: readonly { readonly column: Column; readonly values: Vector }[];
  readonly add: readonly { readonly column: Column; readonly amount: Vector | Amount }[];
  readonly maxKeyBytes: number;
}

/** Changes copies of rows by `set` and `add`, for a patch and for `onConflict=update` alike. */
export class RowEditor {
  /** By column, the rows as they come to be. */
  readonly vectors: readonly Vector[];
  readonly #definition: Definition;
  readonly #edits: Edits;
  /** By column, the vectors that are a batch's own, and are only read. */
  readonly #lent: readonly Vector[];
  /** The named orders whose keys have a text that is set. */
  readonly #lengthened: readonly Definition[];

  private constructor({ definition, rows }: Dataset, count: number, edits: Edits, lent: readonly Vector[]) {
    this.vectors = definition.columns.map(
      ({ index, slot }) => lent[index] ?? rows.shape.layout.newVector(slot, count, BULK),
    );
    this.#definition = definition;
    this.#edits = edits;
    this.#lent = lent;
    this.#lengthened = definition.orders.filter(({ columns, key }) =>
      edits.set.some(({ column }) => column.type.family === 'text' && key.includes(columns[column.index])),
    );
  }

  static forPatch(dataset: Dataset, count: number, change: RowChange): RowEditor {
    const { columns } = dataset.definition;
    const set = change.set.map(({ column, value }) => ({ column: columns[column], values: value }));
    const add = change.add.map((increment) => {
      const column = columns[increment.column];
      return { column, amount: amountOf(column, increment) };
    });
    return new RowEditor(dataset, count, { set, add, maxKeyBytes: change.maxKeyBytes }, []);
  }

  /** Each id is worked out in the place of one of its rows, so the batch's own texts serve for the ids. */
  static forUpdate(dataset: Dataset, { vectors, count }: Batch, update: Update): RowEditor {
    const { columns, id } = dataset.definition;
    const lent: Vector[] = [];
    for (const { index, type } of id) if (type.family === 'text') lent[index] = vectors[index];
    const set = update.set.map((index) => ({ column: columns[index], values: vectors[index] }));
    const add = update.add.map((index) => ({ column: columns[index], amount: vectors[index] }));
    return new RowEditor(dataset, count, { set, add, maxKeyBytes: update.maxKeyBytes }, lent);
  }

  /** Starts the rows from `at` on as the rows `[from, to)` of a leaf of that order. Each must then be edited. */
  startAsStored(at: number, leaf: Leaf, from: number, to: number, order = this.#definition): void {
    const { columns, key } = this.#definition;
    for (const column of columns) {
      const { index, slot } = column;
      const isOverwritten = slot >= key.length && this.#edits.set.some((edit) => edit.column === column);
      if (!isOverwritten && this.#lent[index] === undefined)
        leaf.copyRows(order.columns[index].slot, from, to, this.vectors[index], at);
    }
  }

  startAsGiven(at: number, batch: readonly Vector[]): void {
    for (const [index, vector] of this.vectors.entries())
      if (vector !== batch[index]) vector.copyValue(at, batch[index], at);
  }

  /** Changes the row `at` as the given row says, and returns whether that changes its sort key. */
  edit(at: number, givenRow: number): boolean {
    const keyLength = this.#definition.key.length;
    const { set, add, maxKeyBytes } = this.#edits;
    let moves = false;
    let mayLengthenKey = false;
    for (const { column, values } of set) {
      const edited = this.vectors[column.index];
      mayLengthenKey ||= column.slot < keyLength && column.type.family === 'text';
      if (edited === values) continue;
      moves ||= column.slot < keyLength && compareValues(edited, at, values, givenRow, 1) !== 0;
      edited.copyValue(at, values, givenRow);
    }
    for (const { column, amount } of add) {
      const edited = this.vectors[column.index];
      const differs =
        typeof amount === 'object' ? addGiven(column, edited, at, amount, givenRow) : addTo(column, edited, at, amount);
      moves ||= differs && column.slot < keyLength;
    }
    if (moves && mayLengthenKey) checkKeySizes(this.#definition, this.vectors, at, at + 1, maxKeyBytes);
    else if (this.#lengthened.length > 0)
      checkKeySizes({ orders: this.#lengthened }, this.vectors, at, at + 1, maxKeyBytes);
    return moves;
  }
}

/** As `addTo`, but null on either side leaves the other. */
function addGiven(column: Column, edited: Vector, at: number, given: Vector, row: number): boolean {
  if (given.isNull(row)) return false;
  if (!edited.isNull(at)) return addTo(column, edited, at, amountAt(column, given, row));
  edited.copyValue(at, given, row);
  return true;
}
