import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import { GroupSearch } from '../../dataset/group-search.ts';
import type { Order } from '../../dataset/order.ts';
import { type Selection, spanOf } from '../../dataset/selection.ts';
import { SelectionWalk } from '../../dataset/selection-walk.ts';
import type { Span } from '../../dataset/spans.ts';
import { NO_POSITION } from '../../tree/summaries/summary.ts';
import { Top } from '../top.ts';
import type { Totals } from '../totals.ts';
import type { Bucket } from './axis.ts';
import { BucketCutter, type Extent } from './bucket-cutter.ts';
import type { Bucketing } from './bucketing.ts';

/** Each is a summary for each measure, and for each such batch all of a group's runs are visited again. */
const BUCKETS_PER_BATCH = 16_384;
/** Its edges, and its places in a heap and a map. */
const BYTES_PER_BUCKET = 192;

export interface Merging {
  readonly selection: Selection;
  /** How many leading sort columns make a group, whose runs share their buckets. */
  readonly length: number;
  readonly reverse: boolean;
}

/**
 * Finds a page of buckets that many runs share. One pass over a group's runs finds its next buckets, and another hands
 * each its spans. So it holds nothing for a run, of which there may be millions.
 */
export class MergedWalk {
  readonly #order: Order;
  readonly #bucketing: Bucketing;
  readonly #merging: Merging;
  readonly #totals: Totals;
  readonly #cutter: BucketCutter;
  #mostBuckets = 0;
  #work = 0;

  constructor(order: Order, bucketing: Bucketing, merging: Merging, totals: Totals) {
    this.#order = order;
    this.#bucketing = bucketing;
    this.#merging = merging;
    this.#totals = totals;
    this.#cutter = new BucketCutter(order, bucketing, merging.reverse);
  }

  *find(limit: number, cursor: string | undefined): Steps {
    const { tree, passing } = this.#order;
    const { selection, length, reverse } = this.#merging;
    const search = new GroupSearch(tree, length);
    const resumed = cursor === undefined ? null : this.#cutter.resume(cursor, length);
    let { start, end } = spanOf(tree, selection);
    if (resumed !== null && reverse) end = Math.min(end, resumed.end);
    else if (resumed !== null) start = Math.max(start, resumed.start);
    while (limit > 0 && start < end && this.#totals.next === null) {
      if (passing !== null) {
        const first = yield* passing.firstPossible(start, end, reverse ? -1 : 1);
        if (first === NO_POSITION) return;
        if (reverse) end = first + 1;
        else start = first;
      }
      const group = search.enterAtEnd({ start, end }, reverse);
      if (reverse) end = group.start;
      else start = group.end;
      const isResumed = resumed !== null && group.start >= resumed.start && group.start < resumed.end;
      yield* this.#walkGroup(group, isResumed ? resumed.edge : null, limit);
    }
  }

  *#walkGroup(group: Span, resumed: bigint | null, limit: number): Steps {
    const totals = this.#totals;
    const cutter = this.#cutter;
    const { start: keyPosition, end: firstEnd } = yield* this.#nextRun(this.#runsOf(group));
    if (keyPosition === firstEnd) return;
    const isFilled = this.#bucketing.fill !== null;
    const extent = isFilled ? yield* this.#extentOf(group) : null;
    for (let edge = resumed; ; ) {
      const size = Math.min(limit - totals.count, BUCKETS_PER_BATCH);
      const buckets = yield* isFilled ? this.#filled(extent, edge, size + 1) : this.#occupied(group, edge, size + 1);
      const hasMore = buckets.splice(size).length > 0;
      if (buckets.length > 0) yield* this.#total(group, keyPosition, buckets);
      if (!hasMore) return;
      if (totals.count === limit) {
        totals.next = cutter.cursorPast(totals, this.#merging.length);
        return;
      }
      edge = cutter.exitOf(buckets[size - 1]);
    }
  }

