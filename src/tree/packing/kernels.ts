// The inner loops of scans. They know only packed bits and masks, and take no branch that depends on the data.

import { SIGN } from '../../types/words.ts';

export const MOST_FIELDS = 1024;

/**
 * Up to `MOST_FIELDS` whole numbers of `bits` bits each, from 1 to 32, laid end to end from the lowest bit of `words[at]`.
 * The word after their last may be read.
 */
export interface Fields {
  readonly words: Int32Array;
  readonly at: number;
  readonly bits: number;
  readonly count: number;
}

/** A mask has a bit for each field, from the lowest bit of its first word. */
export interface Kernels {
  /** Inverts the bit of each field from `low` to `high`, which both fit a field. It leaves bits past `count` as they are. */
  flipInRange(fields: Fields, low: number, high: number, mask: Int32Array): void;
  /** The sum of the fields whose bits are set. */
  sumMasked(fields: Fields, mask: Int32Array): number;
}

const copy = new Int32Array(MOST_FIELDS + 2);

/** A slab is slow to read word by word. */
function copyFields({ words, at, bits, count }: Fields): void {
  copy.set(words.subarray(at, at + ((bits * count) >> 5) + 2));
}

/** With other fields above it. Shifts count modulo 32, so the second word is moved in two steps. */
const fieldAt = (bit: number): number => (copy[bit >> 5] >>> bit) | ((copy[(bit >> 5) + 1] << 1) << ~bit);

export const PLAIN_KERNELS: Kernels = {
  flipInRange(fields, low, high, mask): void {
    copyFields(fields);
    const { bits, count } = fields;
    const fieldMask = (-1 >>> (32 - bits)) | 0;
    // With their top bits flipped, unsigned numbers compare as signed ones, which is quicker.
    const least = low ^ SIGN;
    const width = (high - low) ^ SIGN;
    for (let first = 0, bit = 0; first < count; first += 32) {
      let found = 0;
      for (let row = 0, rows = Math.min(32, count - first); row < rows; row++, bit = (bit + bits) | 0) {
        found |= Number((((fieldAt(bit) & fieldMask) - least) | 0) <= width) << row;
      }
      mask[first >> 5] ^= found;
    }
  },

  sumMasked(fields, mask): number {
    copyFields(fields);
    const { bits, count } = fields;
    const fieldMask = (-1 >>> (32 - bits)) | 0;
    let lows = 0;
    let highs = 0;
    for (let row = 0, bit = 0; row < count; row++, bit = (bit + bits) | 0) {
      const field = fieldAt(bit) & fieldMask & ((mask[row >> 5] << ~row) >> 31);
      lows = (lows + (field & 0xffff)) | 0;
      highs = (highs + (field >>> 16)) | 0;
    }
    return lows + highs * 0x1_0000;
  },
};

/** Those that lanes use. */
export const kernels: Kernels = PLAIN_KERNELS;
