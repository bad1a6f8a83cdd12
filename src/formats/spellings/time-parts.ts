import { findTimeZone } from '../../base/time-zone.ts';
import { daysSinceEpoch, SECONDS_PER_DAY } from '../../types/calendar.ts';
import { monthNamed } from './dates.ts';
import type { Reading, Respelled, SpellingOptions } from './spelling.ts';

/** The named groups that a pattern for times may have. */
export type TimeParts = Partial<
  Record<
    | 'year'
    | 'month'
    | 'monthName'
    | 'day'
    | 'dayOfYear'
    // The day and the month, in the order that the reading says.
    | 'former'
    | 'latter'
    | 'hour'
    | 'minute'
    | 'second'
    | 'fraction'
    | 'half'
    // All that follows the time.
    | 'zone'
    // One of the names that RFC 2822 gives a fixed offset.
    | 'mailZone',
    string
  >
>;

/** Stands in while a column is surveyed. No value is stored by it. */
export const LIKELY_FIRST_YEAR = 1950;

const OFFSET = '(?<sign>[+-])(?<hours>\\d\\d?)(?::?(?<minutes>[0-5]\\d)(?::(?<seconds>[0-5]\\d))?)?';
/** As in `GMT+0100 (Central European Time)`, `+0100 CET m=+0.5` and `+01:00[Europe/Paris]`. */
const ZONE = new RegExp(
  `^\\s*(?<utc>(?:[Zz]|UTC?|utc|GMT)(?![A-Za-z]))? ?(?:${OFFSET})?(?: ?(?<abbreviation>[A-Z]{2,5})(?![\\w/])| [+-]\\d{2,4})?` +
    '(?<comment> \\([^()]*\\)| m=[+-][\\d.]+)?(?: ?\\[!?(?<name>[\\w/+-]+)\\]| ?(?<bareName>[A-Z]\\w+/[\\w/+-]+))?$',
);
const MAIL_ZONE_HOURS: Readonly<Record<string, number>> = { E: -5, C: -6, M: -7, P: -8 };

const twoDigits = (part: string | number): string => String(part).padStart(2, '0');

/** Writes the parts as an ISO date or time. */
export function writeTime(parts: TimeParts, reading: Reading, out: Respelled, options: SpellingOptions): boolean {
  const date = dateOf(parts, reading, out, options.firstYear ?? LIKELY_FIRST_YEAR);
  if (date === null) return false;
  if (parts.hour === undefined && parts.zone === undefined) return out.write(date);
  const clock = clockOf(parts, out);
  const zone = zoneOf(parts, out, options);
  return clock !== null && zone !== null && out.write(`${date}T${clock}${zone}`);
}

function dateOf(parts: TimeParts, reading: Reading, out: Respelled, firstYear: number): string | null {
  const { former, latter, monthName, dayOfYear } = parts;
  let year = Number(parts.year);
  out.hasShortYear = parts.year?.length === 2;
  if (out.hasShortYear) year = firstYear + ((year - (firstYear % 100) + 100) % 100);
  if (dayOfYear !== undefined) {
    const days = Number(dayOfYear) - 1;
    if (days < 0 || daysSinceEpoch(year, 1, 1) + days > daysSinceEpoch(year, 12, 31)) return null;
    out.addedSeconds += days * SECONDS_PER_DAY;
    return `${String(year).padStart(4, '0')}-01-01`;
  }
  const month = monthName === undefined ? (parts.month ?? (reading === 0 ? latter : former)) : monthNamed(monthName);
  const day = parts.day ?? (reading === 0 ? former : latter);
  return `${String(year).padStart(4, '0')}-${twoDigits(month ?? 1)}-${twoDigits(day ?? 1)}`;
}

function clockOf({ hour = '0', minute = '0', second = '0', fraction, half }: TimeParts, out: Respelled): string | null {
  let [hours, seconds] = [Number(hour), Number(second)];
  if (half !== undefined) {
    if (hours < 1 || hours > 12) return null;
    hours = (hours % 12) + (/^p/i.test(half) ? 12 : 0);
  }
  if (hours === 24 && Number(minute) + seconds + Number(fraction ?? 0) === 0) {
    hours = 0;
    out.addedSeconds += SECONDS_PER_DAY;
  }
  if (seconds === 60) {
    seconds = 59;
    out.addedSeconds++;
  }
  return `${twoDigits(hours)}:${twoDigits(minute)}:${twoDigits(seconds)}${fraction === undefined ? '' : `.${fraction}`}`;
}

/** `Z` for a time with an offset, which goes to `out`; nothing for a local time; null if the zone cannot be read. */
function zoneOf({ zone = '', mailZone }: TimeParts, out: Respelled, { timeZone }: SpellingOptions): string | null {
  if (mailZone !== undefined) {
    const [region, season] = mailZone.toUpperCase();
    out.addedSeconds -= (MAIL_ZONE_HOURS[region] + Number(season === 'D')) * 3600;
    return 'Z';
  }
  if (zone === '') return '';
  const groups: Partial<Record<string, string>> | undefined = ZONE.exec(zone)?.groups;
  if (groups === undefined) return null;
  const { utc, sign, hours = 0, minutes = 0, seconds = 0, abbreviation, comment } = groups;
  if (utc !== undefined || sign !== undefined) {
    out.addedSeconds -= (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
    return Number(hours) < 24 ? 'Z' : null;
  }
  const name = groups.name ?? groups.bareName;
  if (comment !== undefined || (name ?? abbreviation) === undefined) return null;
  out.zone = name === undefined ? timeZone : findTimeZone(name);
  out.abbreviation = abbreviation ?? '';
  return out.zone === null ? null : '';
}
