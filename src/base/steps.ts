/**
 * Long work that pauses every millisecond or so, for its caller to let other work in.
 * The result never depends on whether the caller does.
 */
export type Steps<Result = void> = Generator<void, Result, void>;

/** All work is measured in one unit: the time that copying a byte of a leaf takes. */
export const WORK_PER_STEP = 256 * 1024;

/** About what each thing costs. They are powers of two, so that a step holds a whole number of them. */
export const WORK = {
  /** Moving a number in an array, or scanning a byte of text. */
  word: 4,
  /** Reading, comparing or adding a value. */
  value: 16,
  /** Going to a row, or parsing a short value. */
  row: 64,
  /** Printing a value and reading it again. */
  conversion: 256,
  /** A descent of a tree. */
  search: 512,
  /** Finding a group's ends, or changing a leaf. */
  visit: 1024,
};

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Whether a step ends with item number `count`, from 1. */
export function endsStep(count: number, workPerItem: number): boolean {
  return (count * workPerItem) % WORK_PER_STEP === 0;
}

/** Calls `slice` on consecutive parts of `[from, to)`, pausing between them. */
export function* inSlices(
  from: number,
  to: number,
  workPerItem: number,
  slice: (from: number, to: number) => void,
): Steps {
  const size = Math.ceil(WORK_PER_STEP / workPerItem);
  for (let start = from; start < to; start += size) {
    if (start > from) yield;
    slice(start, Math.min(to, start + size));
  }
}
