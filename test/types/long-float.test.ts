import fc from 'fast-check';
import { expect, it } from 'vitest';
import { longFloat, scanLongFloat } from '../../src/types/long-float.ts';

const scan = (text) => scanLongFloat(Buffer.from(text), 0, text.length);

it('long digits give the float that Number gives, and are kept only if toFixed gives them back', () => {
  const digits = fc.integer({ min: 14, max: 20 }).chain((count) => fc.noBias(fc.bigInt(0n, 10n ** BigInt(count) - 1n)));
  const drawn = fc.sample(fc.tuple(fc.constantFrom('', '-'), digits, fc.integer({ min: 1, max: 22 })), {
    seed: 9,
    numRuns: 20_000,
  });
  const texts = drawn.map(([sign, units, decimals]) => {
    const padded = String(units).padStart(decimals + 1, '0');
    return `${sign}${padded.slice(0, -decimals)}.${padded.slice(-decimals)}`;
  });
  const read = texts.filter((text) => !Number.isNaN(scan(text)));
  const isWrong = (text) => {
    const givesBack = Number(text).toFixed(text.split('.')[1].length) === text;
    return scan(text) !== Number(text) || (longFloat.keepsDigits && !givesBack);
  };
  expect(read.filter(isWrong)).toEqual([]);
  expect(read.length).toBeGreaterThan(texts.length * 0.95);
});

it.each(['9007199254740993.0', '4503599627370496.5', '12345678901234567', '1.2e5', '1.2.3', `0.${'1'.repeat(21)}`])(
  '%s, a midpoint or another spelling, is left to the slow path',
  (text) => expect(scan(text)).toBeNaN(),
);
