import { invalidRequest } from '../../base/errors.ts';
import type { FileHints } from '../upload.ts';
import { CR, LF, LineCounter } from './line-ends.ts';

/** The last line with more than white space, or 0. It stops looking once it has found one from `enough` on. */
export async function lastFilledLine(
  pieces: AsyncIterable<Buffer>,
  enough = Number.POSITIVE_INFINITY,
): Promise<number> {
  const counter = new LineCounter();
  let last = 0;
  for await (const piece of pieces) {
    const end = piece.findLastIndex((code) => code > 0x20) + 1;
    counter.add(piece.subarray(0, end));
    if (end > 0) last = counter.line;
    if (last >= enough) break;
    counter.add(piece.subarray(end));
  }
  return last;
}

/** Refuses a `firstLine` that the text does not reach. The line after the last may be meant, in a file with no rows. */
export async function checkReaches(pieces: AsyncIterable<Buffer>, firstLine: number): Promise<void> {
  const counter = new LineCounter();
  let lines = 0;
  for await (const piece of pieces) {
    if (piece.length === 0) continue;
    counter.add(piece);
    lines = counter.line - Number(piece.at(-1) === LF || piece.at(-1) === CR);
    if (lines + 1 >= firstLine) return;
  }
  throw invalidRequest(
    `firstLine is ${firstLine}, but the file has only ${lines === 1 ? '1 line' : `${lines} lines`}.`,
  );
}

/** No longer run of lines is taken for a footer. */
const FOOTER_LINES = 10;

/** How to leave out a footer that starts on this line, after a space; or nothing if too much follows it. */
export async function footerAdvice(
  pieces: AsyncIterable<Buffer>,
  line: number,
  countsFromEnd: boolean,
): Promise<string> {
  const last = await lastFilledLine(pieces, line + FOOTER_LINES);
  if (last >= line + FOOTER_LINES) return '';
  const advice = ` If a footer starts on line ${line}, add lastLine=${countsFromEnd ? line - 1 - last : line - 1} to leave it out.`;
  return last > line
    ? `${advice} That leaves out all of lines ${line} to ${last}; if any is a row, mend line ${line} instead.`
    : advice;
}

/** The pieces up to the end of a line. */
export async function* throughLine(pieces: AsyncIterable<Buffer>, lastLine: number): AsyncGenerator<Buffer> {
  if (lastLine < 1) return;
  const counter = new LineCounter();
  for await (const piece of pieces) {
    yield piece.subarray(0, counter.add(piece, lastLine));
    if (counter.line > lastLine) return;
  }
}

export function checkLineRange({ firstLine, lastLine, headerRow = 0 }: FileHints): void {
  if (lastLine === 0) throw invalidRequest('lastLine is 0; it takes a line from 1, or minus the lines to leave out.');
  if (firstLine !== undefined && firstLine <= headerRow) {
    throw invalidRequest(
      `firstLine is ${firstLine}, but the rows start below the header, which is on line ${headerRow}.`,
    );
  }
  const least = firstLine ?? headerRow;
  if (lastLine !== undefined && lastLine > 0 && lastLine < least) {
    throw invalidRequest(`lastLine is ${lastLine}, which is before line ${least}, where the table starts.`);
  }
}
