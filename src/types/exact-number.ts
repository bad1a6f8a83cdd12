import { MAX_EXPONENT, MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import { Fit } from './column-type.ts';

/** The number `digits * 10^exponent`, with nothing rounded. */
export interface ExactNumber {
  readonly digits: bigint;
  readonly exponent: number;
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const SPECIALS = new Map([
  ['NaN', Number.NaN],
  ['Infinity', Number.POSITIVE_INFINITY],
  ['+Infinity', Number.POSITIVE_INFINITY],
  // A query string turns the plus into a space.
  [' Infinity', Number.POSITIVE_INFINITY],
  ['-Infinity', Number.NEGATIVE_INFINITY],
]);

export type NumberFault = typeof Fit.invalid | typeof Fit.tooLong;

export function specialNumber(text: string): number | undefined {
  return SPECIALS.get(text);
}

export function numberFault(text: string): NumberFault | null {
  if (text.length > MAX_NUMBER_CHARACTERS) return Fit.tooLong;
  const match = NUMBER.exec(text);
  if (match === null) return Fit.invalid;
  return Math.abs(Number(match[4] ?? 0)) > MAX_EXPONENT ? Fit.tooLong : null;
}

/** Reads text that has no `numberFault`. */
export function parseExact(text: string): ExactNumber {
  const [, sign, whole, fraction = '', exponent = '0'] = NUMBER.exec(text) as RegExpExecArray;
  const size = BigInt(whole + fraction);
  return { digits: sign === '-' ? -size : size, exponent: Number(exponent) - fraction.length };
}

const powers: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  powers[exponent] ??= 10n ** BigInt(exponent);
  return powers[exponent];
}

export function whole(digits: bigint): ExactNumber {
  return { digits, exponent: 0 };
}

export function scaled(value: ExactNumber, exponent: number): ExactNumber {
  return { digits: value.digits, exponent: value.exponent + exponent };
}

export function subtract(a: ExactNumber, b: ExactNumber): ExactNumber {
  const exponent = Math.min(a.exponent, b.exponent);
  const digits = a.digits * powerOfTen(a.exponent - exponent) - b.digits * powerOfTen(b.exponent - exponent);
  return { digits, exponent };
}

export function compareExact(a: ExactNumber, b: ExactNumber): number {
  const { digits } = subtract(a, b);
  return digits < 0n ? -1 : Number(digits > 0n);
}

/** The greatest whole number not above the value, and whether the value is more than it. */
export function floor(value: ExactNumber): { readonly units: bigint; readonly remainder: boolean } {
  if (value.exponent >= 0) return { units: value.digits * powerOfTen(value.exponent), remainder: false };
  const divisor = powerOfTen(-value.exponent);
  const rest = value.digits % divisor;
  return { units: value.digits / divisor - (rest < 0n ? 1n : 0n), remainder: rest !== 0n };
}

/** Every digit of a finite float64. */
export function exactOfFloat(value: number): ExactNumber {
  let doubled = value;
  let doublings = 0;
  for (; !Number.isInteger(doubled); doublings++) doubled *= 2;
  return { digits: BigInt(doubled) * 5n ** BigInt(doublings), exponent: -doublings };
}

/** The powers of ten that a float64 holds exactly. */
export const FLOAT_POWERS: readonly number[] = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Set by `scanShortNumber`, to spare an object a value. */
export const shortNumber = { decimals: 0 };

/**
 * The digits of plain text such as `-12.50` as a safe integer, with the count after the point in `shortNumber`.
 * NaN for every other spelling, which is left to the slow path.
 */
export function scanShortNumber(text: Uint8Array, start: number, end: number): number {
  const first = start < end && text[start] === 0x2d ? start + 1 : start;
  if (end === first || end - first > 22) return Number.NaN;
  let value = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = text[at] - 48;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (digit === -2 && point < 0 && at > first) point = at;
    else return Number.NaN;
  }
  if (value > Number.MAX_SAFE_INTEGER) return Number.NaN;
  shortNumber.decimals = point < 0 ? 0 : end - point - 1;
  return first > start ? -value : value;
}
