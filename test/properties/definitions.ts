import fc from 'fast-check';
import { NON_FINITE, VALUES } from './values.ts';

export interface Column {
  name: string;
  type: string;
  nullable: boolean;
  /** The values this column mostly holds. With few, runs of equal keys span many leaves. */
  favourites: string[];
}

/** Everything, or only what the release that reads up to this storage format has too. */
export type Scope = 'all' | number;

/** Whether the scope takes in the features that were released with that format. */
export const has = (scope: Scope, format: number): boolean => scope === 'all' || scope >= format;

export interface Order {
  sortBy: Column[];
  /** For each of `sortBy`, `-` or nothing. */
  signs: string[];
}

export interface Definition extends Order {
  scope: Scope;
  columns: Column[];
  uniqueBy: Column[] | undefined;
  orders: Record<string, Order>;
}

export const isNumeric = ({ type }: Column): boolean => /int|float|decimal/.test(type);
export const isSortable = ({ type }: { type: string }): boolean => type !== 'json';
export const termsOf = ({ sortBy, signs }: Order): string[] => sortBy.map(({ name }, i) => signs[i] + name);

export const ordersOf = (orders: Record<string, Order | null>): Record<string, string[] | null> =>
  Object.fromEntries(Object.entries(orders).map(([name, order]) => [name, order && termsOf(order)]));

export function bodyOf(definition: Definition): string {
  return JSON.stringify({
    columns: definition.columns.map(({ name, type, nullable }) => ({ name, type, nullable })),
    sortBy: termsOf(definition),
    uniqueBy: definition.uniqueBy?.map(({ name }) => name),
    orders: Object.keys(definition.orders).length > 0 ? ordersOf(definition.orders) : undefined,
  });
}

/** Those that have reads of their own, or the hardest sums, come more often. */
export function typesIn(scope: Scope): string[] {
  const types = Object.keys(VALUES);
  return has(scope, 2) ? [...types, 'cidr', 'cidr', 'float64', 'float64'] : types.filter((type) => type !== 'cidr');
}

export function column(name: string, types: string[]): fc.Arbitrary<Column> {
  return fc.constantFrom(...types).chain((type) => {
    const { stored } = VALUES[type];
    // One NaN would settle every sum.
    const finite = stored.filter((value) => !NON_FINITE.includes(value));
    return fc.record({
      name: fc.constant(name),
      type: fc.constant(type),
      nullable: fc.boolean(),
      favourites: fc.oneof(...[stored, finite].map((values) => fc.shuffledSubarray(values, { minLength: 2 }))),
    });
  });
}

const ID: Column = {
  name: 'id',
  type: 'int32',
  nullable: false,
  favourites: Array.from({ length: 60 }, (_, i) => `${i}`),
};

export const signs = fc.array(fc.constantFrom('', '-'), { minLength: 3, maxLength: 3 });

export function orderOf(columns: Column[]): fc.Arbitrary<Order> {
  const sortBy = fc.tuple(fc.shuffledSubarray(columns.filter(isSortable), { minLength: 1 }), fc.constantFrom(1, 2, 3));
  return fc.record({ sortBy: sortBy.map(([list, most]) => list.slice(0, most)), signs });
}

export const orderName = fc.constantFrom('x', 'By.y', 'constructor', '7');

export function definitions(scope: Scope, leastOrders = 0): fc.Arbitrary<Definition> {
  if (!has(scope, 3)) return withoutOrders(scope);
  return withoutOrders(scope).chain((definition) =>
    fc
      .array(fc.tuple(orderName, orderOf(definition.columns)), { minLength: leastOrders, maxLength: 2 })
      .map((orders) => ({ ...definition, orders: Object.fromEntries(orders) })),
  );
}

function withoutOrders(scope: Scope): fc.Arbitrary<Definition> {
  const sortable = typesIn(scope).filter((type) => isSortable({ type }));
  return fc
    .record({
      keys: fc.tuple(column('a', sortable), column('b', sortable), column('c', sortable)),
      payload: column('v', typesIn(scope)),
      sortLength: fc.constantFrom(1, 1, 2, 2, 2, 3),
      signs,
      idNames: fc.oneof(
        fc.constant([]),
        fc.constant(['id']),
        fc.shuffledSubarray(['a', 'b', 'c', 'id'], { minLength: 1 }),
      ),
    })
    .map(({ keys, payload, sortLength, signs, idNames }) => {
      // `end` has the type of the last sort column, so that it can close an interval.
      const end = { ...keys[sortLength - 1], name: 'end', nullable: true };
      const columns = [payload, ...keys, end, ID].map((c) =>
        idNames.includes(c.name) ? { ...c, nullable: false } : c,
      );
      const uniqueBy =
        idNames.length > 0 ? idNames.flatMap((name) => columns.filter((c) => c.name === name)) : undefined;
      return { scope, columns, sortBy: columns.slice(1, 1 + sortLength), signs, uniqueBy, orders: {} };
    });
}

export function cell({ type, nullable, favourites }: Column): fc.Arbitrary<string> {
  return fc.oneof(
    { weight: 7, arbitrary: fc.constantFrom(...favourites) },
    { weight: 1, arbitrary: VALUES[type].wide ?? fc.constantFrom(...favourites) },
    { weight: nullable ? 3 : 0, arbitrary: fc.constant('null') },
  );
}

export function probe(column: Column): fc.Arbitrary<string> {
  const { stored, unstorable } = VALUES[column.type];
  return fc.oneof({ weight: 2, arbitrary: cell(column) }, fc.constantFrom(...stored, ...unstorable, 'null'));
}
