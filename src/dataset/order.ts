import { invalidRequest, quoteList } from '../base/errors.ts';
import type { Reservation } from '../base/reservation.ts';
import type { Steps } from '../base/steps.ts';
import type { Vector } from '../columns/vector.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';
import type { Tree } from '../tree/tree.ts';
import type { Dataset } from './dataset.ts';
import type { Column, SortKey } from './definition.ts';
import type { Filter } from './filter.ts';
import { IdLookup } from './id-lookup.ts';
import { scanOf } from './scan.ts';

/** One version's rows in one order, which is all that a read sees. Each column that it gives has its slot in `tree`. */
export class Order implements SortKey {
  readonly tree: Tree;
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly signs: readonly number[];
  /** Tells its cursors from those of other orders. */
  readonly orderedAt: number;
  /** Null without a filter. With one, a read sees only these rows, though positions stay those of all. */
  passing: PassingRows | null = null;
  #filter: Filter = [];
  readonly #dataset: Dataset;

  /** That of `sortBy`. */
  constructor(dataset: Dataset) {
    ({ columns: this.columns, key: this.key, signs: this.signs, orderedAt: this.orderedAt } = dataset.definition);
    this.tree = dataset.rows;
    this.#dataset = dataset;
  }

  /** The same order, with only those of its rows that pass this filter too. */
  *where(filter: Filter, reservation: Reservation): Steps<Order> {
    const order = new Order(this.#dataset);
    order.#filter = [...this.#filter, ...filter];
    order.passing = yield* scanOf(this.#dataset, order.#filter, reservation);
    return order;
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
