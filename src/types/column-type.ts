import { ByteWriter } from '../base/byte-writer.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import type { Storage, Vector } from '../columns/vector.ts';

/** How a parsed value relates to what was stored for it. Only an `exact` one may be inserted. */
export const Fit = {
  exact: 0,
  /** The value lies between the stored one and the next that the type can hold, if any. */
  above: 1,
  /** The value is below the type's least, which was stored. */
  below: 2,
  /** A finite number that rounds to the infinity stored. */
  overflow: 3,
  /** NaN in a type without one: above the type's greatest, which was stored. */
  notANumber: 4,
  /** Nothing was stored. */
  invalid: 5,
  /** Nothing was stored: the number is past the limits on digits or exponent. */
  tooLong: 6,
} as const;
export type Fit = (typeof Fit)[keyof typeof Fit];

export type Family = 'bool' | 'integer' | 'float' | 'decimal' | 'text' | 'date' | 'timestamp' | 'ip' | 'cidr' | 'json';

/**
 * One column type: how its text becomes words or heap bytes, and back.
 * The encoding must keep order (see `Vector`) and is part of the storage format, so it never changes.
 */
export interface ColumnType {
  /** The canonical spelling, such as `decimal(10,2)`. */
  readonly name: string;
  readonly family: Family;
  readonly storage: Storage;
  /** What it takes, to follow "expected" in a message. */
  readonly expects: string;
  /** Whether a JSON value of this kind may spell one. */
  accepts(kind: JsonKind): boolean;
  /** Reads valid UTF-8 in the contract's spelling into `target`'s row. */
  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit;
  /** As `parse`, for the number `digits / 10^decimals`. Null if only its text can settle it. */
  writeDigits?(digits: number, decimals: number, target: Vector, row: number): Fit | null;
  /** Prints a non-null value as bare text that `parse` reads back. */
  print(source: Vector, row: number, out: ByteWriter): void;
  printJson(source: Vector, row: number, out: ByteWriter): void;
  /** A sentence on what is wrong with text that `parse` refused, where `expects` does not show it. */
  fault?(text: string): string | null;
}

/** Whether the values are addresses or networks: words when stored, but text in every format. */
export function holdsAddresses({ family }: ColumnType): boolean {
  return family === 'ip' || family === 'cidr';
}

export function printQuoted(type: ColumnType, source: Vector, row: number, out: ByteWriter): void {
  out.byte(0x22);
  type.print(source, row, out);
  out.byte(0x22);
}

export function spells(word: string, text: Uint8Array, start: number, end: number): boolean {
  if (end - start !== word.length) return false;
  for (let at = 0; at < word.length; at++) if (text[start + at] !== word.charCodeAt(at)) return false;
  return true;
}

/** A value as text, for a message. */
export function printed(type: ColumnType, source: Vector, row: number): string {
  if (source.isNull(row)) return 'null';
  const out = new ByteWriter(64);
  type.print(source, row, out);
  return out.toString();
}