  *#extentOf(group: Span): Steps<Extent | null> {
    const { passing } = this.#order;
    const { fill } = this.#bucketing;
    let extent: Extent | null = null;
    for (const runs = this.#runsOf(group); !runs.isDone && (fill?.least === null || fill?.greatest === null); ) {
      let rows = yield* this.#nextRows(runs);
      if (passing !== null) rows = yield* passing.trim(-1, yield* passing.trim(1, rows));
      extent = this.#cutter.extentOf(rows, extent);
    }
    return extent;
  }

  *#filled(extent: Extent | null, edge: bigint | null, most: number): Steps<Bucket[]> {
    const buckets: Bucket[] = [];
    for (const bucket of this.#cutter.filled(extent, edge)) {
      this.#hold(buckets.push(bucket));
      if (buckets.length === most) break;
      if (this.#isPauseDue()) yield;
    }
    return buckets;
  }

  /** The first buckets past an edge in which any run has a row. */
  *#occupied(group: Span, edge: bigint | null, most: number): Steps<Bucket[]> {
    const { passing } = this.#order;
    const cutter = this.#cutter;
    const top = new Top<Bucket>(most, (a, b) => (a.start < b.start === cutter.rises ? -1 : 1));
    /** By the entry of each bucket found, an edge up to which there is no other to find. */
    const found = new Map<bigint, bigint>();
    for (const runs = this.#runsOf(group); !runs.isDone; ) {
      let rows = yield* this.#nextRows(runs);
      if (edge !== null && rows.start < rows.end) rows = cutter.past(edge, rows);
      for (;;) {
        if (passing !== null) rows = yield* passing.trim(this.#merging.reverse ? -1 : 1, rows);
        if (rows.start === rows.end) break;
        const bucket = this.#bucketing.grid.around(cutter.firstValue(rows));
        const entry = cutter.entryOf(bucket);
        if (!found.has(entry)) {
          if (!top.admits(bucket)) break;
          const dropped = top.add(bucket);
          if (dropped !== undefined) found.delete(cutter.entryOf(dropped));
          this.#hold(found.set(entry, cutter.exitOf(bucket)).size);
        }
        rows = cutter.past(furthestEdge(found, entry), rows);
        if (this.#isPauseDue()) yield;
      }
    }
    return yield* top.sorted();
  }

  *#total(group: Span, keyPosition: number, buckets: readonly Bucket[]): Steps {
    const { passing } = this.#order;
    const totals = this.#totals;
    const cutter = this.#cutter;
    const first = totals.count;
    for (const { start } of buckets) {
      totals.begin(keyPosition);
      totals.starts.push(start);
    }
    for (const runs = this.#runsOf(group); !runs.isDone; ) {
      let rows = yield* this.#nextRows(runs);
      if (rows.start === rows.end) continue;
      rows = cutter.past(cutter.entryOf(buckets[0]), rows);
      rows = cutter.before(cutter.past(cutter.exitOf(buckets[buckets.length - 1]), rows), rows);
      for (let index = 0; ; index++) {
        if (passing !== null) rows = yield* passing.trim(this.#merging.reverse ? -1 : 1, rows);
        if (rows.start === rows.end) break;
        index = this.#indexOf(cutter.firstValue(rows), buckets, index);
        const left = cutter.past(cutter.exitOf(buckets[index]), rows);
        const { start, end } = cutter.before(left, rows);
        rows = left;
        totals.add(
          first + index,
          start,
          end,
          passing === null ? end - start : (yield* passing.take(start, end, 1)).count,
        );
        if (totals.isFull) yield* totals.settle(false);
        if (this.#isPauseDue()) yield;
      }
    }
    yield* totals.settle(true);
  }

  /** Which bucket holds a value. It is none before `from`, and most often that one. */
  #indexOf(value: bigint, buckets: readonly Bucket[], from: number): number {
    const cutter = this.#cutter;
    let low = from;
    for (let high = buckets.length - 1, middle = from; low < high; middle = (low + high) >>> 1) {
      if (value < cutter.exitOf(buckets[middle]) === cutter.rises) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #runsOf({ start, end }: Span): SelectionWalk {
    const { tree, passing } = this.#order;
    return new SelectionWalk(passing ?? tree, { ...this.#merging.selection, from: [], to: [], start, end }, false);
  }

  /** The next run that has rows, from the first that passes. It is empty when there is none. */
  *#nextRun(runs: SelectionWalk): Steps<Span> {
    const { passing } = runs;
    for (;;) {
      const run = passing === null ? runs.next() : yield* passing.trim(1, yield* runs.nextPassing(passing));
      if (this.#isPauseDue()) yield;
      if (run.start < run.end || runs.isDone) return run;
    }
  }

  /** Enters the next run, and returns its rows that are in buckets. */
  *#nextRows(runs: SelectionWalk): Steps<Span> {
    const run = yield* this.#nextRun(runs);
    return run.start === run.end ? run : this.#cutter.enter(run);
  }

  #hold(bucketCount: number): void {
    if (bucketCount > this.#mostBuckets) this.#totals.hold((bucketCount - this.#mostBuckets) * BYTES_PER_BUCKET);
    this.#mostBuckets = Math.max(this.#mostBuckets, bucketCount);
  }

  #isPauseDue(): boolean {
    return endsStep(++this.#work, 2 * WORK.visit);
  }
}

/** Follows buckets that were found side by side, and halves the way for the next run. */
function furthestEdge(found: Map<bigint, bigint>, entry: bigint): bigint {
  for (let at = entry; ; ) {
    const edge = found.get(at) as bigint;
    const further = found.get(edge);
    if (further === undefined) return edge;
    found.set(at, further);
    at = edge;
  }
}
