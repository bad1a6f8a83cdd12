import { decodeUtf8 } from '../base/byte-writer.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import type { Vector } from '../columns/vector.ts';
import { Fit } from './column-type.ts';
import { CountingType } from './counting-type.ts';
import {
  type ExactNumber,
  FLOAT_POWERS,
  numberFault,
  parseExact,
  scaled,
  scanShortNumber,
  shortNumber,
  specialNumber,
} from './exact-number.ts';

/** What integers and decimals share: they are read from a number's digits. */
export abstract class FixedPointType extends CountingType {
  /** A unit is `10^-scale`. */
  abstract readonly scale: number;

  override accepts(kind: JsonKind): boolean {
    return kind === 'number' || kind === 'string';
  }

  writeDigits(digits: number, decimals: number, target: Vector, row: number): Fit | null {
    const padding = this.scale - decimals;
    if (padding < 0 || padding >= FLOAT_POWERS.length) return null;
    const units = digits * FLOAT_POWERS[padding];
    return Math.abs(units) <= Number.MAX_SAFE_INTEGER ? this.writeNumber(units, target, row) : null;
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    const short = this.writeDigits(scanShortNumber(text, start, end), shortNumber.decimals, target, row);
    if (short !== null) return short;
    if (end - start > MAX_NUMBER_CHARACTERS) return Fit.tooLong;
    const spelling = decodeUtf8(text, start, end);
    const special = specialNumber(spelling);
    if (special === undefined) {
      return numberFault(spelling) ?? this.writeExact(scaled(parseExact(spelling), this.scale), target, row);
    }
    const fit = this.write(special < 0 ? this.min - 1n : this.max + 1n, target, row);
    return Number.isNaN(special) ? Fit.notANumber : fit;
  }

  measure(text: string): ExactNumber | number {
    return specialNumber(text) ?? scaled(parseExact(text), this.scale);
  }
}
