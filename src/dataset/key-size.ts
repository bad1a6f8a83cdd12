import { quote } from '../base/errors.ts';
import { tooLarge } from '../base/limits.ts';
import type { Vector } from '../columns/vector.ts';
import type { Column, Definition } from './definition.ts';

/** Refuses a row, among `[from, to)` of a batch, whose sort key, id or key in a named order is too long. */
export function checkKeySizes(
  { key = [], id = [], orders = [] }: Partial<Pick<Definition, 'key' | 'id' | 'orders'>>,
  batch: readonly Vector[],
  from: number,
  to: number,
  maxBytes: number,
): void {
  const check = (subject: string, columns: readonly Column[], order: string | null): void => {
    if (columns.every((column) => column.type.family !== 'text')) return;
    for (let row = from; row < to; row++) {
      let bytes = 0;
      for (const column of columns) {
        bytes += batch[column.index].valueBytes(row);
        if (bytes <= maxBytes) continue;
        const named = order === null ? subject : `${subject} ${quote(order)}`;
        throw tooLarge(named, 'keyBytes', maxBytes).at({ row, column: column.name });
      }
    }
  };
  check('The sort key', key, null);
  check('The id', id, null);
  for (const order of orders) check('The key of the order', order.key, order.orderName);
}
