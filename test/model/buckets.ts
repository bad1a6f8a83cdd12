import { fractionOf, nearestFloat, neighbour } from './floats.ts';
import { compareFractions, type Fraction, minus, parseFraction, plus, quotient, times, whole } from './fraction.ts';
import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';
import { type Column, probe } from './table.ts';
import { NANOSECONDS } from './time.ts';
import { numberText, type Value } from './types.ts';
import { Zone } from './zone.ts';

/** Cuts a column's values into buckets, each known by its start. */
export interface Buckets {
  holding(value: Value): Value;
  /** The next bucket up for 1, or down for -1. */
  beside(start: Value, direction: number): Value;
}

const DAY = 86_400;
const MONDAY = 4;

/** Buckets whose starts never fall as their numbers rise. `guess` may be out by one either way. */
function numbered(startOf: (index: bigint) => Fraction, guess: (value: Fraction) => bigint): Buckets {
  function lastIndex(value: Fraction, passes: (order: number) => boolean): bigint {
    let index = guess(value) + 2n;
    while (!passes(compareFractions(startOf(index), value))) index--;
    return index;
  }
  const upTo = (value: Value): bigint => lastIndex(value as Fraction, (order) => order <= 0);
  return {
    holding: (value) => startOf(upTo(value)),
    beside: (start, direction) =>
      startOf(direction > 0 ? upTo(start) + 1n : lastIndex(start as Fraction, (order) => order < 0)),
  };
}

function even(origin: Fraction, width: Fraction): Buckets {
  return numbered(
    (index) => plus(origin, times(width, index)),
    (value) => quotient(minus(value, origin), width),
  );
}

/** The starts are the exact ones, rounded. Where floats lie further apart than the width, many round to one. */
function rounded(exact: Buckets, format: string): Buckets {
  const round = (start: Value): number => nearestFloat(start as Fraction, format) + 0;
  const around = (value: number): number[] => {
    const start = exact.holding(fractionOf(value));
    return [round(start), round(exact.beside(start, 1))];
  };
  const holding = (value: Value): number => around(value as number).findLast((start) => start <= (value as number));
  return {
    holding,
    beside(start, direction) {
      const next = neighbour(start as number, direction, format);
      if (!Number.isFinite(next)) return next;
      return direction < 0 ? holding(next) : around(next).find((other) => other >= next);
    },
  };
}

/** `firstDay` gives a bucket's first day since 1970, and `days` is how long buckets are on average. */
function calendar(firstDay: (index: number) => number, days: number, zone: Zone | undefined): Buckets {
  const instantOf = (midnight: number): number => zone?.firstInstantFrom(midnight) ?? midnight;
  return numbered(
    (index) => whole(BigInt(instantOf(firstDay(Number(index)) * DAY)) * NANOSECONDS.s),
    (value) => BigInt(Math.floor(Number(quotient(value, whole(NANOSECONDS.d))) / days)),
  );
}

function timeBuckets(column: Column, given: Parameters): Buckets {
  const [, amount, unit] = /^([\d.]+)(ns|us|ms|s|m|h|d|w|mo|y)$/.exec(numberText(given.raw('every'))) ?? badRequest();
  const count = Number(amount);
  const months = { mo: count, y: 12 * count }[unit];
  const zone = given.has('timeZone') ? new Zone(given.text('timeZone')) : undefined;
  const needsWholeCount = zone || months || unit === 'w';
  if (count === 0 || (needsWholeCount && !Number.isInteger(count))) badRequest();
  if (given.has('origin') && (zone || months)) badRequest();
  if (zone && (column.type.name === 'date' || !/^(d|w|mo|y)$/.test(unit))) badRequest();
  if (months) return calendar((index) => Date.UTC(1970, index * months) / (DAY * 1000), months * 30.436875, zone);
  const [firstDay, days] = unit === 'w' ? [MONDAY, 7 * count] : [0, count];
  if (zone) return calendar((index) => firstDay + index * days, days, zone);
  const width = times(parseFraction(amount), unit === 'w' ? 7n * NANOSECONDS.d : NANOSECONDS[unit]);
  return evenIn(column, given, whole(BigInt(firstDay) * NANOSECONDS.d), width);
}

function evenIn(column: Column, given: Parameters, usualOrigin: Fraction, width: Fraction): Buckets {
  const origin = given.has('origin') ? probe(column, given.typed(column, given.raw('origin'))) : usualOrigin;
  const inUnits = (value: Value): boolean => typeof value !== 'number' && column.type.isWholeUnits(value as Fraction);
  return inUnits(width) && inUnits(origin) ? even(origin as Fraction, width) : badRequest();
}

export function bucketsOf(column: Column, given: Parameters): Buckets {
  const { kind, name } = column.type;
  if (kind === 'time') return timeBuckets(column, given);
  const every = numberText(given.raw('every'));
  if (!column.type.range || given.has('timeZone') || !/^[\d.]+(e[-+]?\d+)?$/.test(every)) badRequest();
  const width = parseFraction(every);
  if (width.n === 0n) badRequest();
  if (kind !== 'float') return evenIn(column, given, whole(0n), width);
  return rounded(even(given.has('origin') ? parseFraction(numberText(given.raw('origin'))) : whole(0n), width), name);
}
