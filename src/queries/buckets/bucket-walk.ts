import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import { Vector } from '../../columns/vector.ts';
import { decodeCursor, encodeCursor } from '../../dataset/cursor.ts';
import { GroupSearch } from '../../dataset/group-search.ts';
import type { Order } from '../../dataset/order.ts';
import { groupOf } from '../../dataset/selection.ts';
import type { SelectionWalk } from '../../dataset/selection-walk.ts';
import type { Span } from '../../dataset/spans.ts';
import { NULL_VALUE } from '../../dataset/table.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { Groups } from '../groups.ts';
import { clamp, FloatAxis } from './axis.ts';
import type { Bucketing } from './bucketing.ts';

/** Finds a page of buckets, each by one search for its far end. */
export class BucketWalk {
  /** Where each bucket starts. */
  readonly starts: bigint[] = [];
  readonly #order: Order;
  readonly #bucketing: Bucketing;
  readonly #walk: SelectionWalk;
  readonly #groups: Groups;
  readonly #depth: number;
  readonly #descends: boolean;
  /** Whether the walk goes toward greater values. */
  readonly #rises: boolean;
  readonly #search: GroupSearch;
  readonly #finger: Finger;
  readonly #value: Vector;
  #work = 0;

  constructor(order: Order, bucketing: Bucketing, walk: SelectionWalk, groups: Groups) {
    const { slot, type } = bucketing.column;
    this.#order = order;
    this.#bucketing = bucketing;
    this.#walk = walk;
    this.#groups = groups;
    this.#depth = slot;
    this.#descends = order.signs[slot] < 0;
    this.#rises = this.#descends === walk.reverse;
    this.#search = new GroupSearch(order.tree, slot);
    this.#finger = new Finger(order.tree);
    this.#value = new Vector(type.storage, 1);
  }

  *find(limit: number, cursor: string | undefined): Steps {
    const walk = this.#walk;
    const { passing } = walk;
    const resumed = cursor === undefined ? null : this.#resume(cursor);
    while (limit > 0 && !walk.isDone && this.#groups.next === null) {
      const run = passing === null ? walk.next() : yield* passing.trim(1, yield* walk.nextPassing(passing));
      if (endsStep(++this.#work, 2 * WORK.visit)) yield;
      if (run.start === run.end) continue;
      if (resumed !== null && (walk.reverse ? run.start >= resumed.end : run.end <= resumed.start)) continue;
      const isResumed = resumed !== null && run.start >= resumed.start && run.start < resumed.end;
      yield* this.#walkRun(run, isResumed ? resumed.value : null, limit);
    }
  }

  /** The cursor's group, and the first value past its bucket. */
  #resume(cursor: string): Span & { readonly value: bigint } {
    const { axis, grid } = this.#bucketing;
    const depth = this.#depth;
    const { vectors } = decodeCursor(this.#order, cursor, 'group', depth + 1);
    const { start, end } = groupOf(this.#order.tree, vectors, depth);
    const bucket = grid.around(clamp(axis.read(vectors[depth], 0), axis));
    this.#walk.resumeAt(this.#walk.reverse ? end : start);
    return { start, end, value: this.#rises ? bucket.next : bucket.start - 1n };
  }

  *#walkRun(run: Span, resumed: bigint | null, limit: number): Steps {
    const { grid, fill } = this.#bucketing;
    const { reverse, passing } = this.#walk;
    const groups = this.#groups;
    const rises = this.#rises;
    this.#search.enter(run.start);
    const rows = this.#withBuckets(run);
    const filled =
      fill === null
        ? null
        : this.#filledRange(passing === null ? rows : yield* passing.trim(-1, yield* passing.trim(1, rows)), fill);
    if (fill !== null && filled === null) return;
    // Any value of the next bucket, and the edge of the rows that are left.
    let value = filled === null ? 0n : rises ? filled.min : filled.max;
    let position = reverse ? rows.end : rows.start;
    if (resumed !== null) {
      if (resumed > value === rises) value = resumed;
      position = this.#cut(rises ? resumed : resumed + 1n, rows);
    }
    while (filled === null ? position !== (reverse ? rows.start : rows.end) : value === clamp(value, filled)) {
      if (passing !== null && filled === null) {
        const left = yield* reverse
          ? passing.trim(-1, { start: rows.start, end: position })
          : passing.trim(1, { start: position, end: rows.end });
        if (left.start === left.end) return;
        position = reverse ? left.end : left.start;
      }
      if (groups.count === limit) {
        groups.next = this.#cursor();
        return;
      }
      const { start, next } = grid.around(filled === null ? this.#valueAt(reverse ? position - 1 : position) : value);
      const far = this.#cut(rises ? next : start, rows);
      groups.begin(run.start);
      const from = Math.min(position, far);
      const to = Math.max(position, far);
      if (from < to) groups.add(from, to, passing === null ? to - from : (yield* passing.take(from, to, 1)).count);
      this.starts.push(start);
      position = far;
      value = rises ? next : start - 1n;
      if (endsStep(++this.#work, 2 * WORK.visit)) yield;
    }
  }

  /** The run without its nulls, NaN and infinities. */
  #withBuckets(run: Span): Span {
    const { axis, column } = this.#bucketing;
    let { start, end } = run;
    if (axis instanceof FloatAxis) {
      const [first, last] = this.#descends ? [axis.max + 1n, axis.min - 1n] : [axis.min - 1n, axis.max + 1n];
      start = Math.max(start, this.#edge(first, true));
      end = Math.min(end, this.#edge(last, false));
    } else if (column.nullable) end = Math.min(end, this.#search.edge(NULL_VALUE, false));
    return { start, end: Math.max(start, end) };
  }

  #filledRange({ start, end }: Span, fill: NonNullable<Bucketing['fill']>): { min: bigint; max: bigint } | null {
    const [leastAt, greatestAt] = this.#descends ? [end - 1, start] : [start, end - 1];
    const min = fill.least ?? (start < end ? this.#valueAt(leastAt) : null);
    const max = fill.greatest ?? (start < end ? this.#valueAt(greatestAt) : null);
    return min === null || max === null || min > max ? null : { min, max };
  }

  /** The position that parts the rows below the value from the others. */
  #cut(value: bigint, { start, end }: Span): number {
    const { min, max } = this.#bucketing.axis;
    if (value <= min || value > max) return value > max === this.#descends ? start : end;
    return Math.max(start, Math.min(end, this.#edge(value, this.#descends)));
  }

  #edge(value: bigint, after: boolean): number {
    this.#bucketing.axis.write(value, this.#value, 0);
    return this.#search.edge(this.#value, after);
  }

  #valueAt(position: number): bigint {
    return this.#bucketing.axis.read(this.#finger.moveTo(position).value(this.#depth), 0);
  }

  #cursor(): string {
    const { axis } = this.#bucketing;
    const last = this.#groups.count - 1;
    axis.write(clamp(this.starts[last], axis), this.#value, 0);
    this.#search.enter(this.#groups.keyPositions[last]);
    const vectors = [...this.#search.values.slice(0, this.#depth), this.#value];
    return encodeCursor(this.#order, { vectors, row: 0, length: vectors.length, tiebreak: 0 });
  }
}
