import { type Fraction, parseFraction, plus, times, whole } from './fraction.ts';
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
