import type { ByteWriter } from '../base/byte-writer.ts';
import type { Vector } from '../columns/vector.ts';
import { FIRST_DAY, LAST_DAY, printDay, SECONDS_PER_DAY } from './calendar.ts';
import { Fit } from './column-type.ts';
import { CountingType } from './counting-type.ts';
import type { ExactNumber } from './exact-number.ts';
import { exactSeconds, instant, scanInstant } from './instant-text.ts';

/** Counts days since 1970-01-01. */
export class DateType extends CountingType {
  readonly name = 'date';
  readonly family = 'date';
  readonly expects = 'a calendar date such as "2024-03-01"';
  // A time of day is no decimal fraction of a day, so distances are in seconds.
  override readonly measuresPerUnit: number = SECONDS_PER_DAY;

  constructor() {
    super(1, BigInt(FIRST_DAY), BigInt(LAST_DAY));
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    return scanInstant(text, start, end) ? this.writeInstant(target, row) : Fit.invalid;
  }

  /** Stores what is in `instant`. */
  writeInstant(target: Vector, row: number): Fit {
    const days = Math.floor(instant.seconds / SECONDS_PER_DAY);
    const isMidnight = days * SECONDS_PER_DAY === instant.seconds && instant.nanoseconds === 0 && !instant.finer;
    const fit = this.writeNumber(days, target, row);
    return fit === Fit.exact && !isMidnight ? Fit.above : fit;
  }

  measure(text: string): ExactNumber {
    return exactSeconds(text);
  }

  print(source: Vector, row: number, out: ByteWriter): void {
    printDay(this.readNumber(source, row), out);
  }
}
