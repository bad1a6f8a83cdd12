import fc from 'fast-check';
import { MEASURE_NAMES } from '../model/measures.ts';
import { type Column, has, isNumeric, isSortable, type Scope } from './definitions.ts';
import { flag, type Given, maybe, merged, namesOf, oneOf, selectionOn, word } from './operation.ts';
import { NON_FINITE, VALUES } from './values.ts';

/** Midnight is skipped or repeated in the first four. */
export const ZONES = [
  'America/Havana',
  'Pacific/Apia',
  'America/St_Johns',
  'Asia/Beirut',
  'Australia/Lord_Howe',
  'UTC',
];

/** At least one. */
export function measures(columns: Column[]): fc.Arbitrary<Given> {
  const some = (allowed: Column[]) => fc.shuffledSubarray(namesOf(allowed), { maxLength: Math.min(2, allowed.length) });
  const [numeric, ordered, any] = [columns.filter(isNumeric), columns.filter(isSortable), columns].map(some);
  return fc
    .record({ last: any, first: any, max: ordered, min: ordered, mean: numeric, sum: numeric, count: any })
    .map((all) => Object.entries(all).filter(([, names]) => names.length > 0))
    .map((asked) => (asked.length > 0 ? Object.fromEntries(asked) : { count: namesOf(columns) }));
}

/** A selection, cut into buckets of the last of these sort columns. */
export function buckets(scope: Scope, prefix: Column[]): fc.Arbitrary<Given> {
  const { type } = prefix[prefix.length - 1];
  const { stored, widths } = VALUES[type];
  const origin = maybe(oneOf(stored.filter((value) => !NON_FINITE.includes(value))));
  const cuts = widths.map((every) => {
    const ways = [fc.record(/(mo|y)"$/.test(every) ? {} : { origin })];
    if (type.startsWith('timestamp') && /^"\d+(d|w|mo|y)"$/.test(every))
      ways.push(fc.record({ timeZone: word(...ZONES) }));
    return merged(fc.constant({ every }), fc.oneof(...ways));
  });
  const before = namesOf(prefix.slice(0, -1));
  return fc
    .tuple(
      merged(selectionOn(prefix), fc.oneof(...cuts), fc.record({ fill: flag })),
      fc.boolean(),
      maybe(fc.nat(before.length)),
    )
    .map(([given, anyway, unmerged]) => {
      if (unmerged !== undefined && has(scope, 3))
        return { ...given, merge: 'true', groupBy: unmerged > 0 ? before.slice(0, unmerged) : undefined };
      const isCovered = (given.key?.length ?? 0) === before.length;
      return { ...given, groupBy: before.length > 0 && (anyway || !isCovered) ? before : undefined };
    });
}

/** Now and then sorts the answer of `/aggregate`, by columns that it has. */
export function sometimesSorted(scope: Scope, request: fc.Arbitrary<Given>): fc.Arbitrary<Given> {
  if (!has(scope, 3)) return request;
  const keys = fc.array(fc.tuple(fc.nat(), fc.constantFrom('', '-', '-', '+')), { minLength: 1, maxLength: 3 });
  return fc.tuple(request, maybe(keys, 3)).map(([given, picks]) => {
    if (picks === undefined) return given;
    const listed = (name: string): string[] => [given[name] ?? []].flat().map((json) => JSON.parse(json));
    const measured = MEASURE_NAMES.flatMap((measure) => listed(measure).map((name) => `${name}_${measure}`));
    const names = [...listed('groupBy'), ...(given.every ? listed('on') : []), 'count', ...measured];
    const signs = new Map(picks.map(([pick, sign]) => [names[pick % names.length], sign]));
    const sortBy = [...signs].map(([name, sign]) => JSON.stringify(sign + name));
    // Between these values, empty buckets are too many to sort.
    return { ...given, sortBy, limit: given.limit ?? '50', reverse: undefined, fill: undefined };
  });
}
