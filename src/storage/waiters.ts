interface Waiter {
  readonly target: number;
  readonly due: number;
  readonly end: (hasReached: boolean) => void;
}

/** Those who wait for a rising number, such as a version. The owner tells it of the number and of the time. */
export class Waiters {
  readonly #waiters = new Set<Waiter>();

  get isEmpty(): boolean {
    return this.#waiters.size === 0;
  }

  /** Resolves to whether `target` is reached before the time `due`, on whatever clock the owner keeps. */
  wait(target: number, due: number): Promise<boolean> {
    return new Promise((end) => this.#waiters.add({ target, due, end }));
  }

  reach(value: number): void {
    for (const waiter of this.#waiters) if (waiter.target <= value && this.#waiters.delete(waiter)) waiter.end(true);
  }

  expire(now: number): void {
    for (const waiter of this.#waiters) if (waiter.due <= now && this.#waiters.delete(waiter)) waiter.end(false);
  }
}
