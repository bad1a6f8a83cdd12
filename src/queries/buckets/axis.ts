import type { Vector } from '../../columns/vector.ts';
import type { FloatType } from '../../types/float-type.ts';

/**
 * A column's finite values as whole numbers with no gaps between them, so that the value just below another is 1 less.
 * A `CountingType` is one.
 */
export interface Axis {
  readonly min: bigint;
  readonly max: bigint;
  read(source: Vector, row: number): bigint;
  write(value: bigint, target: Vector, row: number): unknown;
}

/** The values of an axis from `start` up to `next`. Either may lie past the axis. */
export interface Bucket {
  readonly start: bigint;
  readonly next: bigint;
}

/** Cuts an axis into buckets. */
export interface Grid {
  /** The one that holds the value. */
  around(value: bigint): Bucket;
}

const doubles = new Float64Array(1);
const singles = new Float32Array(doubles.buffer);
const longBits = new BigUint64Array(doubles.buffer);
const shortBits = new Uint32Array(doubles.buffer);

/** Numbers a type's floats outward from 0. The infinities are just past the ends. */
export class FloatAxis implements Axis {
  readonly min: bigint;
  readonly max: bigint;
  readonly type: FloatType;

  constructor(type: FloatType) {
    this.type = type;
    this.max = this.numberOf(Number.POSITIVE_INFINITY) - 1n;
    this.min = -this.max;
  }

  numberOf(float: number): bigint {
    if (float < 0) return -this.numberOf(-float);
    (this.type.bits === 32 ? singles : doubles)[0] = Math.abs(float);
    return this.type.bits === 32 ? BigInt(shortBits[0]) : longBits[0];
  }

  floatOf(value: bigint): number {
    if (value < 0n) return -this.floatOf(-value);
    if (this.type.bits === 32) shortBits[0] = Number(value);
    else longBits[0] = value;
    return (this.type.bits === 32 ? singles : doubles)[0];
  }

  read(source: Vector, row: number): bigint {
    return this.numberOf(this.type.read(source, row));
  }

  write(value: bigint, target: Vector, row: number): void {
    this.type.write(this.floatOf(value), target, row);
  }
}

export function clamp(value: bigint, { min, max }: Pick<Axis, 'min' | 'max'>): bigint {
  return value < min ? min : value > max ? max : value;
}

/** Rounds down, where BigInt division rounds toward 0. The divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend >= 0n ? dividend / divisor : (dividend + 1n) / divisor - 1n;
}
