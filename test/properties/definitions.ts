import fc from 'fast-check';
import { VALUES } from './values.ts';

export interface Column {
  name: string;
  type: string;
  nullable: boolean;
  /** The values this column mostly holds. With few, runs of equal keys span many leaves. */
  favourites: string[];
}

export interface Definition {
  columns: Column[];
  sortBy: Column[];
  uniqueBy: Column[] | undefined;
  body: string;
}

const SORTABLE = Object.keys(VALUES).filter((type) => type !== 'json');

function column(name: string, types: string[]): fc.Arbitrary<Column> {
  return fc.constantFrom(...types).chain((type) =>
    fc.record({
      name: fc.constant(name),
      type: fc.constant(type),
      nullable: fc.boolean(),
      favourites: fc.shuffledSubarray(VALUES[type].stored, { minLength: 2 }),
    }),
  );
}

const ID: Column = {
  name: 'id',
  type: 'int32',
  nullable: false,
  favourites: Array.from({ length: 60 }, (_, i) => `${i}`),
};

export const definitions: fc.Arbitrary<Definition> = fc
  .record({
    keys: fc.tuple(column('a', SORTABLE), column('b', SORTABLE), column('c', SORTABLE)),
    payload: column('v', Object.keys(VALUES)),
    sortLength: fc.constantFrom(1, 1, 2, 2, 3),
    signs: fc.array(fc.constantFrom('', '-'), { minLength: 3, maxLength: 3 }),
    idNames: fc.oneof(
      fc.constant([]),
      fc.constant(['id']),
      fc.shuffledSubarray(['a', 'b', 'c', 'id'], { minLength: 1 }),
    ),
  })
  .map(({ keys, payload, sortLength, signs, idNames }) => {
    // `end` has the type of the last sort column, so that it can close an as-of interval.
    const end = { ...keys[sortLength - 1], name: 'end', nullable: true };
    const columns = [payload, ...keys, end, ID].map((c) => (idNames.includes(c.name) ? { ...c, nullable: false } : c));
    const sortBy = columns.slice(1, 1 + sortLength);
    const uniqueBy = idNames.length > 0 ? idNames.flatMap((name) => columns.filter((c) => c.name === name)) : undefined;
    const body = JSON.stringify({
      columns: columns.map(({ name, type, nullable }) => ({ name, type, nullable })),
      sortBy: sortBy.map(({ name }, i) => signs[i] + name),
      uniqueBy: uniqueBy?.map(({ name }) => name),
    });
    return { columns, sortBy, uniqueBy, body };
  });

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
