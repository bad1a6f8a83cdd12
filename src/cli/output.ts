import { visible } from '../base/visible.ts';
import type { Description } from '../client/answers.ts';
import { Failure } from './command.ts';

/** Lines of cells padded into columns. The columns at the indexes in `rightAligned` are for numbers. */
export function textTable(rows: readonly (readonly string[])[], rightAligned: readonly number[] = []): string {
  const shown = rows.map((cells) => cells.map(visible));
  const widths = shown[0].map((_, index) => shown.reduce((widest, cells) => Math.max(widest, cells[index].length), 0));
  const pad = (cell: string, index: number): string =>
    rightAligned.includes(index) ? cell.padStart(widths[index]) : cell.padEnd(widths[index]);
  return shown.map((cells) => `${cells.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}

export function rowCount(count: number): string {
  return `${grouped(count)} ${count === 1 ? 'row' : 'rows'}`;
}

export function orderList(orders: Description['orders'] = {}): string[] {
  return Object.entries(orders).map(([name, terms]) => `${name}: ${terms.join(', ')}`);
}

/** A table of a dataset's columns, after an empty line. */
export function columnTable({ columns, sortBy, uniqueBy, orders, keepKeys }: Description): string {
  const rows = columns.map(({ name, type, nullable }) => {
    const place = sortBy.findIndex((entry) => entry.replace(/^[+-]/, '') === name);
    const notes = [
      place >= 0 && `sort key ${place + 1}${sortBy[place].startsWith('-') ? ' (descending)' : ''}`,
      uniqueBy?.includes(name) && 'id',
      nullable && 'nullable',
    ];
    return [name, type, notes.filter(Boolean).join(', ')];
  });
  const named = orderList(orders)
    .map((order) => `Order ${visible(order)}\n`)
    .join('');
  const keys = keepKeys === undefined ? '' : `\nIt remembers ${grouped(keepKeys)} idempotency keys.\n`;
  return `\n${textTable([['COLUMN', 'TYPE', ''], ...rows])}${named && `\n${named}`}${keys}`;
}

/** Writes to standard output at its pace. A reader that has had enough, as `head` soon has, is no failure. */
export async function print(pieces: Iterable<string> | AsyncIterable<Uint8Array>): Promise<void> {
  // The callback of each write gets the same error.
  process.stdout.on('error', () => {});
  for await (const piece of pieces) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => {
      process.stdout.write(piece, resolve);
    });
    if (error?.code === 'EPIPE') return;
    if (error) throw new Failure(`The output cannot be written (${error.code}); check where it goes, and its space.`);
  }
}

/** Prints what a write did. It is done, so failing to say so is only a warning: a failure would invite a repeat. */
export async function printOutcome(text: string): Promise<void> {
  await print([text]).catch((failure: Failure) => console.error(`rankline: warning: It is done. ${failure.message}`));
}
