import { decodeUtf8 } from '../../base/byte-writer.ts';
import { MAX_NUMBER_CHARACTERS } from '../../base/limits.ts';
import { Vector } from '../../columns/vector.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import {
  compareExact,
  numberFault,
  parseExact,
  scanShortNumber,
  shortNumber,
  specialNumber,
} from '../../types/exact-number.ts';
import { instant, scanInstant } from '../../types/instant-text.ts';
import { LONGEST_SHORT_FLOAT, longFloat, scanLongFloat } from '../../types/long-float.ts';
import { typeNamed } from '../../types/registry.ts';
import type { Kind } from './spelling.ts';

/** The types that lenient inference finds by their own spelling, in order of preference. */
const ADDRESS_TYPE_NAMES = ['ip', 'cidr'];
// The types that a column may still have, in order of preference.
const CANDIDATES = [
  ...['bool', 'int64', 'uint64', 'float64', 'float64', 'date', 'timestamp(us)', 'timestamp(ns)'],
  ...ADDRESS_TYPE_NAMES,
];
// A set of them is a number with a bit for each.
export const BOOL = 1;
export const INT64 = 2;
export const UINT64 = 4;
export const FLOAT64 = 8;
/** A float64 that loses digits. */
export const ROUNDED = 16;
export const FLOATS: number = FLOAT64 | ROUNDED;
export const DATE = 32;
export const MICROSECONDS = 64;
const NANOSECONDS = 128;
const FIRST_ADDRESS_TYPE = 256;
export const CIDR = 512;
export const ALL_TYPES: number = 2 ** CANDIDATES.length - 1;
export const NUMBER_TYPES: number = INT64 | UINT64 | FLOAT64 | ROUNDED;
export const TIME_TYPES: number = DATE | MICROSECONDS | NANOSECONDS;
export const ADDRESS_TYPES: number = ALL_TYPES & -FIRST_ADDRESS_TYPE;

const LONGEST_SPECIAL = '-Infinity'.length;
const SECONDS_THAT_NANOSECONDS_HOLD = 9_223_372_036;

export function preferredType(types: number): string {
  return CANDIDATES.find((_, index) => types & (1 << index)) ?? 'string';
}

/** The types that hold this text as a number in the contract's spelling. All but ROUNDED keep its digits. */
export function numberTypes(text: Uint8Array, start: number, end: number): number {
  const types = plainNumberTypes(text, start, end);
  if (types !== 0 || isZeroPadded(text, start, end) || end - start > MAX_NUMBER_CHARACTERS) return types;
  return longNumberTypes(decodeUtf8(text, start, end));
}

/** As `numberTypes` for the usual spellings, and none for the rest. Only a whole number has more types than FLOATS. */
export function plainNumberTypes(text: Uint8Array, start: number, end: number): number {
  if (isZeroPadded(text, start, end)) return 0;
  const isLong = end - start > LONGEST_SHORT_FLOAT;
  if (isLong && !Number.isNaN(scanLongFloat(text, start, end))) return longFloat.keepsDigits ? FLOATS : 0;
  return shortNumberTypes(scanShortNumber(text, start, end));
}

/** Whether a plain number that has just been scanned is like `12.345`. */
export function mayBeThousands(bytes: Uint8Array, start: number, end: number): boolean {
  const first = bytes[start] === 0x2d ? start + 1 : start;
  return end - first <= '123.456'.length && shortNumber.decimals === 3 && bytes[first] !== 0x30;
}

function isZeroPadded(text: Uint8Array, start: number, end: number): boolean {
  const first = text[start] === 0x2d || text[start] === 0x2b ? start + 1 : start;
  return text[first] === 0x30 && first + 1 < end && text[first + 1] >= 0x30 && text[first + 1] <= 0x39;
}

/** The types for what `scanShortNumber` has just returned. None when that takes a closer look. */
function shortNumberTypes(digits: number): number {
  if (shortNumber.decimals > 0) return Math.abs(digits) < 1e15 ? FLOATS : 0;
  if (digits > 0) return NUMBER_TYPES;
  if (digits < 0) return INT64 | FLOATS;
  return digits === 0 ? (1 / digits < 0 ? FLOATS : NUMBER_TYPES) : 0;
}

function longNumberTypes(text: string): number {
  const value = Number(text);
  if (text.includes('.') && String(value) === text) return FLOATS;
  if (numberFault(text) !== null) return 0;
  const exact = parseExact(text);
  if (!/[.eE]/.test(text)) {
    const signed = BigInt.asIntN(64, exact.digits) === exact.digits ? INT64 : 0;
    const unsigned = BigInt.asUintN(64, exact.digits) === exact.digits ? UINT64 : 0;
    return signed | unsigned | (Number.isSafeInteger(value) ? FLOATS : Number.isFinite(value) ? ROUNDED : 0);
  }
  if (!Number.isFinite(value)) return 0;
  return losesDigits(text) ? ROUNDED : FLOATS;
}

/** Whether the nearest float64 fails to give back the digits of this finite number. */
export function losesDigits(text: string): boolean {
  const value = Number(text);
  if (String(value) === text || numberFault(text) !== null) return false;
  const exact = parseExact(text);
  // Programs also print floats with 17 digits or more. None is lost if the float gives them all back.
  const significant = String(exact.digits).replace(/^-|0+$/g, '').length;
  const spellings = [String(value), value.toPrecision(Math.max(1, Math.min(100, significant)))];
  return !spellings.some((spelling) => compareExact(parseExact(spelling), exact) === 0);
}

/** The types that hold this text as an ISO date or time, `NaN` or an infinity. */
export function textTypes(text: Uint8Array, start: number, end: number): number {
  if (end - start <= LONGEST_SPECIAL) return specialNumber(decodeUtf8(text, start, end)) === undefined ? 0 : FLOATS;
  if (!scanInstant(text, start, end) || instant.finer) return 0;
  const microseconds = instant.nanoseconds % 1000 === 0 ? MICROSECONDS : 0;
  const nanoseconds = Math.abs(instant.seconds) < SECONDS_THAT_NANOSECONDS_HOLD ? NANOSECONDS : 0;
  return (end - start === 10 ? DATE : 0) | microseconds | nanoseconds;
}

const ADDRESS_PARSERS = ADDRESS_TYPE_NAMES.map(typeNamed).map((type) => ({
  type,
  scratch: new Vector(type.storage, 1),
}));

export function addressTypes(text: Uint8Array, start: number, end: number): number {
  let types = 0;
  for (const [index, { type, scratch }] of ADDRESS_PARSERS.entries()) {
    if (type.parse(text, start, end, scratch, 0) === Fit.exact) types |= FIRST_ADDRESS_TYPE << index;
  }
  return types;
}

/** The kind of spelling that a type takes. Null for text and json, which take every value as it stands. */
export function kindOf({ family, name }: ColumnType): Kind | null {
  if (family === 'integer' || family === 'float' || family === 'decimal') return 'number';
  if (family === 'date' || family === 'timestamp') return 'time';
  return family === 'bool' ? 'bool' : ADDRESS_TYPE_NAMES.includes(name) ? 'address' : null;
}

export const TYPES_OF_KIND: Readonly<Record<Kind, number>> = {
  missing: 0,
  bool: BOOL,
  number: NUMBER_TYPES,
  time: TIME_TYPES,
  address: ADDRESS_TYPES,
};
