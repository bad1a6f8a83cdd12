import { typeNamed } from '../../types/registry.ts';
import { setting } from '../setting.ts';
import type { Kind, Value } from './spelling.ts';
import { LIKELY_FIRST_YEAR } from './time-parts.ts';
import { YEAR_FIRST, yearFirstAdvice } from './year-first.ts';

/** Values that no spelling reads, but that are plainly more than text. */
export interface Lookalike {
  /** To follow "look like". */
  readonly label: string;
  readonly pattern: RegExp;
  /** What goes wrong, to follow "As text,". */
  readonly harm: string;
  /** The kind of column that they were meant for, if there is one. */
  readonly kind?: Kind;
  advice(column: string, example: string): string;
}

export const TIME_HARM = 'they sort by their spelling, so ranges and as-of lookups can find the wrong rows';

export const NETWORK_HARM = '10.0.0.0/8 sorts before 9.0.0.0/8, and no address finds the network that holds it';

const ODD_NUMBERS = [
  // <5, ="007"
  '[<>≤≥~≈=]=? ?"?[-+]?[\\d.,]+"?',
  // '123, and a value with a footnote or an error: 12.5*, 100 (p), 5 ± 1
  "'?[-+]?\\p{Sc}?\\d[\\d,]*(?:\\.\\d+)?(?:[*+†]*| ?[(\\[][\\w.]{1,3}[)\\]]| ?(?:±|\\+/-) ?[\\d.,]+%?)",
  // As programs print them: 0x1F, 1_000, 1.5D+03, 1.#INF
  '0x[\\da-f]{1,16}|-?\\d{1,3}(?:_\\d{3})+(?:\\.\\d+)?|[-+]?\\d*\\.\\d+D[-+]?\\d+|-?1\\.#[a-z]+\\d*',
  // 1 1/2, 2½
  '-?(?:\\d+ )?\\d\\d?/\\d\\d?|\\d* ?[¼-¾⅐-⅞]',
  // 40°26'46"N
  "[-NSEW]? ?\\d{1,3}° ?[\\d.]+['′’](?: ?[\\d.]+(?:[\"″”]|''))? ?[NSEW]?",
  // CHF 99.–
  "(?:\\p{Sc}|[a-z]{2,3}\\.?)? ?\\d[\\d'’. ]*[.,][-–—]{1,2}(?: ?\\p{Sc})?",
  // The digits of other scripts.
  '-?(?![0-9])\\p{Nd}[\\p{Nd}.,٫٬]*',
];

