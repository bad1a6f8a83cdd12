import type { Reservation } from '../base/reservation.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../base/steps.ts';
import type { Order } from '../dataset/order.ts';
import type { Summary } from '../tree/summaries/summary.ts';
import { CELL_BYTES, type Cell } from './answer-columns.ts';
import { Groups } from './groups.ts';
import { type Asked, type Measuring, measuringsOf } from './measures/measures.ts';

/** So many spans or groups wait to be measured together, a column at a time. */
const BATCH_LENGTH = 1024;
/** A leaf's values, unpacked. */
const BYTES_PER_MEASURING = 8 * 1024;

/**
 * Groups that are measured while they are found. Of a group that is complete it holds only the results, however many
 * spans it had.
 */
export class Totals extends Groups {
  /** For each group that is a bucket, where that starts. */
  readonly starts: bigint[] = [];
  /** For each measure asked, its result for each complete group. */
  readonly results: Cell[][];
  /** How many groups are complete. */
  protected complete = 0;
  readonly #isInterleaved: boolean;
  readonly #measurings: readonly Measuring[];
  /** For each measuring, the summaries of the groups under way. */
  readonly #open: Summary[][];
  /** Group, start and end of each span that waits. */
  readonly #waiting: number[] = [];
  #waitingEnd = 0;
  #work = 0;

  /** Spans come in the order of their groups, or if `isInterleaved` in any order until `settle` completes them all. */
  constructor(order: Order, asked: readonly Asked[], isInterleaved: boolean, reservation: Reservation) {
    super(reservation, asked.length * CELL_BYTES);
    this.results = asked.map(() => []);
    this.#isInterleaved = isInterleaved;
    this.#measurings = measuringsOf(order, asked, reservation);
    this.#open = this.#measurings.map(() => []);
    this.hold(this.#measurings.length * BYTES_PER_MEASURING);
  }

  override get isFull(): boolean {
    return this.#waitingEnd >= 3 * BATCH_LENGTH || (!this.#isInterleaved && this.count - this.complete > BATCH_LENGTH);
  }

  override add(group: number, start: number, end: number, count: number): void {
    super.add(group, start, end, count);
    this.#waiting[this.#waitingEnd++] = group;
    this.#waiting[this.#waitingEnd++] = start;
    this.#waiting[this.#waitingEnd++] = end;
  }

  override *settle(areAllComplete: boolean): Steps {
    const waiting = this.#waiting;
    const complete = areAllComplete ? this.count : this.#isInterleaved ? this.complete : this.count - 1;
    for (const [index, { summarizer }] of this.#measurings.entries()) {
      let group = this.complete;
      for (let at = 0; at < this.#waitingEnd || group < complete; ) {
        if (at < this.#waitingEnd && (this.#isInterleaved || waiting[at] === group)) {
          while (!summarizer.prepare(waiting[at + 1], waiting[at + 2])) yield;
          summarizer.add(this.#summaryOf(index, waiting[at]), waiting[at + 1], waiting[at + 2]);
          at += 3;
        } else this.#read(index, group++);
        this.#work += WORK.row;
        if (this.#work < WORK_PER_STEP) continue;
        this.#work = 0;
        yield;
      }
      this.#work += WORK.visit;
    }
    this.#waitingEnd = 0;
    this.complete = complete;
  }

  /** Ends the walk. */
  finish(): Steps {
    return this.settle(true);
  }

  #read(measuring: number, group: number): void {
    const summary = this.#summaryOf(measuring, group);
    for (const { index, read } of this.#measurings[measuring].readings) this.results[index].push(read(summary));
    summary.clear();
  }

  #summaryOf(measuring: number, group: number): Summary {
    const open = this.#open[measuring];
    const place = this.#isInterleaved ? group - this.complete : 0;
    while (open.length <= place) {
      open.push(this.#measurings[measuring].summarizer.create());
      this.hold(open[0].bytes);
    }
    return open[place];
  }
}
