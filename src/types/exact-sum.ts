import { FLOAT_POWERS, powerOfTen } from './exact-number.ts';
import { productError } from './long-float.ts';

// Every float64 is a whole number of 2^-1074, its least step, so sums of them can be held with nothing rounded.

export const LEAST_STEP_BITS = 1074n;
const FRACTION_BITS = 52n;
const INFINITY_BITS = 0x7ffn << FRACTION_BITS;
/** Below this, no step of adding two floats exactly can overflow. */
const LARGE = 1e300;
/** Between these, no step of multiplying two exactly can overflow or lose a bit. */
const [TINY_DIVIDEND, LARGE_DIVIDEND] = [1e-240, 1e240];
/** Far more than the error of a quotient's correction, as a share of it. */
const DOUBT = 1e-14;

const doubles = new Float64Array(1);
const bits = new BigUint64Array(doubles.buffer);

/**
 * A sum with nothing rounded, and so the same in any order. Two floats hold 106 bits of it, which is all that nearly any
 * column needs, at a few times the cost of a plain sum. What they would lose goes to a BigInt.
 */
export class ExactSum {
  #high = 0;
  #low = 0;
  /** In least steps. */
  #rest: bigint | null = null;
  /** The sum of the values that are not finite. */
  #special = 0;

  /** What it takes beyond its fields. */
  get restBytes(): number {
    return this.#rest === null ? 0 : 288;
  }

  clear(): void {
    this.#high = 0;
    this.#low = 0;
    this.#rest = null;
    this.#special = 0;
  }

  add(value: number): void {
    const high = this.#high + value;
    if (!(Math.abs(high) < LARGE)) {
      this.#spill(value);
      return;
    }
    const carried = sumError(this.#high, value, high);
    const low = this.#low + carried;
    const lost = sumError(this.#low, carried, low);
    this.#high = high;
    this.#low = low;
    if (lost !== 0) this.#spill(lost);
  }

  merge(other: ExactSum): void {
    this.add(other.#high);
    this.add(other.#low);
    this.#special += other.#special;
    if (other.#rest !== null) this.#rest = (this.#rest ?? 0n) + other.#rest;
  }

  /** The sum of whole numbers: a number if it is a safe one. */
  whole(): number | bigint {
    const sum = this.#high + this.#low;
    if (this.#rest !== null) return this.#steps() >> LEAST_STEP_BITS;
    return Number.isSafeInteger(sum) ? sum : BigInt(this.#high) + BigInt(this.#low);
  }

  /** The float64 nearest to the sum divided by `count * 10^scale`; of two as near, the even one. */
  rounded(count = 1, scale = 0): number {
    if (this.#special !== 0) return this.#special;
    if (this.#rest === null) {
      if (count === 1 && scale === 0) return this.#high + this.#low;
      const quotient = quickQuotient(this.#high, this.#low, count * FLOAT_POWERS[scale]);
      if (!Number.isNaN(quotient)) return quotient;
    }
    return nearestFloat(this.#steps(), BigInt(count) * powerOfTen(scale));
  }

  #steps(): bigint {
    return stepsOf(this.#high) + stepsOf(this.#low) + (this.#rest ?? 0n);
  }

  #spill(value: number): void {
    if (Number.isFinite(value)) this.#rest = (this.#rest ?? 0n) + stepsOf(value);
    else this.#special += value;
  }
}

/** A float as a number of least steps. An infinity counts as the power of two where it starts. */
export function stepsOf(value: number): bigint {
  doubles[0] = Math.abs(value);
  const exponent = bits[0] >> FRACTION_BITS;
  const shift = exponent === 0n ? 0n : exponent - 1n;
  const steps = (bits[0] - (shift << FRACTION_BITS)) << shift;
  return value < 0 ? -steps : steps;
}

/** What `sum`, which is `a + b` rounded, lacks. */
function sumError(a: number, b: number, sum: number): number {
  const added = sum - a;
  return a - (sum - added) + (b - added);
}

/** `(high + low) / divisor` rounded once, or NaN when floats alone cannot be sure of it. */
function quickQuotient(high: number, low: number, divisor: number): number {
  if (!Number.isSafeInteger(divisor)) return Number.NaN;
  const sum = high + low;
  const lacking = sumError(high, low, sum);
  const quotient = sum / divisor;
  if (lacking === 0) return quotient;
  if (Math.abs(sum) < TINY_DIVIDEND || Math.abs(sum) > LARGE_DIVIDEND) return Number.NaN;
  const product = quotient * divisor;
  const remainder = sum - product - productError(quotient, divisor);
  const undivided = remainder + lacking;
  const correction = undivided / divisor;
  const isClear = quotient + correction * (1 - DOUBT) === quotient + correction * (1 + DOUBT);
  if (isClear) return quotient + correction;
  // Halfway between two floats, or very near. The addition settles it if nothing was rounded on the way here.
  const isExact =
    sumError(remainder, lacking, undivided) === 0 &&
    correction * divisor === undivided &&
    productError(correction, divisor) === 0;
  return isExact ? quotient + correction : Number.NaN;
}

/** The float64 nearest to a fraction of least steps. */
function nearestFloat(steps: bigint, divisor: bigint): number {
  if (steps < 0n) return -nearestFloat(-steps, divisor);
  const digits = (steps / divisor).toString(16);
  const length = digits.length * 4 - (Math.clz32(Number.parseInt(digits[0], 16)) - 28);
  const shift = BigInt(Math.max(0, length - 53));
  const unit = divisor << shift;
  const below = steps / unit;
  const excess = 2n * (steps - below * unit) - unit;
  const nearest = below + (excess > 0n ? 1n : excess === 0n ? below & 1n : 0n);
  const pattern = (shift << FRACTION_BITS) + nearest;
  bits[0] = pattern < INFINITY_BITS ? pattern : INFINITY_BITS;
  return doubles[0];
}
