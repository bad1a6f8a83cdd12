import { decodeUtf8 } from '../../base/byte-writer.ts';
import { quote, type Refusal } from '../../base/errors.ts';
import type { JsonKind } from '../../base/json-scanner.ts';
import { Vector } from '../../columns/vector.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import { DateType } from '../../types/date-type.ts';
import { EpochType, withEpoch } from '../../types/epoch-type.ts';
import { instant, scanInstant } from '../../types/instant-text.ts';
import { longFloat } from '../../types/long-float.ts';
import { asMisfit, excerpt, misfit, missingValue, type Named, reworded, wrongKind } from '../../types/misfit.ts';
import { TimestampType } from '../../types/timestamp-type.ts';
import { setting } from '../setting.ts';
import { bareTimeAdvice, epochDoubts } from './bare-time-advice.ts';
import { instantOfLocal } from './local-time.ts';
import { lookalikeOf } from './lookalikes.ts';
import { readingPhrase } from './readings.ts';
import type { SpellingRules } from './rules.ts';
import { shortYearRefusal } from './settle.ts';
import { type Kind, Level, type Reading, Respelled, type Spelling, Value } from './spelling.ts';
import { kindOf, losesDigits } from './type-sets.ts';
import { isDigit } from './words.ts';

/** Thrown by a reader without a reading, at a value that cannot be read before its whole column has been surveyed. */
export class NeedsSurvey extends Error {}

/** A float64 gives back any number with so few digits. */
const SAFE_DIGITS = 15;
const MAX_LISTED_WORDS = 5;
/** After so many digits, a comma is no mark for thousands. */
const DECIMAL_COMMA = /^-?\d{4,},\d+$/;

const [respelled, other] = [new Respelled(), new Respelled()];

/** The spellings of null and the others; and of each, those that may end in a digit. */
type Allowed = Readonly<Record<'missing' | 'others', readonly [all: Spelling[], numeric: Spelling[]]>>;

/** Stores the values of one column that is neither text nor json, from any spelling that the rules allow. */
export class ValueReader {
  readonly #column: Named & { readonly nullable: boolean };
  /** As the request sees it. */
  readonly #type: ColumnType;
  readonly #kind: Kind | null;
  readonly #rules: SpellingRules;
  readonly #reading: Reading | null;
  #listed: Allowed | null = null;
  readonly #hasFormat: boolean;
  readonly #watchesDigits: boolean;
  /** Whether a value is first tried as it stands. It may be, while that cannot change what it means. */
  #triesPlain: boolean;
  /** The common spelling that an earlier value had. It is tried before the others, none of which reads the same text. */
  #usual: Spelling['respell'] | null = null;
  readonly #value = new Value();
  readonly #missingWords: string[] = [];
  #missingCount = 0;
  #unit: { readonly unit: string; readonly text: string } | null = null;
  #rounded: string | null = null;
  /** About the first value that `epoch` applies to. Null until there is one. */
  #epochDoubts: string[] | null;

  /** `reading` is from `settle`. With null, a value that depends on it throws `NeedsSurvey`. */
  constructor(column: Named & { readonly nullable: boolean }, rules: SpellingRules, reading: Reading | null) {
    const { name, type } = column;
    this.#column = column;
    this.#kind = kindOf(type);
    this.#rules = rules;
    this.#reading = reading;
    this.#hasFormat = rules.timeFormats.has(name);
    this.#type = this.#hasFormat ? type : withEpoch(type, rules.hints.epoch);
    this.#epochDoubts = this.#type instanceof EpochType ? null : [];
    this.#watchesDigits = type.name === 'float64' && rules.typed === Level.lenient;
    const isLocal = type.family === 'timestamp' && rules.timeZone !== null;
    this.#triesPlain = !this.#hasFormat && !isLocal && !(this.#kind === 'number' && reading === 1);
  }

