import type { Reservation } from '../base/reservation.ts';
import { childAt } from '../tree/branch.ts';

const SPANS_PER_RESERVATION = 4096;
/** Up to three numbers, in lists that double as they grow. */
const BYTES_PER_SPAN = 40;

/** The positions `[start, end)`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Rows in stored order that may lie in too many spans to list at once. */
export interface Runs {
  readonly count: number;
  /** About how many places of the tree they lie in. */
  readonly length: number;
  /** Some spans at a time, from the first batch or from the last. */
  batches(step: 1 | -1): Iterable<Spans>;
}

/** Spans of rows that are read one after another. With a `step` of -1 each is read from its last row to its first. */
export class Spans implements Runs {
  readonly step: 1 | -1;
  readonly #reservation: Reservation | null;
  readonly #starts: number[] = [];
  /** How many rows are read before each, and in all. */
  readonly #before: number[] = [0];

  constructor(step: 1 | -1, reservation: Reservation | null = null) {
    this.step = step;
    this.#reservation = reservation;
  }

  get length(): number {
    return this.#starts.length;
  }

  get count(): number {
    return this.#before[this.#starts.length];
  }

  /** `count` is how many of its rows are read. */
  add(start: number, end: number, count = end - start): void {
    this.#before.push(this.count + count);
    if (this.#starts.push(start) % SPANS_PER_RESERVATION === 0)
      this.#reservation?.reserve(SPANS_PER_RESERVATION * BYTES_PER_SPAN);
  }

  /** As `add`, but lengthens the last span if that ends where this starts. */
  extend(start: number, end: number): void {
    if (this.length > 0 && this.end(this.length - 1) === start) this.#before[this.length] += end - start;
    else this.add(start, end);
  }

  batches(): Iterable<Spans> {
    return [this];
  }

  start(span: number): number {
    return this.#starts[span];
  }

  end(span: number): number {
    return this.#starts[span] + this.#before[span + 1] - this.#before[span];
  }

  rowsBefore(span: number): number {
    return this.#before[span];
  }

  /** Which span the row that is read as number `index` is in. It is quickest when that is `near`, or next to it. */
  spanAt(index: number, near: number): number {
    const before = this.#before;
    if (before[near] <= index) {
      if (index < before[near + 1]) return near;
      if (index < before[near + 2]) return near + 1;
    }
    return near > 0 && index >= before[near - 1] && index < before[near] ? near - 1 : childAt(before, index);
  }

  positionAt(index: number, span: number): number {
    const offset = index - this.#before[span];
    return this.step === 1 ? this.#starts[span] + offset : this.end(span) - 1 - offset;
  }
}
