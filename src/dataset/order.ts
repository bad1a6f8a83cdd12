import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import type { Reservation } from '../base/reservation.ts';
import type { Steps } from '../base/steps.ts';
import type { Vector } from '../columns/vector.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';
import type { Tree } from '../tree/tree.ts';
import type { Dataset } from './dataset.ts';
import type { Column, Definition, SortKey } from './definition.ts';
import type { Filter } from './filter.ts';
import { IdLookup } from './id-lookup.ts';
import type { SortedRows } from './row-finder.ts';
import { scanOf } from './scan.ts';

/** One version's rows in one order, which is all that a read sees. Each column that it gives has its slot in `tree`. */
export class Order implements SortKey, SortedRows {
  readonly tree: Tree;
  /** The dataset's, or one of its `orders`. */
  readonly definition: Definition;
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly signs: readonly number[];
  /** Null without a filter. With one, a read sees only these rows, though positions stay those of all. */
  passing: PassingRows | null = null;
  #filter: Filter = [];
  readonly #dataset: Dataset;

  /** Without a name, that of `sortBy`. */
  constructor(dataset: Dataset, name: string | null = null) {
    const { definition } = dataset;
    this.definition = name === null ? definition : orderNamed(definition, name);
    this.tree = name === null ? dataset.rows : dataset.orders[definition.orders.indexOf(this.definition)];
    ({ columns: this.columns, key: this.key, signs: this.signs } = this.definition);
    this.#dataset = dataset;
  }

  /** The same order, with only those of its rows that pass this filter too. */
  *where(filter: Filter, reservation: Reservation): Steps<Order> {
    const order = new Order(this.#dataset, this.definition.orderName);
    order.#filter = [...this.#filter, ...filter];
    order.passing = yield* scanOf(this, this.#dataset.definition.id, order.#filter, reservation);
    return order;
  }

  named(parameter: string, names: readonly string[]): Column[] {
    return this.definition.named(parameter, names);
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
    return new IdLookup(this.#dataset.definition, this.#dataset, ids, this.definition.orderName === null ? null : this);
  }
}

function orderNamed(definition: Definition, name: string): Definition {
  const order = definition.findOrder(name);
  if (order !== undefined) return order;
  const known = Object.keys(definition.spec.orders ?? {});
  const advice =
    known.length > 0
      ? `The orders are ${quoteList(known)}.`
      : 'It has none; PATCH its definition with orders to add one.';
  throw invalidRequest(`order is ${quote(name)}, which is not an order of this dataset. ${advice}`);
}
