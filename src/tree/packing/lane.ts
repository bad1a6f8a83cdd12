import { WORD } from '../../types/words.ts';
import type { BlockWriter } from './block-writer.ts';
import type { Slab } from './slab.ts';

// A lane holds whole numbers as base + step * (floor(row * slope) + offset), where only the offsets differ by row and
// take as few bits as the largest needs. Any row can be read by itself, so a lane is searched without unpacking it.
// Layout: base, step and slope as floats; the number of bits; the offsets' low words if they have over 32; the rest.

/** Numbers below this in size keep every sum above exact. */
export const LANE_LIMIT = 2 ** 50;
const BITS_WORD = 6;
export const HEADER_WORDS = 7;
/** A guess that is further off than this is given up for a binary search. */
const MOST_STEPS = 12;
const NO_WORDS = new Int32Array(new ArrayBuffer(0, { maxByteLength: 0 }));

let scratch = new Uint32Array(1024);

/** Returns the lane's offset in the block. It spoils the values. */
export function writeLane(out: BlockWriter, values: Float64Array, count: number): number {
  let least = values[0];
  let greatest = least;
  for (let row = 1; row < count; row++) {
    const value = values[row];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  if (least === greatest) return writeHeader(out, least, 0, 0, 0, 0);
  const step = commonStep(values, count, least, greatest - least);
  if (step > 1) for (let row = 0; row < count; row++) values[row] = (values[row] - least) / step;
  const zero = step > 1 ? 0 : least;
  const plainBits = bitsFor((greatest - least) / step);
  const slope = (values[count - 1] - values[0]) / (count - 1);
  // The line must save a bit, which in values without a trend is ruled out within a few rows.
  const limit = 2 ** (plainBits - 1);
  let low = values[0];
  let high = low;
  for (let row = 1; row < count && high - low < limit; row++) {
    const offset = values[row] - Math.floor(row * slope);
    if (offset < low) low = offset;
    if (offset > high) high = offset;
  }
  if (high - low >= limit)
    return writeOffsets(out, writeHeader(out, least, step, 0, plainBits, count), values, count, zero);
  for (let row = 0; row < count; row++) values[row] -= Math.floor(row * slope);
  const lane = writeHeader(out, least + step * (low - zero), step, slope, bitsFor(high - low), count);
  return writeOffsets(out, lane, values, count, low);
}

function bitsFor(value: number): number {
  return value < WORD ? 32 - Math.clz32(value) : 64 - Math.clz32(value / WORD);
}

function commonStep(values: Float64Array, count: number, least: number, range: number): number {
  let step = range;
  for (let row = 0; row < count && step > 1; row++) {
    let rest = values[row] - least;
    if (Math.floor(rest / step) * step === rest) continue;
    while (rest !== 0) {
      const remainder = step % rest;
      step = rest;
      rest = remainder;
    }
  }
  return step;
}

function writeHeader(out: BlockWriter, base: number, step: number, slope: number, bits: number, count: number): number {
  const at = out.take(HEADER_WORDS + Math.ceil((bits * count) / 32));
  out.floats[at >> 1] = base;
  out.floats[(at >> 1) + 1] = step;
  out.floats[(at >> 1) + 2] = slope;
  out.words[at + BITS_WORD] = bits;
  return at;
}

function writeOffsets({ words }: BlockWriter, lane: number, values: Float64Array, count: number, zero: number): number {
  let bits = words[lane + BITS_WORD];
  let at = lane + HEADER_WORDS;
  if (bits > 32) {
    for (let row = 0; row < count; row++) {
      words[at++] = values[row] - zero;
      values[row] = zero + Math.floor((values[row] - zero) / WORD);
    }
    bits -= 32;
  }
  let pending = 0;
  let pendingBits = 0;
  for (let row = 0; row < count && bits > 0; row++) {
    const field = (values[row] - zero) | 0;
    pending |= field << pendingBits;
    pendingBits += bits;
    if (pendingBits < 32) continue;
    words[at++] = pending;
    pendingBits -= 32;
    pending = pendingBits === 0 ? 0 : field >>> (bits - pendingBits);
  }
  if (pendingBits > 0) words[at] = pending;
  return lane;
}

const offsetAt = (
  words: Int32Array,
  fieldsAt: number,
  lowsAt: number,
  bits: number,
  mask: number,
  row: number,
): number => {
  const bit = Math.imul(row, bits);
  const at = (fieldsAt + (bit >> 5)) | 0;
  // Shifts count modulo 32, so the second word is moved in two steps.
  const field = (((words[at] >>> bit) | ((words[at + 1] << 1) << ~bit)) & mask) >>> 0;
  return lowsAt === 0 ? field : field * WORD + (words[lowsAt + row] >>> 0);
};

const lineAt = (row: number, slope: number): number => (slope === 0 ? 0 : Math.floor(row * slope));

/** Reads the lane that it was last aimed at. Its fields are for kernels to read. */
export class Lane {
  words: Int32Array = NO_WORDS;
  base = Number.NaN;
  step = Number.NaN;
  slope = Number.NaN;
  count = 0;
  bits = 0;
  mask = 0;
  fieldsAt = 0;
  /** 0 unless offsets have over 32 bits. */
  lowsAt = 0;

  aim({ words, floats }: Slab, at: number, count: number): void {
    const bits = words[at + BITS_WORD];
    this.words = words;
    this.count = count;
    this.base = floats[at >> 1];
    this.step = floats[(at >> 1) + 1];
    this.slope = floats[(at >> 1) + 2];
    this.bits = bits > 32 ? bits - 32 : bits;
    this.mask = bits === 0 ? 0 : (-1 >>> (32 - this.bits)) | 0;
    this.lowsAt = bits > 32 ? at + HEADER_WORDS : 0;
    this.fieldsAt = at + HEADER_WORDS + (bits > 32 ? count : 0);
  }

  get(row: number): number {
    const offset = offsetAt(this.words, this.fieldsAt, this.lowsAt, this.bits, this.mask, row);
    return this.base + this.step * (Math.floor(row * this.slope) + offset);
  }

  /** As `get` for each row of `[from, to)`, into the target from its start. */
  read(from: number, to: number, target: Float64Array): void {
    const base = this.base;
    const step = this.step;
    const slope = this.slope;
    const count = to - from;
    if (step === 0) for (let index = 0; index < count; index++) target[index] = base;
    else if (count === 1 || this.lowsAt !== 0) {
      for (let index = 0; index < count; index++) target[index] = this.get(from + index);
    } else {
      const offsets = this.#offsets(from, to);
      for (let index = 0; index < count; index++) {
        target[index] = base + step * (lineAt(from + index, slope) + offsets[index]);
      }
    }
  }

  /** For offsets of up to 32 bits, valid until the next call. A slab is slow to read, so it reads each word once. */
  #offsets(from: number, to: number): Uint32Array {
    if (to - from > scratch.length) scratch = new Uint32Array(2 * (to - from));
    const offsets = scratch;
    const words = this.words;
    const bits = this.bits;
    const mask = this.mask;
    const firstBit = Math.imul(from, bits);
    let at = (this.fieldsAt + (firstBit >> 5)) | 0;
    let usedBits = firstBit & 31;
    let word = words[at];
    for (let index = 0, count = (to - from) | 0; index < count; index++) {
      let field = word >>> usedBits;
      usedBits = (usedBits + bits) | 0;
      if (usedBits >= 32) {
        usedBits &= 31;
        word = words[++at];
        field |= (word << 1) << (bits - usedBits - 1);
      }
      offsets[index] = field & mask;
    }
    return offsets;
  }

  /**
   * For ascending `targets[0, count)`, writes the first row of `[from, to)` that is not below each, where the values ascend
   * once multiplied by `sign` and the last is above all targets. It guesses each row from the one before by the rows'
   * average spacing, and so reads few. A row that equals its target is written inverted.
   */
  findEach(targets: Float64Array, count: number, sign: number, from: number, to: number, rows: Int32Array): void {
    const words = this.words;
    const base = this.base * sign;
    const step = this.step * sign;
    const slope = this.slope;
    const bits = this.bits;
    const mask = this.mask;
    const fieldsAt = this.fieldsAt;
    const lowsAt = this.lowsAt;
    let value = this.get(from) * sign;
    const rowsPerUnit = (to - 1 - from) / (this.get(to - 1) * sign - value);
    let row = from;
    for (let index = 0; index < count; index++) {
      const target = targets[index];
      // The answer is past `below` and at most `row`.
      let below = value < target ? row : row - 1;
      let next = row + 1 + (((target - value) * rowsPerUnit) | 0);
      if (below === row) row = to;
      for (let steps = 0; row - below > 1; steps++) {
        const at = steps > MOST_STEPS ? (below + row) >> 1 : Math.min(next, row - 1);
        const found = base + step * (Math.floor(at * slope) + offsetAt(words, fieldsAt, lowsAt, bits, mask, at));
        if (found < target) {
          below = at;
          next = at + 1;
        } else {
          row = at;
          value = found;
        }
      }
      rows[index] = row ^ -Number(value === target);
    }
  }

  /**
   * In rows whose values ascend once multiplied by `sign`, the first of `[from, to)` that is past `limit`, which equals
   * none. With `isNear` it steps ahead from `from`, twice as far each time, before it halves.
   */
  firstPast(limit: number, sign: number, from: number, to: number, isNear: boolean): number {
    const signedLimit = limit * sign;
    let start = from;
    let end = to;
    for (let stride = isNear ? 1 : 0; start < end; ) {
      const row = stride === 0 ? (start + end) >>> 1 : Math.min(start + stride, end) - 1;
      if (this.get(row) * sign < signedLimit) {
        start = row + 1;
        stride *= 2;
      } else {
        end = row;
        stride = 0;
      }
    }
    return start;
  }
}
