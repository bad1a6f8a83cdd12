import { decodeUtf8 } from '../base/byte-writer.ts';
import { invalidValue, type Place, quote, Refusal } from '../base/errors.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { MAX_EXPONENT, MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import { FEWEST_EPOCH_DIGITS, likelyEpoch, likelyTimeFormat, wholeDigits } from './bare-time.ts';
import { type ColumnType, Fit } from './column-type.ts';
import { EpochType } from './epoch-type.ts';

/** What a message needs to know of a column. */
export interface Named {
  readonly name: string;
  readonly type: ColumnType;
}

/** A value that is well formed, but that its column does not hold. */
export interface Refused {
  /** As the request sees it. */
  readonly type: ColumnType;
  /** In the contract's spelling, or null for a null. */
  readonly value: string | null;
}

/** The refusal of a value that another definition of its column might take. */
export class Misfit extends Refusal {
  readonly refused: Refused;

  constructor(detail: string, place: Place, refused: Refused) {
    super('invalid_value', detail, place);
    this.refused = refused;
  }

  override at(place: Place): Refusal {
    return new Misfit(this.message, { ...place, ...this.place }, this.refused);
  }
}

/** The same refusal in other words. */
export function reworded(refusal: Refusal, detail: string): Refusal {
  const { code, place } = refusal;
  return refusal instanceof Misfit ? new Misfit(detail, place, refusal.refused) : new Refusal(code, detail, place);
}

export const EXCERPT_BYTES = 400;

/** The start of a value's bytes: enough to quote, however long it is. */
export function excerpt(text: Uint8Array, start: number, end: number): string {
  return decodeUtf8(text, start, Math.min(end, start + EXCERPT_BYTES));
}

export function misfit(column: Named, given: string, fit: Fit, mayBeEpoch = true): Refusal {
  const expected =
    fit === Fit.tooLong
      ? `a number within the limits of ${MAX_NUMBER_CHARACTERS} characters and an exponent of ±${MAX_EXPONENT}`
      : column.type.expects;
  const fault = column.type.fault?.(given);
  const advice = fault ? ` ${fault}` : mayBeEpoch ? epochAdvice(column, given) : '';
  const refusal = refuse(column, quote(given), expected, advice);
  return fit === Fit.invalid || fit === Fit.tooLong ? refusal : asMisfit(refusal, column.type, given);
}

/** Marks the refusal of a value that was to be stored, so that a write may say what would hold it. */
export function asMisfit({ message, place }: Refusal, type: ColumnType, value: string): Misfit {
  return new Misfit(message, place, { type, value });
}

export function wrongKind(column: Named, kind: JsonKind, given: string): Refusal {
  return refuse(column, `The JSON ${kind} ${quote(given)}`, column.type.expects, epochAdvice(column, given));
}

export function missingValue(column: Named): Refusal {
  const detail = `Column ${quote(column.name)} is not nullable, so it needs ${column.type.expects}.`;
  return new Misfit(detail, { column: column.name }, { type: column.type, value: null });
}

function refuse(column: Named, given: string, expected: string, advice: string): Refusal {
  return invalidValue(
    `${given} does not fit column ${quote(column.name)} (${column.type.name}): expected ${expected}.${advice}`,
    {
      column: column.name,
    },
  );
}

/** Names the unit that makes a bare number a time near the present. */
function epochAdvice({ type }: Named, given: string): string {
  const digits = wholeDigits(given);
  if (type.family !== 'timestamp' || digits === 0 || likelyTimeFormat(given.trim()) !== null) return '';
  const { unit, word } = likelyEpoch(digits);
  if (!(type instanceof EpochType)) return ` If it counts ${word} since 1970, add epoch=${unit} to say so.`;
  const isOther = digits >= FEWEST_EPOCH_DIGITS && unit !== type.epoch;
  return isOther ? ` If it counts ${word}, send epoch=${unit} instead.` : '';
}
