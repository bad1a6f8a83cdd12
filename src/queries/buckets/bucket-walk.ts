import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import type { Order } from '../../dataset/order.ts';
import type { SelectionWalk } from '../../dataset/selection-walk.ts';
import type { Span } from '../../dataset/spans.ts';
import type { Totals } from '../totals.ts';
import { BucketCutter } from './bucket-cutter.ts';
import type { Bucketing } from './bucketing.ts';

/** Finds a page of buckets where each run has its own, each by one search for its far end. */
export class BucketWalk {
  readonly #bucketing: Bucketing;
  readonly #walk: SelectionWalk;
  readonly #totals: Totals;
  readonly #cutter: BucketCutter;
  #work = 0;

  constructor(order: Order, bucketing: Bucketing, walk: SelectionWalk, totals: Totals) {
    this.#bucketing = bucketing;
    this.#walk = walk;
    this.#totals = totals;
    this.#cutter = new BucketCutter(order, bucketing, walk.reverse);
  }

  *find(limit: number, cursor: string | undefined): Steps {
    const walk = this.#walk;
    const { passing } = walk;
    const resumed = cursor === undefined ? null : this.#cutter.resume(cursor, this.#bucketing.column.slot);
    if (resumed !== null) walk.resumeAt(walk.reverse ? resumed.end : resumed.start);
    while (limit > 0 && !walk.isDone && this.#totals.next === null) {
      const run = passing === null ? walk.next() : yield* passing.trim(1, yield* walk.nextPassing(passing));
      if (endsStep(++this.#work, 2 * WORK.visit)) yield;
      if (run.start === run.end) continue;
      if (resumed !== null && (walk.reverse ? run.start >= resumed.end : run.end <= resumed.start)) continue;
      const isResumed = resumed !== null && run.start >= resumed.start && run.start < resumed.end;
      yield* this.#walkRun(run, isResumed ? resumed.edge : null, limit);
    }
  }

  *#walkRun(run: Span, edge: bigint | null, limit: number): Steps {
    const { grid, fill, column } = this.#bucketing;
    const { reverse, passing } = this.#walk;
    const totals = this.#totals;
    const cutter = this.#cutter;
    let rows = cutter.enter(run);
    if (fill !== null && passing !== null) rows = yield* passing.trim(-1, yield* passing.trim(1, rows));
    const filled = fill === null ? null : cutter.filled(cutter.extentOf(rows, null), edge);
    if (edge !== null) rows = cutter.past(edge, rows);
    for (;;) {
      if (filled === null && passing !== null) rows = yield* passing.trim(reverse ? -1 : 1, rows);
      if (filled === null && rows.start === rows.end) return;
      const bucket = filled === null ? grid.around(cutter.firstValue(rows)) : filled.next().value;
      if (!bucket) return;
      if (totals.count === limit) {
        totals.next = cutter.cursorPast(totals, column.slot);
        return;
      }
      const left = cutter.past(cutter.exitOf(bucket), rows);
      const { start, end } = cutter.before(left, rows);
      rows = left;
      totals.begin(run.start);
      totals.starts.push(bucket.start);
      const count = passing === null ? end - start : (yield* passing.take(start, end, 1)).count;
      if (count > 0) totals.add(totals.count - 1, start, end, count);
      if (totals.isFull) yield* totals.settle(false);
      if (endsStep(++this.#work, 2 * WORK.visit)) yield;
    }
  }
}
