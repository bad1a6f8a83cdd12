import type { Reservation } from '../base/reservation.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';
import { Spans } from './spans.ts';

/** Spans in which only the rows that pass are read. The scan has been over all of them. */
export class PassingSpans extends Spans {
  readonly passing: PassingRows;
  readonly #ends: number[] = [];
  /** The row that was last asked for, from which one near it is quickly found. */
  #last = { span: -1, index: 0, position: 0 };

  constructor(passing: PassingRows, step: 1 | -1, reservation: Reservation | null) {
    super(step, reservation);
    this.passing = passing;
  }

  override add(start: number, end: number, count: number): void {
    super.add(start, end, count);
    this.#ends.push(end);
  }

  override end(span: number): number {
    return this.#ends[span];
  }

  override positionAt(index: number, span: number): number {
    const [start, end] = [this.start(span), this.end(span)];
    const last = this.#last;
    if (last.span !== span) {
      last.span = span;
      last.index = this.rowsBefore(span) - 1;
      last.position = this.step === 1 ? start - 1 : end;
    }
    const later = (index - last.index) * this.step;
    if (later > 0) last.position = this.passing.find(last.position + 1, end, 1, later);
    else if (later < 0) last.position = this.passing.find(start, last.position, -1, -later);
    last.index = index;
    return last.position;
  }
}

export function newSpans(passing: PassingRows | null, step: 1 | -1, reservation: Reservation | null): Spans {
  return passing === null ? new Spans(step, reservation) : new PassingSpans(passing, step, reservation);
}
