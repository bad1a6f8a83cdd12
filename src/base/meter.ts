import { allocations, BULK } from './memory.ts';
import type { Reservation } from './reservation.ts';
import type { Steps } from './steps.ts';

/**
 * Reserves what some work allocates, after each of its steps. Nothing else runs during a step, so the process's own
 * counts of what it has handed out tell, and no estimate has to mirror the modules that allocate.
 */
export class Meter implements Reservation {
  /** The most that the work has held at once. */
  peakBytes = 0;
  readonly #reservation: Reservation;
  #arrayBytes = 0;
  #leafBytes = 0;
  /** What lives on V8's heap, which the work tells of itself. */
  #toldBytes = 0;
  #lastMapped = 0;
  #lastBulk = 0;

  constructor(reservation: Reservation) {
    this.#reservation = reservation;
  }

  /** Ends the work with the budget's refusal as soon as it has outgrown its room. `expect` counts its last step. */
  *run<Result>(steps: Steps<Result>): Steps<Result> {
    try {
      for (;;) {
        this.checkWanted();
        [this.#lastMapped, this.#lastBulk] = [allocations.mappedBytes, BULK.totalBytes];
        const step = steps.next();
        if (step.done) return step.value;
        this.expect(0);
        yield;
      }
    } finally {
      steps.return(undefined as never);
    }
  }

  reserve(bytes: number): void {
    this.#toldBytes += bytes;
    this.expect(0);
  }

  checkWanted(): void {
    this.#reservation.checkWanted();
  }

  /** Refuses now if so many more bytes will not fit. For an array that would be too large even to ask for. */
  expect(bytes: number): void {
    const bulkBytes = BULK.totalBytes - this.#lastBulk;
    this.#arrayBytes += bulkBytes;
    this.#leafBytes += allocations.mappedBytes - this.#lastMapped - bulkBytes;
    [this.#lastMapped, this.#lastBulk] = [allocations.mappedBytes, BULK.totalBytes];
    this.raiseTo(this.#arrayBytes + this.#leafBytes + this.#toldBytes + bytes);
  }

  raiseTo(bytes: number): void {
    if (bytes <= this.peakBytes) return;
    this.#reservation.reserve(bytes - this.peakBytes);
    this.peakBytes = bytes;
  }

  /** The arrays so far are garbage, and so are all leaves but for at most so many bytes. */
  endRound(liveLeafBytes: number): void {
    this.expect(0);
    this.#arrayBytes = 0;
    this.#leafBytes = Math.min(this.#leafBytes, liveLeafBytes);
  }
}
