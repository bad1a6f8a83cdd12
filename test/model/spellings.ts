import { printIp } from './ip.ts';
import type { Json } from './json.ts';
import type { Parameters } from './parameters.ts';
import { badValue, Refusal } from './refusal.ts';
import { NANOSECONDS, parseTime, printTime } from './time.ts';
import { floor, type Type } from './types.ts';
import { Zone } from './zone.ts';

// Some of the rarer spellings of docs/formats.md, each rewritten as a common one.

export const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

const monthOf = (name: string): string => String(MONTHS.indexOf(name.toLowerCase()) + 1).padStart(2, '0');
const later = (time: string, seconds: bigint): string =>
  printTime(floor(parseTime(time)) + seconds * NANOSECONDS.s, 's');

type Rewrite = [RegExp, (all: string, ...parts: string[]) => string];

const NOTHING: Rewrite = [/^(\.|--?|None|NaT|<NA>|#DIV\/0!|0000-00-00)$/, () => ''];

const AMOUNTS: Rewrite[] = [
  [/^\((.*)\)$/, (_, amount) => `-${amount}`],
  [/^(.*\d)-$/, (_, amount) => `-${amount}`],
  [/[$€%]| (EUR|kg)$/, () => ''],
];

const TIMES: Rewrite[] = [
  [/^\d{4}-\d\d$/, (month) => `${month}-01`],
  [/^([a-z]{3}) (\d{4})$/i, (_, month, year) => `${year}-${monthOf(month)}-01`],
  [/^(\d{4})(\d\d)(\d\d)(?=T|$)/, (_, ...date) => date.slice(0, 3).join('-')],
  [/T(\d\d)(\d\d)(\d\d)/, (_, ...clock) => `T${clock.slice(0, 3).join(':')}`],
  [
    /^(?:\w{3}, |\[)(\d\d?)[ /](\w{3})[ /](\d{4})[ :](\S+) ([-+]\d{4})\]?$/,
    (_, day, month, year, clock, offset) => `${year}-${monthOf(month)}-${day.padStart(2, '0')}T${clock}${offset}`,
  ],
  [/^(.{10}).24:00$/, (_, day) => later(day, 86_400n)],
  [/^(.{16}):60Z$/, (_, minute) => later(minute, 60n)],
];

function fullYear(twoDigits: string, given: Parameters): number {
  if (!given.has('firstYear')) throw new Refusal(400, 'ambiguous_input');
  const first = given.integer('firstYear', 0);
  return first + ((Number(twoDigits) - (first % 100) + 100) % 100);
}

/** What a lenient spelling stands for in a column of this type. */
export function plainer(text: string, { kind }: Pick<Type, 'kind'>, given: Parameters): string {
  const shortYear: Rewrite = [/^(\d\d?\/\d\d?\/)(\d\d)$/, (_, start, year) => start + fullYear(year, given)];
  const address: Rewrite = [/^\d+$/, (digits) => printIp((0xffffn << 32n) + BigInt(digits))];
  const rewrites = { exact: AMOUNTS, float: AMOUNTS, time: given.epoch ? [] : [shortYear, ...TIMES], ip: [address] };
  return [NOTHING, ...(rewrites[kind] ?? [])].reduce((soFar, [old, make]) => soFar.replace(old, make), text.trim());
}

export function timeFormatOf(column: string, given: Parameters): string | undefined {
  const entry = given.list('timeFormat').find((json) => String(json).startsWith(`${column}:`));
  return entry && String(entry).slice(column.length + 1);
}

/** A time by a pattern with %Y %y %m %b %d %H %M %S, or a spreadsheet's day from March 1900 on. */
export function byPattern(text: string, pattern: string, given: Parameters): string {
  if (pattern === 'excel') return later('1899-12-30', BigInt(Math.round(Number(text) * 86_400)));
  const digits = { Y: '\\d{4}', b: '[A-Za-z]{3}' };
  const source = pattern
    .replaceAll('.', '\\.')
    .replace(/%(\w)/g, (_, part) => `(?<${part}>${digits[part] ?? '\\d\\d'})`);
  const { Y, y, m, b, d, H = '00', M = '00', S = '00' } = new RegExp(`^${source}$`).exec(text)?.groups ?? badValue();
  return `${Y ?? fullYear(y, given)}-${m ?? monthOf(b)}-${d}T${H}:${M}:${S}`;
}

/** With `timeZone`, gives a time that has no offset the one that it had there. */
export function placedInZone(json: Json, { name }: Type, given: Parameters): Json {
  const isLocal = name.startsWith('timestamp') && typeof json === 'string' && !/:.*[-+Z]/.test(json);
  if (!isLocal || !given.has('timeZone')) return json;
  const local = Number(floor(parseTime(json)) / NANOSECONDS.s);
  const [first, second] = new Zone(given.text('timeZone')).readingsOf(local);
  if (second !== undefined && !given.has('ambiguousTime')) throw new Refusal(400, 'ambiguous_input');
  const instant = given.choice('ambiguousTime', ['earlier', 'later']) === 'later' ? (second ?? first) : first;
  return later(json, BigInt(instant - local));
}
