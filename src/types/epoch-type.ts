import { type ByteWriter, decodeUtf8 } from '../base/byte-writer.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { kept } from '../base/kept.ts';
import { MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import type { Storage, Vector } from '../columns/vector.ts';
import { type ColumnType, Fit } from './column-type.ts';
import { FLOAT_POWERS, numberFault, parseExact, scaled, scanShortNumber, shortNumber } from './exact-number.ts';
import { DECIMALS_OF_UNIT, SECONDS_MARK, TimestampType, type TimeUnit } from './timestamp-type.ts';

/** A timestamp type as a request with `epoch` sees it: it prints numbers, and reads them beside the usual text. */
export class EpochType implements ColumnType {
  readonly family = 'timestamp';
  readonly name: string;
  readonly expects: string;
  readonly storage: Storage;
  readonly epoch: TimeUnit;
  readonly #type: TimestampType;
  /** A stored unit is `10^-shift` of the epoch's. */
  readonly #shift: number;

  constructor(type: TimestampType, epoch: TimeUnit) {
    this.name = type.name;
    this.expects = `${type.expects}, or such a time as a number of ${epoch} since 1970`;
    this.storage = type.storage;
    this.epoch = epoch;
    this.#type = type;
    this.#shift = type.scale - DECIMALS_OF_UNIT[epoch];
  }

  accepts(kind: JsonKind): boolean {
    return kind === 'number' || kind === 'string';
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    const fit = this.#type.parse(text, start, end, target, row);
    return fit === Fit.invalid ? this.parseNumber(text, start, end, target, row) : fit;
  }

  parseNumber(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    const units = scanShortNumber(text, start, end) * FLOAT_POWERS[this.#shift - shortNumber.decimals];
    if (Math.abs(units) <= Number.MAX_SAFE_INTEGER) return this.#type.writeNumber(units, target, row);
    if (end - start > MAX_NUMBER_CHARACTERS) return Fit.tooLong;
    const spelling = decodeUtf8(text, start, end);
    return numberFault(spelling) ?? this.#type.writeExact(scaled(parseExact(spelling), this.#shift), target, row);
  }

  /** Text that `parse` took, as the timestamp type's `measure` reads it. */
  measurable(text: string): string {
    if (numberFault(text) !== null) return text;
    const { digits, exponent } = scaled(parseExact(text), this.#shift - this.#type.scale);
    return `${SECONDS_MARK}${digits}e${exponent}`;
  }

  print(source: Vector, row: number, out: ByteWriter): void {
    const shift = this.#shift;
    const approximate = this.#type.readNumber(source, row);
    const isSafe = Number.isSafeInteger(approximate);
    if (isSafe && (approximate === 0 || (shift >= 0 && approximate % FLOAT_POWERS[shift] === 0))) {
      out.integer(approximate / FLOAT_POWERS[Math.max(0, shift)]);
      return;
    }
    const units = isSafe ? approximate : this.#type.read(source, row);
    if (units < 0) out.byte(0x2d);
    const digits = String(units < 0 ? -units : units).padStart(shift + 1, '0');
    if (shift <= 0) out.ascii(digits + '0'.repeat(-shift));
    else out.ascii(digits.slice(0, -shift) + `.${digits.slice(-shift)}`.replace(/\.?0*$/, ''));
  }

  printJson(source: Vector, row: number, out: ByteWriter): void {
    this.print(source, row, out);
  }
}

const views = new Map<string, EpochType>();

/** The type that reads and prints a column's values for a request. Only timestamps depend on its `epoch`. */
export function withEpoch(type: ColumnType, epoch: TimeUnit | undefined): ColumnType {
  if (epoch === undefined || !(type instanceof TimestampType)) return type;
  return kept(views, `${type.unit} ${epoch}`, () => new EpochType(type, epoch));
}
