import { type Reservation, UNCOUNTED } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Order } from '../../dataset/order.ts';
import { pageOf } from '../../dataset/page.ts';
import type { Spans } from '../../dataset/spans.ts';
import type { ChosenRows } from '../command.ts';

/** Positions in `order`, as the write takes them. With a filter, they can be read only while this version is as it is. */
export function* chosenRows(
  dataset: Dataset,
  order: Order,
  { selection, paging, where }: ChosenRows,
  meter: Reservation | null,
): Steps<Spans> {
  if (where === undefined) return (yield* pageOf(order.tree, selection, paging, meter)).rows;
  // So that nobody forgets the summaries that it is making.
  const unpin = dataset.pin();
  try {
    const { passing, tree } = yield* order.where(where, meter ?? UNCOUNTED);
    return (yield* pageOf(passing ?? tree, selection, paging, meter)).rows;
  } finally {
    unpin();
  }
}
