import { FLOAT_POWERS } from './exact-number.ts';

/** Set by `scanLongFloat`: whether printing the float to as many decimals gives the same digits back. */
export const longFloat = { keepsDigits: false };

/** Text up to this long has at most 15 digits beside its point, which `scanShortNumber` reads faster. */
export const LONGEST_SHORT_FLOAT = 16;

const LEADING_DIGITS_LIMIT = 1e14;
const MAX_TRAILING_DIGITS = 5;
/** Cuts a float into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** Far more than the error of the arithmetic below, relative to what it measures. */
const MARGIN = 1.000001;

/**
 * The float64 nearest to plain text such as `-0.30000000000000004`, of up to 20 digits with a point among them.
 * NaN for any other spelling, and for the rare value too near a midpoint to be sure of.
 *
 * Programs print most floats with 16 or 17 digits, which no longer fit one float. Here they are the exact sum of two,
 * and the division's remainder is found exactly. That is several times as fast as making a string for `Number`.
 */
export function scanLongFloat(text: Uint8Array, start: number, end: number): number {
  const first = text[start] === 0x2d ? start + 1 : start;
  let leading = 0;
  let trailing = 0;
  let trailingDigits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = text[at] - 48;
    if (digit === -2 && point < 0 && at > first) point = at;
    else if (digit < 0 || digit > 9) return Number.NaN;
    else if (leading < LEADING_DIGITS_LIMIT) leading = leading * 10 + digit;
    else if (++trailingDigits > MAX_TRAILING_DIGITS) return Number.NaN;
    else trailing = trailing * 10 + digit;
  }
  if (point < 0 || end - point > FLOAT_POWERS.length) return Number.NaN;
  const scale = FLOAT_POWERS[trailingDigits];
  const high = leading * scale;
  const low = productError(leading, scale) + trailing;
  const divisor = FLOAT_POWERS[end - point - 1];
  const estimate = high / divisor;
  const correction = (high - estimate * divisor - productError(estimate, divisor) + low) / divisor;
  const value = estimate + correction;
  const error = correction - (value - estimate);
  if (value + error * MARGIN !== value) return Number.NaN;
  longFloat.keepsDigits = Math.abs(error * divisor) * MARGIN < 0.5;
  return first > start ? -value : value;
}

/** What rounding takes from `a * b`, exactly (Dekker's product). */
export function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
