import { MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import { daysSinceEpoch, SECONDS_PER_DAY } from './calendar.ts';
import { type ExactNumber, FLOAT_POWERS, powerOfTen } from './exact-number.ts';

/** Set by `scanInstant`, to spare an object a value. */
export const instant = {
  /** Since 1970-01-01T00:00:00Z. */
  seconds: 0,
  nanoseconds: 0,
  /** Whether a digit past the ninth decimal is not 0. */
  finer: false,
  /** Whether it has `Z` or an offset. */
  hasOffset: false,
};

/** Reads an ISO 8601 date, with an optional time and offset, into `instant`. False when it is not one. */
export function scanInstant(text: Uint8Array, start: number, end: number): boolean {
  if (end - start < 10 || end - start > MAX_NUMBER_CHARACTERS) return false;
  if (text[start + 4] !== 0x2d || text[start + 7] !== 0x2d) return false;
  const year = twoDigits(text, start, end) * 100 + twoDigits(text, start + 2, end);
  let seconds =
    daysSinceEpoch(year, twoDigits(text, start + 5, end), twoDigits(text, start + 8, end)) * SECONDS_PER_DAY;
  instant.nanoseconds = 0;
  instant.finer = false;
  instant.hasOffset = false;
  let at = start + 10;
  if (at < end) {
    if ((text[at] | 0x20) !== 0x74 && text[at] !== 0x20) return false;
    if (at + 6 > end || text[at + 3] !== 0x3a) return false;
    seconds += below(24, twoDigits(text, at + 1, end)) * 3600 + below(60, twoDigits(text, at + 4, end)) * 60;
    at += 6;
    if (at < end && text[at] === 0x3a) {
      seconds += below(60, twoDigits(text, at + 1, end));
      at += 3;
      if (at < end && text[at] === 0x2e) at = scanFraction(text, at + 1, end);
    }
    if (at < 0) return false;
    instant.hasOffset = at < end;
    if (at < end) seconds -= offsetSeconds(text, at, end);
  }
  instant.seconds = seconds;
  return !Number.isNaN(seconds);
}

/** The seconds since 1970, to the last decimal, of text that `scanInstant` takes. */
export function exactSeconds(text: string): ExactNumber {
  scanInstant(Buffer.from(text), 0, text.length);
  const fraction = /\.(\d+)/.exec(text)?.[1] ?? '0';
  return {
    digits: BigInt(instant.seconds) * powerOfTen(fraction.length) + BigInt(fraction),
    exponent: -fraction.length,
  };
}

function scanFraction(text: Uint8Array, start: number, end: number): number {
  let at = start;
  let nanoseconds = 0;
  for (; at < end && text[at] >= 48 && text[at] <= 57; at++) {
    if (at - start < 9) nanoseconds = nanoseconds * 10 + text[at] - 48;
    else if (text[at] !== 48) instant.finer = true;
  }
  instant.nanoseconds = nanoseconds * FLOAT_POWERS[Math.max(0, 9 - (at - start))];
  return at > start ? at : -1;
}

/** `Z`, `+01`, `+0100` or `+01:00`; a space stands for the plus that a query string turned into one. */
function offsetSeconds(text: Uint8Array, start: number, end: number): number {
  const sign = text[start];
  const length = end - start;
  if ((sign | 0x20) === 0x7a) return length === 1 ? 0 : Number.NaN;
  if (sign !== 0x2b && sign !== 0x2d && sign !== 0x20) return Number.NaN;
  if (length !== 3 && length !== 5 && !(length === 6 && text[start + 3] === 0x3a)) return Number.NaN;
  const minutes = length === 3 ? 0 : below(60, twoDigits(text, end - 2, end));
  const size = below(24, twoDigits(text, start + 1, end)) * 3600 + minutes * 60;
  return sign === 0x2d ? -size : size;
}

function twoDigits(text: Uint8Array, at: number, end: number): number {
  if (at + 2 > end) return Number.NaN;
  const tens = text[at] - 48;
  const ones = text[at + 1] - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN;
}

function below(limit: number, value: number): number {
  return value < limit ? value : Number.NaN;
}
