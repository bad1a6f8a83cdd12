import { RanklineError } from './error.ts';

/** setTimeout fires at once beyond this, which is 24 days. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Ends a call when its time is up or its caller aborts. */
export class Watch {
  readonly #controller = new AbortController();
  readonly #timeoutMs: number;
  readonly #callerSignal: AbortSignal | undefined;
  readonly #forwardAbort = (): void => this.#controller.abort(this.#callerSignal?.reason);
  #timer: ReturnType<typeof setTimeout> | undefined;
  #endsAt = 0;

  constructor(timeoutMs: number, callerSignal: AbortSignal | undefined) {
    if (!(timeoutMs > 0)) throw new RangeError(`timeoutMs is ${timeoutMs}; it takes a number above 0, or Infinity.`);
    callerSignal?.throwIfAborted();
    this.#timeoutMs = timeoutMs;
    this.#callerSignal = callerSignal;
    // AbortSignal.any would do, but on Node 20 it leaks when the caller's signal outlives many calls.
    callerSignal?.addEventListener('abort', this.#forwardAbort);
    this.startClock();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get remainingMs(): number {
    return Math.min(this.#endsAt - performance.now(), LONGEST_TIMER_MS);
  }

  startClock(): void {
    this.#endsAt = performance.now() + this.#timeoutMs;
    if (this.#timeoutMs > LONGEST_TIMER_MS) return;
    this.#timer = setTimeout(() => {
      this.#controller.abort(new RanklineError('timeout', `No answer came within ${this.#timeoutMs} ms.`));
    }, this.#timeoutMs);
  }

  stopClock(): void {
    clearTimeout(this.#timer);
  }

  end(): void {
    this.stopClock();
    this.#callerSignal?.removeEventListener('abort', this.#forwardAbort);
  }

  async sleep(ms: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      await this.race(new Promise((resolve) => (timer = setTimeout(resolve, ms))));
    } finally {
      clearTimeout(timer);
    }
  }

  /** Settles as `work` does, unless the call ends first. It does not count on `work` to heed the signal. */
  race<Result>(work: Promise<Result>): Promise<Result> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener('abort', abort);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    });
  }
}
