import { ByteWriter } from '../../base/byte-writer.ts';
import { invalidRequest, quote, type Refusal } from '../../base/errors.ts';
import { daysSinceEpoch, LAST_DAY, printDay, SECONDS_PER_DAY } from '../../types/calendar.ts';
import { Level, type Respelled, type Spelling, type Value } from './spelling.ts';
import { writeTime } from './time-parts.ts';

/** The one spelling of a column that `timeFormat` names. */
export interface TimeFormat extends Spelling {
  readonly pattern: string;
  readonly hasClock: boolean;
}

const LONGEST_PATTERN = 100;
const SHORTHANDS: Readonly<Record<string, string>> = {
  '%F': '%Y-%m-%d',
  '%D': '%m/%d/%y',
  '%T': '%H:%M:%S',
  '%R': '%H:%M',
  '%r': '%I:%M:%S %p',
  '%n': ' ',
  '%t': ' ',
};
/** By directive, the part of a time that it gives and what it matches. */
const DIRECTIVES: readonly (readonly [letters: string, part: string, pattern: string])[] = [
  ['Y', 'year', '\\d{4}'],
  ['y', 'year', '\\d\\d'],
  ['m', 'month', '1[0-2]|0?[1-9]'],
  ['bBh', 'monthName', '[a-z]{3,9}'],
  ['de', 'day', '3[01]|[12]\\d|0?[1-9]'],
  ['j', 'dayOfYear', '\\d{1,3}'],
  ['aA', 'weekday', '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}'],
  ['Hk', 'hour', '2[0-4]|[01]?\\d'],
  ['Il', 'hour', '1[0-2]|0?[1-9]'],
  ['M', 'minute', '[0-5]?\\d'],
  ['S', 'second', '60|[0-5]?\\d'],
  ['f', 'fraction', '\\d{1,9}'],
  ['pP', 'half', '[ap]m'],
  ['z', 'zone', 'Z|[+-]\\d\\d(?::?\\d\\d)?'],
  ['Z', 'zone', '[a-z][\\w/+-]{0,40}'],
];
/** A part that makes no sense without another. */
const NEEDS = { day: 'month', minute: 'hour', second: 'minute', fraction: 'second', half: 'hour' };

/** Reads `COLUMN:FORMAT`, where both may hold colons. */
export function parseTimeFormat(entry: string): [column: string, format: TimeFormat] {
  const [, column, pattern] = /^(.*):(excel)$/s.exec(entry) ?? /^(.*?):([^:%]*%.*)$/s.exec(entry) ?? [];
  if (pattern === undefined) {
    const expected = 'a column and a pattern, as day:%d.%m.%Y or day:excel. In a URL, write each % as %25';
    throw invalidRequest(`timeFormat is ${quote(entry)}; it takes ${expected}.`);
  }
  const common = { kind: 'time', level: Level.plain, pattern } as const;
  if (pattern === 'excel') return [column, { ...common, hasClock: false, respell: respellSerial }];
  const [expression, parts] = compile(pattern);
  const respell: Spelling['respell'] = ({ text }, reading, out, options) => {
    const groups = expression.exec(text)?.groups;
    return groups !== undefined && writeTime(groups, reading, out, options);
  };
  return [column, { ...common, hasClock: parts.has('hour') || parts.has('zone'), respell }];
}

function compile(pattern: string): [RegExp, Set<string>] {
  const fault = (what: string): Refusal => invalidRequest(`The timeFormat pattern ${quote(pattern)} ${what}.`);
  if (pattern.length > LONGEST_PATTERN) throw fault(`is over the limit of ${LONGEST_PATTERN} characters`);
  const parts = new Set<string>();
  const spelledOut = pattern.replace(/%[-:]?(.)/gs, (_, letter) => SHORTHANDS[`%${letter}`] ?? `%${letter}`);
  const source = spelledOut.trim().replace(/%(.?)|\s+|[$()*+.?[\\\]^{|}]/gs, (token, letter: string | undefined) => {
    if (letter === undefined) return token.trim() === '' ? '\\s+' : `\\${token}`;
    if (letter === '%') return '%';
    const [, part, matched] = DIRECTIVES.find(([letters]) => letter !== '' && letters.includes(letter)) ?? [];
    if (part === undefined) {
      const known = [...DIRECTIVES.flatMap(([letters]) => [...letters].map((one) => `%${one}`)), '%F %D %T %R %%'];
      throw fault(
        `has ${quote(token)}; it takes ${known.join(' ')}${letter === 's' ? '. For %s, use epoch=s instead' : ''}`,
      );
    }
    const given = part === 'monthName' ? 'month' : part;
    if (parts.has(given)) throw fault(`gives the ${given} twice`);
    parts.add(given);
    return `(?<${part}>${matched})`;
  });
  if (!parts.has('year')) throw fault('has no year; it needs %Y or %y');
  if (parts.has('dayOfYear') && parts.has('month')) throw fault('gives the day twice');
  if (/%[Il]/.test(spelledOut.replaceAll('%%', '')) && !parts.has('half')) throw fault('has hours up to 12, but no %p');
  for (const [part, needed] of Object.entries(NEEDS)) {
    if (parts.has(part) && !parts.has(needed)) throw fault(`gives the ${part}, but not the ${needed}`);
  }
  return [new RegExp(`^${source}$`, 'i'), parts];
}

const SERIAL = /^(\d{1,7})(?:[.,](\d+))?$/;
const SERIAL_ZERO = daysSinceEpoch(1899, 12, 30);
/** Spreadsheets count a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
const printed = new ByteWriter(32);

/** A spreadsheet's count of days. Its fraction is a rounded time: a whole second if it may be, else a millisecond. */
function respellSerial({ text }: Value, _reading: number, out: Respelled): boolean {
  const [, whole, decimals = ''] = SERIAL.exec(text) ?? [];
  const serial = Number(whole);
  const day = SERIAL_ZERO + serial + Number(serial < FALSE_LEAP_DAY);
  if (!(serial >= 1 && serial !== FALSE_LEAP_DAY && day <= LAST_DAY)) return false;
  printed.length = 0;
  printDay(day, printed);
  const seconds = Number(`0.${decimals}`) * SECONDS_PER_DAY;
  if (seconds === 0) return out.write(printed.toString());
  const isWhole = Math.abs(seconds - Math.round(seconds)) <= SECONDS_PER_DAY / 2 / 10 ** decimals.length;
  const milliseconds = isWhole ? Math.round(seconds) * 1000 : Math.round(seconds * 1000);
  out.addedSeconds = Math.floor(milliseconds / 1000);
  return out.write(`${printed}T00:00:00.${String(milliseconds % 1000).padStart(3, '0')}`);
}
