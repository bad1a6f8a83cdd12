import fc from 'fast-check';
import { type Column, type Definition, has, probe } from './definitions.ts';
import {
  batchOf,
  flag,
  type Given,
  keyOf,
  keyOrNone,
  maybe,
  merged,
  namesOf,
  oneOf,
  overPrefixes,
  word,
} from './operation.ts';
import { VALUES } from './values.ts';

/** `through` or `until`: another column of the type if there is one, and now and then the start itself. */
function ending(columns: Column[], start: Column): fc.Arbitrary<Given> {
  const others = namesOf(columns.filter((column) => column.type === start.type && column !== start));
  const end = oneOf([...others, ...others, ...others, ...namesOf([start])]);
  return fc.oneof(fc.record({ through: end }), fc.record({ until: end }));
}

/** With its point in the last of these sort columns. */
export function asof({ scope, columns }: Definition, prefix: Column[]): fc.Arbitrary<Given> {
  const point = prefix[prefix.length - 1];
  const keys = fc.oneof(
    fc.record({ key: keyOf(prefix) }),
    fc.record({ keys: batchOf(keyOf(prefix)), layout: maybe(word('columns')) }),
  );
  if (point.type === 'cidr') return keys;
  const { tolerances } = VALUES[point.type];
  const nearest = merged(
    tolerances.length > 0
      ? fc.record({ direction: maybe(word('forward', 'nearest')), tolerance: maybe(oneOf(tolerances)) })
      : fc.record({ direction: word('backward', 'forward') }),
    fc.oneof(fc.constant({}), ending(columns, point)),
    fc.record({ exact: flag }),
  );
  const nested = merged(ending(columns, point), fc.constant({ nested: 'true' }));
  return merged(keys, has(scope, 2) ? fc.oneof(nearest, nested) : nearest);
}

export function overlaps({ scope, columns, sortBy }: Definition): fc.Arbitrary<Given> {
  function startingIn(prefix: Column[]): fc.Arbitrary<Given> {
    const start = prefix[prefix.length - 1];
    const inGroup = fc.record({ key: keyOrNone(prefix.slice(0, -1)) });
    const across = overPrefixes(prefix, (some) =>
      fc.record({ key: keyOrNone(some.slice(0, -1)), on: word(start.name) }),
    );
    const key = has(scope, 3) ? fc.oneof(inGroup, across) : inGroup;
    const at = fc.record({ at: probe(start) });
    if (start.type === 'cidr') return merged(key, at);
    const period = fc.record({ from: maybe(probe(start)), to: maybe(probe(start)) });
    return merged(key, ending(columns, start), fc.oneof(at, period));
  }
  return fc.oneof(overPrefixes(sortBy, startingIn), startingIn(sortBy));
}
