/** A share of the memory budget, held until the request ends. */
export interface Reservation {
  /** Call it before allocating. Throws when the budget has no room. */
  reserve(bytes: number): void;
  /** Throws once the caller has gone, so that nobody works for nothing. */
  checkWanted(): void;
}

/** For work that is small, or that may not be refused. */
export const UNCOUNTED: Reservation = { reserve(): void {}, checkWanted(): void {} };
