import { isIPv4 } from 'node:net';
import type { ColumnType } from '../../types/column-type.ts';
import { excerpt } from '../../types/misfit.ts';
import { Evidence, type Example } from './evidence.ts';
import { Habit } from './habit.ts';
import { lookalikeOf } from './lookalikes.ts';
import type { SpellingRules } from './rules.ts';
import { type Kind, Level, type Reading, Respelled, type Spelling, Value } from './spelling.ts';
import { Tally } from './tally.ts';
import {
  ADDRESS_TYPES,
  ALL_TYPES,
  addressTypes,
  BOOL,
  CIDR,
  FLOAT64,
  FLOATS,
  INT64,
  kindOf,
  mayBeThousands,
  NUMBER_TYPES,
  numberTypes,
  plainNumberTypes,
  ROUNDED,
  TIME_TYPES,
  TYPES_OF_KIND,
  textTypes,
} from './type-sets.ts';
import { isDigit } from './words.ts';

const PHONE_NUMBER = /^\+\d[\d ]{7,}$/;
const POINT = 0x2e;

const [respelled0, respelled1] = [new Respelled(), new Respelled()];

/** What all the values of one column say about its type and the way to read it. It knows no format. */
export class ValueSurvey {
  readonly name: string;
  readonly givenType: ColumnType | null;
  /** Whether values may be of any type, as neither the dataset nor the request says what they are. */
  readonly isOpen: boolean;
  /** Whether no value could change the outcome, so that none need be added. */
  readonly isSettled: boolean;
  readonly evidence: Evidence = new Evidence();
  readonly tally: Tally = new Tally();
  /** The first number with each of the first two units, where none counts as one. */
  readonly units: Map<string, Example> = new Map();
  /** The first value that inference takes only with `lenient`. */
  needsLenient: Example | null = null;
  shortYear: Example | null = null;
  /** The first number that no inferred type holds as it is written, such as `00501`. */
  code: Example | null = null;
  /** The first whole number that a float64 does not hold. */
  longNumber: Example | null = null;
  hasFraction = false;
  hasYesOrNo = false;
  /** The first address that has a length. */
  network: Example | null = null;
  /** Read with a decimal point. */
  hasThousandsMarks = false;
  hasDecimalComma = false;
  readonly #rules: SpellingRules;
  readonly #spellings: readonly Spelling[];
  readonly #numericSpellings: readonly Spelling[];
  readonly #sought: number;
  readonly #allowed: number;
  /** Whether plain numbers and ISO times need no closer look. */
  readonly #hasShortcuts: boolean;
  readonly #takesNumbersInText: boolean;
  /** What the values so far have been, if more of the same need only be counted. Most columns stay on this path. */
  #routine: 'number' | 'time' | null = null;
  #habit: Habit | null = null;
  // The types that are still possible in each reading.
  #types0 = ALL_TYPES;
  #types1 = ALL_TYPES;
  #values = 0;
  #quotedValues = 0;
  #doubtfulValues = 0;
  #emptyText: Example | null = null;
  #hasBareNumber = false;
  readonly #value = new Value();
  // The value being added, as it was given.
  #bytes: Uint8Array = this.#value.bytes;
  #start = 0;
  #end = 0;
  #row = 0;
  #line = 0;

  constructor(name: string, givenType: ColumnType | null, rules: SpellingRules) {
    const hasFormat = rules.timeFormats.has(name);
    const kind = givenType === null ? (hasFormat ? 'time' : null) : kindOf(givenType);
    this.name = name;
    this.givenType = givenType;
    this.isOpen = givenType === null && !hasFormat;
    this.isSettled =
      givenType !== null &&
      (kind === null || kind === 'bool' || givenType.family === 'cidr' || (rules.typed < Level.csv && !hasFormat));
    this.#rules = rules;
    this.#spellings = rules.spellingsFor(name, givenType);
    this.#numericSpellings = this.#spellings.filter(({ isWord }) => !isWord);
    this.#sought = this.isOpen ? ALL_TYPES : kind === null ? 0 : TYPES_OF_KIND[kind];
    this.#allowed = rules.inferred === Level.lenient ? ALL_TYPES : ALL_TYPES & ~ADDRESS_TYPES & ~ROUNDED;
    this.#hasShortcuts = !hasFormat && givenType?.family !== 'ip';
    this.#takesNumbersInText = rules.inferred >= Level.csv;
  }

