import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import { PARQUET } from '../parquet-advice.ts';
import { encodingNamed } from './decoders.ts';

export interface Encoding {
  readonly name: string;
  readonly markBytes: number;
  /** `stated` by a byte-order mark or the charset, `seen` in the pattern of zero bytes, or `assumed`. */
  readonly basis: 'stated' | 'seen' | 'assumed';
}

/** How much of a file `encodingOf` wants. */
export const HEAD_BYTES = 4096;

const MARKS = [
  ['utf-8', '\xef\xbb\xbf'],
  ['utf-16le', '\xff\xfe'],
  ['utf-16be', '\xfe\xff'],
] as const;

/** The first bytes of files that get sent as text by mistake. */
const OTHER_FORMATS = [
  ['PK\x03\x04', 'a zip file, such as an Excel workbook; save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save the sheet as CSV'],
  ['\x1f\x8b', 'gzip; send it with Content-Encoding: gzip'],
  ['PAR1\x15', PARQUET],
  ['ARROW1\0', 'Arrow; send it with Content-Type: application/vnd.apache.arrow.file'],
  ['\xff\xff\xff\xff', 'Arrow; send it with Content-Type: application/vnd.apache.arrow.stream'],
  ['\xff\xfe\0\0', 'UTF-32; save it as UTF-8'],
  ['\0\0\xfe\xff', 'UTF-32; save it as UTF-8'],
] as const;

/** A byte-order mark outranks the charset, which clients often set without looking at the file. */
export function encodingOf(head: Buffer, charset: string | null): Encoding {
  const start = head.toString('latin1', 0, 8);
  const other = OTHER_FORMATS.find(([magic]) => start.startsWith(magic));
  if (other !== undefined) throw invalidRequest(`The body is ${other[1]}.`);
  const marked = MARKS.find(([, mark]) => start.startsWith(mark));
  if (marked !== undefined) return { name: marked[0], markBytes: marked[1].length, basis: 'stated' };
  const stated = charset === null || /^(us-)?ascii$/.test(charset) ? null : statedEncoding(charset);
  const wide = wideEncoding(head);
  if (stated === null || stated === 'utf-8') {
    if (wide !== null) return { name: wide, markBytes: 0, basis: 'seen' };
    return { name: 'utf-8', markBytes: 0, basis: stated === null ? 'assumed' : 'stated' };
  }
  return { name: charset === 'utf-16' ? (wide ?? stated) : stated, markBytes: 0, basis: 'stated' };
}

function statedEncoding(charset: string): string {
  const name = encodingNamed(charset.replace(/^utf_?(8|16)/, 'utf-$1').replace(/^latin-/, 'latin'));
  if (name !== null) return name;
  throw new Refusal(
    'unsupported_media_type',
    `The charset ${quote(charset)} is not known. Send Content-Type with one such as utf-8, utf-16 or windows-1252.`,
  );
}

/** UTF-16 without a mark shows in the zero byte that goes with each ASCII character, line ends included. */
function wideEncoding(head: Buffer): string | null {
  if (!head.includes(0) || head[head.indexOf(0x0a) - 1] === 0x0d) return null;
  const start = Array.from(head.subarray(0, 4), (code) => (code === 0 ? '0' : 'x')).join('');
  if (start === 'x0x0' || start === '0x0x') return start === 'x0x0' ? 'utf-16le' : 'utf-16be';
  const ascii = [0, 0];
  const lineEnds = [0, 0];
  let lineEndBytes = 0;
  for (let at = 0; at < head.length; at++) {
    const isLineEnd = head[at] === 0x0a || head[at] === 0x0d;
    if (isLineEnd) lineEndBytes++;
    if (head[at] === 0 || head[at ^ 1] !== 0) continue;
    ascii[at & 1]++;
    if (isLineEnd) lineEnds[at & 1]++;
  }
  const parity = ascii[0] >= ascii[1] ? 0 : 1;
  const isWide = ascii[parity] * 4 > head.length || lineEnds[parity] * 2 > lineEndBytes;
  return isWide ? ['utf-16le', 'utf-16be'][parity] : null;
}
