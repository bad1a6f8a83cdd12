import { BRIEF, BULK, type Memory } from '../../base/memory.ts';
import { inSlices, type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import { compareValues, type Vector } from '../../columns/vector.ts';
import { SIGN } from '../../types/words.ts';
import { ranksOf } from './dictionary-ranks.ts';

const INSERTION_SORT_ROWS = 40;
const FEWEST_STRETCHED_ROWS = 4096;
/** The digit before a column's first, which only tells nulls from values. */
const NULL_DIGIT = -1;
/** A text digit is three bytes and how many remained; this many means that the text goes on. */
const TEXT_GOES_ON = 4;

/** The row numbers in turn, or last to first. Even this is sliced, as touching fresh memory is slow. */
export function* rowNumbers(count: number, isReversed = false, memory: Memory = BULK): Steps<Uint32Array> {
  const order = memory.rowNumbers(count);
  yield* inSlices(0, count, 2 * WORK.word, (from, to) => {
    for (let at = from; at < to; at++) order[at] = isReversed ? count - 1 - at : at;
  });
  return order;
}

/** Sorts row numbers in place by the rows' keys. Equal keys keep their order. */
export function* sortRows(
  order: Uint32Array,
  keys: readonly Vector[],
  signs: readonly number[],
  memory: Memory = BULK,
): Steps {
  if (order.length > 1) yield* new Sorter(order, keys, signs, memory).sort();
}

/** Rows `[from, to)` that are sorted up to and by a digit, and whose ties are yet to be. */
interface Ties {
  from: number;
  readonly to: number;
  readonly column: number;
  readonly digit: number;
}

/**
 * A radix sort, most significant digit first, where a digit is 32 bits of the key. Each digit is copied beside its
 * row number before it is sorted on, so rows are visited at random once a digit rather than once a comparison.
 */
class Sorter {
  readonly #order: Uint32Array;
  readonly #keys: readonly Vector[];
  readonly #signs: readonly number[];
  readonly #memory: Memory;
  /** By column, for a dictionary with few texts: each entry's place among them, which is then its only digit. */
  readonly #ranks: (Int32Array | null)[] = [];
  readonly #digits: Int32Array;
  #spare: { readonly order: Uint32Array; readonly digits: Int32Array } | null = null;
  #rowsSincePause = 0;

  constructor(order: Uint32Array, keys: readonly Vector[], signs: readonly number[], memory: Memory) {
    this.#memory = memory;
    this.#order = order;
    this.#keys = keys;
    this.#signs = signs;
    this.#digits = memory.words(order.length);
  }

  /** Keys can tie on any number of digits, one within another, so the runs to return to are a list and not calls. */
  *sort(): Steps {
    const unfinished: Ties[] = [];
    for (const key of this.#keys.slice(0, this.#signs.length)) this.#ranks.push(yield* ranksOf(key, this.#order));
    yield* this.#sortRun(0, this.#order.length, 0, NULL_DIGIT, unfinished);
    for (let ties = unfinished.at(-1); ties !== undefined; ties = unfinished.at(-1)) {
      const { to, column, digit } = ties;
      const start = this.#startOfTie(ties.from, Math.min(to, ties.from + WORK_PER_STEP / WORK.value));
      const end = this.#endOfTie(start, to);
      const isPauseDue = this.#isPauseDue(end - start + ((start - ties.from) >> 3));
      ties.from = end;
      if (end === to) unfinished.pop();
      if (end - start > 1) {
        const endsColumn = this.#endsColumn(column, digit, this.#digits[start]);
        if (end - start <= INSERTION_SORT_ROWS) this.#sortFew(start, end, endsColumn ? column + 1 : column);
        else if (endsColumn) yield* this.#sortRun(start, end, column + 1, NULL_DIGIT, unfinished);
        else yield* this.#sortRun(start, end, column, digit + 1, unfinished);
      }
      if (isPauseDue) yield;
    }
  }

  /** Sorts rows that are equal in all before the given digit by the first in which they differ, and notes their ties. */
  *#sortRun(from: number, to: number, firstColumn: number, firstDigit: number, unfinished: Ties[]): Steps {
    let column = firstColumn;
    let digit = firstDigit;
    while (column < this.#signs.length) {
      if (digit === NULL_DIGIT && this.#keys[column].flags === null) digit = 0;
      yield* inSlices(from, to, WORK.value, (start, end) => this.#readDigits(start, end, column, digit));
      const { width, flags } = this.#keys[column];
      if (
        digit === 0 &&
        width === 2 &&
        flags === null &&
        to - from === this.#order.length &&
        to >= FEWEST_STRETCHED_ROWS
      )
        yield* this.#stretchDigits(column);
      yield* this.#sortByDigit(from, to);
      if (this.#isPauseDue(to - from)) yield;
      if (this.#digits[from] !== this.#digits[to - 1]) {
        unfinished.push({ from, to, column, digit });
        return;
      }
      if (this.#endsColumn(column, digit, this.#digits[from])) [column, digit] = [column + 1, NULL_DIGIT];
      else digit = yield* this.#nextDifferingDigit(from, to, column, digit + 1);
    }
  }

  /**
   * Fills the bits that the high words of a column do not need with the top of the low words. Most of a million floats
   * tie in their high word alone, and each tie is a visit to rows at random.
   */
  *#stretchDigits(column: number): Steps {
    const order = this.#order;
    const digits = this.#digits;
    const range = { least: digits[0], greatest: digits[0] };
    yield* inSlices(0, order.length, WORK.word, (from, to) => surveyRange(digits, from, to, range));
    const spareBits = Math.clz32(range.greatest - range.least);
    if (spareBits === 0 || spareBits === 32) return;
    const { words } = this.#keys[column];
    const { least } = range;
    const flip = (this.#signs[column] >> 1) ^ SIGN;
    yield* inSlices(0, order.length, WORK.value, (from, to) => {
      for (let at = from; at < to; at++) {
        const low = (words[order[at] * 2 + 1] ^ flip) >>> (32 - spareBits);
        digits[at] = (((digits[at] - least) << spareBits) | low) ^ SIGN;
      }
    });
  }

  /** Passes over what all the run's texts start with in one reading of them, rather than in one for each digit. */
  *#nextDifferingDigit(from: number, to: number, column: number, digit: number): Steps<number> {
    const key = this.#keys[column];
    if (key.heap === null) return digit;
    const order = this.#order;
    const bytes = key.textBytes;
    const first = key.textStart(order[from]);
    let shared = key.valueBytes(order[from]);
    yield* inSlices(from + 1, to, WORK.row, (start, end) => {
      for (let at = start; at < end && shared > digit * 3; at++) {
        const other = key.textStart(order[at]);
        const limit = Math.min(shared, key.textEnd(order[at]) - other);
        for (shared = digit * 3; shared < limit && bytes[first + shared] === bytes[other + shared]; ) shared++;
      }
    });
    return Math.max(digit, Math.floor(shared / 3));
  }

  #isPauseDue(rows: number): boolean {
    this.#rowsSincePause += rows;
    if (this.#rowsSincePause * 2 * WORK.row < WORK_PER_STEP) return false;
    this.#rowsSincePause = 0;
    return true;
  }

  /** The first row before `limit` that ties with the next, or else the last of them. */
  #startOfTie(from: number, limit: number): number {
    const digits = this.#digits;
    let start = from;
    while (start + 1 < limit && digits[start] !== digits[start + 1]) start++;
    return start;
  }

  #endOfTie(start: number, to: number): number {
    const digits = this.#digits;
    let end = start + 1;
    while (end < to && digits[end] === digits[start]) end++;
    return end;
  }

  #endsColumn(column: number, digit: number, value: number): boolean {
    if (digit === NULL_DIGIT) return value === 1;
    const key = this.#keys[column];
    if (key.heap === null || this.#ranks[column] !== null) return digit === key.width - 1;
    return ((value ^ (this.#signs[column] >> 1)) & 0xff) < TEXT_GOES_ON;
  }

  #readDigits(from: number, to: number, column: number, digit: number): void {
    const order = this.#order;
    const digits = this.#digits;
    const key = this.#keys[column];
    const ranks = this.#ranks[column];
    // Inverting every bit reverses the order.
    const flip = this.#signs[column] >> 1;
    if (digit === NULL_DIGIT) {
      for (let at = from; at < to; at++) digits[at] = Number(key.isNull(order[at]));
    } else if (ranks !== null) {
      for (let at = from; at < to; at++) digits[at] = ranks[key.words[order[at]]] ^ flip;
    } else if (key.heap === null) {
      const { words, width } = key;
      for (let at = from; at < to; at++) digits[at] = words[order[at] * width + digit] ^ flip;
    } else {
      for (let at = from; at < to; at++) digits[at] = textDigit(key, order[at], digit) ^ flip;
    }
  }

  #sortFew(from: number, to: number, firstColumn: number): void {
    if (firstColumn === this.#signs.length) return;
    const order = this.#order;
    for (let next = from + 1; next < to; next++) {
      const row = order[next];
      let at = next;
      for (; at > from && this.#compare(order[at - 1], row, firstColumn) > 0; at--) order[at] = order[at - 1];
      order[at] = row;
    }
  }

  #compare(a: number, b: number, firstColumn: number): number {
    for (let column = firstColumn; column < this.#signs.length; column++) {
      const order = compareValues(this.#keys[column], a, this.#keys[column], b, this.#signs[column]);
      if (order !== 0) return order;
    }
    return 0;
  }

  /** Least significant bits first, over only those in which the run's digits differ. */
  *#sortByDigit(from: number, to: number): Steps {
    const survey = { differingBits: 0, isSorted: true };
    yield* inSlices(from + 1, to, WORK.word / 2, (start, end) => surveyDigits(this.#digits, start, end, survey));
    if (survey.isSorted) return;
    this.#spare ??= {
      order: this.#memory.rowNumbers(this.#order.length),
      digits: this.#memory.words(this.#order.length),
    };
    let source = { order: this.#order, digits: this.#digits };
    let target = this.#spare;
    const bits = to - from < 2048 ? 8 : 11;
    const offsets = BRIEF.rowNumbers(1 << bits);
    for (let shift = 0; shift < 32; shift += bits) {
      if (((survey.differingBits >>> shift) & (offsets.length - 1)) === 0) continue;
      offsets.fill(0);
      yield* inSlices(from, to, WORK.word / 2, (start, end) => tally(source.digits, start, end, shift, offsets));
      accumulate(offsets, from);
      yield* inSlices(from, to, 2 * WORK.word, (start, end) => scatter(source, target, start, end, shift, offsets));
      [source, target] = [target, source];
    }
    if (source.order === this.#order) return;
    yield* inSlices(from, to, WORK.word / 2, (start, end) => {
      this.#order.set(source.order.subarray(start, end), start);
      this.#digits.set(source.digits.subarray(start, end), start);
    });
  }
}

interface Lanes {
  readonly order: Uint32Array;
  readonly digits: Int32Array;
}

function textDigit(key: Vector, row: number, digit: number): number {
  const bytes = key.textBytes;
  const start = key.textStart(row) + digit * 3;
  const remaining = Math.min(TEXT_GOES_ON, key.textEnd(row) - start);
  let packed = remaining;
  for (let at = 0; at < 3 && at < remaining; at++) packed |= bytes[start + at] << (24 - at * 8);
  return packed ^ SIGN;
}

function surveyDigits(
  digits: Int32Array,
  from: number,
  to: number,
  survey: { differingBits: number; isSorted: boolean },
): void {
  let differingBits = 0;
  let descents = 0;
  for (let at = from; at < to; at++) {
    differingBits |= digits[at] ^ digits[at - 1];
    descents |= Number(digits[at] < digits[at - 1]);
  }
  survey.differingBits |= differingBits;
  if (descents !== 0) survey.isSorted = false;
}

function surveyRange(digits: Int32Array, from: number, to: number, range: { least: number; greatest: number }): void {
  let { least, greatest } = range;
  for (let at = from; at < to; at++) {
    if (digits[at] < least) least = digits[at];
    if (digits[at] > greatest) greatest = digits[at];
  }
  range.least = least;
  range.greatest = greatest;
}

function tally(digits: Int32Array, from: number, to: number, shift: number, counts: Uint32Array): void {
  const mask = counts.length - 1;
  for (let at = from; at < to; at++) counts[((digits[at] ^ SIGN) >>> shift) & mask]++;
}

function accumulate(counts: Uint32Array, first: number): void {
  for (let bucket = 0, offset = first; bucket < counts.length; bucket++) {
    const count = counts[bucket];
    counts[bucket] = offset;
    offset += count;
  }
}

function scatter(source: Lanes, target: Lanes, from: number, to: number, shift: number, offsets: Uint32Array): void {
  const mask = offsets.length - 1;
  const { order, digits } = source;
  const { order: targetOrder, digits: targetDigits } = target;
  for (let at = from; at < to; at++) {
    const slot = offsets[((digits[at] ^ SIGN) >>> shift) & mask]++;
    targetOrder[slot] = order[at];
    targetDigits[slot] = digits[at];
  }
}
