import type { Branch } from '../branch.ts';
import type { ColumnTest, Fence } from './column-test.ts';

export const UNKNOWN = -1;
/** What V8 takes for one, and for each child. */
const OVERHEAD_BYTES = 256;
const BYTES_PER_CHILD = 16;

/** What a scan has found out so far about the children of a branch. */
export class Tally {
  readonly branch: Branch;
  /** The position of the branch's first row. */
  readonly start: number;
  /** Those that some of its rows may fail. */
  readonly tests: readonly ColumnTest[];
  /** By child, how many of its rows pass. */
  readonly counts: number[];
  /** By child of which only some rows may pass: a branch's own tally, or where a leaf's mask is kept. */
  readonly below: (Tally | number | undefined)[];
  #unknown: number;
  #total = 0;
  readonly #low: Fence;
  readonly #high: Fence;

  /** No row of the branch has a key outside the fences. */
  constructor(branch: Branch, start: number, tests: readonly ColumnTest[], low: Fence, high: Fence) {
    this.branch = branch;
    this.start = start;
    this.tests = tests;
    this.#unknown = branch.children.length;
    this.counts = new Array<number>(this.#unknown).fill(UNKNOWN);
    this.below = new Array(this.#unknown);
    this.#low = low;
    this.#high = high;
  }

  get bytes(): number {
    return OVERHEAD_BYTES + this.counts.length * BYTES_PER_CHILD;
  }

  /** Of the whole branch. */
  get count(): number {
    return this.#unknown === 0 ? this.#total : UNKNOWN;
  }

  settle(index: number, count: number): void {
    this.counts[index] = count;
    this.#total += count;
    this.#unknown--;
  }

  /** What stands between a child and the one before it. */
  fence(index: number): Fence {
    if (index === 0) return this.#low;
    return index === this.counts.length ? this.#high : { vectors: this.branch.separators.vectors, row: index - 1 };
  }
}
