import type { ByteWriter } from '../base/byte-writer.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import type { Storage, Vector } from '../columns/vector.ts';
import { type ColumnType, type Family, Fit, printQuoted } from './column-type.ts';
import { type ExactNumber, floor } from './exact-number.ts';
import { SIGN, WORD } from './words.ts';

/**
 * A type whose values are whole numbers of some unit: ones, cents, days, microseconds, addresses.
 *
 * The words are the number in two's complement, most significant first, with the top bit flipped in every word but
 * the first of a signed type.
 */
export abstract class CountingType implements ColumnType {
  abstract readonly name: string;
  abstract readonly family: Family;
  abstract readonly expects: string;
  readonly storage: Storage;
  readonly min: bigint;
  readonly max: bigint;
  /** How many of what `measure` counts make one unit. */
  readonly measuresPerUnit: number = 1;
  readonly #minNumber: number;
  readonly #maxNumber: number;
  readonly #firstWordFlip: number;

  constructor(width: Storage['width'], min: bigint, max: bigint) {
    this.storage = { width, kind: 'fixed' };
    this.min = min;
    this.max = max;
    this.#minNumber = Number(min);
    this.#maxNumber = Number(max);
    this.#firstWordFlip = min < 0n ? 0 : SIGN;
  }

  abstract parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit;
  abstract print(source: Vector, row: number, out: ByteWriter): void;
  /** The true value of text that `parse` took; an infinity stays a float. */
  abstract measure(text: string): ExactNumber | number;

  accepts(kind: JsonKind): boolean {
    return kind === 'string';
  }

  printJson(source: Vector, row: number, out: ByteWriter): void {
    printQuoted(this, source, row, out);
  }

  read(source: Vector, row: number): bigint {
    const { width, words } = source;
    const first = words[row * width] ^ this.#firstWordFlip;
    let units = BigInt(this.#firstWordFlip === 0 ? first : first >>> 0);
    for (let word = 1; word < width; word++) units = (units << 32n) | BigInt((words[row * width + word] ^ SIGN) >>> 0);
    return units;
  }

  /** The units as a float64: exact when `Number.isSafeInteger` says so. */
  readNumber(source: Vector, row: number): number {
    const { width, words } = source;
    const first = words[row * width] ^ this.#firstWordFlip;
    let units = this.#firstWordFlip === 0 ? first : first >>> 0;
    for (let word = 1; word < width; word++) units = units * WORD + ((words[row * width + word] ^ SIGN) >>> 0);
    return units;
  }

  /** Stores the units, or the nearest bound when they are out of range. */
  write(units: bigint, target: Vector, row: number): Fit {
    const fit = units > this.max ? Fit.above : units < this.min ? Fit.below : Fit.exact;
    let rest = fit === Fit.exact ? units : fit === Fit.above ? this.max : this.min;
    const { width, words } = target;
    for (let word = width - 1; word >= 0; word--, rest >>= 32n) {
      words[row * width + word] = Number(BigInt.asIntN(32, rest)) ^ (word === 0 ? this.#firstWordFlip : SIGN);
    }
    target.setFlag(row, 0);
    return fit;
  }

  /** As `write`, for a safe integer. */
  writeNumber(units: number, target: Vector, row: number): Fit {
    if (units < this.#minNumber || units > this.#maxNumber) return this.write(BigInt(units), target, row);
    const { width, words } = target;
    let rest = units;
    for (let word = width - 1; word > 0; word--) {
      const high = Math.floor(rest * 2 ** -32);
      words[row * width + word] = rest - high * WORD + SIGN;
      rest = high;
    }
    words[row * width] = rest ^ this.#firstWordFlip;
    target.setFlag(row, 0);
    return Fit.exact;
  }

  /** As `write`, for units that may have a fraction. */
  writeExact(value: ExactNumber, target: Vector, row: number): Fit {
    const { units, remainder } = floor(value);
    const fit = this.write(units, target, row);
    return fit === Fit.exact && remainder ? Fit.above : fit;
  }
}
