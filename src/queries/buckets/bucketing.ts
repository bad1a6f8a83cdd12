import { invalidRequest, quote, type Refusal } from '../../base/errors.ts';
import { findTimeZone, type TimeZone } from '../../base/time-zone.ts';
import { Vector } from '../../columns/vector.ts';
import type { Column } from '../../dataset/definition.ts';
import { type Literal, parseLiteral } from '../../dataset/literal.ts';
import type { Order } from '../../dataset/order.ts';
import type { SelectionRequest } from '../../dataset/selection.ts';
import { SECONDS_PER_DAY } from '../../types/calendar.ts';
import { Fit } from '../../types/column-type.ts';
import type { CountingType } from '../../types/counting-type.ts';
import { floor, numberFault, parseExact, powerOfTen, scaled, whole } from '../../types/exact-number.ts';
import { FixedPointType } from '../../types/fixed-point-type.ts';
import { FloatType } from '../../types/float-type.ts';
import { misfit } from '../../types/misfit.ts';
import { TimestampType } from '../../types/timestamp-type.ts';
import { distanceColumn, exactDistance, isTime, type Measurable, unitsIn } from '../distance.ts';
import { type Axis, FloatAxis, type Grid } from './axis.ts';
import { type CalendarUnit, calendarGrid, FIRST_MONDAY } from './calendar-grid.ts';
import { evenGrid } from './even-grid.ts';
import { floatGrid } from './float-grid.ts';

export interface BucketsRequest extends SelectionRequest {
  readonly every: Literal;
  readonly origin?: Literal;
  readonly timeZone?: string;
  readonly fill?: boolean;
}

/** How one column's values are put in buckets. */
export interface Bucketing {
  readonly column: Column;
  readonly axis: Axis;
  readonly grid: Grid;
  /** Null unless empty buckets are wanted. Then the least and greatest values that the bounds allow, where there are any. */
  readonly fill: { readonly least: bigint | null; readonly greatest: bigint | null } | null;
}

/** So that every start of a bucket of integers has at most 38 digits. */
const WIDEST_OF_INTEGERS = powerOfTen(37);

export function bucketingOf(order: Order, request: BucketsRequest): Bucketing {
  const { column, type } = distanceColumn(order, request, 'every');
  const axis = type instanceof FloatType ? new FloatAxis(type) : type;
  const grid = axis instanceof FloatAxis ? gridOfFloats(column, axis, request) : gridOfUnits(column, axis, request);
  return { column, axis, grid, fill: request.fill === true ? limitsOf(column, axis, request) : null };
}

function gridOfFloats(column: Column, axis: FloatAxis, { every, origin, timeZone }: BucketsRequest): Grid {
  const width = exactDistance(axis.type, every.text);
  if (width === null || width.digits === 0n) throw badWidth(axis.type, every);
  if (timeZone !== undefined) throw noZone(column, every);
  if (origin === undefined) return floatGrid(axis, width, whole(0n));
  parsed(column, origin);
  if (numberFault(origin.text) === null) return floatGrid(axis, width, parseExact(origin.text));
  throw invalidRequest(`origin is ${quote(origin.text)}; it must be a finite number.`);
}

function gridOfUnits(column: Column, type: CountingType, { every, origin, timeZone }: BucketsRequest): Grid {
  const unitsPerDay = type instanceof TimestampType ? BigInt(SECONDS_PER_DAY) * powerOfTen(type.scale) : 1n;
  const calendar = isTime(type) ? calendarWidth(every.text) : null;
  if (timeZone !== undefined && (calendar === null || !(type instanceof TimestampType))) throw noZone(column, every);
  if (calendar !== null && (timeZone !== undefined || calendar.unit === 'mo' || calendar.unit === 'y')) {
    if (origin !== undefined)
      throw invalidRequest('origin does not go with mo, y or timeZone, whose buckets follow the calendar.');
    return calendarGrid(
      Number(calendar.count),
      calendar.unit,
      unitsPerDay,
      timeZone === undefined ? null : zoneNamed(timeZone),
    );
  }
  const isWeeks = calendar?.unit === 'w';
  const width = isWeeks ? calendar.count * 7n * unitsPerDay : wholeWidth(type, every);
  if (origin !== undefined) return evenGrid(width, originOf(column, type, origin));
  return evenGrid(width, isWeeks ? BigInt(FIRST_MONDAY) * unitsPerDay : 0n);
}

