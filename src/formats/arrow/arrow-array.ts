import { isUtf8 } from 'node:buffer';
import { invalidValue } from '../../base/errors.ts';
import { WORD } from '../../types/words.ts';
import { type ArrowType, readInteger } from './arrow-type.ts';
import { NO_BYTES } from './byte-input.ts';
import { damaged } from './faults.ts';
import type { Field } from './schema.ts';

/** The longest text that stands in its view. */
const INLINE_BYTES = 12;
/** Below this a loop beats the call into native code. */
const SHORT_CHECK = 64;

/** A value's bytes, or a list's range of children. It is filled in place, to spare an object a value. */
export interface Extent {
  bytes: Uint8Array;
  start: number;
  end: number;
}

export function emptyExtent(): Extent {
  return { bytes: NO_BYTES, start: 0, end: 0 };
}

function wordsOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / 4));
}

/** One field's values in one batch. The buffers are long enough; what they hold is checked as it is read. */
export class ArrowArray {
  readonly field: Field;
  readonly type: ArrowType;
  readonly length: number;
  /** Validity bitmaps: its own, and those of the structs that it was taken out of. */
  readonly masks: Uint8Array[] = [];
  /** The values, offsets or views. */
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly children: ArrowArray[] = [];
  readonly dictionary: ChunkedArray | null;
  readonly #buffers: readonly Uint8Array[];
  readonly #listSizes: Int32Array | null;

  constructor(field: Field, length: number, buffers: readonly Uint8Array[], dictionary: ChunkedArray | null) {
    this.field = field;
    this.type = field.type;
    this.length = length;
    this.bytes = buffers[0] ?? NO_BYTES;
    this.words = wordsOf(this.bytes);
    this.dictionary = dictionary;
    this.#buffers = buffers;
    this.#listSizes = field.type.kind === 'list' && field.type.layout === 'views' ? wordsOf(buffers[1]) : null;
  }

  isNull(index: number): boolean {
    const { masks } = this;
    for (let mask = 0; mask < masks.length; mask++) {
      if ((masks[mask][index >> 3] & (1 << (index & 7))) === 0) return true;
    }
    return this.type.kind === 'null';
  }

  /** The first null of `[from, to)`, or `to`. */
  nextNull(from: number, to: number): number {
    if (this.masks.length === 0 && this.type.kind !== 'null') return to;
    let index = from;
    while (index < to && !this.isNull(index)) index++;
    return index;
  }

  bit(index: number): number {
    return (this.bytes[index >> 3] >> (index & 7)) & 1;
  }

  /** The units of an integer, decimal or time: exact when `Number.isSafeInteger` says so. */
  units(index: number): number {
    const { bits, signed } = this.type;
    const { bytes, words } = this;
    if (bits === 32) return signed ? words[index] : words[index] >>> 0;
    if (bits === 8) return signed ? (bytes[index] << 24) >> 24 : bytes[index];
    if (bits === 16) {
      const units = bytes[index * 2] | (bytes[index * 2 + 1] << 8);
      return signed ? (units << 16) >> 16 : units;
    }
    const first = index * (bits >> 5);
    let at = first + (bits >> 5) - 1;
    let units = signed ? words[at] : words[at] >>> 0;
    while (at > first) units = units * WORD + (words[--at] >>> 0);
    return units;
  }

  exactUnits(index: number): bigint {
    const rounded = this.units(index);
    if (Number.isSafeInteger(rounded)) return BigInt(rounded);
    const { bits, signed } = this.type;
    const first = index * (bits >> 5);
    let units = 0n;
    for (let at = first + (bits >> 5) - 1; at >= first; at--) units = (units << 32n) | BigInt(this.words[at] >>> 0);
    return signed ? BigInt.asIntN(bits, units) : units;
  }

  float(index: number): number {
    const { bits } = this.type;
    if (bits === 16) return fromHalf(this.bytes[index * 2] | (this.bytes[index * 2 + 1] << 8));
    floatWords[0] = this.words[bits === 32 ? index : index * 2];
    if (bits === 32) return singles[0];
    floatWords[1] = this.words[index * 2 + 1];
    return doubles[0];
  }

  /** Finds a text, which is valid UTF-8 if this returns. */
  text(index: number, into: Extent): void {
    if (this.type.layout === 'offsets') {
      into.bytes = this.#buffers[1];
      into.start = this.#offset(this.words, index);
      into.end = this.#offset(this.words, index + 1);
    } else {
      const size = this.words[index * 4];
      const isInline = size <= INLINE_BYTES;
      into.bytes = isInline ? this.bytes : (this.#buffers[(this.words[index * 4 + 2] >>> 0) + 1] ?? NO_BYTES);
      into.start = isInline ? index * 16 + 4 : this.words[index * 4 + 3];
      into.end = into.start + size;
    }
    checkExtent(into, into.bytes.length);
    if (!isValidText(into)) throw invalidValue('The text is not valid UTF-8.');
  }

  /** Finds a list's elements in `children[0]`. */
  elements(index: number, into: Extent): void {
    const { layout, listLength } = this.type;
    into.start = layout === 'none' ? index * listLength : this.#offset(this.words, index);
    if (this.#listSizes !== null) into.end = into.start + this.#offset(this.#listSizes, index);
    else into.end = layout === 'none' ? into.start + listLength : this.#offset(this.words, index + 1);
    checkExtent(into, this.children[0].length);
  }

  #offset(words: Int32Array, index: number): number {
    if (this.type.bits === 32) return words[index];
    return words[index * 2 + 1] * WORD + (words[index * 2] >>> 0);
  }
}

const NO_FIELD: Field = { name: '', path: '', type: readInteger(null), children: [], dictionary: null, marked: null };

/** It also keeps the class's shape alive between requests. V8 drops the code compiled for a shape that dies. */
export const NO_VALUES: ArrowArray = new ArrowArray(NO_FIELD, 0, [], null);

/** Arrays end to end: a column's batches, or a dictionary's first batch and the deltas after it. */
export class ChunkedArray {
  length = 0;
  /** What its buffers take. */
  bytes = 0;
  /** Set by `find`: the index within the array that it returned. */
  index = 0;
  readonly #parts: ArrowArray[] = [];
  readonly #starts: number[] = [];

  add(part: ArrowArray): void {
    this.#parts.push(part);
    this.#starts.push(this.length);
    this.length += part.length;
  }

  find(entry: number): ArrowArray {
    if (entry < 0 || entry >= this.length) throw damaged('an index lies outside its dictionary');
    let low = 0;
    for (let high = this.#parts.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.#starts[middle] <= entry) low = middle;
      else high = middle - 1;
    }
    this.index = entry - this.#starts[low];
    return this.#parts[low];
  }
}

const doubles = new Float64Array(1);
const singles = new Float32Array(doubles.buffer);
const floatWords = new Int32Array(doubles.buffer);

function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return (sign * (exponent === 0 ? fraction * 2 : (1024 + fraction) * (1 << exponent))) / (1 << 25);
}

function checkExtent({ start, end }: Extent, length: number): void {
  if (start < 0 || end < start || end > length) throw damaged('the offsets of a value lie outside its data');
}

function isValidText({ bytes, start, end }: Extent): boolean {
  if (end - start < SHORT_CHECK) {
    let seen = 0;
    for (let at = start; at < end; at++) seen |= bytes[at];
    if (seen < 0x80) return true;
  }
  return isUtf8(bytes.subarray(start, end));
}
