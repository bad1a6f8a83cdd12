import { expect, test } from 'vitest';
import { Mask } from '../../src/columns/mask.ts';
import { Vector } from '../../src/columns/vector.ts';
import { BlockWriter } from '../../src/tree/packing/block-writer.ts';
import { kernels } from '../../src/tree/packing/kernels/kernels.ts';
import { PlainKernels } from '../../src/tree/packing/kernels/plain-kernels.ts';
import { SimdKernels } from '../../src/tree/packing/kernels/simd-kernels.ts';
import { MOST_ROWS } from '../../src/tree/packing/kernels/simd-memory.ts';
import { Lane, writeLane } from '../../src/tree/packing/lane.ts';
import { SlabBlock } from '../../src/tree/packing/slab.ts';
import { stepsOf } from '../../src/types/exact-sum.ts';
import { FloatType } from '../../src/types/float-type.ts';
import { randomFrom } from '../support/random.ts';

const random = randomFrom(22);
const listOf = (length, item) => Array.from({ length }, (_, index) => item(index));
const below = (limit) => Math.floor(((random(2 ** 26) * 2 ** 26 + random(2 ** 26)) / 2 ** 52) * limit);
const KERNELS = [new PlainKernels(), new SimdKernels()].map((one) => [one.constructor.name, one]);
const counts = () => [1, 33, 1 + random(512), MOST_ROWS, MOST_ROWS + 1];
const out = new BlockWriter();

function laneOf(numbers) {
  out.clear();
  writeLane(out, Float64Array.from(numbers), numbers.length);
  const { slab, at } = new SlabBlock(out.words, out.length);
  const lane = new Lane();
  lane.aim(slab, at, numbers.length);
  return lane;
}

/** Of every width, level, rising and falling, with and without a common step. */
const LANES = listOf(41, (bits) => bits).flatMap((bits) =>
  counts().flatMap((count) =>
    [0, 2 ** bits / 7.3, -(2 ** bits) / 2.1].map((slope) => {
      const [base, step] = [[0, -(2 ** bits), 2 ** 45][random(3)], [1, 3][random(2)]];
      const numbers = listOf(count, (row) => base + step * (Math.floor(row * (slope % 2 ** 36)) + below(2 ** bits)));
      return { lane: laneOf(numbers), numbers };
    }),
  ),
);

/** All rows, a run of them, and some of a run: each as kernels take them, and listed. */
function choices(count) {
  const from = random(count);
  const to = from + 1 + random(count - from);
  const run = listOf(to - from, (index) => from + index);
  const some = run.filter((row) => row === from || random(2) === 0);
  const mask = new Mask(count);
  for (const row of some) mask.set(row, true);
  return [
    [{ from: 0, to: count, mask: null, count }, listOf(count, (row) => row)],
    [{ from, to, mask: null, count: run.length }, run],
    [{ from, to, mask, count: some.length }, some],
  ];
}

/** The exact sum of finite floats, as a BigInt, and then that of the others. */
function exactly(floats) {
  const finite = floats.filter(Number.isFinite).reduce((sum, value) => sum + stepsOf(value), 0n);
  return [finite, floats.filter((value) => !Number.isFinite(value)).reduce((sum, value) => sum + value, 0)];
}

function added(add) {
  const parts = [];
  add({ add: (part) => parts.push(part) });
  return parts;
}

test('lanes are scanned by the SIMD kernels', () => {
  expect(kernels).toBeInstanceOf(SimdKernels);
});

test.each(KERNELS)('%s flip the bits of the rows in a range, and no others', (_, kernels) => {
  for (const { lane, numbers } of LANES) {
    const [one, other] = listOf(2, () => numbers[random(numbers.length)]).sort((a, b) => a - b);
    for (const [low, high] of [
      [Number.NEGATIVE_INFINITY, one - 1],
      [one + 1, Number.POSITIVE_INFINITY],
      [one, one],
      [one, other],
    ]) {
      const mask = new Mask(numbers.length + 32);
      mask.words.set(mask.words.map(() => random(2 ** 32)));
      const expected = mask.words.slice();
      for (const [row, value] of numbers.entries()) if (value >= low && value <= high) expected[row >> 5] ^= 1 << row;
      kernels.flipInRange(lane, low, high, mask);
      expect(mask.words.join()).toBe(expected.join());
    }
  }
});

