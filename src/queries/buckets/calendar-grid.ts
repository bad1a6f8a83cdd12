import type { TimeZone } from '../../base/time-zone.ts';
import { daysSinceEpoch, SECONDS_PER_DAY } from '../../types/calendar.ts';
import type { Grid } from './axis.ts';

export type CalendarUnit = 'd' | 'w' | 'mo' | 'y';

/** Monday 1970-01-05. */
export const FIRST_MONDAY = 4;
const MEAN_DAYS = { d: 1, w: 7, mo: 365.2425 / 12, y: 365.2425 };
/** With this many days a bucket, one on each side of 1970 holds every date already. */
const MOST_DAYS = 4_000_000;

function firstDayOf(unit: CalendarUnit, index: number): number {
  if (unit === 'd') return index;
  if (unit === 'w') return FIRST_MONDAY + index * 7;
  const months = unit === 'y' ? index * 12 : index;
  const years = Math.floor(months / 12);
  return daysSinceEpoch(1970 + years, months - years * 12 + 1, 1);
}

/** Buckets of whole days, weeks, months or years, local ones if there is a zone. A date column has one unit a day. */
export function calendarGrid(count: number, unit: CalendarUnit, unitsPerDay: bigint, zone: TimeZone | null): Grid {
  const width = Math.min(count, Math.ceil(MOST_DAYS / MEAN_DAYS[unit]));
  const startOf = (index: number): bigint => {
    const day = firstDayOf(unit, index * width);
    if (zone === null) return BigInt(day) * unitsPerDay;
    return BigInt(zone.firstInstantFrom(day * SECONDS_PER_DAY)) * (unitsPerDay / BigInt(SECONDS_PER_DAY));
  };
  return {
    around(value) {
      let index = Math.floor(Number(value / unitsPerDay) / MEAN_DAYS[unit] / width);
      while (startOf(index) > value) index--;
      while (startOf(index + 1) <= value) index++;
      return { start: startOf(index), next: startOf(index + 1) };
    },
  };
}
