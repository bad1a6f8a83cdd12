import type { Reservation } from '../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../base/steps.ts';
import type { Tree } from '../tree/tree.ts';
import type { Selection } from './selection.ts';
import { type Paging, SelectionWalk, take } from './selection-walk.ts';
import { type Span, Spans } from './spans.ts';

/** The rows of a selection that are left after skipping, up to a limit. */
export interface Page {
  readonly rows: Spans;
  /** Null across groups, where it is not one run. */
  readonly selection: Span | null;
  /** The rows of the whole selection; null across groups, unless only they were asked for. */
  readonly total: number | null;
  /** The whole runs that the first and the last span are part of. Each span between them is a whole run. */
  readonly firstRun: Span;
  readonly lastRun: Span;
  readonly hasMore: boolean;
}

/** How every read and write chooses rows. `resumed` is the position that a cursor leads to, in place of a skip. */
export function* pageOf(
  tree: Tree,
  selection: Selection,
  paging: Paging,
  reservation: Reservation | null = null,
  resumed: number | null = null,
): Steps<Page> {
  const { reverse, limit } = paging;
  const walk = new SelectionWalk(tree, selection, reverse);
  if (resumed !== null && limit > 0) walk.resumeAt(resumed);
  const rows = new Spans(reverse ? -1 : 1, reservation);
  let run = walk.next();
  let firstRun = run;
  let lastRun = run;
  let { skip } = paging;
  let total = 0;
  let hasMore = false;
  for (let seen = 1; ; seen++, run = walk.next()) {
    if (resumed !== null) skip = Math.max(0, reverse ? run.end - resumed : resumed - run.start);
    const length = run.end - run.start;
    hasMore = limit > 0 && length - skip > limit - rows.count;
    const { start, end } = take(run, { reverse, skip, limit: limit - rows.count });
    if (end > start) {
      if (rows.length === 0) firstRun = run;
      lastRun = run;
      rows.add(start, end);
    }
    total += length;
    skip = Math.max(0, skip - length);
    if (walk.isDone || hasMore) break;
    if (endsStep(seen, WORK.visit)) yield;
  }
  if (selection.across === undefined) return { rows, selection: run, total, firstRun, lastRun, hasMore };
  return { rows, selection: null, total: limit === 0 ? total : null, firstRun, lastRun, hasMore };
}
