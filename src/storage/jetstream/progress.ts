import { Waiters } from '../waiters.ts';

/** How far a stream is known to go, how far it has been applied, and who waits for it to get further. */
export class Progress {
  readonly #patienceMs: number;
  readonly #waiters = new Waiters();
  #position = 0;
  #head = 0;
  #idleMs = 0;
  /** Counted in calls of `idle` and not by the clock, so that a pause of this process is not blamed on NATS. */
  #now = 0;
  #advancedAt = 0;
  #isOver = false;

  constructor(patienceMs: number) {
    this.#patienceMs = patienceMs;
  }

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
    this.#advancedAt = this.#now;
    this.#waiters.reach(position);
  }

  /** Resolves to false if the wait is given up, as it is once nothing has been applied for too long. */
  reaches(position: number): Promise<boolean> {
    if (position <= this.#position || this.#isOver) return Promise.resolve(position <= this.#position);
    this.learn(position);
    return this.#waiters.wait(position, this.#now + this.#patienceMs);
  }

  idle(ms: number): void {
    this.#idleMs = this.lag > 0 ? this.#idleMs + ms : 0;
    this.#now += ms;
    if (this.#now - this.#advancedAt >= this.#patienceMs) this.#waiters.expire(this.#now);
  }

  forgiveIdleness(): void {
    this.#idleMs = 0;
  }

  giveUp(): void {
    this.#waiters.expire(Infinity);
  }

  /** Nothing more will ever be applied. */
  close(): void {
    this.#isOver = true;
    this.giveUp();
  }
}
