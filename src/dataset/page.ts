import type { Reservation } from '../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { Finger } from '../tree/search/finger.ts';
import { decodeCursor, encodeCursor } from './cursor.ts';
import type { Dataset } from './dataset.ts';
import { type Paging, Runs, take } from './runs.ts';
import type { Selection, Span } from './selection.ts';
import { Spans } from './spans.ts';

/** Some rows of a selection. */
export interface Page {
  /** Null across groups, where it is not one run. */
  readonly selection: Span | null;
  /** The rows of the whole selection; null across groups, unless only they were asked for. */
  readonly total: number | null;
  readonly rows: Spans;
  /** For each span of `rows`, the whole run that it is part of. */
  readonly runs: readonly Span[];
  readonly next: string | null;
}

export function* pageOf(
  dataset: Dataset,
  selection: Selection,
  paging: Paging,
  cursor: string | undefined,
  reservation: Reservation,
): Steps<Page> {
  const { reverse, limit } = paging;
  const walk = new Runs(dataset.rows, selection, reverse);
  const resumed = cursor === undefined ? null : positionPast(dataset, cursor, reverse);
  if (resumed !== null && limit > 0) walk.resumeAt(resumed);
  const rows = new Spans(reverse ? -1 : 1, reservation);
  const runs: Span[] = [];
  let run: Span;
  let { skip } = paging;
  let total = 0;
  let hasMore = false;
  let seen = 0;
  do {
    run = walk.next();
    if (resumed !== null) skip = Math.max(0, reverse ? run.end - resumed : resumed - run.start);
    const length = run.end - run.start;
    hasMore = limit > 0 && length - skip > limit - rows.count;
    const { start, end } = take(run, { reverse, skip, limit: limit - rows.count });
    if (end > start) {
      rows.add(start, end);
      runs.push(run);
    }
    total += length;
    skip = Math.max(0, skip - length);
    if (endsStep(++seen, WORK.visit)) yield;
  } while (!walk.isDone && !hasMore);
  const next = hasMore ? cursorAt(dataset, rows.positionAt(rows.count - 1, rows.length - 1)) : null;
  if (selection.across === undefined) return { selection: run, total, rows, runs, next };
  return { selection: null, total: limit === 0 ? total : null, rows, runs, next };
}

/** Where the rows that follow a cursor's own start, or in reverse end. */
export function positionPast({ definition, rows }: Dataset, cursor: string, reverse: boolean): number {
  const probe = decodeCursor(definition, cursor, 'row', definition.key.length);
  if (!reverse) probe.tiebreak++;
  return new Finger(rows).search(probe);
}

export function cursorAt({ definition, rows }: Dataset, position: number): string {
  const finger = new Finger(rows).moveTo(position);
  return encodeCursor(definition, finger.probe(definition.key.length, finger.arrival));
}