export const LOOKALIKES: readonly Lookalike[] = [
  {
    label: 'networks',
    pattern: /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]*:[\da-f.:]*:[\da-f.]*)(?:\/\d{1,3}|[/ ]255(?:\.\d{1,3}){3})$/i,
    harm: NETWORK_HARM,
    advice: (_, example) =>
      typeNamed('cidr').fault?.(example) ??
      'A network is read only as an address and a length of up to 32, or 128 for IPv6, without leading zeros.',
  },
  {
    label: 'addresses',
    pattern: /^(?:\d{1,3}(?:\.\d{1,3}){3}(?::\d+)?|\[[\da-f.:]+\]:\d+|[\da-f]*:[\da-f:]+%\w+)$/i,
    harm: '10.0.0.10 sorts before 10.0.0.9',
    kind: 'address',
    advice: () => 'An address is read only without a port, an interface or leading zeros, and with parts up to 255.',
  },
  {
    label: 'times with the name of a zone',
    pattern: /^(?=.*\d{4}).*\d:\d\d(?:[.,]\d+)?(?: ?[AP]M| \d{4})? (?![AP]M|UTC|GMT)[A-Z]{2,5}(?: \d{4})?$/,
    harm: TIME_HARM,
    kind: 'time',
    advice: () =>
      'Such a name means different offsets in different countries. To read them, add lenient=true and their zone, ' +
      'such as timeZone=America/New_York or timeZone=Europe/Paris as the case may be.',
  },
  {
    label: 'times without a year',
    pattern: /^(?:\p{L}{3} )?(?:\p{L}{3} +\d\d?|\d\d?[/-]\d\d?) \d\d?:\d\d(?::[\d.]+)?$/u,
    harm: TIME_HARM,
    kind: 'time',
    advice: () => 'A time is read only with its year, so add that to each.',
  },
  {
    label: 'durations or times of day',
    pattern: new RegExp(
      '^[-+]?(?:(?:\\d+ (?:years?|mons?|days?),? ?)*[-+]?(?:\\d+\\.)?\\d+:\\d\\d(?::\\d\\d)?(?:[.,]\\d+)?(?: ?[ap]m|Z|[+-][\\d:]+)?' +
        '|P(?=.*\\d[YMWDHS])[\\d.YMWDTHS]+|(?:[\\d.]+ ?(?:[nuµm]?s|[ywdhm]|(?:year|mon|day|h(?:ou)?r|min|sec)[a-z]*)\\b,? ?|[\\d.]+[dhm](?=\\d)){2,6})$',
      'i',
    ),
    harm: '9:00 sorts after 10:00',
    advice: () => 'No type holds them. To order them, give each as a number of seconds, or a time with its date.',
  },
  {
    label: 'dates given as quarters, weeks or years',
    pattern: /^(?:\d{4}[- ]?[QWH]\d\d?(?:-\d)?|(?:[QH][1-4]|[1-4]Q)[- /]?(?:FY ?)?(?:19|20)\d\d|FY ?\d{4})$/i,
    harm: TIME_HARM,
    kind: 'time',
    advice: () => 'No pattern reads them. To search them by date, give the first day of each.',
  },
  {
    label: 'times in a wrapper',
    pattern: /^\/Date\(-?\d+/i,
    harm: TIME_HARM,
    kind: 'time',
    advice: (column) =>
      `Give just the number, and add epoch=ms ${setting('type', `${column}:timestamp(ms)`)} to read it.`,
  },
  {
    label: 'times counted from now',
    pattern: /^\d+ ?(?:sec|min|h|d|w|mo|y)[a-z]{0,6} ago$/i,
    harm: '9 sorts after 10',
    kind: 'time',
    advice: () => 'Give each as a date or a time.',
  },
  {
    label: 'dates given as months',
    pattern: /^(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)-\d\d$/i,
    harm: TIME_HARM,
    kind: 'time',
    advice: (column) =>
      `If the number is the year, add ${setting('timeFormat', `${column}:%b-%y`)} firstYear=${LIKELY_FIRST_YEAR} to read them.`,
  },
  {
    label: 'dates with a short year first',
    pattern: new RegExp(`${YEAR_FIRST.source}$`),
    harm: TIME_HARM,
    kind: 'time',
    advice: (column, example) =>
      `Add firstYear=${LIKELY_FIRST_YEAR} for the century.${yearFirstAdvice(column, example)}`,
  },
  {
    label: 'dates or times',
    pattern: new RegExp(
      '^\\[?(?:\\d{4}[-/.:年] ?\\d\\d?[-/.:月] ?\\d\\d?(?!\\d)|\\d\\d?[-/. ]\\d\\d?[-/. ]\\d{4}(?!\\d)|\\d{8}[ T_-]\\d\\d:?\\d\\d(?::?\\d\\d)?\\b' +
        '|\\d\\d?/\\d\\d?/\\d\\d\\b|\\d\\d?[/.-]\\d{4}$' +
        '|(?:\\p{L}+\\.?,? )?\\d\\d?\\.?[ -](?:de )?\\p{L}{3,10}\\.?[ -](?:de )?\\d{4}(?:$|,? \\d)' +
        '|(?:\\p{L}{3} )?(?:\\d\\d?[ -])?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}(?:$|[ -]+\\d\\d?(?:$|,? \\d)))',
      'iu',
    ),
    harm: TIME_HARM,
    kind: 'time',
    advice: (column) =>
      `If they are real dates, give their pattern, as ${setting('timeFormat', `${column}:%d.%m.%Y`)} does for 31.12.2024. Names of months are read in English only.`,
  },
  {
    label: 'numbers',
    pattern: new RegExp(`^(?:${ODD_NUMBERS.join('|')})$`, 'iu'),
    harm: '9 sorts after 10',
    kind: 'number',
    advice: () => 'A number is read only in decimal digits, with no marks but those for its sign, thousands and unit.',
  },
];

export function lookalikeOf({ text }: Value): Lookalike | undefined {
  return LOOKALIKES.find(({ pattern }) => pattern.test(text));
}
