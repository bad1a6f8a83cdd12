import { Finger } from '../tree/finger.ts';
import { decodeCursor, encodeCursor } from './cursor.ts';
import type { Dataset } from './dataset.ts';
import type { Span } from './selection.ts';

export interface Paging {
  readonly reverse: boolean;
  readonly skip: number;
  readonly limit: number;
}

/** `count` rows of a selection, from the position `first` on in the direction `step`. */
export interface Page {
  readonly selection: Span;
  readonly first: number;
  readonly step: 1 | -1;
  readonly count: number;
  readonly next: string | null;
}

/** The part of the span that is left after skipping, up to the limit. */
export function take({ start, end }: Span, { reverse, skip, limit }: Paging): Span {
  const skipped = Math.min(skip, end - start);
  const count = Math.min(limit, end - start - skipped);
  const first = reverse ? end - skipped - count : start + skipped;
  return { start: first, end: first + count };
}

export function pageOf(dataset: Dataset, selection: Span, paging: Paging, cursor?: string): Page {
  const { reverse, limit } = paging;
  const skip = cursor === undefined ? paging.skip : rowsUpToCursor(dataset, selection, reverse, cursor);
  const { start, end } = take(selection, { reverse, skip, limit });
  const hasMore = end > start && (reverse ? start > selection.start : end < selection.end);
  const next = hasMore ? cursorAt(dataset, reverse ? start : end - 1) : null;
  return { selection, first: reverse ? end - 1 : start, step: reverse ? -1 : 1, count: end - start, next };
}

function rowsUpToCursor({ definition, rows }: Dataset, selection: Span, reverse: boolean, cursor: string): number {
  const probe = decodeCursor(definition, cursor, 'row', definition.key.length);
  // Forward, the next page starts just past the cursor's own row.
  if (!reverse) probe.tiebreak++;
  const position = new Finger(rows).search(probe);
  return Math.max(0, reverse ? selection.end - position : position - selection.start);
}

function cursorAt({ definition, rows }: Dataset, position: number): string {
  const finger = new Finger(rows).moveTo(position);
  return encodeCursor(definition, finger.probe(definition.key.length, finger.arrival));
}