  /** Stores text as a value or as null, or throws a `Refusal`, to which the caller adds the row. */
  read(bytes: Uint8Array, start: number, end: number, target: Vector, row: number): void {
    if (this.#epochDoubts === null) this.#doubtEpoch(bytes, start, end);
    const isPlain = this.#triesPlain && !(this.#rules.hasNamedNulls && this.#rules.isNamedNull(bytes, start, end, '.'));
    if (isPlain && this.#parse(bytes, start, end, target, row) === Fit.exact) return;
    const value = this.#value.set(bytes, start, end, false);
    const isUsual = start < end && this.#usual?.(value, this.#reading ?? 0, respelled.clear(), this.#rules);
    if (!isUsual || this.#store(target, row) !== Fit.exact) this.#readSpelled(bytes, start, end, target, row);
  }

  /** As `read`, for a plain number of `length` bytes whose digits are known. False if it must be read from its text. */
  readDigits(digits: number, decimals: number, length: number, target: Vector, row: number): boolean {
    const isPlain = length <= SAFE_DIGITS && this.#triesPlain && !this.#rules.hasNamedNulls;
    return isPlain && this.#type.writeDigits?.(digits, decimals, target, row) === Fit.exact;
  }

  /** As `read`, for a value that the format marks as a string, a number or a bool. Anything else is refused. */
  readKind(kind: JsonKind, bytes: Uint8Array, start: number, end: number, target: Vector, row: number): void {
    const rules = this.#rules;
    const isScalar = kind !== 'array' && kind !== 'object';
    const mark = kind === 'number' ? '.' : undefined;
    if (isScalar && rules.hasNamedNulls && rules.isNamedNull(bytes, start, end, mark)) this.#setNull(target, row, null);
    else if (kind === 'number' && this.#kind === 'number') {
      const fit = this.#parse(bytes, start, end, target, row);
      if (fit !== Fit.exact) throw misfit(this.#column, excerpt(bytes, start, end), fit);
    } else if (this.#type.accepts(kind) || (isScalar && (this.#hasFormat || rules.typed === Level.lenient))) {
      this.read(bytes, start, end, target, row);
    } else {
      const refusal = wrongKind({ ...this.#column, type: this.#type }, kind, excerpt(bytes, start, end));
      throw this.#explained(refusal, bytes, start, end);
    }
  }

  /** Whether the text stands for null outside a text column. For json columns, which the caller stores itself. */
  isMissing(bytes: Uint8Array, start: number, end: number): boolean {
    const value = this.#value.set(bytes, start, end, this.#rules.typed >= Level.csv);
    const mark = this.#kind === 'number' && this.#reading === 1 ? ',' : '.';
    const rules = this.#rules;
    if (
      rules.hasNamedNulls &&
      (rules.isNamedNull(bytes, start, end) || rules.isNamedNull(bytes, value.start, value.end, mark))
    ) {
      return true;
    }
    for (const { level, respell } of this.#allowed.missing[Number(value.endsInDigit)]) {
      if (!respell(value, 0, respelled, rules)) continue;
      if (level < Level.lenient) return true;
      const words = this.#missingWords;
      if (words.length < MAX_LISTED_WORDS && !words.includes(value.text)) words.push(value.text);
      this.#missingCount++;
      return true;
    }
    return false;
  }

  /** What was dropped, rounded or taken for null on the way. */
  get warnings(): string[] {
    const column = (): string => `column ${quote(this.#column.name)}`;
    const warnings = [...(this.#epochDoubts ?? [])];
    if (this.#missingCount > 0) {
      const words = this.#missingWords.map(quote).join(', ');
      warnings.push(`In ${column()}, ${words} was read as null: ${this.#missingCount} in all.`);
    }
    if (this.#unit !== null) {
      const { unit, text } = this.#unit;
      warnings.push(
        `In ${column()}, ${quote(unit)} was dropped from values such as ${quote(text)}; each number is as written.`,
      );
    }
    if (this.#rounded !== null) {
      warnings.push(
        `In ${column()}, values such as ${quote(this.#rounded)} have more digits than a float64 holds, and were rounded. ` +
          `A column created with a type such as ${setting('type', `${this.#column.name}:decimal(38,20)`)} keeps them.`,
      );
    }
    return warnings;
  }

  /** Listed when first needed, which for a small write is seldom. */
  get #allowed(): Allowed {
    this.#listed ??= this.#listAllowed();
    return this.#listed;
  }

  #listAllowed(): Allowed {
    const { name, type } = this.#column;
    const allowed = this.#rules.spellingsFor(name, type).filter(({ level }) => level <= this.#rules.typed);
    const split = (all: Spelling[]): [Spelling[], Spelling[]] => [all, all.filter(({ isWord }) => !isWord)];
    return {
      missing: split(allowed.filter(({ kind }) => kind === 'missing')),
      others: split(allowed.filter(({ kind }) => kind !== 'missing')),
    };
  }

  #doubtEpoch(bytes: Uint8Array, start: number, end: number): void {
    if (!(this.#type instanceof EpochType) || this.#rules.isNamedNull(bytes, start, end, '.')) return;
    this.#epochDoubts = epochDoubts(this.#column.name, excerpt(bytes, start, end), this.#type.epoch);
  }

  #parse(bytes: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    if (end - start <= SAFE_DIGITS || !this.#watchesDigits) return this.#type.parse(bytes, start, end, target, row);
    // Parsing most long floats finds this out on the way.
    longFloat.keepsDigits = false;
    const fit = this.#type.parse(bytes, start, end, target, row);
    if (fit === Fit.exact && !longFloat.keepsDigits && this.#rounded === null && hasManyDigits(bytes, start, end)) {
      const text = decodeUtf8(bytes, start, end);
      if (losesDigits(text)) this.#rounded = text;
    }
    return fit;
  }

  #readSpelled(bytes: Uint8Array, start: number, end: number, target: Vector, row: number): void {
    const value = this.#value;
    if (this.isMissing(bytes, start, end)) {
      this.#setNull(target, row, value);
      return;
    }
    const type = this.#type;
    respelled.clear();
    let fit = type instanceof EpochType ? this.#storeCount(type, target, row) : Fit.invalid;
    for (const spelling of this.#allowed.others[Number(value.endsInDigit)]) {
      if (fit !== Fit.invalid) break;
      if (this.#reading === null && spelling.isTwofold && this.#needsSurvey(spelling)) throw new NeedsSurvey();
      if (!spelling.respell(value, this.#reading ?? 0, respelled.clear(), this.#rules)) continue;
      fit = this.#store(target, row);
      const isCommon = spelling.isTwofold && spelling.level === Level.csv;
      if (isCommon && this.#reading !== null && !this.#rules.hasNamedNulls) this.#usual = spelling.respell;
    }
    if (fit === Fit.exact) {
      if (respelled.unit !== '' && this.#kind === 'number') this.#unit ??= { unit: respelled.unit, text: value.text };
      // A failed try costs a number more than respelling does, and gives the same value when it succeeds.
      if (this.#kind === 'number' && this.#reading !== null) this.#triesPlain = false;
      return;
    }
    const isTooLong = this.#kind === 'number' && type.parse(bytes, start, end, target, row) === Fit.tooLong;
    const refusal = misfit(
      { ...this.#column, type },
      excerpt(bytes, start, end),
      isTooLong ? Fit.tooLong : fit,
      !this.#hasFormat,
    );
    if (fit !== Fit.invalid) {
      throw asMisfit(
        refusal,
        type,
        respelled.length > 0 ? decodeUtf8(respelled.bytes, 0, respelled.length) : value.text,
      );
    }
    const explained = this.#explained(refusal, bytes, start, end);
    // To `ip` a network is no value at all.
    throw type.family === 'ip' ? asMisfit(explained, type, excerpt(bytes, value.start, value.end)) : explained;
  }

  #needsSurvey({ respell, level }: Spelling): boolean {
    const fits0 = respell(this.#value, 0, respelled.clear(), this.#rules);
    const fits1 = respell(this.#value, 1, other.clear(), this.#rules);
    if (!fits0 || this.#kind !== 'number' || level === Level.lenient) return fits0 || fits1;
    return respelled.isGrouped || (fits1 && other.isGrouped);
  }

  #storeCount(type: EpochType, target: Vector, row: number): Fit {
    const { bytes, start, end } = this.#value;
    const fit = type.parseNumber(bytes, start, end, target, row);
    if (fit !== Fit.invalid || this.#rules.typed < Level.lenient || !DECIMAL_COMMA.test(this.#value.text)) return fit;
    respelled.write(this.#value.text.replace(',', '.'));
    return type.parseNumber(respelled.bytes, 0, respelled.length, target, row);
  }

  /** Stores what has just been respelled. */
  #store(target: Vector, row: number): Fit {
    if (this.#kind === 'time') return this.#storeTime(target, row);
    return this.#parse(respelled.bytes, 0, respelled.length, target, row);
  }

  #storeTime(target: Vector, row: number): Fit {
    const { name, type } = this.#column;
    const { timeZone, firstYear, hints } = this.#rules;
    const value = this.#value;
    if (!scanInstant(respelled.bytes, 0, respelled.length)) return Fit.invalid;
    if (respelled.hasShortYear && firstYear === undefined) throw shortYearRefusal(name, value.text);
    instant.seconds += respelled.addedSeconds;
    // A date is the same day in every zone.
    const zone = respelled.zone ?? (type instanceof TimestampType ? timeZone : null);
    if (zone !== null && !instant.hasOffset) {
      const local = { column: name, value, zone, abbreviation: respelled.abbreviation };
      instant.seconds = instantOfLocal(instant.seconds, local, hints.ambiguousTime);
    }
    return type instanceof TimestampType || type instanceof DateType ? type.writeInstant(target, row) : Fit.invalid;
  }

  #setNull(target: Vector, row: number, word: Value | null): void {
    if (!this.#column.nullable) {
      const refusal = missingValue(this.#column);
      throw word?.text ? reworded(refusal, `${quote(word.text)} stands for null. ${refusal.message}`) : refusal;
    }
    target.setNull(row);
  }

  /** The refusal of a value that no allowed spelling reads, with the likely cause. */
  #explained(refusal: Refusal, bytes: Uint8Array, start: number, end: number): Refusal {
    const cause = this.#causeOf(bytes, start, end);
    return cause === null ? refusal : reworded(refusal, `${refusal.message} ${cause}`);
  }

  #causeOf(bytes: Uint8Array, start: number, end: number): string | null {
    const { name, type, nullable } = this.#column;
    const rules = this.#rules;
    const scratch = new Vector(type.storage, 1);
    const value = this.#value.set(bytes, start, end, true);
    const spellingIn = (reading: Reading): Spelling | undefined =>
      rules.spellingsFor(name, type).find(({ kind, respell }) => {
        if (!respell(value, reading, respelled.clear(), rules)) return false;
        return kind === 'missing'
          ? nullable
          : type.parse(respelled.bytes, 0, respelled.length, scratch, 0) === Fit.exact;
      });
    const reading = this.#reading ?? 0;
    const otherReading = reading === 0 ? 1 : 0;
    if (rules.typed < Level.lenient && (spellingIn(0) ?? spellingIn(1))) return 'Add lenient=true to read it.';
    const format = rules.timeFormats.get(name);
    if (format !== undefined) return `It must match the column's timeFormat, ${quote(format.pattern)}.`;
    if (this.#kind !== null && this.#kind !== 'address' && spellingIn(otherReading)?.isTwofold) {
      return `The column is read ${readingPhrase(this.#kind, reading)}.`;
    }
    const advice = bareTimeAdvice(this.#column, value.text);
    if (advice !== null) return advice;
    const lookalike = lookalikeOf(value);
    if (lookalike !== undefined && lookalike.kind === this.#kind) return lookalike.advice(name, value.text);
    const mayBeNull = nullable && (!value.hasDigit || value.text === '') && value.end - value.start < 20;
    return mayBeNull ? `If it means "no value", add ${setting('null', value.text)} to read it as null.` : null;
  }
}

function hasManyDigits(bytes: Uint8Array, start: number, end: number): boolean {
  let digits = 0;
  for (let at = start; at < end; at++) if (isDigit(bytes[at])) digits++;
  return digits > SAFE_DIGITS;
}
