interface Waiter {
  readonly position: number;
  readonly end: (hasReached: boolean) => void;
  idleMs: number;
}

/** How far a stream is known to go, how far it has been applied, and who waits for it to get further. */
export class Progress {
  #position = 0;
  #head = 0;
  #idleMs = 0;
  #isOver = false;
  readonly #waiters = new Set<Waiter>();

  get position(): number {
    return this.#position;
  }

  get lag(): number {
    return Math.max(0, this.#head - this.#position);
  }

  /** How long there has been lag and nothing done about it. */
  get idleMs(): number {
    return this.#idleMs;
  }

  /** The stream goes at least this far. */
  learn(head: number): void {
    this.#head = Math.max(this.#head, head);
  }

  advance(position: number): void {
    this.#position = position;
    this.#idleMs = 0;
    for (const waiter of this.#waiters) {
      waiter.idleMs = 0;
      if (waiter.position <= position) this.#end(waiter, true);
    }
  }

  /** Resolves to false if the wait is given up. */
  reaches(position: number): Promise<boolean> {
    if (position <= this.#position) return Promise.resolve(true);
    if (this.#isOver) return Promise.resolve(false);
    this.learn(position);
    return new Promise((end) => this.#waiters.add({ position, end, idleMs: 0 }));
  }

  /** Time is counted in calls and not by the clock, so that a pause of this process is not blamed on NATS. */
  idle(ms: number, patienceMs: number): void {
    this.#idleMs = this.lag > 0 ? this.#idleMs + ms : 0;
    for (const waiter of this.#waiters) {
      waiter.idleMs += ms;
      if (waiter.idleMs > patienceMs) this.#end(waiter, false);
    }
  }

  forgiveIdleness(): void {
    this.#idleMs = 0;
  }

  giveUp(): void {
    for (const waiter of this.#waiters) this.#end(waiter, false);
  }

  /** Nothing more will ever be applied. */
  close(): void {
    this.#isOver = true;
    this.giveUp();
  }

  #end(waiter: Waiter, hasReached: boolean): void {
    this.#waiters.delete(waiter);
    waiter.end(hasReached);
  }
}
