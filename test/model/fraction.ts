import { badValue } from './refusal.ts';

/** An exact number, `n / d` with `d` positive. */
export interface Fraction {
  n: bigint;
  d: bigint;
}

export const whole = (n: bigint): Fraction => ({ n, d: 1n });

export function plus(a: Fraction, b: Fraction): Fraction {
  // Denominators are mostly powers of one base. Multiplying them every time would make long sums slow.
  const d = a.d % b.d === 0n ? a.d : b.d % a.d === 0n ? b.d : a.d * b.d;
  return { n: a.n * (d / a.d) + b.n * (d / b.d), d };
}

export const minus = (a: Fraction, b: Fraction): Fraction => plus(a, { n: -b.n, d: b.d });
export const times = (a: Fraction, factor: bigint): Fraction => ({ n: a.n * factor, d: a.d });
export const magnitude = (a: Fraction): Fraction => ({ n: a.n < 0n ? -a.n : a.n, d: a.d });

/** `a / b` rounded down, for a positive `b`. */
export function quotient(a: Fraction, b: Fraction): bigint {
  const [n, d] = [a.n * b.d, a.d * b.n];
  return n / d - (n % d < 0n ? 1n : 0n);
}

/** With a point and all `decimals` digits after it, if there are any. */
export function printUnits(units: bigint, decimals: number): string {
  const digits = String(units < 0n ? -units : units).padStart(decimals + 1, '0');
  return `${units < 0n ? '-' : ''}${decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`}`;
}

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