/** Null unless the text is a whole number, above 0, of days, weeks, months or years. */
function calendarWidth(text: string): { readonly count: bigint; readonly unit: CalendarUnit } | null {
  const [, amount, unit] = /^(.*)(d|w|mo|y)$/.exec(text) ?? [];
  if (amount === undefined || numberFault(amount) !== null) return null;
  const { units, remainder } = floor(parseExact(amount));
  return units > 0n && !remainder ? { count: units, unit: unit as CalendarUnit } : null;
}

function wholeWidth(type: CountingType, every: Literal): bigint {
  const distance = exactDistance(type, every.text);
  if (distance === null) throw badWidth(type, every);
  const { units, remainder } = unitsIn(type, distance);
  if (units === 0n || remainder || (type.family === 'integer' && units > WIDEST_OF_INTEGERS))
    throw badWidth(type, every);
  return units;
}

function originOf(column: Column, type: CountingType, origin: Literal): bigint {
  const { vector, fit } = parsed(column, origin);
  if (fit === Fit.exact) return type.read(vector, 0);
  if (type instanceof FixedPointType && numberFault(origin.text) === null) {
    const { units, remainder } = floor(scaled(parseExact(origin.text), type.scale));
    if (!remainder) return units;
  }
  throw invalidRequest(
    `origin is ${quote(origin.text)}, but no bucket of a ${type.name} column can start there; give ${type.expects}.`,
  );
}

function limitsOf(column: Column, axis: Axis, request: SelectionRequest): NonNullable<Bucketing['fill']> {
  let least: bigint | null = null;
  let greatest: bigint | null = null;
  for (const parameter of ['gt', 'gte', 'lt', 'lte'] as const) {
    const literal = request[parameter];
    if (literal === undefined || literal.kind === 'null') continue;
    // A value that cannot be stored is read as the one below it, which is in the same bucket.
    const { vector, fit } = parsed(column, literal);
    const stored = axis.read(vector, 0);
    if (stored < axis.min || stored > axis.max) continue;
    const value = parameter === 'lt' && fit === Fit.exact ? stored - 1n : stored;
    if (parameter.startsWith('g')) least = least === null || value > least ? value : least;
    else greatest = greatest === null || value < greatest ? value : greatest;
  }
  return { least, greatest };
}

function parsed(column: Column, literal: Literal): { readonly vector: Vector; readonly fit: Fit } {
  const vector = new Vector(column.type.storage, 1);
  const fit = parseLiteral(column, literal, vector);
  if (fit === Fit.invalid || fit === Fit.tooLong) throw misfit(column, literal.text, fit);
  return { vector, fit };
}

function zoneNamed(name: string): TimeZone {
  const zone = findTimeZone(name);
  if (zone !== null) return zone;
  throw invalidRequest(`timeZone is ${quote(name)}; it must be an IANA name, such as "Europe/Berlin" or "UTC".`);
}

function noZone({ name, type }: Column, every: Literal): Refusal {
  if (type.family === 'timestamp') {
    return invalidRequest(
      `timeZone needs whole days, weeks, months or years, such as 1d, 1w, 3mo or 1y, but every is ${quote(every.text)}.`,
    );
  }
  return invalidRequest(`timeZone needs a timestamp column, but ${quote(name)} is ${type.name}.`, { column: name });
}

function badWidth(type: Measurable, every: Literal): Refusal {
  let expected = 'a whole number above 0';
  if (type.family === 'integer') expected = 'a whole number from 1 to 1e37';
  else if (type instanceof FloatType) expected = 'a number above 0';
  else if (type instanceof FixedPointType) expected = `a number above 0 with at most ${type.scale} decimals`;
  else if (type.family === 'date') expected = 'whole days, weeks, months or years, such as 1d, 1w, 3mo or 1y';
  else if (type instanceof TimestampType) {
    expected = `a duration of 1${type.unit} or a multiple, such as 15m or 1d (ns, us, ms, s, m, h, d), or whole w, mo or y`;
  }
  return invalidRequest(`every is ${quote(every.text)}; for a ${type.name} column it must be ${expected}.`);
}
