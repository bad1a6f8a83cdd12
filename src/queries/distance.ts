import { invalidRequest, invalidValue, quote } from '../base/errors.ts';
import type { Vector } from '../columns/vector.ts';
import type { Column } from '../dataset/definition.ts';
import type { Literal } from '../dataset/literal.ts';
import type { Order } from '../dataset/order.ts';
import type { Probes } from '../dataset/probes.ts';
import { checkNextColumn, depthOf, type SelectionRequest } from '../dataset/selection.ts';
import type { ColumnType } from '../types/column-type.ts';
import { CountingType } from '../types/counting-type.ts';
import {
  compareExact,
  type ExactNumber,
  floor,
  numberFault,
  parseExact,
  scaled,
  subtract,
  whole,
} from '../types/exact-number.ts';
import { FixedPointType } from '../types/fixed-point-type.ts';
import { FloatType } from '../types/float-type.ts';
import { TimestampType } from '../types/timestamp-type.ts';

/** A float64 wherever that is exact, or is what the contract asks for; otherwise every digit. */
export type Distance = number | ExactNumber;

export type Measurable = CountingType | FloatType;

const NANOSECONDS = {
  ns: 1n,
  us: 10n ** 3n,
  ms: 10n ** 6n,
  s: 10n ** 9n,
  m: 6n * 10n ** 10n,
  h: 36n * 10n ** 11n,
  d: 864n * 10n ** 11n,
};

/** Measures how far stored values of one column are from the points asked about. */
export class Ruler {
  readonly #type: Measurable;
  readonly #tolerance: Distance;
  /** The tolerance for distances that are float64s. */
  readonly #roundedTolerance: number;

  constructor(column: Column, tolerance: Literal | undefined) {
    const type = measurableType(column, 'nearest and tolerance need');
    this.#type = type;
    const limit = tolerance === undefined ? Number.POSITIVE_INFINITY : distanceOf('tolerance', type, tolerance);
    this.#tolerance = limit;
    this.#roundedTolerance = typeof limit === 'number' ? limit : Number(floor(limit).units);
  }

  distance(probes: Probes, index: number, part: number, stored: Vector, row: number): Distance {
    const type = this.#type;
    const points = probes.vectors[part];
    if (type instanceof FloatType) {
      const point = type.read(points, index);
      const value = type.read(stored, row);
      return point === value ? 0 : Math.abs(point - value);
    }
    if (probes.isExact(index)) {
      const point = type.readNumber(points, index);
      const value = type.readNumber(stored, row);
      const gap = Math.abs(point - value) * type.measuresPerUnit;
      if (Math.max(gap, Math.abs(point), Math.abs(value)) <= Number.MAX_SAFE_INTEGER) return gap;
    }
    const measureOf = (source: Vector, at: number): ExactNumber =>
      whole(type.read(source, at) * BigInt(type.measuresPerUnit));
    const point = probes.isExact(index) ? measureOf(points, index) : type.measure(probes.spelling(index));
    if (typeof point === 'number') return Number.POSITIVE_INFINITY;
    const { digits, exponent } = subtract(point, measureOf(stored, row));
    return { digits: digits < 0n ? -digits : digits, exponent };
  }

  tolerates(distance: Distance): boolean {
    if (typeof distance !== 'number') return compareDistances(distance, this.#tolerance) <= 0;
    if (distance === Number.POSITIVE_INFINITY) return distance === this.#tolerance;
    return distance <= this.#roundedTolerance;
  }
}

export function compareDistances(a: Distance, b: Distance): number {
  if (typeof a === 'number' && typeof b === 'number') return a === b ? 0 : a - b;
  if (a === Number.POSITIVE_INFINITY) return 1;
  if (b === Number.POSITIVE_INFINITY) return -1;
  return compareExact(exactOf(a), exactOf(b));
}

/** Both are of one column. */
export function addDistances(a: Distance, b: Distance): Distance {
  if (typeof a === 'number' && typeof b === 'number') return a + b;
  return subtract(exactOf(a), subtract(whole(0n), exactOf(b)));
}

/** For a finite distance in a column that is not of floats. */
export function exactOf(distance: Distance): ExactNumber {
  return typeof distance === 'number' ? whole(BigInt(distance)) : distance;
}

/** `needs` says what asks for a distance. `later` are the columns that `on` could name instead. */
function measurableType({ type, name }: Column, needs: string, later: readonly Column[] = []): Measurable {
  if (hasDistance(type)) return type;
  const other = later.find((column) => hasDistance(column.type));
  const remedy = other === undefined ? '' : ` To go by ${quote(other.name)}, give on=${other.name}.`;
  throw invalidRequest(`${needs} a distance, but ${quote(name)} is ${type.name}, which has none.${remedy}`, {
    column: name,
  });
}

function hasDistance(type: ColumnType): type is Measurable {
  return type instanceof CountingType || type instanceof FloatType;
}

/** The `on` column of a request that goes by distance, as `parameter` does. */
export function distanceColumn(
  order: Order,
  request: SelectionRequest,
  parameter: string,
): { column: Column; type: Measurable } {
  const depth = depthOf(order, request);
  checkNextColumn(order, depth, parameter);
  const column = order.key[depth];
  return { column, type: measurableType(column, `${parameter} needs`, order.key.slice(depth + 1)) };
}

export function isTime({ family }: Measurable): boolean {
  return family === 'date' || family === 'timestamp';
}

/** In what the type's `measure` counts. */
export function distanceOf(parameter: string, type: Measurable, { text }: Literal): Distance {
  const exact = exactDistance(type, text);
  if (exact !== null) return type instanceof FloatType ? Number(text) : exact;
  const expected = isTime(type)
    ? 'a duration such as 500ms, 15m or 2d (ns, us, ms, s, m, h, d)'
    : 'a number, 0 or more';
  throw invalidValue(`${parameter} is ${quote(text)}; for a ${type.name} column it must be ${expected}.`);
}

/** As `distanceOf`, with every digit for a float too. Null if the text spells none. */
export function exactDistance(type: Measurable, text: string): ExactNumber | null {
  const unit = isTime(type) ? /(?:[num]?s|[mhd])$/.exec(text)?.[0] : '';
  const amount = text.slice(0, text.length - (unit?.length ?? 0));
  if (unit === undefined || numberFault(amount) !== null) return null;
  const { digits, exponent } = parseExact(amount);
  if (digits < 0n) return null;
  const scale = type instanceof FixedPointType || type instanceof TimestampType ? type.scale : 0;
  if (!isTime(type)) return scaled({ digits, exponent }, scale);
  return scaled({ digits: digits * NANOSECONDS[unit as keyof typeof NANOSECONDS], exponent }, scale - 9);
}

/** The whole units of the type in a distance, and whether it is more than those. */
export function unitsIn(
  type: CountingType,
  distance: ExactNumber,
): { readonly units: bigint; readonly remainder: boolean } {
  const { units, remainder } = floor(distance);
  const size = BigInt(type.measuresPerUnit);
  return { units: units / size, remainder: remainder || units % size !== 0n };
}
