import { type Fraction, minus, parseFraction, plus, printUnits, quotient, times, whole } from './fraction.ts';
import { badValue } from './refusal.ts';

const SECOND = 1_000_000_000n;

export const NANOSECONDS: Record<string, bigint> = {
  ns: 1n,
  us: 1000n,
  ms: 1_000_000n,
  s: SECOND,
  m: 60n * SECOND,
  h: 3600n * SECOND,
  d: 86_400n * SECOND,
};

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(\.\d+)?)?(?:Z|([-+ ])([01]\d|2[0-3]):?([0-5]\d)?)?)?$/;

/** Nanoseconds since 1970. */
export function parseTime(text: string): Fraction {
  const [, day, clock = '00:00', second = ':00', decimals = '', sign, hours = '0', minutes = '0'] =
    TIME.exec(text) ?? badValue();
  const wallTime = `${day}T${clock}${second}.000Z`;
  const date = new Date(wallTime);
  if (date.toJSON() !== wallTime) badValue();
  const offset = (BigInt(hours) * 60n + BigInt(minutes)) * NANOSECONDS.m * (sign === '-' ? -1n : 1n);
  return plus(whole(BigInt(date.getTime()) * NANOSECONDS.ms - offset), times(parseFraction(`0${decimals}`), SECOND));
}

export function printTime(nanoseconds: bigint, unit: string): string {
  const withinSecond = ((nanoseconds % SECOND) + SECOND) % SECOND;
  const iso = new Date(Number((nanoseconds - withinSecond) / NANOSECONDS.ms)).toISOString();
  if (unit === 'd') return iso.slice(0, 10);
  const decimals = String(withinSecond)
    .padStart(9, '0')
    .slice(0, 3 * ['s', 'ms', 'us', 'ns'].indexOf(unit));
  return `${iso.slice(0, 19)}${decimals && `.${decimals}`}Z`;
}

/** The text of the time that a number of units since 1970 stands for, with all of its digits. */
export function timeAtCount(count: string, unit: string): string {
  const exact = times(parseFraction(count), NANOSECONDS[unit]);
  const nanoseconds = quotient(exact, whole(1n));
  const finer = quotient(times(minus(exact, whole(nanoseconds)), 10n ** 20n), whole(1n));
  return printTime(nanoseconds, 'ns').replace('Z', `${String(finer).padStart(20, '0')}Z`);
}

export function printCount(nanoseconds: bigint, unit: string): string {
  const digits = printUnits(nanoseconds, String(NANOSECONDS[unit]).length - 1);
  return digits.includes('.') ? digits.replace(/\.?0*$/, '') : digits;
}