test.each(KERNELS)('%s find the first least and greatest of some rows, and their sum if it is safe', (_, kernels) => {
  const found = new Int32Array(2);
  for (const { lane, numbers } of LANES) {
    for (const [rows, listed] of choices(numbers.length)) {
      const values = listed.map((row) => numbers[row]);
      kernels.findExtremes(lane, rows, found);
      expect([...found]).toEqual([Math.min, Math.max].map((pick) => listed[values.indexOf(pick(...values))]));
      const [sum] = added((sum) => kernels.addNumbers(sum, lane, rows));
      if (sum === undefined) expect(Math.max(...numbers.map(Math.abs)) * listed.length).toBeGreaterThan(2 ** 48);
      else expect(BigInt(sum)).toBe(values.reduce((total, value) => total + BigInt(value), 0n));
    }
  }
});

test.each(KERNELS)("%s add up a decimal lane's floats, not its whole numbers", (_, kernels) => {
  for (const { lane, numbers } of LANES) {
    const [rows, listed] = choices(numbers.length)[random(3)];
    const [power, isFloat32] = [10 ** random(16), random(3) === 0];
    const floats = listed.map((row) => (isFloat32 ? Math.fround(numbers[row] / power) : numbers[row] / power));
    expect(exactly(added((sum) => kernels.addDecimals(sum, lane, power, isFloat32, rows)))).toEqual(exactly(floats));
  }
});

test.each(KERNELS)('%s find where sorted targets stand among rising or falling rows', (_, kernels) => {
  for (const [index, { numbers }] of LANES.entries()) {
    const sign = index % 2 === 0 ? 1 : -1;
    const sorted = numbers.toSorted((a, b) => a - b);
    const [{ from, to }] = choices(sorted.length)[random(2)];
    const near = listOf([3, 60][random(2)], () => sorted[random(to)] + [0, 0, 0.5, -1][random(4)]);
    const targets = Float64Array.from([Number.NEGATIVE_INFINITY, ...near.filter((one) => one < sorted[to - 1])]).sort();
    const rows = new Int32Array(targets.length);
    kernels.findEach(laneOf(sorted.map((value) => value * sign)), targets, targets.length, sign, from, to, rows);
    const expected = Array.from(targets, (target) => {
      const row = sorted.findIndex((value, row) => row >= from && value >= target);
      return sorted[row] === target ? ~row : row;
    });
    expect([...rows]).toEqual(expected);
  }
});

const fraction = () => 1 + below(2 ** 52) / 2 ** 52;
const FLOATS = [
  () => 0,
  () => fraction() - 1.5,
  () => -100 - fraction(),
  (row) => 1000 + row / 7 + fraction(),
  () => 1 + below(2 ** 20) / 2 ** 52,
  () => below(2 ** 40) * Number.MIN_VALUE,
  () => fraction() * 2 ** 1022,
  (row) => (row % 100 === 7 ? [Number.NaN, Number.POSITIVE_INFINITY, 0][random(3)] : fraction()),
  // Lower parts that all lean one way, beside one tiny float: the most that the second sum must hold.
  ...listOf(24, (index) => (row) => (row === 0 ? fraction() / 2 ** (20 + index) : 1.5 + (0.9 + fraction()) / 2 ** 42)),
  ...listOf(12, (index) => () => (random(2) - 0.5) * fraction() * 2 ** random(22 + 2 * index)),
];

test.each(KERNELS)('%s add up floats of any size exactly from their words', (_, kernels) => {
  for (const type of [new FloatType(32), new FloatType(64)]) {
    for (const [floatAt, count] of FLOATS.flatMap((floatAt) => counts().map((count) => [floatAt, count]))) {
      const vector = new Vector(type.storage, count);
      for (let row = 0; row < count; row++) type.write(floatAt(row), vector, row);
      const [highs, lows] = listOf(2, (word) => listOf(count, (row) => vector.words[row * vector.width + word]));
      const distances = highs.map((high, row) => (high - highs[0]) * 2 ** 32 + lows[row] + 2 ** 31);
      for (const [rows, listed] of choices(count)) {
        const expected = exactly(listed.map((row) => type.read(vector, row)));
        const check = (add) => expect(exactly(added(add))).toEqual(expected);
        if (type.bits === 32) check((sum) => kernels.addFloat32s(sum, laneOf(highs), rows));
        else check((sum) => kernels.addFloat64s(sum, laneOf(highs), laneOf(lows), rows));
        if (type.bits === 64 && distances.every((distance) => Math.abs(distance) < 2 ** 50))
          check((sum) => kernels.addFloat64s(sum, highs[0], laneOf(distances), rows));
      }
    }
  }
});
