import { quote, type Refusal } from '../../base/errors.ts';
import { reworded } from '../../types/misfit.ts';
import { settings } from '../setting.ts';
import { footerAdvice } from '../text/line-range.ts';
import type { TextFile } from '../text/text-file.ts';
import type { Layout } from './layout.ts';

// The likely causes of a refused or doubtful row, each with the parameter that deals with it.

const MAX_LISTED_NAMES = 12;

/** R writes no name above its row names. */
export function shortHeaderAdvice({ header }: Layout): string {
  const names = ['rowName', ...header.cells.map((cell) => cell.trim())];
  const rest = names.length > MAX_LISTED_NAMES ? 'and the other names ' : '';
  const listed = settings('columns', names.slice(0, MAX_LISTED_NAMES));
  return `add headerRow=${header.line} ${listed} ${rest}to name every column.`;
}

export function trailingSeparatorWarning(layout: Layout): string {
  return (
    `Every row ends with ${quote(layout.delimiter)}, but the header does not; the last, blank cell was left out. ` +
    'If instead the header lacks its first name, as R writes it, every column is shifted: drop the rows and ' +
    shortHeaderAdvice(layout)
  );
}

/** The refusal of a row that is more like a note than like data, with what its place in the file suggests. */
export async function explainNote(refusal: Refusal, text: TextFile, line: number, row: number): Promise<Refusal> {
  if (row === 0) {
    const cause = `If line ${line} is a row of units or part of the header, add firstLine=${line + 1} to start below it.`;
    return reworded(refusal, `${refusal.message} ${cause}`);
  }
  // Lines that the request already leaves out would not be counted.
  const advice = await footerAdvice(text.pieces(), line, !text.isCut);
  return reworded(refusal, refusal.message + advice);
}
