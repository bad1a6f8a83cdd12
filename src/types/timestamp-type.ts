import type { ByteWriter } from '../base/byte-writer.ts';
import type { Vector } from '../columns/vector.ts';
import { FIRST_DAY, LAST_DAY, printDay, SECONDS_PER_DAY } from './calendar.ts';
import { Fit } from './column-type.ts';
import { CountingType } from './counting-type.ts';
import { type ExactNumber, parseExact, powerOfTen, scaled } from './exact-number.ts';
import { exactSeconds, instant, scanInstant } from './instant-text.ts';
import { SIGN } from './words.ts';

export const DECIMALS_OF_UNIT = { s: 0, ms: 3, us: 6, ns: 9 } as const;
export type TimeUnit = keyof typeof DECIMALS_OF_UNIT;
/** Before a number of seconds since 1970, which `measure` takes too. */
export const SECONDS_MARK = '@';

/** Counts its unit since 1970-01-01T00:00:00Z. */
export class TimestampType extends CountingType {
  readonly family = 'timestamp';
  readonly name: string;
  readonly expects: string;
  readonly unit: TimeUnit;
  /** A unit is `10^-scale` seconds. */
  readonly scale: number;
  readonly #unitsPerSecond: number;

  constructor(unit: TimeUnit) {
    const scale = DECIMALS_OF_UNIT[unit];
    const startOfDay = (day: number): bigint => BigInt(day * SECONDS_PER_DAY) * powerOfTen(scale);
    const limit = unit === 'ns' ? 1n << 63n : startOfDay(LAST_DAY + 1);
    super(2, unit === 'ns' ? -limit : startOfDay(FIRST_DAY), limit - 1n);
    this.unit = unit;
    this.scale = scale;
    this.#unitsPerSecond = 10 ** scale;
    this.name = `timestamp(${unit})`;
    const years = unit === 'ns' ? '1678 to 2261' : '0000 to 9999';
    this.expects = `a time such as "2024-03-01T12:00:00Z", with at most ${scale} decimals, in the years ${years}`;
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    return scanInstant(text, start, end) ? this.writeInstant(target, row) : Fit.invalid;
  }

  /** Stores what is in `instant`. */
  writeInstant(target: Vector, row: number): Fit {
    const nanosecondsPerUnit = 1e9 / this.#unitsPerSecond;
    const fraction = Math.floor(instant.nanoseconds / nanosecondsPerUnit);
    const wholeUnits = instant.seconds * this.#unitsPerSecond;
    const fit =
      Math.abs(wholeUnits) < 9e15
        ? this.writeNumber(wholeUnits + fraction, target, row)
        : this.write(BigInt(instant.seconds) * powerOfTen(this.scale) + BigInt(fraction), target, row);
    const isFiner = instant.finer || fraction * nanosecondsPerUnit !== instant.nanoseconds;
    return fit === Fit.exact && isFiner ? Fit.above : fit;
  }

  measure(text: string): ExactNumber {
    return scaled(text[0] === SECONDS_MARK ? parseExact(text.slice(1)) : exactSeconds(text), this.scale);
  }

  print(source: Vector, row: number, out: ByteWriter): void {
    const units = this.readNumber(source, row);
    let seconds = Math.floor(units / this.#unitsPerSecond);
    let fraction = units - seconds * this.#unitsPerSecond;
    if (Math.abs(units) >= 9e15) {
      // Past 2^53 those are within a second; the exact low word says by how much they are off.
      fraction = (source.words[row * 2 + 1] ^ SIGN) - Math.imul(seconds, this.#unitsPerSecond);
      fraction |= 0;
      const carry = Math.floor(fraction / this.#unitsPerSecond);
      seconds += carry;
      fraction -= carry * this.#unitsPerSecond;
    }
    const days = Math.floor(seconds / SECONDS_PER_DAY);
    const secondOfDay = (seconds - days * SECONDS_PER_DAY) | 0;
    printDay(days, out);
    out.byte(0x54);
    out.digits(secondOfDay / 3600, 2);
    out.byte(0x3a);
    out.digits(((secondOfDay / 60) | 0) % 60, 2);
    out.byte(0x3a);
    out.digits(secondOfDay % 60, 2);
    if (this.scale > 0) {
      out.byte(0x2e);
      out.digits(fraction, this.scale);
    }
    out.byte(0x5a);
  }
}
