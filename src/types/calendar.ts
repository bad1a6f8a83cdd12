import type { ByteWriter } from '../base/byte-writer.ts';

export const SECONDS_PER_DAY = 86_400;
const DAYS_IN_400_YEARS = 146_097;
/** From 0000-03-01 to 1970-01-01. Years that start in March end with their leap day. */
const EPOCH_DAYS = 719_468;

/** Days since 1970-01-01 in the proleptic Gregorian calendar, or NaN when there is no such day. */
export function daysSinceEpoch(year: number, month: number, day: number): number {
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month))) return Number.NaN;
  const marchYear = month > 2 ? year : year - 1;
  return daysBeforeYear(marchYear) + daysBeforeMonth(month > 2 ? month - 3 : month + 9) + day - 1 - EPOCH_DAYS;
}

export const FIRST_DAY: number = daysSinceEpoch(0, 1, 1);
export const LAST_DAY: number = daysSinceEpoch(9999, 12, 31);

export function printDay(daysSince1970: number, out: ByteWriter): void {
  const days = daysSince1970 + EPOCH_DAYS;
  let marchYear = Math.floor(((days + 2) * 400) / DAYS_IN_400_YEARS);
  if (daysBeforeYear(marchYear) > days) marchYear--;
  const dayOfYear = days - daysBeforeYear(marchYear);
  const marchMonth = ((5 * dayOfYear + 2) / 153) | 0;
  out.digits(marchMonth < 10 ? marchYear : marchYear + 1, 4);
  out.byte(0x2d);
  out.digits(marchMonth < 10 ? marchMonth + 3 : marchMonth - 9, 2);
  out.byte(0x2d);
  out.digits(dayOfYear - daysBeforeMonth(marchMonth) + 1, 2);
}

function daysBeforeYear(marchYear: number): number {
  return marchYear * 365 + (marchYear >> 2) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400);
}

function daysBeforeMonth(marchMonth: number): number {
  return ((153 * marchMonth + 2) / 5) | 0;
}

function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}
