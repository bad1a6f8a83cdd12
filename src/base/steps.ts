/**
 * Long work that pauses every millisecond or so, for its caller to let other work in.
 * The result never depends on whether the caller does.
 */
export type Steps<Result = void> = Generator<void, Result, void>;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Calls `work` on consecutive parts of `[from, to)`, pausing between them. */
export function* inSlices(from: number, to: number, size: number, work: (from: number, to: number) => void): Steps {
  for (let start = from; start < to; start += size) {
    if (start > from) yield;
    work(start, Math.min(to, start + size));
  }
}
