import { type Reservation, UNCOUNTED } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { pageOf } from '../../dataset/page.ts';
import { scanOf } from '../../dataset/scan.ts';
import type { Spans } from '../../dataset/spans.ts';
import type { ChosenRows } from '../command.ts';

/** In the order that the write takes them in. With a filter, they can be read only while this version is as it is. */
export function* chosenRows(
  dataset: Dataset,
  { selection, paging, where }: ChosenRows,
  meter: Reservation | null,
): Steps<Spans> {
  if (where === undefined) return (yield* pageOf(dataset.rows, selection, paging, meter)).rows;
  // So that nobody forgets the summaries that it is making.
  const unpin = dataset.pin();
  try {
    return (yield* pageOf(yield* scanOf(dataset, where, meter ?? UNCOUNTED), selection, paging, meter)).rows;
  } finally {
    unpin();
  }
}