  /** The types that hold every value in a reading. */
  types(reading: Reading): number {
    if (this.givenType !== null) return this.#sought;
    const types = reading === 0 ? this.#types0 : this.#types1;
    if (!this.isOpen) return types & TIME_TYPES;
    if (this.needsLenient !== null || this.emptyText !== null || this.units.size > 1 || this.#values === 0) return 0;
    if (this.#values === this.#doubtfulValues) return types & this.#allowed & ADDRESS_TYPES;
    // Long whole numbers are ids, which rounding would merge.
    return types & this.#allowed & (this.hasFraction ? ALL_TYPES : ~ROUNDED);
  }

  /** Empty text that makes the column text. Where every value has quotes, there is no other way to leave one out. */
  get emptyText(): Example | null {
    return this.#quotedValues < this.#values ? this.#emptyText : null;
  }

  /** Adds text that is not null. `line` is 0 in a format without lines; `isBare` where the text has no quotes. */
  addText(bytes: Uint8Array, start: number, end: number, row: number, line = 0, isBare = false): void {
    if (this.#passesOver()) return;
    const quoted = isBare ? 0 : 1;
    const habit = this.#routine === null ? null : this.#habit;
    const usual = habit === null || start === end ? 0 : habit.typesOf(bytes, start, end, this.hasFraction);
    if (habit !== null && usual !== 0) {
      // The other reading has no types left to lose.
      this.#count(usual, usual, quoted);
      (habit.isTime ? this.tally.times : this.tally.numbers).count++;
      return;
    }
    if (this.#routine === 'number' && this.#takesNumbersInText) {
      if (start < end && this.#countNumberText(bytes, start, end, quoted)) return;
    } else if (this.#routine === 'time') {
      const types = textTypes(bytes, start, end) & TIME_TYPES;
      if (types !== 0) {
        this.#count(types, types, quoted);
        this.tally.times.count++;
        return;
      }
    }
    if (this.#begin(bytes, start, end, row, line)) this.#addAnyText(quoted);
    this.#findRoutine();
  }

  /** Adds a number that the format itself marks as one, so that its point is a decimal point. */
  addNumber(bytes: Uint8Array, start: number, end: number, row: number, line = 0): void {
    if (this.#passesOver()) return;
    const types = numberTypes(bytes, start, end) || textTypes(bytes, start, end);
    const isFamiliar = types === FLOATS ? this.hasFraction : types > ROUNDED && (types & FLOAT64 || this.longNumber);
    if (this.#routine === 'number' && isFamiliar && this.#isBareKnown(bytes, start, end)) {
      this.#count(types, types, 0);
      this.tally.numbers.count++;
    } else if (this.#begin(bytes, start, end, row, line)) {
      if (!this.#hasShortcuts) this.#addSpelled(0);
      else {
        this.#noteNumber(types, bytes, start, end);
        this.#noteUnit('', bytes, start, end);
        this.#addAlike('number', types, types, 0);
      }
      this.#findRoutine();
    }
  }

  addBool(bytes: Uint8Array, start: number, end: number, row: number, line = 0): void {
    if (this.#passesOver() || !this.#begin(bytes, start, end, row, line)) return;
    this.#addAlike('bool', BOOL, BOOL, 0);
    this.#findRoutine();
  }

  #passesOver(): boolean {
    if (this.tally.skips === 0) return this.isSettled;
    this.tally.skips--;
    return true;
  }

  /** Starts a closer look at a value. False if it is null after all. */
  #begin(bytes: Uint8Array, start: number, end: number, row: number, line: number): boolean {
    if (this.#rules.hasNamedNulls && this.#rules.isNamedNull(bytes, start, end, '.')) return false;
    if (this.#isText()) this.tally.thin();
    this.#bytes = bytes;
    this.#start = start;
    this.#end = end;
    this.#row = row;
    this.#line = line;
    return true;
  }

  #isText(): boolean {
    return this.isOpen && (this.needsLenient !== null || ((this.#types0 | this.#types1) & this.#allowed) === 0);
  }

  #findRoutine(): void {
    const { numbers, times } = this.tally;
    if (!this.#hasShortcuts || this.#rules.hasNamedNulls || this.#isText()) this.#routine = null;
    else this.#routine = times.first !== null ? 'time' : numbers.first !== null ? 'number' : null;
  }

  readonly #example = (): Example => {
    return { text: excerpt(this.#bytes, this.#start, this.#end), row: this.#row, line: this.#line };
  };

  /** Counts a plain number if it adds nothing to what is known. */
  #countNumberText(bytes: Uint8Array, start: number, end: number, quoted: number): boolean {
    const types = plainNumberTypes(bytes, start, end);
    if (types === 0) return false;
    let types1 = types;
    if (types === FLOATS || bytes[end - 1] === POINT) {
      const { only, twofold } = this.evidence;
      if (!this.hasFraction) return false;
      if (only[0] !== null) types1 = 0;
      else if (twofold === null || !mayBeThousands(bytes, start, end)) return false;
      else types1 = bytes[start] === 0x2d ? INT64 | FLOATS : NUMBER_TYPES;
    }
    if (!this.#isBareKnown(bytes, start, end)) return false;
    this.#count(types, types1, quoted);
    this.tally.numbers.count++;
    return true;
  }

  #isBareKnown(bytes: Uint8Array, start: number, end: number): boolean {
    return this.#hasBareNumber || (end - start === 1 && bytes[start] === 0x30);
  }

  #addAnyText(quoted: number): void {
    const level = this.#rules.inferred;
    if (level < Level.csv && this.isOpen) {
      const types = textTypes(this.#bytes, this.#start, this.#end);
      if (types === 0 || level === Level.none) this.needsLenient ??= this.#example();
      if (types !== 0) {
        this.#addAlike(types & TIME_TYPES ? 'time' : 'number', types, types, quoted);
        return;
      }
    }
    if (this.#start < this.#end) this.#addSpelled(quoted);
    else if (level === Level.csv) this.#emptyText ??= this.#example();
  }

  #addAlike(kind: Kind, types0: number, types1: number, quoted: number): void {
    this.#count(types0, types1, quoted);
    this.tally.add(kind, this.#example);
  }

  #count(types0: number, types1: number, quoted: number): void {
    this.#types0 &= types0;
    this.#types1 &= types1;
    this.#values++;
    this.#quotedValues += quoted;
  }

  #addSpelled(quoted: number): void {
    const rules = this.#rules;
    const value = this.#value.set(this.#bytes, this.#start, this.#end, true);
    // A count from 1970 shows nothing about how to read its column.
    if (this.givenType?.family === 'timestamp' && plainNumberTypes(value.bytes, value.start, value.end) !== 0) return;
    if (rules.hasNamedNulls && rules.isNamedNull(value.bytes, value.start, value.end, '.')) return;
    for (const spelling of value.endsInDigit ? this.#numericSpellings : this.#spellings) {
      if (!this.#addAs(spelling, quoted)) continue;
      // To give firstYear is to ask for such dates.
      const isAskedFor = respelled0.hasShortYear && rules.firstYear !== undefined && rules.inferred === Level.csv;
      if (spelling.level > rules.inferred && !isAskedFor) this.needsLenient ??= this.#example();
      return;
    }
    if (!this.isOpen) return;
    this.#types0 = 0;
    this.#types1 = 0;
    this.tally.add((value.hasDigit && lookalikeOf(value)) || 'text', this.#example);
  }

  #addAs(spelling: Spelling, quoted: number): boolean {
    const { kind, isTwofold } = spelling;
    const value = this.#value;
    let fits0 = spelling.respell(value, 0, respelled0.clear(), this.#rules);
    let fits1 = isTwofold ? spelling.respell(value, 1, respelled1.clear(), this.#rules) : fits0;
    if (!fits0 && !fits1) return false;
    if (kind === 'missing') return true;
    let types0 = fits0 ? this.#typesOf(kind, respelled0) : 0;
    let types1 = !isTwofold ? types0 : fits1 ? this.#typesOf(kind, respelled1) : 0;
    if (kind === 'time' && spelling.level > Level.plain) [fits0, fits1] = [types0 !== 0, types1 !== 0];
    if (!fits0 && !fits1) return false;
    if (isTwofold) this.evidence.add(fits0, fits1, !respelled0.equals(respelled1), this.#example);
    const out = fits0 ? respelled0 : respelled1;
    let look = kind;
    if (out.hasShortYear) this.shortYear ??= this.#example();
    if (!value.hasDigit) out.isDoubtful = this.#isName(kind, out);
    else if (kind === 'number') {
      this.hasThousandsMarks ||= fits0 && respelled0.isGrouped;
      this.hasDecimalComma ||= fits1 && respelled1.bytes.subarray(0, respelled1.length).includes(POINT);
      this.#noteNumber(types0 | types1, out.bytes, 0, out.length);
      this.#noteUnit(out.unit, out.bytes, 0, out.length);
      out.isDoubtful = value.bytes[value.start] === 0x2b && PHONE_NUMBER.test(value.text);
      // 192.168.100.200 is also a number with points between its thousands.
      if (!fits0 && value.end - value.start === out.length + 3 && isIPv4(value.text)) {
        const addresses = addressTypes(value.bytes, value.start, value.end);
        [types0, types1, look, out.isDoubtful] = [addresses, types1 | addresses, 'address', true];
      }
    }
    if (kind === 'address' && types0 === CIDR) this.network ??= this.#example();
    this.hasYesOrNo ||= kind === 'bool' && (value.word === 'yes' || value.word === 'no');
    this.#count(types0, types1, quoted);
    if (out.isDoubtful) this.#doubtfulValues++;
    if (!out.isDoubtful || value.hasDigit) this.tally.add(look, this.#example);
    else this.tally.addDoubtfulWord(this.#example);
    if (fits0 !== fits1 && spelling.level === Level.csv && this.#takesNumbersInText && !out.isDoubtful) {
      const isKnown =
        kind === 'time' || (this.#hasBareNumber && (fits0 ? this.hasThousandsMarks : this.hasDecimalComma));
      if (isKnown) this.#habit ??= new Habit(spelling, fits0 ? 0 : 1, this.#rules);
    }
    return true;
  }

  #typesOf(kind: Kind, { bytes, length }: Respelled): number {
    if (kind === 'time') return textTypes(bytes, 0, length);
    if (kind === 'bool' || !this.isOpen) return TYPES_OF_KIND[kind];
    if (kind === 'address') return addressTypes(bytes, 0, length);
    return isDigit(bytes[length - 1]) || bytes[length - 1] === POINT ? numberTypes(bytes, 0, length) : FLOATS;
  }

  /** `NO` may be Norway, and `Nan` a person. */
  #isName(kind: Kind, { bytes, length }: Respelled): boolean {
    const { text } = this.#example();
    return kind === 'bool' ? text === 'NO' : kind === 'number' && text !== bytes.toString('latin1', 0, length);
  }

  #noteNumber(types: number, bytes: Uint8Array, start: number, end: number): void {
    if ((types & ~ROUNDED) === 0) this.code ??= this.#example();
    if (!(types & FLOAT64)) this.longNumber ??= this.#example();
    for (let at = start; !this.hasFraction && at < end; at++) {
      this.hasFraction = bytes[at] === POINT || (bytes[at] | 0x20) === 0x65;
    }
  }

  #noteUnit(unit: string, digits: Uint8Array, start: number, end: number): void {
    if (this.units.size > 1 || (unit === '' ? this.#hasBareNumber : this.units.has(unit))) return;
    if (unit === '') {
      // Zero is the same in every unit, and is often written without one.
      for (let at = start; at < end; at++) this.#hasBareNumber ||= digits[at] > 0x30 && digits[at] <= 0x39;
      if (!this.#hasBareNumber) return;
    }
    this.units.set(unit, this.#example());
  }
}
