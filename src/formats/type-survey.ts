import { decodeUtf8 } from '../base/byte-writer.ts';
import { MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import {
  compareExact,
  numberFault,
  parseExact,
  scanShortNumber,
  shortNumber,
  specialNumber,
} from '../types/exact-number.ts';
import { instant, scanInstant } from '../types/instant-text.ts';

// The types that a column may still have, in order of preference.
const CANDIDATES = ['bool', 'int64', 'uint64', 'float64', 'date', 'timestamp(us)', 'timestamp(ns)'] as const;
const [BOOL, INT64, UINT64, FLOAT64, DATE, MICROSECONDS, NANOSECONDS] = CANDIDATES.map((_, index) => 1 << index);

const LONGEST_SPECIAL = '-Infinity'.length;
const SECONDS_THAT_NANOSECONDS_HOLD = 9_223_372_036;

/** Finds the narrowest type that holds every non-null value of a column without losing a digit. */
export class TypeSurvey {
  #possible = (1 << CANDIDATES.length) - 1;
  #hasJson = false;
  isEmpty = true;

  get typeName(): string {
    if (this.#hasJson) return 'json';
    return (this.isEmpty ? undefined : CANDIDATES.find((_, index) => this.#possible & (1 << index))) ?? 'string';
  }

  addBool(): void {
    this.#keep(BOOL);
  }

  addJson(): void {
    this.#hasJson = true;
    this.isEmpty = false;
  }

  /** Text that may be a number in the contract's spelling. If it is none, the column is text. */
  addNumber(text: Uint8Array, start: number, end: number): void {
    this.#keep(this.#possible & (INT64 | UINT64 | FLOAT64) ? numberTypes(text, start, end) : 0);
  }

  /** Text that is no number, but may be an ISO date or time, `NaN` or an infinity. */
  addText(text: Uint8Array, start: number, end: number): void {
    this.#keep(this.#possible === 0 ? 0 : textTypes(text, start, end));
  }

  #keep(types: number): void {
    this.#possible &= types;
    this.isEmpty = false;
  }
}

function numberTypes(text: Uint8Array, start: number, end: number): number {
  const first = text[start] === 0x2d || text[start] === 0x2b ? start + 1 : start;
  const isZeroPadded = first + 1 < end && text[first] === 0x30 && text[first + 1] >= 0x30 && text[first + 1] <= 0x39;
  if (isZeroPadded || end - start > MAX_NUMBER_CHARACTERS) return 0;
  const digits = scanShortNumber(text, start, end);
  if (!Number.isNaN(digits) && shortNumber.decimals === 0) {
    return Object.is(digits, -0) ? FLOAT64 : INT64 | FLOAT64 | (digits < 0 ? 0 : UINT64);
  }
  return Math.abs(digits) < 1e15 ? FLOAT64 : longNumberTypes(decodeUtf8(text, start, end));
}

function longNumberTypes(text: string): number {
  if (numberFault(text) !== null) return 0;
  const exact = parseExact(text);
  const value = Number(text);
  if (!/[.eE]/.test(text)) {
    const signed = BigInt.asIntN(64, exact.digits) === exact.digits ? INT64 : 0;
    const unsigned = BigInt.asUintN(64, exact.digits) === exact.digits ? UINT64 : 0;
    return signed | unsigned | (Number.isSafeInteger(value) ? FLOAT64 : 0);
  }
  if (!Number.isFinite(value)) return 0;
  if (String(value) === text) return FLOAT64;
  // Programs also print floats with 17 digits or more. None is lost if the float gives them all back.
  const significant = String(exact.digits).replace(/^-|0+$/g, '').length;
  const spellings = [String(value), value.toPrecision(Math.max(1, Math.min(100, significant)))];
  return spellings.some((spelling) => compareExact(parseExact(spelling), exact) === 0) ? FLOAT64 : 0;
}

function textTypes(text: Uint8Array, start: number, end: number): number {
  if (end - start <= LONGEST_SPECIAL) return specialNumber(decodeUtf8(text, start, end)) === undefined ? 0 : FLOAT64;
  if (!scanInstant(text, start, end) || instant.finer) return 0;
  const microseconds = instant.nanoseconds % 1000 === 0 ? MICROSECONDS : 0;
  const nanoseconds = Math.abs(instant.seconds) < SECONDS_THAT_NANOSECONDS_HOLD ? NANOSECONDS : 0;
  return (end - start === 10 ? DATE : 0) | microseconds | nanoseconds;
}
