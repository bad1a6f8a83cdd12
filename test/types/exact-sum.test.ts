import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exactOfFloat, powerOfTen } from '../../src/types/exact-number.ts';
import { ExactSum } from '../../src/types/exact-sum.ts';

const SEED = 1074;
const DECIMALS = 1200;

/** By another way: the quotient in decimal digits, with a last one that says whether more follow, read by `Number`. */
function plainMean(values, count, scale) {
  const sum = values
    .map(exactOfFloat)
    .reduce((all, { digits, exponent }) => all + digits * powerOfTen(DECIMALS + exponent), 0n);
  const size = sum < 0n ? -sum : sum;
  return Number(
    `${sum < 0n ? '-' : ''}${size / BigInt(count)}${size % BigInt(count) === 0n ? 0 : 1}e${-DECIMALS - 1 - scale}`,
  );
}

function sumOf(values) {
  const sum = new ExactSum();
  for (const value of values) sum.add(value);
  return sum;
}

const VALUES = {
  'of any size': fc.double({ noNaN: true, noDefaultInfinity: true }),
  'in cents': fc.integer({ min: -1e7, max: 1e7 }).map((cents) => cents / 100),
  'next to each other': fc.nat(40).map((steps) => 1 + steps * Number.EPSILON),
  'at the edges': fc.constantFrom(
    5e-324,
    -5e-324,
    1.5e-323,
    2 ** -1022,
    1,
    -1,
    2 ** 53,
    1e308,
    -1e308,
    Number.MAX_VALUE,
    2 ** 970,
  ),
};

test.each(Object.keys(VALUES))('sums and means of floats %s are rounded once, however they are parted', (kind) => {
  const lists = fc.array(VALUES[kind], { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(lists, lists, fc.constantFrom(0, 0, 2, 30), (left, right, scale) => {
      const values = [...left, ...right];
      const sum = sumOf(right);
      sum.merge(sumOf(left));
      expect(sum.rounded()).toBe(plainMean(values, 1, 0));
      expect(sum.rounded(values.length, scale)).toBe(plainMean(values, values.length, scale));
    }),
    { seed: SEED, numRuns: 400 },
  );
});

test('a tie goes to the even float, and the least step on either side decides it', () => {
  expect(sumOf([2 ** 53, 1]).rounded()).toBe(2 ** 53);
  expect(sumOf([2 ** 53, 3]).rounded()).toBe(2 ** 53 + 4);
  expect(sumOf([2 ** 53, 1, 5e-324]).rounded()).toBe(2 ** 53 + 2);
  expect(sumOf([2 ** 53, 3, -5e-324]).rounded()).toBe(2 ** 53 + 2);
});

test('a sum may pass the greatest float on its way', () => {
  expect(sumOf([1e308, 1e308, -1e308]).rounded()).toBe(1e308);
  expect(sumOf([1e308, 1e308]).rounded()).toBe(Infinity);
  expect(sumOf([1e308, 1e308]).rounded(2)).toBe(1e308);
  expect(sumOf([1e308, 1e308, -Infinity]).rounded()).toBe(-Infinity);
  expect(sumOf([Infinity, -Infinity]).rounded()).toBeNaN();
});

test('whole numbers keep every digit', () => {
  expect(sumOf([2 ** 53, -1]).whole()).toBe(2 ** 53 - 1);
  expect(sumOf([2 ** 53, 1]).whole()).toBe(2n ** 53n + 1n);
  expect(sumOf([-(2 ** 127), 2 ** 60, -1]).whole()).toBe(-(2n ** 127n) + 2n ** 60n - 1n);
});
