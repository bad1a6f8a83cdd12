import type { Reservation } from '../base/reservation.ts';
import { Spans } from '../dataset/spans.ts';

const PARTS_PER_RESERVATION = 1024;
/** Two numbers here, and elsewhere its count and the start of its bucket. */
const BYTES_PER_PART = 88;

/** The sets of rows that the rows of an aggregate are made from, one page of them. */
export class Parts {
  /** Those of all parts, in turn. */
  readonly spans: Spans;
  /** For each part, where its spans start. */
  readonly firstSpans: number[] = [];
  /** For each part, the position of a row that has its group's values. */
  readonly keyPositions: number[] = [];
  next: string | null = null;
  readonly #reservation: Reservation;

  constructor(reservation: Reservation) {
    this.#reservation = reservation;
    this.spans = new Spans(1, reservation);
  }

  get count(): number {
    return this.firstSpans.length;
  }

  begin(keyPosition: number): void {
    this.firstSpans.push(this.spans.length);
    if (this.keyPositions.push(keyPosition) % PARTS_PER_RESERVATION === 0)
      this.#reservation.reserve(PARTS_PER_RESERVATION * BYTES_PER_PART);
  }

  /** Adds rows to the last part. */
  add(start: number, end: number): void {
    this.spans.add(start, end);
    const last = this.count - 1;
    this.keyPositions[last] = Math.min(this.keyPositions[last], start);
  }

  /** Where the spans of a part end. */
  endSpan(part: number): number {
    return part + 1 < this.count ? this.firstSpans[part + 1] : this.spans.length;
  }

  rowCount(part: number): number {
    return this.spans.rowsBefore(this.endSpan(part)) - this.spans.rowsBefore(this.firstSpans[part]);
  }
}
