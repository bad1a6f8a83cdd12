import fc from 'fast-check';
import { array } from '../model/json.ts';
import { type Column, cell, type Definition } from './definitions.ts';
import {
  flag,
  type Given,
  keyOf,
  maybe,
  merged,
  namesOf,
  type Operation,
  overPrefixes,
  selection,
  upTo,
  word,
} from './operation.ts';
import { VALUES } from './values.ts';

const batchOf = (key: fc.Arbitrary<string[]>): fc.Arbitrary<string[]> =>
  fc.oneof(fc.array(key.map(array), { maxLength: 8 }), fc.array(key.map(array), { minLength: 60, maxLength: 80 }));

function get(route: string, ...parts: fc.Arbitrary<Given>[]): fc.Arbitrary<Operation> {
  return fc
    .tuple(merged(...parts), fc.boolean())
    .map(([given, asJson]) => ({ method: 'GET', route, given, asJson: asJson || 'keys' in given }));
}

function asof(prefix: Column[], isWholeKey: boolean): fc.Arbitrary<Given> {
  const { name, type } = prefix[prefix.length - 1];
  const { tolerances } = VALUES[type];
  const end = word(isWholeKey ? 'end' : name);
  return merged(
    fc.oneof(
      fc.record({ key: keyOf(prefix) }),
      fc.record({ keys: batchOf(keyOf(prefix)), layout: maybe(word('columns')) }),
    ),
    tolerances.length > 0
      ? fc.record({ direction: maybe(word('forward', 'nearest')), tolerance: maybe(fc.constantFrom(...tolerances)) })
      : fc.record({ direction: word('backward', 'forward') }),
    fc.oneof(fc.constant({}), fc.constant({}), fc.record({ through: end }), fc.record({ until: end })),
    fc.record({ exact: flag }),
  );
}

export function reads({ columns, sortBy, uniqueBy }: Definition): fc.Arbitrary<Operation> {
  const rows = selection(sortBy);
  const key = overPrefixes(sortBy, keyOf);
  const someColumns = fc.shuffledSubarray(namesOf(columns), { minLength: 1 });
  const int64 = fc.record({ int64: maybe(word('string'), 4) });
  const shape = merged(int64, fc.record({ select: maybe(someColumns) }));
  const paging = fc.record({
    reverse: flag,
    skip: maybe(upTo(12), 3),
    limit: maybe(upTo(7)),
    layout: maybe(word('columns')),
  });
  const grouping = fc.record({ groupBy: maybe(overPrefixes(sortBy, (prefix) => fc.constant(namesOf(prefix)))) });
  const defaultable = columns.filter(({ type }) => type !== 'json');
  const shift = merged(
    fc.oneof(
      fc.record({ column: someColumns }),
      ...defaultable.map((column) => fc.record({ column: word(column.name), default: cell(column) })),
    ),
    fc.oneof(
      fc.record({ offset: fc.integer({ min: -12, max: 12 }).map(String) }),
      fc.record({ lead: upTo(3) }),
      fc.record({ lag: upTo(3) }),
    ),
    fc.record({ edge: maybe(word('window', 'dataset')), ignoreNulls: flag, suffix: maybe(word('2'), 6) }),
  );
  const exportFormat = fc.oneof(fc.constant({}), fc.record({ format: word('csv'), escapeFormulas: flag }));
  return fc.oneof(
    get(
      '/search',
      fc.oneof(fc.record({ key }), fc.record({ keys: batchOf(key), side: maybe(word('lower', 'upper')) })),
    ),
    { weight: 2, arbitrary: get('/range', rows, paging, shape) },
    { weight: 3, arbitrary: get('/shift', rows, paging, shape, grouping, shift) },
    {
      weight: 2,
      arbitrary: get(
        '/asof',
        shape,
        overPrefixes(sortBy, (prefix) => asof(prefix, prefix.length === sortBy.length)),
      ),
    },
    get(
      '/groups',
      rows,
      grouping,
      int64,
      fc.record({ minCount: maybe(fc.constantFrom('1', '2', '5')), limit: maybe(upTo(3)) }),
    ),
    ...(uniqueBy ? [get('/rank', grouping, shape, fc.record({ id: keyOf(uniqueBy), around: maybe(upTo(5)) }))] : []),
    fc.oneof(
      get('/export', rows, shape, exportFormat),
      get('/digest', rows, shape),
      fc.constant({ method: 'GET', route: '' }),
    ),
  );
}
