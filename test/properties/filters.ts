import fc from 'fast-check';
import { array, object } from '../model/json.ts';
import { type Column, type Definition, has, probe } from './definitions.ts';
import { maybe, oneOf, word } from './operation.ts';

type Tests = [test: string, json: string][];

function testsOn(column: Column): fc.Arbitrary<Tests> {
  const test = (names: string[], value: fc.Arbitrary<string>) => fc.tuple(oneOf(names), value);
  const isNull = test(['isNull'], oneOf(['true', 'false', 'false']));
  if (column.type === 'json') return fc.tuple(isNull);
  const value = probe(column);
  const list = fc
    .oneof(fc.array(value, { maxLength: 5 }), fc.array(value, { minLength: 20, maxLength: 60 }))
    .map(array);
  const prefix = word('', 'a', 'e', 'long ', '🚀');
  const one = fc.oneof(
    { weight: 4, arbitrary: test(['gt', 'gte', 'lt', 'lte'], value) },
    { weight: 3, arbitrary: test(['eq', 'ne', 'ne'], value) },
    { weight: 3, arbitrary: test(['in', 'in', 'notIn'], list) },
    { weight: Number(column.type === 'string' || column.type === 'category'), arbitrary: test(['startsWith'], prefix) },
    isNull,
  );
  return fc.oneof(
    fc.tuple(one),
    fc.tuple(one),
    fc.uniqueArray(one, { minLength: 2, maxLength: 3, selector: ([name]) => name }),
  );
}

/** Now and then a `where`, as JSON. */
export function filters({ scope, columns, uniqueBy }: Definition): fc.Arbitrary<string | undefined> {
  if (!has(scope, 3)) return fc.constant(undefined);
  const member = (column: Column, tests: fc.Arbitrary<Tests>) =>
    tests.map((all): [string, string] => [
      column.name,
      all.length === 1 && all[0][0] === 'eq' ? all[0][1] : object(all),
    ]);
  const any = fc.oneof(...columns.map((column) => member(column, testsOn(column))));
  const listed = (column: Column) => fc.array(probe(column), { minLength: 4, maxLength: 40, size: 'max' }).map(array);
  const ids = fc.tuple(
    ...(uniqueBy ?? []).map((column) =>
      member(
        column,
        listed(column).map((list) => [['in', list]]),
      ),
    ),
  );
  const members = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(any) },
    fc.array(any, { minLength: 2, maxLength: 3 }),
    fc.tuple(fc.array(any, { maxLength: 1 }), ids).map((both) => both.flat()),
  );
  return maybe(members.map((all) => object([...new Map(all)])));
}
