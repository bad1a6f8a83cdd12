import { decodeUtf8 } from '../base/byte-writer.ts';
import { invalidValue, quote, type Refusal } from '../base/errors.ts';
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

/** The start of a value's bytes: enough to quote, however long it is. */
export function excerpt(text: Uint8Array, start: number, end: number): string {
  return decodeUtf8(text, start, Math.min(end, start + 400));
}

export function misfit(column: Named, given: string, fit: Fit, mayBeEpoch = true): Refusal {
  const expected =
    fit === Fit.tooLong
      ? `a number within the limits of ${MAX_NUMBER_CHARACTERS} characters and an exponent of ±${MAX_EXPONENT}`
      : column.type.expects;
  const fault = column.type.fault?.(given);
  return refuse(column, quote(given), expected, fault ? ` ${fault}` : mayBeEpoch ? epochAdvice(column, given) : '');
}

export function wrongKind(column: Named, kind: JsonKind, given: string): Refusal {
  return refuse(column, `The JSON ${kind} ${quote(given)}`, column.type.expects, epochAdvice(column, given));
}

export function missingValue(column: Named): Refusal {
  return invalidValue(`Column ${quote(column.name)} is not nullable, so it needs ${column.type.expects}.`, {
    column: column.name,
  });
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
