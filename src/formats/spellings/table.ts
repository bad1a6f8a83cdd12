import { scanInstant } from '../../types/instant-text.ts';
import { respellAmount } from './amounts.ts';
import { respellDate } from './dates.ts';
import { respellNumber } from './numbers.ts';
import { Level, type Reading, type Respelled, type Spelling, type Value } from './spelling.ts';
import { writeTime } from './time-parts.ts';
import { addressTypes } from './type-sets.ts';

// Every spelling that any format takes. Loading, inference and the warnings all go by this table, in its order.
// A new spelling is one entry, at the level `lenient`.

const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?';
const YEAR = '(?<year>\\d{4}|\\d\\d)';
const MONTH_NAME = '(?<monthName>[a-z]{3,9})\\.?';
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?';
const SECONDS = '(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?';
const CLOCK = `(?<hour>\\d\\d?)[:.](?<minute>\\d\\d)(?:[:.]${SECONDS})?(?:\\s?(?<half>[ap]\\.?m\\.?)(?![a-z]))?`;
// A colon follows only a whole year: in `Mar 1 10:15:00`, 10 is none.
const THEN_TIME = `(?:(?:,? +(?:at |@ )?|[T_]|(?<=\\d{4}):)${CLOCK}(?<zone>.*))?`;

const NO_MONEY = /^(?:\p{Sc}\s*-|-\s*\p{Sc})$/u;

export const SPELLINGS: readonly Spelling[] = [
  missing(Level.csv, ['', 'na', 'n/a', 'null', '#n/a', '\\n']),
  missing(Level.lenient, ['.', '-', '--', '–', '—', 'none', 'nat', '<na>', '(null)', '#n/a n/a']),
  missing(Level.lenient, ['#div/0!', '#value!', '#ref!', '#name?', '#num!', '#null!', '#spill!', '#calc!', '#error!']),
  { kind: 'missing', level: Level.lenient, respell: isZeroDate },

  { kind: 'bool', level: Level.csv, isWord: true, respell: ({ word }, _, out) => out.write(BOOL_WORDS.get(word)) },
  { kind: 'bool', level: Level.csv, onlyFor: 'bool', respell: ({ text }, _, out) => out.write(BOOL_MARKS.get(text)) },

  { kind: 'number', level: Level.csv, isWord: true, respell: ({ word }, _, out) => out.write(FLOAT_WORDS.get(word)) },
  { kind: 'number', level: Level.csv, isTwofold: true, respell: respellNumber },

  { kind: 'time', level: Level.plain, respell: (value, _, out) => isIsoTime(value) && out.copy(value) },
  { kind: 'time', level: Level.csv, isTwofold: true, respell: respellDate },

  { kind: 'address', level: Level.lenient, respell: (value, _, out) => isAddress(value) && out.copy(value) },
  { kind: 'address', level: Level.lenient, onlyFor: 'ip', isTwofold: true, respell: respellIntegerAddress },

  // 2024-03-01 24:00, 2024-03-01 10:15:00 +0000 UTC, 2024-03-01T10:15+01:00[Europe/Paris]
  time(`(?<year>\\d{4})([./-])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)${THEN_TIME}`),
  // 1/31/73, 31.12.2024 10:15 GMT+1
  { ...time(`(?<former>\\d\\d?)([./-])(?<latter>\\d\\d?)\\2${YEAR}${THEN_TIME}`), isTwofold: true },
  // RFC 2822 with a zone's name: Fri, 1 Mar 2024 10:15:00 EST
  time(`${WEEKDAY}${DAY} ${MONTH_NAME} ${YEAR} ${CLOCK} (?<mailZone>[ECMP][SD]T)`),
  // 01-Mar-24, 01MAR2024:10:15:00, RFC 2822, and web-server logs: [01/Mar/2024:10:15:00 +0100]
  time(`${WEEKDAY}${DAY}[ /-]?${MONTH_NAME},?[ /-]?${YEAR}${THEN_TIME}`),
  time(`\\[${DAY}/${MONTH_NAME}/${YEAR}:${CLOCK}(?<zone>.*)\\]`),
  // JavaScript: Fri Mar 01 2024 10:15:00 GMT+0100 (Central European Standard Time)
  time(`${WEEKDAY}${MONTH_NAME}[ -]+${DAY},?[ -]${YEAR}${THEN_TIME}`),
  // C and the date command: Fri Mar  1 10:15:00 UTC 2024
  time(`${WEEKDAY}${MONTH_NAME} +${DAY} ${CLOCK}(?<zone>.*) (?<year>\\d{4})`),
  // PostgreSQL: Fri Mar 01 10:15:00 2024 CET
  time(`${WEEKDAY}${MONTH_NAME} +${DAY} ${CLOCK} (?<year>\\d{4})(?<zone> .*)`),
  // FIX: 20240301-10:15:00.123
  time(`(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)[ T-]${CLOCK}(?<zone>.*)`),
  // EXIF, Db2 and file names: 2024:03:01 10:15:00, 2024-03-01-10.15.00.000000, 2024-03-01_10-15-00
  time(
    `(?<year>\\d{4})([:-])(?<month>\\d\\d)\\2(?<day>\\d\\d)[ T_-](?<hour>\\d\\d)([:.-])(?<minute>\\d\\d)\\6${SECONDS}` +
      // In `10-15-00-123`, the end is no offset.
      '(?<zone>[ Z+].*|-\\d\\d:\\d\\d)?',
  ),
  // 2024年3月1日
  time(`(?<year>\\d{4}) ?[年년] ?(?<month>\\d\\d?) ?[月월] ?(?<day>\\d\\d?) ?[日일]${THEN_TIME}`),
  // 2024-Mar-01
  time(`(?<year>\\d{4})[ /-]${MONTH_NAME}[ /-](?<day>\\d\\d?)${THEN_TIME}`),
  // 20240301T101500Z
  time(`(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)T(?<hour>\\d\\d)(?<minute>\\d\\d)(?:${SECONDS})?(?<zone>.*)`),
  { ...time('(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)'), onlyFor: 'date' },
  // A month stands for its first day: 2024-03, 2024M03, 03/2024, Mar 2024
  time('(?<year>\\d{4})[/M-](?<month>\\d\\d)'),
  time('(?<month>\\d\\d?)/(?<year>(?:19|20)\\d\\d)'),
  time(`${MONTH_NAME},?[ -](?<year>\\d{4})`),

  { kind: 'number', level: Level.lenient, isTwofold: true, respell: respellAmount },
  // The accounting format of spreadsheets shows zero as `$ -`.
  {
    kind: 'number',
    level: Level.lenient,
    isWord: true,
    respell: ({ text }, _, out) => NO_MONEY.test(text) && out.write('0'),
  },
];

