import { quote, Refusal } from '../../base/errors.ts';
import { filledCells, type Sample, type SampledRecord } from './sample.ts';

/** Loosely: a number, a date, a time or a truth value. */
const VALUE = /^\s*(?:[-+−]?[.,]?\d[\d\s.,:/'+TZe-]*|true|false)\s*$/i;

/** Says which lines above the header are skipped. One that could be a row of the table is never taken for a title. */
export function skipTitles({ records, delimiter, fault }: Sample, headerIndex: number): string[] {
  const header = records[headerIndex];
  const titles = records.slice(0, headerIndex);
  const firstLine = Math.min(titles.at(0)?.line ?? header.line, fault?.place.line ?? header.line);
  if (firstLine === header.line) return [];
  const rows = records.slice(headerIndex + 1);
  const holdsValues = header.cells.map((_, cell) => rows.some((row) => VALUE.test(row.cells[cell] ?? '')));
  for (const [index, title] of titles.entries()) {
    const isSetApart = header.line - title.line > headerIndex - index;
    if (!couldBeRow(title, filledCells(header), holdsValues, isSetApart)) continue;
    const detail =
      `Line ${header.line} looks like the header, but line ${title.line} above it could be a row: ` +
      `${quote(title.cells.join(delimiter))}. Put the header first, or send headerRow=${header.line} to skip to it.`;
    throw new Refusal('ambiguous_input', detail, { line: title.line });
  }
  const start = titles.length > 0 ? `, starting with ${quote(titles[0].cells.join(' ').trim())}` : '';
  return [`The header was found on line ${header.line}; what is above it was skipped as a title${start}.`];
}

function couldBeRow(title: SampledRecord, width: number, holdsValues: boolean[], isSetApart: boolean): boolean {
  const inValueColumns = title.cells.filter((text, cell) => holdsValues[cell] && text.trim() !== '');
  if (title.cells.length < width || !inValueColumns.every((text) => VALUE.test(text))) return false;
  const isFull = filledCells(title) >= width;
  const hasValues = inValueColumns.length > 0;
  return isSetApart ? isFull && hasValues : isFull || hasValues;
}
