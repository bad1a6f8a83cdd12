import { invalidRequest, quoteList } from '../base/errors.ts';
import type { Vector } from '../columns/vector.ts';
import type { Tree } from '../tree/tree.ts';
import type { Dataset } from './dataset.ts';
import type { Column, Definition } from './definition.ts';
import { IdLookup } from './id-lookup.ts';

/** All that typing a key or a selection needs. A definition has that of `sortBy`. */
export type SortKey = Pick<Definition, 'key' | 'signs'>;

/** One version's rows in one order, which is all that a read sees. Each column that it gives has its slot in `tree`. */
export class Order implements SortKey {
  readonly tree: Tree;
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly signs: readonly number[];
  /** Tells its cursors from those of other orders. */
  readonly orderedAt: number;
  readonly #dataset: Dataset;

  /** That of `sortBy`. */
  constructor(dataset: Dataset) {
    ({ columns: this.columns, key: this.key, signs: this.signs, orderedAt: this.orderedAt } = dataset.definition);
    this.tree = dataset.rows;
    this.#dataset = dataset;
  }

  named(parameter: string, names: readonly string[]): Column[] {
    return this.#dataset.definition.named(parameter, names);
  }

  /** How many leading sort columns `groupBy` names. */
  groupLength(names: readonly string[]): number {
    if (names.every((name, index) => name === this.key.at(index)?.name)) return names.length;
    const key = quoteList(this.key.map((column) => column.name));
    throw invalidRequest(
      `groupBy is ${quoteList(names)}, but must be the first of the sort columns, in order: ${key}.`,
    );
  }

  /** Finds the positions of ids in this order. */
  lookUp(ids: readonly Vector[]): IdLookup {
    return new IdLookup(this.#dataset.definition, this.#dataset, ids);
  }
}