function missing(level: Level, words: readonly string[]): Spelling {
  const known = new Set(words);
  return { kind: 'missing', level, isWord: true, respell: ({ word }) => known.has(word) };
}

function isZeroDate(value: Value): boolean {
  const { bytes, start, end } = value;
  return end - start >= 10 && bytes[start + 3] === 0x30 && bytes[start] === 0x30 && ZERO_DATE.test(value.text);
}

const ZERO_DATE = /^0000-00-00(?:[ T]00:00(?::00(?:\.0+)?)?Z?)?$/;
/** With unpadded parts, `1.2.10` is as likely a version. */
const VERSION = /^(?:\d\.\d\d?|\d\d\.\d)\.\d\d$/;

/** A pattern with the groups of `TimeParts`. */
function time(source: string): Spelling {
  const pattern = new RegExp(`^${source}$`, 'i');
  const respell: Spelling['respell'] = ({ text }, reading, out, options) => {
    const parts = pattern.exec(text)?.groups;
    if (parts === undefined) return false;
    out.isDoubtful = VERSION.test(text);
    return writeTime(parts, reading, out, options);
  };
  return { kind: 'time', level: Level.lenient, respell };
}

function meanings(wordsByMeaning: Record<string, string>): Map<string, string> {
  const entries = Object.entries(wordsByMeaning);
  return new Map(entries.flatMap(([meaning, words]) => words.split(' ').map((word) => [word, meaning] as const)));
}

const BOOL_WORDS = meanings({ true: 'true yes', false: 'false no' });
const BOOL_MARKS = meanings({ true: 't T y Y 1', false: 'f F n N 0' });
const FLOAT_WORDS = meanings({ NaN: 'nan', Infinity: 'inf +inf infinity +infinity', '-Infinity': '-inf -infinity' });

function isIsoTime({ bytes, start, end }: Value): boolean {
  return scanInstant(bytes, start, end);
}

function isAddress(value: Value): boolean {
  return /^[\da-f]*[.:][\da-f.:/]+$/i.test(value.text) && addressTypes(value.bytes, value.start, value.end) !== 0;
}

function respellIntegerAddress({ text }: Value, reading: Reading, out: Respelled): boolean {
  if (!/^(?:0|[1-9]\d{0,38})$/.test(text)) return false;
  const hex = BigInt(text).toString(16);
  if (hex.length > (reading === 0 ? 8 : 32)) return false;
  const whole = (reading === 0 ? `ffff${hex.padStart(8, '0')}` : hex).padStart(32, '0');
  return out.write(whole.replace(/.{4}(?!$)/g, '$&:'));
}
