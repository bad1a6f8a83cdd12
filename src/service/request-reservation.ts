import type { ServerResponse } from 'node:http';
import { Refusal } from '../base/errors.ts';
import type { Reservation } from '../base/reservation.ts';
import type { MemoryBudget, Purpose } from './memory-budget.ts';

export const FEWER_ROWS = 'Fewer rows at a time would need less.';

/** What one request holds of the memory budget. */
export class RequestReservation implements Reservation {
  /** How the request could ask for less, if it can. */
  advice = FEWER_ROWS;
  readonly #budget: MemoryBudget;
  readonly #purpose: Purpose;
  readonly #response: ServerResponse;
  #bytes = 0;

  constructor(budget: MemoryBudget, purpose: Purpose, response: ServerResponse) {
    this.#budget = budget;
    this.#purpose = purpose;
    this.#response = response;
  }

  reserve(bytes: number): void {
    this.#budget.take(this.#purpose, bytes, this.#bytes, this.advice);
    this.#bytes += bytes;
  }

  release(bytes = this.#bytes): number {
    this.#budget.giveBack(this.#purpose, bytes);
    this.#bytes -= bytes;
    return bytes;
  }

  checkWanted(): void {
    if (this.#response.destroyed) throw callerGone();
  }
}

export function callerGone(): Refusal {
  return new Refusal('invalid_request', 'The connection closed before the request was complete.');
}
