import { type ExactNumber, powerOfTen } from '../../types/exact-number.ts';
import { LEAST_STEP_BITS, stepsOf } from '../../types/exact-sum.ts';
import { roundToFloat32 } from '../../types/float32-text.ts';
import { type FloatAxis, floorDivide, type Grid } from './axis.ts';

/** Where float32 would have its next value after the greatest. */
const PAST_FLOAT32 = 0x1_0000_0000_0000_0000 * 0x1_0000_0000_0000_0000;

/** Each start is worked out from the digits and then rounded, as a probe is. Starts that round alike are one. */
export function floatGrid(axis: FloatAxis, width: ExactNumber, origin: ExactNumber): Grid {
  const exponent = Math.min(0, width.exponent, origin.exponent);
  const widthDigits = width.digits * powerOfTen(width.exponent - exponent);
  const originDigits = origin.digits * powerOfTen(origin.exponent - exponent);
  const isShort = axis.type.bits === 32;
  const startOf = (index: bigint): bigint => {
    const text = `${originDigits + index * widthDigits}e${exponent}`;
    return axis.numberOf(isShort ? roundToFloat32(text) : Number(text));
  };
  const stepsAt = (value: bigint): bigint => stepsOf(isShort && value > axis.max ? PAST_FLOAT32 : axis.floatOf(value));
  return {
    around(value) {
      // All below the midpoint with the next float rounds to this one or less.
      const midpoint = ((stepsAt(value) + stepsAt(value + 1n)) * powerOfTen(-exponent)) >> (LEAST_STEP_BITS + 1n);
      const index = floorDivide(midpoint - originDigits, widthDigits);
      const start = startOf(index);
      return start > value ? { start: startOf(index - 1n), next: start } : { start, next: startOf(index + 1n) };
    },
  };
}
