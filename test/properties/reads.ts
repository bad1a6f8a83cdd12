import fc from 'fast-check';
import { type Column, cell, type Definition, has, isSortable } from './definitions.ts';
import { filters } from './filters.ts';
import { asof, overlaps } from './lookups.ts';
import {
  batchOf,
  flag,
  type Given,
  get,
  keyOf,
  maybe,
  merged,
  namesOf,
  type Operation,
  oneOf,
  oneRun,
  overPrefixes,
  selection,
  selectionOn,
  upTo,
  word,
} from './operation.ts';
import { buckets, measures, sometimesSorted } from './summaries.ts';
import { VALUES } from './values.ts';

const ARROW = { accept: 'application/vnd.apache.arrow.stream' };

const layout = fc.record({ layout: maybe(word('columns')) });
const limit = fc.record({ limit: maybe(upTo(7)) });
const reverse = fc.record({ reverse: flag });
const paging = merged(reverse, limit, layout, fc.record({ skip: maybe(upTo(12), 3) }));
const edge = fc.record({ edge: maybe(word('window', 'dataset')) });
const offset = fc.oneof(
  fc.record({ offset: fc.integer({ min: -12, max: 12 }).map(String) }),
  fc.record({ lead: upTo(3) }),
  fc.record({ lag: upTo(3) }),
);

/** The parts that several reads share. */
function partsFor(definition: Definition) {
  const { scope, columns, sortBy } = definition;
  const someColumns = fc.shuffledSubarray(namesOf(columns), { minLength: 1 });
  const int64 = fc.record({ int64: maybe(word('string'), 4) });
  const style = has(scope, 2) ? merged(int64, fc.record({ epoch: maybe(word('s', 'ms', 'ns'), 6) })) : int64;
  const select = fc.record({ select: maybe(someColumns) });
  const shifted = fc.oneof(
    fc.record({ column: someColumns }),
    ...columns.filter(isSortable).map((column) => fc.record({ column: word(column.name), default: cell(column) })),
  );
  return {
    rows: selection(definition),
    style,
    shape: merged(style, select),
    digestShape: merged(int64, select),
    grouping: fc.record({ groupBy: maybe(overPrefixes(sortBy, (prefix) => fc.constant(namesOf(prefix)))) }),
    shift: merged(shifted, edge, fc.record({ ignoreNulls: flag, suffix: maybe(word('2'), 6) })),
  };
}

type Parts = ReturnType<typeof partsFor>;
type Choice = fc.MaybeWeightedArbitrary<Operation>;

function lookupsAndPages(definition: Definition, parts: Parts): Choice[] {
  const { sortBy, uniqueBy } = definition;
  const { rows, style, shape, digestShape, grouping, shift } = parts;
  const key = overPrefixes(sortBy, keyOf);
  const keys = fc.record({ keys: batchOf(key), side: maybe(word('lower', 'upper')) });
  const groupPaging = fc.record({ minCount: maybe(fc.constantFrom('1', '2', '5')), limit: maybe(upTo(3)) });
  const exportFormat = fc.oneof(fc.constant({}), fc.record({ format: word('csv'), escapeFormulas: flag }));
  return [
    get('/search', fc.oneof(fc.record({ key }), keys)),
    { weight: 2, arbitrary: get('/range', rows, paging, shape) },
    { weight: 3, arbitrary: get('/shift', rows, paging, shape, grouping, shift, offset) },
    {
      weight: 3,
      arbitrary: get(
        '/asof',
        shape,
        overPrefixes(sortBy, (prefix) => asof(definition, prefix)),
      ),
    },
    get('/groups', oneRun(sortBy), grouping, style, groupPaging),
    ...(uniqueBy ? [get('/rank', grouping, shape, fc.record({ id: keyOf(uniqueBy), around: maybe(upTo(5)) }))] : []),
    fc.oneof(
      get('/export', rows, shape, exportFormat),
      get('/digest', rows, digestShape),
      fc.constant({ method: 'GET', route: '' }),
    ),
  ];
}

function sinceTheRelease(definition: Definition, { rows, style, shape, grouping, shift }: Parts): Choice[] {
  const { scope, columns, sortBy, uniqueBy } = definition;
  const measured = measures(columns);
  const size = fc.record({ size: maybe(fc.constantFrom('1', '2', '3', '9', '40', '700')) });
  const choices: Choice[] = [
    {
      weight: 3,
      arbitrary: get(
        '/aggregate',
        sometimesSorted(scope, merged(rows, measured, grouping, reverse, limit)),
        layout,
        style,
      ),
    },
    { weight: 2, arbitrary: get('/rolling', rows, measured, grouping, edge, size, paging, shape) },
    { weight: 2, arbitrary: get('/overlaps', overlaps(definition), limit, layout, shape) },
    get('/export', selectionOn(sortBy), shape),
  ];
  if (uniqueBy) choices.push(get('/rank', fc.record({ ids: batchOf(keyOf(uniqueBy)) }), grouping, layout, shape));
  const measurable = sortBy.map((_, i) => sortBy.slice(0, i + 1)).filter((prefix) => VALUES[prefix.at(-1).type].widths);
  if (measurable.length === 0) return choices;
  const along = (make: (distance: fc.Arbitrary<string>, prefix: Column[]) => fc.Arbitrary<Given>) =>
    fc.oneof(...measurable.map((prefix) => make(oneOf(VALUES[prefix.at(-1).type].tolerances), prefix)));
  const span = along((distance, prefix) => merged(selectionOn(prefix), fc.record({ span: distance })));
  const ago = along((distance, prefix) =>
    merged(selectionOn(prefix), fc.record({ ago: distance, tolerance: maybe(distance) })),
  );
  return [
    ...choices,
    {
      weight: 5,
      arbitrary: get(
        '/aggregate',
        sometimesSorted(
          scope,
          merged(
            along((_, prefix) => buckets(scope, prefix)),
            measured,
            reverse,
            limit,
          ),
        ),
        layout,
        style,
      ),
    },
    { weight: 2, arbitrary: get('/rolling', span, measured, grouping, edge, paging, shape) },
    { weight: 2, arbitrary: get('/shift', ago, grouping, shift, paging, shape) },
  ];
}

export function reads(definition: Definition): fc.Arbitrary<Operation> {
  const parts = partsFor(definition);
  if (!has(definition.scope, 2)) return fc.oneof(...lookupsAndPages(definition, parts));
  const read = fc
    .tuple(fc.oneof(...lookupsAndPages(definition, parts), ...sinceTheRelease(definition, parts)), filters(definition))
    .map(([operation, where]) =>
      ['', '/search'].includes(operation.route) ? operation : { ...operation, given: { ...operation.given, where } },
    );
  // Arrow spells values in one way only.
  const inArrow = read.map(({ given, ...operation }) => ({
    ...operation,
    given: { ...given, epoch: undefined },
    headers: ARROW,
  }));
  return fc.oneof({ weight: 7, arbitrary: read }, inArrow);
}
