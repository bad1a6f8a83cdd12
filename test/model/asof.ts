import { type Fraction, magnitude, minus, parseFraction, times } from './fraction.ts';
import type { Parameters } from './parameters.ts';
import { badRequest, badValue } from './refusal.ts';
import { type Column, columnNamed, compareToKey, type Row, type Table } from './table.ts';
import { NANOSECONDS } from './time.ts';
import { compareValues, numberText, type Value } from './types.ts';

export const ASOF = ['key', 'keys', 'direction', 'exact', 'tolerance', 'through', 'until', 'nested'];

const hasDistance = ({ type }: Column): boolean => !['text', 'bool', 'cidr'].includes(type.kind);

export const isPoint = (value: Value): boolean => value !== null && !Number.isNaN(value);

export function distance(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return a === b ? 0 : Math.abs(a - b);
  if (typeof a === 'number' || typeof b === 'number') return Infinity;
  return magnitude(minus(a as Fraction, b as Fraction));
}

/** A parameter that is a distance along a column. */
export function distanceIn(column: Column, given: Parameters, name: string): Value {
  if (!hasDistance(column)) badRequest();
  const [, amount, unit] =
    /^(\d+(?:\.\d+)?(?:e[-+]?\d+)?)(ns|us|ms|s|m|h|d)?$/.exec(numberText(given.raw(name))) ?? badValue();
  if ((column.type.kind === 'time') !== (unit !== undefined)) badValue();
  if (column.type.kind === 'float') return Number(amount);
  return times(parseFraction(amount), unit ? NANOSECONDS[unit] : 1n);
}

export function intervalEnd(table: Table, column: Column, given: Parameters): Column | undefined {
  const named = ['through', 'until'].filter((name) => given.has(name));
  if (named.length === 0) return undefined;
  const end = columnNamed(table.columns, given.text(named[0]));
  const alike = end.type.name === column.type.name || (end.type.kind === 'text' && column.type.kind === 'text');
  return alike && named.length === 1 ? end : badRequest();
}

/** The row in force at the last value of `key`. */
export function asof(table: Table, key: Value[], given: Parameters): Row | undefined {
  const column = table.sortBy[key.length - 1];
  const [prefix, point] = [key.slice(0, -1), key[key.length - 1]];
  const direction = given.choice('direction', ['backward', 'forward', 'nearest']);
  const exact = given.flag('exact', true);
  if (direction === 'nearest' && !hasDistance(column)) badRequest();
  const tolerance = given.has('tolerance') ? distanceIn(column, given, 'tolerance') : null;
  const end = intervalEnd(table, column, given);

  if (!isPoint(point)) return undefined;
  const at = (row: Row): Value => row.cells[column.index];
  let below: Row | undefined;
  let above: Row | undefined;
  for (const row of table.rows) {
    if (compareToKey(table, row, prefix) !== 0 || !isPoint(at(row))) continue;
    const order = compareValues(at(row), point);
    if (order === 0 && !exact) continue;
    if (order <= 0 && (!below || compareValues(at(row), at(below)) >= 0)) below = row;
    if (order >= 0 && (!above || compareValues(at(row), at(above)) < 0)) above = row;
  }

  const away = (row: Row): Value => distance(at(row), point);
  let match = direction === 'forward' ? above : below;
  if (direction === 'nearest' && above && (!below || compareValues(away(above), away(below)) < 0)) match = above;
  if (!match || (tolerance !== null && compareValues(away(match), tolerance) > 0)) return undefined;
  if (!end || match.cells[end.index] === null) return match;
  const past = compareValues(point, match.cells[end.index]);
  return past > 0 || (past === 0 && given.has('until')) ? undefined : match;
}
