import { decodeUtf8 } from '../base/byte-writer.ts';
import { invalidValue, quote, type Refusal } from '../base/errors.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { MAX_EXPONENT, MAX_NUMBER_CHARACTERS } from '../base/limits.ts';
import { type ColumnType, Fit } from './column-type.ts';

/** What a message needs to know of a column. */
export interface Named {
  readonly name: string;
  readonly type: ColumnType;
}

/** The start of a value's bytes: enough to quote, however long it is. */
export function excerpt(text: Uint8Array, start: number, end: number): string {
  return decodeUtf8(text, start, Math.min(end, start + 400));
}

export function misfit(column: Named, given: string, fit: Fit): Refusal {
  const expected =
    fit === Fit.tooLong
      ? `a number within the limits of ${MAX_NUMBER_CHARACTERS} characters and an exponent of ±${MAX_EXPONENT}`
      : column.type.expects;
  return refuse(column, quote(given), expected);
}

export function wrongKind(column: Named, kind: JsonKind, given: string): Refusal {
  return refuse(column, `The JSON ${kind} ${quote(given)}`, column.type.expects);
}

export function missingValue(column: Named): Refusal {
  return invalidValue(`Column ${quote(column.name)} is not nullable, so it needs ${column.type.expects}.`, {
    column: column.name,
  });
}

function refuse(column: Named, given: string, expected: string): Refusal {
  return invalidValue(
    `${given} does not fit column ${quote(column.name)} (${column.type.name}): expected ${expected}.`,
    {
      column: column.name,
    },
  );
}
