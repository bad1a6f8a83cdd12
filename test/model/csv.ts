import { parse } from 'csv-parse/sync';
import type { File } from './files.ts';
import { inferType } from './inference.ts';
import { Digits, type Json, parseJson } from './json.ts';
import type { Parameters } from './parameters.ts';
import { at, badValue, Refusal } from './refusal.ts';
import { byPattern, MONTHS, plainer, timeFormatOf } from './spellings.ts';
import { NON_FINITE, type Type, typeNamed } from './types.ts';

interface Cell {
  text: string;
  quoted: boolean;
}

/** One way to read a column: a cell's meaning, or undefined if it has none that way. */
type Reading = (text: string) => Json | undefined;

function numbers(mark: string, grouping: string): Reading {
  const pattern = new RegExp(`^-?(\\d+|[1-9]\\d{0,2}([${grouping} ']\\d{3})+)([${mark}]\\d+)?(e[-+]?\\d+)?$`, 'i');
  const bare = (text: string): string => text.replace(new RegExp(`[${grouping} ']`, 'g'), '').replace(mark, '.');
  return (text) => (pattern.test(text) ? new Digits(bare(text)) : NON_FINITE.find((word) => word === text));
}

function dates(isDayFirst: boolean): Reading {
  return (text) => {
    if (/^\d{4}-\d\d-\d\d/.test(text)) return text;
    const [, first, second, year, clock = ''] = /^(\d\d?)[-./ ](\d\d?|[a-z]{3})[-./ ](\d{4})( .+)?$/i.exec(text) ?? [];
    const named = MONTHS.indexOf(second?.toLowerCase()) + 1;
    const [day, month] = named > 0 ? [first, `${named}`] : isDayFirst ? [first, second] : [second, first];
    return Number(month) <= 12 ? `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}${clock}` : undefined;
  };
}

const CHOICES: Record<string, Record<string, Reading>> = {
  decimalMark: { '.': numbers('.', ','), ',': numbers(',', '.') },
  dateOrder: { dmy: dates(true), mdy: dates(false) },
};

const isMissing = ({ text }: Cell): boolean => /^(|NA|#?N\/A|NULL|\\N)$/i.test(text.trim());

/** The reading that the request names, or the one that takes all the column's cells. */
function readingOf(name: string, cells: Cell[], given: Parameters): Reading {
  const texts = cells.filter((cell) => !isMissing(cell)).map(({ text }) => text.trim());
  for (const [parameter, readings] of Object.entries(CHOICES)) {
    const allowed = given.has(parameter) ? [readings[given.text(parameter)]] : Object.values(readings);
    const [one, other] = allowed.filter((read) => texts.every((text) => read(text) !== undefined));
    if (other && JSON.stringify(texts.map(one)) !== JSON.stringify(texts.map(other))) {
      throw new Refusal(400, 'ambiguous_input', { column: name });
    }
    if (one) return one;
  }
  return () => undefined;
}

export function columnOf(name: string, written: Cell[], given: Parameters, lines?: number[]): File['columns'][number] {
  const [pattern, isLenient] = [timeFormatOf(name, given), given.flag('lenient')];
  const isNamedNull = ({ text }: Cell): boolean => given.list('null').includes(text);

  /** The cells in common spellings. Rarer ones are taken only for a `kind` of value. */
  function respelled(kind?: Type['kind']): Cell[] {
    return written.map((cell, row) => {
      if (isNamedNull(cell) || isMissing(cell)) return { text: '', quoted: false };
      const read = (): string =>
        pattern ? byPattern(cell.text, pattern, given) : kind ? plainer(cell.text, { kind }, given) : cell.text;
      return { ...cell, text: at({ row, column: name, line: lines?.[row] }, read) };
    });
  }
  function meaning(cells: Cell[], row: number, yes: RegExp, no: RegExp): Json {
    const text = cells[row].text.trim();
    if (isMissing(cells[row])) return null;
    return yes.test(text) || (!no.test(text) && (readingOf(name, cells, given)(text) ?? text));
  }
  function valueAs(row: number, type: string): Json {
    const { kind } = typeNamed(type);
    const cell = written[row];
    if (kind === 'text') return (cell.text === '' || isNamedNull(cell)) && !cell.quoted ? null : cell.text;
    if (kind === 'json') return isMissing(cell) ? null : parseJson(cell.text);
    const [yes, no] = kind === 'bool' ? [/^(true|yes|t|y|1)$/i, /^(false|no|f|n|0)$/i] : [/^$/, /^$/];
    return meaning(respelled(kind), row, yes, no);
  }
  function inferred(): string {
    if (pattern) return /%H/.test(pattern) ? 'timestamp' : 'date';
    const cells = respelled(isLenient ? 'float' : undefined);
    return inferType(
      cells.map((_, row) => meaning(cells, row, /^(true|yes)$/i, /^(false|no)$/i)),
      isLenient,
    );
  }
  return { name, inferred, valueAs };
}

function decode(bytes: Buffer, charset: string | undefined): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  try {
    return new TextDecoder(charset ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Knows the commoner spellings of docs/formats.md, and lets no column settle another's. */
export function readCsv(bytes: Buffer, contentType: string, given: Parameters, stored: string[]): File {
  const text = decode(bytes, /charset=(.+)/.exec(contentType)?.[1]);
  const textLines = text.trimEnd().split(/\r\n?|\n/);
  const headerRow = given.integer('headerRow', given.has('columns') ? 0 : 1);
  const delimiter = given.text('delimiter', /[,;\t|]/.exec(textLines[Math.max(0, headerRow - 1)])?.[0] ?? ',');
  const all = parse(text, {
    delimiter,
    from_line: Math.max(1, headerRow),
    skip_empty_lines: true,
    relax_column_count: true,
    info: true,
    cast: (cell, { quoting }): Cell => ({ text: cell, quoted: quoting }),
  }) as unknown as { record: Cell[]; info: { lines: number } }[];
  const header = headerRow > 0 ? all.shift().record.map((cell) => cell.text.trim()) : stored;
  const names = given.has('columns') ? (given.list('columns') as string[]) : header;
  const [firstLine, lastLine] = [given.integer('firstLine', 1), given.integer('lastLine', Infinity, -Infinity)];
  const end = lastLine < 0 ? textLines.length + lastLine : lastLine;
  const records = all.filter(({ info }) => info.lines >= firstLine && info.lines <= end);
  const lines = records.map(({ info }) => info.lines);
  const uneven = records.findIndex(({ record }) => record.length !== names.length);
  if (uneven >= 0) badValue({ row: uneven, line: lines[uneven] });
  const cellsAt = (index: number): Cell[] => records.map(({ record }) => record[index]);
  return { count: records.length, columns: names.map((name, i) => columnOf(name, cellsAt(i), given, lines)), lines };
}
