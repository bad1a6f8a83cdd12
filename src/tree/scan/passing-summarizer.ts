import { endsStep, WORK } from '../../base/steps.ts';
import { NO_POSITION, type Summarizer, type Summary, type TreeSummarizer } from '../summaries/summary.ts';
import { PAUSED, type PassingRows } from './passing-rows.ts';

/**
 * Summarises only the rows that pass: a node that passes whole by its own summary, and a leaf that passes in part under
 * its mask. That can be long work, so `prepare` does it all, and must be followed by `add` for the same rows.
 */
export class PassingSummarizer<Kept extends Summary> implements Summarizer<Kept> {
  readonly #all: TreeSummarizer<Kept>;
  readonly #passing: PassingRows;
  readonly #prepared: Kept;
  /** Where the rows end that `#prepared` has. */
  #position = 0;
  #nodes = 0;

  constructor(all: TreeSummarizer<Kept>, passing: PassingRows) {
    this.#all = all;
    this.#passing = passing;
    this.#prepared = all.create();
  }

  create(): Kept {
    return this.#all.create();
  }

  prepare(start: number, end: number): boolean {
    const all = this.#all;
    const passing = this.#passing;
    for (;;) {
      const first = passing.find(Math.max(start, this.#position), end, 1);
      if (first === PAUSED || first === NO_POSITION) return first === NO_POSITION;
      const { leaf, nodeStart } = passing;
      const to = Math.min(end, passing.nodeEnd);
      if (leaf === null && !all.prepare(first, to)) return false;
      this.#position = to;
      if (leaf === null) all.add(this.#prepared, first, to);
      else all.addMasked(this.#prepared, leaf, nodeStart, passing.maskOf(nodeStart, first, to));
      if (all.isPauseDue() || endsStep(++this.#nodes, WORK.conversion)) return false;
    }
  }

  add(summary: Kept): void {
    this.#all.merge(summary, this.#prepared);
    this.#prepared.clear();
    this.#position = 0;
  }

  merge(summary: Kept, other: Kept): void {
    this.#all.merge(summary, other);
  }
}
