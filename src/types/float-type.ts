import { type ByteWriter, decodeUtf8 } from '../base/byte-writer.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import { FLAG_NEGATIVE_ZERO, type Storage, type Vector } from '../columns/vector.ts';
import { type ColumnType, Fit, printQuoted } from './column-type.ts';
import { FLOAT_POWERS, numberFault, scanShortNumber, shortNumber, specialNumber } from './exact-number.ts';
import { isFloat32Midpoint, roundToFloat32, shortestFloat32 } from './float32-text.ts';
import { LONGEST_SHORT_FLOAT, scanLongFloat } from './long-float.ts';
import { printFloat } from './print-float.ts';
import { MAGNITUDE, SIGN } from './words.ts';

const NAN_32 = 0x7fc0_0000;
const NAN_64 = 0x7ff8_0000;
const doubles = new Float64Array(1);
const singles = new Float32Array(doubles.buffer);
// Little-endian, like every platform that the service starts on.
const bits = new Int32Array(doubles.buffer);

export function holdsNaN({ words, width }: Vector, row: number): boolean {
  return words[row * width] === (width === 1 ? NAN_32 : NAN_64);
}

/** The float that a row's words hold. It heeds no flag. */
export function floatAt({ words, width }: Vector, row: number): number {
  const first = words[row * width];
  const negative = first >> 31;
  bits[width - 1] = first ^ (negative & MAGNITUDE);
  if (width === 1) return singles[0];
  bits[0] = words[row * 2 + 1] ^ SIGN ^ negative;
  return doubles[0];
}

/** Writes the IEEE bits of a float64 column's rows from `first` on. For many, that is twice as fast as `floatAt`. */
export function decodeDoubles(words: Int32Array, count: number, values: Int32Array, first = 0): void {
  for (let at = 0, from = first * 2; at < count * 2; at += 2, from += 2) {
    const negative = words[from] >> 31;
    values[at] = words[from + 1] ^ SIGN ^ negative;
    values[at + 1] = words[from] ^ (negative & MAGNITUDE);
  }
}

/** The words are the IEEE bits, with the magnitude inverted below zero and one NaN, which is greatest. */
export class FloatType implements ColumnType {
  readonly family = 'float';
  readonly name: string;
  readonly expects: string;
  readonly storage: Storage;
  readonly bits: 32 | 64;

  constructor(size: 32 | 64) {
    this.bits = size;
    this.name = `float${size}`;
    this.expects = `a number within ±${size === 32 ? '3.4e38' : '1.79e308'}, "NaN", "Infinity" or "-Infinity"`;
    this.storage = { width: size === 32 ? 1 : 2, kind: 'fixed', isFloat: true };
  }

  accepts(kind: JsonKind): boolean {
    return kind === 'number' || kind === 'string';
  }

  read(source: Vector, row: number): number {
    return source.flags !== null && source.flags[row] === FLAG_NEGATIVE_ZERO ? -0 : floatAt(source, row);
  }

  /** Stores the nearest value of this type. */
  write(value: number, target: Vector, row: number): Fit {
    const rounded = this.bits === 32 ? Math.fround(value) : value;
    const unordered = Number.isNaN(rounded);
    // Adding 0 turns -0 into 0 and changes nothing else.
    if (this.bits === 32) {
      singles[0] = rounded + 0;
      target.words[row] = unordered ? NAN_32 : bits[0] ^ ((bits[0] >> 31) & MAGNITUDE);
    } else {
      doubles[0] = rounded + 0;
      const negative = bits[1] >> 31;
      target.words[row * 2] = unordered ? NAN_64 : bits[1] ^ (negative & MAGNITUDE);
      target.words[row * 2 + 1] = unordered ? SIGN : bits[0] ^ SIGN ^ negative;
    }
    target.setFlag(row, rounded === 0 && 1 / rounded < 0 ? FLAG_NEGATIVE_ZERO : 0);
    return Number.isFinite(value) && !Number.isFinite(rounded) ? Fit.overflow : Fit.exact;
  }

  writeDigits(digits: number, decimals: number, target: Vector, row: number): Fit | null {
    // Short digits and their power of ten are both exact, so the one division rounds correctly.
    const value = digits / FLOAT_POWERS[decimals];
    return Number.isNaN(value) || (this.bits === 32 && isFloat32Midpoint(value))
      ? null
      : this.write(value, target, row);
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    const long = end - start > LONGEST_SHORT_FLOAT ? scanLongFloat(text, start, end) : Number.NaN;
    const plain = Number.isNaN(long)
      ? this.writeDigits(scanShortNumber(text, start, end), shortNumber.decimals, target, row)
      : this.writeDigits(long, 0, target, row);
    if (plain !== null) return plain;
    if (end - start > MAX_NUMBER_CHARACTERS) return Fit.tooLong;
    const spelling = decodeUtf8(text, start, end);
    const special = specialNumber(spelling);
    if (special !== undefined) return this.write(special, target, row);
    const fault = numberFault(spelling);
    if (fault !== null) return fault;
    const value = this.bits === 32 ? roundToFloat32(spelling) : Number(spelling);
    this.write(value, target, row);
    return Number.isFinite(value) ? Fit.exact : Fit.overflow;
  }

  print(source: Vector, row: number, out: ByteWriter): void {
    const value = this.read(source, row);
    printFloat(this.bits === 32 ? shortestFloat32(value) : value, out);
  }

  printJson(source: Vector, row: number, out: ByteWriter): void {
    if (Number.isFinite(this.read(source, row))) this.print(source, row, out);
    else printQuoted(this, source, row, out);
  }
}
