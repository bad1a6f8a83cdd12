import { compareValues, type Vector } from './vector.ts';

/**
 * Any set of a column's values that tests can describe. Its `count` cuts are values, ascending and none null, that part
 * all others into regions: number `2 * i` is what lies just below cut `i`, number `2 * i + 1` is that cut itself, and
 * number `2 * count` is what lies above the last. No cut is on the same side as both its neighbours.
 */
export interface ValueSet {
  readonly cuts: Vector;
  readonly count: number;
  /** By region, 1 if it is in the set and 0 if not. */
  readonly regions: Uint8Array;
  readonly hasNull: boolean;
}

/** How many of some rows pass. The verdict on two lots of rows together is the `|` of theirs. */
export const Verdict = { none: 1, all: 2, some: 3 } as const;
export type Verdict = (typeof Verdict)[keyof typeof Verdict];

export function verdictOf(passes: boolean): Verdict {
  return passes ? Verdict.all : Verdict.none;
}

/** The value is not null. */
export function regionOf({ cuts, count }: ValueSet, values: Vector, row: number): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    const order = compareValues(values, row, cuts, middle, 1);
    if (order === 0) return 2 * middle + 1;
    if (order > 0) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

export function holds(set: ValueSet, values: Vector, row: number): boolean {
  return values.isNull(row) ? set.hasNull : set.regions[regionOf(set, values, row)] === 1;
}

/** On the values that lie in two regions, or between them. */
export function verdictBetween({ regions }: ValueSet, one: number, other: number): Verdict {
  for (let region = Math.min(one, other); region < Math.max(one, other); region++) {
    if (regions[region] !== regions[region + 1]) return Verdict.some;
  }
  return verdictOf(regions[one] === 1);
}

/** Whether its cuts are all that it holds, apart from null. */
export function isList({ regions }: ValueSet): boolean {
  return regions.every((isIn, region) => isIn === (region & 1));
}
