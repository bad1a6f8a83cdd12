import { Vector } from '../../columns/vector.ts';
import { decodeCursor, encodeCursor } from '../../dataset/cursor.ts';
import { GroupSearch } from '../../dataset/group-search.ts';
import type { Order } from '../../dataset/order.ts';
import { groupOf } from '../../dataset/selection.ts';
import type { Span } from '../../dataset/spans.ts';
import { NULL_VALUE } from '../../dataset/table.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { Totals } from '../totals.ts';
import { type Axis, type Bucket, clamp, FloatAxis } from './axis.ts';
import type { Bucketing } from './bucketing.ts';

export type Extent = Pick<Axis, 'min' | 'max'>;

/** Cuts one run after another at the edges of buckets, in the direction of an answer. An edge is a bucket's start. */
export class BucketCutter {
  /** Whether the answer goes toward greater values. */
  readonly rises: boolean;
  readonly #order: Order;
  readonly #bucketing: Bucketing;
  readonly #reverse: boolean;
  readonly #descends: boolean;
  readonly #search: GroupSearch;
  readonly #finger: Finger;
  readonly #value: Vector;

  constructor(order: Order, bucketing: Bucketing, reverse: boolean) {
    const { slot, type } = bucketing.column;
    this.#order = order;
    this.#bucketing = bucketing;
    this.#reverse = reverse;
    this.#descends = order.signs[slot] < 0;
    this.rises = this.#descends === reverse;
    this.#search = new GroupSearch(order.tree, slot);
    this.#finger = new Finger(order.tree);
    this.#value = new Vector(type.storage, 1);
  }

  /** Goes to a run that has rows, and returns it without its nulls, NaN and infinities. */
  enter(run: Span): Span {
    const { axis, column } = this.#bucketing;
    let { start, end } = run;
    this.#search.enter(start);
    if (axis instanceof FloatAxis) {
      const [first, last] = this.#descends ? [axis.max + 1n, axis.min - 1n] : [axis.min - 1n, axis.max + 1n];
      start = Math.max(start, this.#search.edge(this.#vectorOf(first), true));
      end = Math.min(end, this.#search.edge(this.#vectorOf(last), false));
    } else if (column.nullable) end = Math.min(end, this.#search.edge(NULL_VALUE, false));
    return { start, end: Math.max(start, end) };
  }

  /** The edge where the answer comes into a bucket. */
  entryOf({ start, next }: Bucket): bigint {
    return this.rises ? start : next;
  }

  exitOf({ start, next }: Bucket): bigint {
    return this.rises ? next : start;
  }

  /** The value that the answer comes to first among some rows. */
  firstValue({ start, end }: Span): bigint {
    return this.#valueAt(this.#reverse ? end - 1 : start);
  }

  /** The rows that the answer comes to after an edge. */
  past(edge: bigint, { start, end }: Span): Span {
    const { min, max } = this.#bucketing.axis;
    let cut = edge > max === this.#descends ? start : end;
    if (edge > min && edge <= max)
      cut = Math.max(start, Math.min(end, this.#search.edge(this.#vectorOf(edge), this.#descends)));
    return this.#reverse ? { start, end: cut } : { start: cut, end };
  }

  /** The rows that `past` left out. */
  before(left: Span, { start, end }: Span): Span {
    return this.#reverse ? { start: left.end, end } : { start, end: left.start };
  }

  /** From the least value to the greatest, of these rows and of `other`. */
  extentOf({ start, end }: Span, other: Extent | null): Extent | null {
    if (start === end) return other;
    const own = {
      min: this.#valueAt(this.#descends ? end - 1 : start),
      max: this.#valueAt(this.#descends ? start : end - 1),
    };
    if (other !== null && other.min < own.min) own.min = other.min;
    if (other !== null && other.max > own.max) own.max = other.max;
    return own;
  }

  /** The buckets that `fill` answers past an edge, for a group whose values have this extent. */
  *filled(own: Extent | null, edge: bigint | null): Generator<Bucket, void> {
    const { fill, grid } = this.#bucketing;
    const { rises } = this;
    const min = fill?.least ?? own?.min;
    const max = fill?.greatest ?? own?.max;
    if (min === undefined || max === undefined) return;
    let value = rises ? min : max;
    if (edge !== null && edge > value === rises) value = rises ? edge : edge - 1n;
    while (value >= min && value <= max) {
      const bucket = grid.around(value);
      yield bucket;
      value = rises ? bucket.next : bucket.start - 1n;
    }
  }

  /** A cursor's group of the first `length` sort columns, and the edge past its bucket. */
  resume(cursor: string, length: number): Span & { readonly edge: bigint } {
    const { axis, grid } = this.#bucketing;
    const { vectors } = decodeCursor(this.#cursorKey(length), cursor, 'group', length + 1);
    const edge = this.exitOf(grid.around(clamp(axis.read(vectors[length], 0), axis)));
    return { ...groupOf(this.#order.tree, vectors, length), edge };
  }

  /** For the page after these buckets. */
  cursorPast({ count, keyPositions, starts }: Totals, length: number): string {
    const finger = this.#finger.moveTo(keyPositions[count - 1]);
    const vectors = Array.from({ length }, (_, slot) => finger.value(slot));
    vectors.push(this.#vectorOf(clamp(starts[count - 1], this.#bucketing.axis)));
    return encodeCursor(this.#cursorKey(length), { vectors, row: 0, length: length + 1, tiebreak: 0 });
  }

  #cursorKey(length: number): Pick<Order, 'key' | 'definition'> {
    const { key, definition } = this.#order;
    return { key: [...key.slice(0, length), this.#bucketing.column], definition };
  }

  #vectorOf(value: bigint): Vector {
    this.#bucketing.axis.write(value, this.#value, 0);
    return this.#value;
  }

  #valueAt(position: number): bigint {
    const { axis, column } = this.#bucketing;
    return axis.read(this.#finger.moveTo(position).value(column.slot), 0);
  }
}
