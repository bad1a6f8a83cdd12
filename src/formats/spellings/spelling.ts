import { copyBytes, decodeUtf8 } from '../../base/byte-writer.ts';
import { MAX_NUMBER_CHARACTERS } from '../../base/limits.ts';
import type { TimeZone } from '../../base/time-zone.ts';
import type { Family } from '../../types/column-type.ts';
import { isDigit, trimmedEnd, trimmedStart, wordOf } from './words.ts';

/**
 * Some values can be read in two ways, and their column settles which. Reading 0 has a decimal point, the day first, or
 * an integer as an IPv4 address. Reading 1 has a decimal comma, the month first, or an integer as 128 bits.
 */
export type Reading = 0 | 1;

/** How many spellings are taken. Each level takes those of the ones before it. */
export const Level = {
  /** Text stays text. */
  none: 0,
  /** As the types print them. */
  plain: 1,
  /** What default inference finds in CSV. Programs rely on the types that it gives, so this level never grows. */
  csv: 2,
  lenient: 3,
} as const;
export type Level = (typeof Level)[keyof typeof Level];

export type Kind = 'missing' | 'bool' | 'number' | 'time' | 'address';

/** What a request says that changes how a spelling is read. */
export interface SpellingOptions {
  readonly firstYear: number | undefined;
  readonly timeZone: TimeZone | null;
}

/** One way to write a value. */
export interface Spelling {
  readonly kind: Kind;
  readonly level: Level;
  /** Taken only where the column is known to be of this family, as it would otherwise mean something else. */
  readonly onlyFor?: Family;
  /** Whether it never ends in a digit, and so need not be tried on most values. */
  readonly isWord?: boolean;
  /** Whether `respell` depends on the reading. */
  readonly isTwofold?: boolean;
  /** Writes the value as its type spells it, or returns false. Whether there is such a day is for the type to say. */
  respell(value: Value, reading: Reading, out: Respelled, options: SpellingOptions): boolean;
}

/** No pattern needs more, and the bound keeps every match quick. */
const LONGEST_MATCHED = 120;
const NO_BYTES = new Uint8Array(0);

/** The value being read. One object serves for many, and makes a string only when a spelling asks for one. */
export class Value {
  bytes: Uint8Array = NO_BYTES;
  start = 0;
  end = 0;
  #text: string | null = null;
  #word: string | null = null;

  set(bytes: Uint8Array, start: number, end: number, trims: boolean): this {
    this.bytes = bytes;
    this.start = trims ? trimmedStart(bytes, start, end) : start;
    this.end = trims ? trimmedEnd(bytes, this.start, end) : end;
    this.#text = null;
    this.#word = null;
    return this;
  }

  /** For patterns to match. Empty if it is too long for any. */
  get text(): string {
    this.#text ??= this.end - this.start > LONGEST_MATCHED ? '' : decodeUtf8(this.bytes, this.start, this.end);
    return this.#text;
  }

  /** In lower case, to look up. */
  get word(): string {
    this.#word ??= wordOf(this.bytes, this.start, this.end);
    return this.#word;
  }

  get endsInDigit(): boolean {
    return this.start < this.end && isDigit(this.bytes[this.end - 1]);
  }

  get hasDigit(): boolean {
    for (let at = this.start; at < this.end; at++) if (isDigit(this.bytes[at])) return true;
    return /\p{Nd}|[¼-¾⅐-⅞]/u.test(this.text);
  }
}

/** A value as its type spells it, and what was learned on the way there. */
export class Respelled {
  readonly bytes: Buffer = Buffer.alloc(MAX_NUMBER_CHARACTERS);
  length = 0;
  /** Whether it is as likely to be text, unless other values stand beside it: `NO`, `Nan`, `+4712345678`. */
  isDoubtful = false;
  isGrouped = false;
  /** The currency or unit that was dropped. */
  unit = '';
  hasShortYear = false;
  /** Seconds that the time written here leaves out, as for `24:00` or an offset. */
  addedSeconds = 0;
  /** The zone that a time without an offset names. */
  zone: TimeZone | null = null;
  /** The abbreviation, such as `CEST`, that the request's zone must have at that time. */
  abbreviation = '';

  clear(): this {
    this.length = 0;
    this.isDoubtful = false;
    this.isGrouped = false;
    this.unit = '';
    this.hasShortYear = false;
    this.addedSeconds = 0;
    this.zone = null;
    this.abbreviation = '';
    return this;
  }

  /** Returns whether there was any text. */
  write(text: string | undefined): boolean {
    this.length = text === undefined ? 0 : this.bytes.write(text, 'latin1');
    return this.length > 0;
  }

  copy({ bytes, start, end }: Value): boolean {
    if (end - start > this.bytes.length) return false;
    copyBytes(bytes, start, end, this.bytes, 0);
    this.length = end - start;
    return true;
  }

  equals(other: Respelled): boolean {
    if (this.length !== other.length) return false;
    for (let at = 0; at < this.length; at++) if (this.bytes[at] !== other.bytes[at]) return false;
    return true;
  }
}
