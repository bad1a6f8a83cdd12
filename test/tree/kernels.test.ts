import { expect, test } from 'vitest';
import { kernels, MOST_FIELDS, PLAIN_KERNELS } from '../../src/tree/packing/kernels.ts';
import { randomFrom } from '../support/random.ts';

const random = randomFrom(22);
const randomWords = (length) => Int32Array.from({ length }, () => random(2 ** 32));
const bitAt = (words, bit) => (words[bit >> 5] >>> (bit % 32)) & 1;

/** Fields of every width among other bits, with their values read a bit at a time. */
const LANES = Array.from({ length: 32 }, (_, index) => index + 1).flatMap((bits) =>
  [1, 31, 32, 33, 1 + random(512), MOST_FIELDS].map((count) => {
    const at = random(5);
    const words = randomWords(at + Math.ceil((bits * count) / 32) + 1);
    const values = Array.from({ length: count }, (_, row) => {
      let value = 0;
      for (let bit = 0; bit < bits; bit++) value += bitAt(words, at * 32 + row * bits + bit) * 2 ** bit;
      return value;
    });
    return { fields: { words, at, bits, count }, values };
  }),
);

const KERNELS = [...new Set([PLAIN_KERNELS, kernels])];

test.each(KERNELS)('a kernel flips the bits of the fields in a range, and no others', ({ flipInRange }) => {
  for (const { fields, values } of LANES) {
    const [one, other] = [values[random(values.length)], values[random(values.length)]];
    const greatest = 2 ** fields.bits - 1;
    for (const [low, high] of [
      [0, one],
      [one, greatest],
      [one, one],
      [0, greatest],
      [one, other].sort((a, b) => a - b),
    ]) {
      const mask = randomWords(MOST_FIELDS / 32);
      const expected = mask.slice();
      for (const [row, value] of values.entries()) if (value >= low && value <= high) expected[row >> 5] ^= 1 << row;
      flipInRange(fields, low, high, mask);
      expect(mask.join()).toBe(expected.join());
    }
  }
});

test.each(KERNELS)('a kernel adds up the fields that a mask has', ({ sumMasked }) => {
  for (const { fields, values } of LANES) {
    for (const mask of [randomWords(MOST_FIELDS / 32), new Int32Array(MOST_FIELDS / 32).fill(-1)]) {
      expect(sumMasked(fields, mask)).toBe(values.reduce((sum, value, row) => sum + value * bitAt(mask, row), 0));
    }
  }
});
