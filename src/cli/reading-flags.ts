// The flags of `load` that say how to read a file.
import type { LoadOptions } from '../client/queries.ts';
import { type Flags, MANY, ONE, SWITCH, UsageError } from './command.ts';
import { choiceOf, EPOCHS, namesOf, numberOf } from './remote.ts';

export const READING_FLAGS = {
  columns: MANY,
  'header-row': ONE,
  'first-line': ONE,
  'last-line': ONE,
  path: ONE,
  omit: MANY,
  delimiter: ONE,
  charset: ONE,
  lenient: SWITCH,
  null: MANY,
  'decimal-mark': ONE,
  'date-order': ONE,
  'first-year': ONE,
  'time-format': MANY,
  'time-zone': ONE,
  'ambiguous-time': ONE,
  epoch: ONE,
} as const;

export const READING_HELP = `Where the rows are:
  --columns NAMES        The names, for a file with no header or JSON rows that are lists
  --header-row LINE      The header's line, from 1; 0 if cells are in the dataset's order
  --first-line LINE      The first line that holds a row
  --last-line LINE       The last; -2 leaves out two lines at the end
  --path MEMBER          The member of a JSON file that holds the rows, as result.items
  --omit COLUMNS         Columns to leave out
  --delimiter CHARACTER  What separates the cells
  --charset NAME         The encoding, as windows-1252

How values are spelled:
  --lenient              Recognise amounts, dates, addresses and numbers in text
  --null TEXT            A spelling of null, as -999; repeat it for more
  --decimal-mark MARK    . or ,
  --date-order ORDER     dmy or mdy
  --first-year YEAR      Where the hundred years of two-digit years start
  --time-format COLUMN:FORMAT
                         A strptime pattern, or excel for serial days; repeat it for more
  --time-zone ZONE       The zone of times that have no offset, as Europe/Paris
  --ambiguous-time WHICH earlier or later, for a local time that is repeated or skipped
  --epoch UNIT           s, ms, us or ns: what a number in a timestamp column counts from 1970`;

export function readingOptions(flags: Flags<typeof READING_FLAGS>): Partial<LoadOptions> {
  const { charset, delimiter } = flags;
  if (charset !== undefined && !/^[\w.:-]+$/.test(charset)) {
    throw new UsageError('--charset takes a name such as utf-8 or windows-1252.');
  }
  if (flags['time-format']?.some((entry) => !entry.includes(':'))) {
    throw new UsageError("--time-format takes a column and its format, as 'day:%d.%m.%Y' or day:excel.");
  }
  const line = 'a line number, from 1';
  return {
    columns: namesOf(flags.columns),
    headerRow: numberOf('header-row', flags['header-row'], /^(0|[1-9]\d{0,8})$/, `${line}, or 0 for no header`),
    firstLine: numberOf('first-line', flags['first-line'], /^[1-9]\d{0,14}$/, line),
    lastLine: numberOf('last-line', flags['last-line'], /^-?[1-9]\d{0,14}$/, `${line}, or -N to leave out the last N`),
    path: flags.path,
    omit: namesOf(flags.omit),
    // A tab is hard to type in a shell.
    delimiter: delimiter === '\\t' ? '\t' : delimiter,
    charset,
    lenient: flags.lenient,
    null: flags.null,
    decimalMark: choiceOf('decimal-mark', flags['decimal-mark'], ['.', ',']),
    dateOrder: choiceOf('date-order', flags['date-order'], ['dmy', 'mdy']),
    firstYear: numberOf('first-year', flags['first-year'], /^\d{4}$/, 'a year of four digits, such as 1950'),
    timeFormat: flags['time-format'] as LoadOptions['timeFormat'],
    timeZone: flags['time-zone'],
    ambiguousTime: choiceOf('ambiguous-time', flags['ambiguous-time'], ['earlier', 'later']),
    epoch: choiceOf('epoch', flags.epoch, EPOCHS),
  };
}
