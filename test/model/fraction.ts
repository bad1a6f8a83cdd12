import { badValue } from './refusal.ts';

/** An exact number, `n / d` with `d` positive. */
export interface Fraction {
  n: bigint;
  d: bigint;
}

export const whole = (n: bigint): Fraction => ({ n, d: 1n });
export const plus = (a: Fraction, b: Fraction): Fraction => ({ n: a.n * b.d + b.n * a.d, d: a.d * b.d });
export const minus = (a: Fraction, b: Fraction): Fraction => plus(a, { n: -b.n, d: b.d });
export const times = (a: Fraction, factor: bigint): Fraction => ({ n: a.n * factor, d: a.d });
export const magnitude = (a: Fraction): Fraction => ({ n: a.n < 0n ? -a.n : a.n, d: a.d });

export function compareFractions(a: Fraction, b: Fraction): number {
  const [left, right] = a.d === b.d ? [a.n, b.n] : [a.n * b.d, b.n * a.d];
  return left < right ? -1 : left > right ? 1 : 0;
}

export function parseFraction(text: string): Fraction {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text) ?? badValue();
  const [, sign, before, after = '', exponent = '0'] = match;
  if (text.length > 1100 || Math.abs(Number(exponent)) > 1100) badValue();
  const n = BigInt(before + after) * (sign === '-' ? -1n : 1n);
  const power = BigInt(Number(exponent) - after.length);
  return power < 0n ? { n, d: 10n ** -power } : whole(n * 10n ** power);
}
