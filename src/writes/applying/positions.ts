import { BULK } from '../../base/memory.ts';
import type { Reservation } from '../../base/reservation.ts';
import { inSlices, type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import { Vector } from '../../columns/vector.ts';
import { type Runs, Spans } from '../../dataset/spans.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import { Finger } from '../../tree/search/finger.ts';
import { sortRows } from '../../tree/sorting/sort.ts';
import type { Tree } from '../../tree/tree.ts';
import { IntegerType } from '../../types/integer-type.ts';

const POSITION = new IntegerType(64, true);
const NO_POSITIONS = new Float64Array(0);
export const NO_ROWS = new Uint32Array(0);

/** Some rows of a batch, each with a position in a tree. */
export class PlacedRows {
  length = 0;
  /** Only the first `length` are in use, until `sort`. */
  rows: Uint32Array = NO_ROWS;
  /** By row; after `sort`, in the order of `rows`. */
  positions: Float64Array = NO_POSITIONS;
  readonly #batchRows: number;
  #last = Number.NEGATIVE_INFINITY;
  #ascends = true;

  constructor(batchRows: number) {
    this.#batchRows = batchRows;
  }

  add(row: number, position: number): void {
    if (this.length === 0) {
      this.rows = BULK.rowNumbers(this.#batchRows);
      this.positions = BULK.floats(this.#batchRows);
    }
    this.#ascends &&= position >= this.#last && row >= this.length;
    this.#last = position;
    this.rows[this.length++] = row;
    this.positions[row] = position;
  }

  /** By position, and equal ones as they were added. Nothing may be added afterwards. */
  *sort(): Steps {
    const { length, positions } = this;
    if (length === 0 || (length === this.#batchRows && this.#ascends)) return;
    const rows = firstOf(this.rows, length);
    if (!this.#ascends) yield* sortRows(rows, [yield* asKeys(positions)], [1]);
    const sorted = BULK.floats(length);
    yield* inSlices(0, length, WORK.value, (from, to) => {
      for (let at = from; at < to; at++) sorted[at] = positions[rows[at]];
    });
    this.rows = rows;
    this.positions = sorted;
  }
}

/** A view of a tiny array moves it off the V8 heap, which would be much of a one-row write's cost. */
export function firstOf(rows: Uint32Array, count: number): Uint32Array {
  return count === rows.length ? rows : count === 0 ? NO_ROWS : rows.subarray(0, count);
}

/** Safe integers as a column that can be sorted by. */
export function* asKeys(numbers: ArrayLike<number>): Steps<Vector> {
  const keys = new Vector(POSITION.storage, numbers.length);
  yield* inSlices(0, numbers.length, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) POSITION.writeNumber(numbers[at], keys, at);
  });
  return keys;
}

/** The rows at these positions, in the order given. Negative ones are left out. */
export function* spansAt(positions: ArrayLike<number>, reservation: Reservation | null): Steps<Spans> {
  const spans = new Spans(1, reservation);
  yield* inSlices(0, positions.length, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) if (positions[at] >= 0) spans.extend(positions[at], positions[at] + 1);
  });
  return spans;
}

/** Shows each part of a span that lies in one leaf. `rowWork` is what a row costs beyond being copied. */
export function* visitLeaves(
  tree: Tree,
  rows: Runs,
  visit: (leaf: Leaf, from: number, to: number, position: number) => void,
  rowWork = 0,
): Steps {
  const finger = new Finger(tree);
  let work = 0;
  for (const spans of rows.batches(1))
    for (let span = 0; span < spans.length; span++) {
      for (let position = spans.start(span), end = spans.end(span); position < end; ) {
        if (work >= WORK_PER_STEP) {
          work = 0;
          yield;
        }
        const { leaf, row } = finger.moveTo(position);
        const count = Math.min(end - position, leaf.length - row);
        visit(leaf, row, row + count, position);
        position += count;
        work += WORK.search + count * (rowWork + leaf.rawBytes / leaf.length);
      }
    }
}
