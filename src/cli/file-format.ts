import { constants, gunzipSync } from 'node:zlib';

export const FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'arrow', 'parquet'] as const;

export type Format = (typeof FORMATS)[number];

/** How much of a file's start is needed to tell its format. */
export const HEAD_BYTES = 4096;

const FORMAT_OF_EXTENSION = new Map<string, Format>([
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
]);

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

function textOf(head: Buffer): string {
  try {
    return (isGzip(head) ? gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }) : head).toString('latin1');
  } catch {
    // The server will say what is wrong with it.
    return '';
  }
}

/** By the name if that settles it, and else by the first bytes. A `.json` file often holds NDJSON. */
export function formatOf(path: string, head: Buffer): Format {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? '';
  const text = textOf(head);
  // A header may start with these letters too, but not with the control character that most often follows them.
  if (text.startsWith('PAR1\x15') || (extension === 'parquet' && /^PAR[1E]/.test(text))) return 'parquet';
  const named = FORMAT_OF_EXTENSION.get(extension);
  if (named !== undefined) return named;
  if (text.startsWith('ARROW1') || text.startsWith('\xff\xff\xff\xff')) return 'arrow';
  const start = text.replace(/^(?:\xef\xbb\xbf)?\s*/, '');
  if (/^(?:\[\s*[{\]]|\{\s*"rows"\s*:\s*\[\s*[{\]]|\{\s*"columns"\s*:\s*\{)/.test(start)) return 'json';
  // Rows that are lists, and an object that goes on past its first line, which NDJSON's never do.
  if (/^(?:\[\s*\[\s*["\d-]|\{[ \t]*[\r\n]|\{\s*"[^\r\n]*[[{,:][ \t]*[\r\n])/.test(start)) return 'json';
  if (/^\{\s*["}]/.test(start)) return 'ndjson';
  return extension === 'json' ? 'json' : 'csv';
}

/** Whether a file taken for NDJSON has one line only, with a list of rows somewhere in it, as an API's answer has. */
export function mayWrapRows(head: Buffer): boolean {
  const text = textOf(head).trim();
  return !/[\r\n]/.test(text) && /"\s*:\s*\[\s*[[{]/.test(text);
}
