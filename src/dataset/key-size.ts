import { tooLarge } from '../base/limits.ts';
import type { Vector } from '../columns/vector.ts';
import type { Column, Definition } from './definition.ts';

/** Refuses a row, among `[from, to)` of a batch, whose sort key or id is too long. */
export function checkKeySizes(
  definition: Pick<Definition, 'key' | 'id'>,
  batch: readonly Vector[],
  from: number,
  to: number,
  maxBytes: number,
): void {
  const check = (subject: string, columns: readonly Column[]): void => {
    if (columns.every((column) => column.type.family !== 'text')) return;
    for (let row = from; row < to; row++) {
      let bytes = 0;
      for (const column of columns) {
        bytes += batch[column.index].valueBytes(row);
        if (bytes > maxBytes) throw tooLarge(subject, 'keyBytes', maxBytes).at({ row, column: column.name });
      }
    }
  };
  check('The sort key', definition.key);
  check('The id', definition.id);
}
