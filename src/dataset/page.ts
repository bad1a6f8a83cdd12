import type { Reservation } from '../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../base/steps.ts';
import type { Counted, PassingRows } from '../tree/scan/passing-rows.ts';
import type { Tree } from '../tree/tree.ts';
import { PassingSpans } from './passing-spans.ts';
import type { Selection } from './selection.ts';
import { type Paging, SelectionWalk, take } from './selection-walk.ts';
import { type Span, Spans } from './spans.ts';

/** The rows of a selection that are left after skipping, up to a limit. */
export interface Page {
  readonly rows: Spans;
  /** Null across groups, where it is not one run. */
  readonly selection: Span | null;
  /** The rows of the whole selection; null across groups or with a filter, unless only they were asked for. */
  readonly total: number | null;
  /** The whole runs that the first and the last span are part of. Each span between them is a whole run. */
  readonly firstRun: Span;
  readonly lastRun: Span;
  readonly hasMore: boolean;
}

/** How every read and write chooses rows. `resumed` is the position that a cursor leads to, in place of a skip. */
export function pageOf(
  rows: Tree | PassingRows,
  selection: Selection,
  paging: Paging,
  reservation: Reservation | null = null,
  resumed: number | null = null,
): Steps<Page> {
  const walk = new SelectionWalk(rows, selection, paging.reverse);
  if (resumed !== null && paging.limit > 0) walk.resumeAt(resumed);
  return (walk.passing === null ? pageOfAll : pageOfPassing)(walk, selection, paging, reservation, resumed);
}

function* pageOfAll(
  walk: SelectionWalk,
  selection: Selection,
  paging: Paging,
  reservation: Reservation | null,
  resumed: number | null,
): Steps<Page> {
  const { reverse, limit } = paging;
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

/** It scans no further than the first passing row after the page. */
function* pageOfPassing(
  walk: SelectionWalk,
  selection: Selection,
  { reverse, skip, limit }: Paging,
  reservation: Reservation | null,
  resumed: number | null,
): Steps<Page> {
  const passing = walk.passing as PassingRows;
  const step = reverse ? -1 : 1;
  const rows = new PassingSpans(passing, step, reservation);
  let run = yield* walk.nextPassing(passing);
  let firstRun = run;
  let lastRun = run;
  let toSkip = resumed === null ? skip : 0;
  let total = 0;
  let hasMore = false;
  for (let seen = 1; ; seen++, run = yield* walk.nextPassing(passing)) {
    const rest = { start: run.start, end: run.end };
    if (limit === 0) total += (yield* takeFront(passing, rest, step, Number.POSITIVE_INFINITY)).count;
    else {
      if (resumed !== null && reverse) rest.end = Math.min(rest.end, resumed);
      else if (resumed !== null) rest.start = Math.max(rest.start, resumed);
      if (toSkip > 0) toSkip -= (yield* takeFront(passing, rest, step, toSkip)).count;
      const taken = yield* takeFront(passing, rest, step, limit - rows.count);
      if (taken.count > 0) {
        if (rows.length === 0) firstRun = run;
        lastRun = run;
        rows.add(taken.start, taken.end, taken.count);
      }
      hasMore = rest.start < rest.end && (yield* takeFront(passing, rest, step, 1)).count > 0;
    }
    if (walk.isDone || hasMore) break;
    if (endsStep(seen, 2 * WORK.visit)) yield;
  }
  const whole = selection.across === undefined ? run : null;
  return { rows, selection: whole, total: limit === 0 ? total : null, firstRun, lastRun, hasMore };
}

/** Takes passing rows off the front of what is left of a run. */
function* takeFront(
  passing: PassingRows,
  rest: { start: number; end: number },
  step: 1 | -1,
  most: number,
): Steps<Counted> {
  const taken = yield* passing.take(rest.start, rest.end, step, most);
  if (step === 1) rest.start = taken.end;
  else rest.end = taken.start;
  return taken;
}
