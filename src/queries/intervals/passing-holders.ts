import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import type { Span } from '../../dataset/spans.ts';
import { Branch, type TreeNode } from '../../tree/branch.ts';
import type { PassingRows } from '../../tree/scan/passing-rows.ts';
import type { SummarySearch } from '../../tree/summaries/summaries.ts';
import { NO_POSITION } from '../../tree/summaries/summary.ts';
import type { EndSummary } from './end-summary.ts';
import type { Reach } from './reach.ts';

/** A summary and its place in the map. */
const BYTES_PER_NODE = 256;
/** After so many ends of one leaf, it is quicker to unpack them all. */
const MOST_SINGLE_READS = 8;

/**
 * Finds the nearest passing row that reaches a point. The tree's summaries know the ends of all rows, so they may lead
 * to a node in vain. That node then gets a summary without the rows that fail, and no later key is misled again.
 */
export class PassingHolders implements SummarySearch<EndSummary> {
  readonly #reach: Reach;
  readonly #passing: PassingRows;
  readonly #step: 1 | -1;
  readonly #reservation: Reservation;
  readonly #narrowed = new Map<TreeNode, EndSummary>();
  /** Whether the search stopped at a row that it has yet to try. */
  #isPaused = false;

  constructor(reach: Reach, passing: PassingRows, step: 1 | -1, reservation: Reservation) {
    this.#reach = reach;
    this.#passing = passing;
    this.#step = step;
    this.#reservation = reservation;
  }

  *nearestIn({ start, end }: Span): Steps<number> {
    const step = this.#step;
    for (let found = step === 1 ? start : end - 1; ; yield) {
      found = yield* this.#passing.firstPossible(step === 1 ? found : start, step === 1 ? end : found + 1, step);
      if (found === NO_POSITION) return found;
      this.#isPaused = false;
      found = this.#reach.summaries.find(step === 1 ? found : start, step === 1 ? end : found + 1, step, this);
      if (!this.#isPaused) return found;
    }
  }

  mayHold(summary: EndSummary, start: number, _end: number, node: TreeNode): boolean {
    const reach = this.#reach;
    return reach.isReachedIn(summary, start) && reach.isReachedIn(this.#narrowed.get(node) ?? summary, start);
  }

  findIn(from: number, to: number, summary: EndSummary | null): number {
    const reach = this.#reach;
    const { reader } = reach;
    const { leafStart } = reader.finger;
    const step = this.#step;
    let row = step === 1 ? from : to - 1;
    this.#isPaused = reach.summaries.isPauseDue();
    if (this.#isPaused) return leafStart + row;
    const mask = this.#passing.maskOf(leafStart, leafStart + from, leafStart + to);
    reader.work += to - from;
    for (let reads = 0; row >= from && row < to; row = summary?.after(row) ?? row + step) {
      row = mask.nth(step === 1 ? row : from, step === 1 ? to : row + 1, step, 1);
      if (row < 0) break;
      const isReached =
        reads++ < MOST_SINGLE_READS
          ? reach.isReachedBy(reader.one(row), 0)
          : reach.isReachedBy(reader.load(from, to), row - reader.offset);
      if (isReached) return leafStart + row;
    }
    return NO_POSITION;
  }

  missed(node: TreeNode, start: number): void {
    const { summaries, reader } = this.#reach;
    const narrowed = summaries.create();
    if (node instanceof Branch) {
      for (const [index, child] of node.children.entries()) {
        const summary = this.#narrowed.get(child) ?? summaries.ofChild(node, index, start);
        narrowed.merge(summary, start + node.starts[index], reader);
      }
    } else summaries.addMasked(narrowed, node, start, this.#passing.maskOf(start, start, start + node.length));
    narrowed.rebase(start);
    if (!this.#narrowed.has(node)) this.#reservation.reserve(BYTES_PER_NODE);
    this.#narrowed.set(node, narrowed);
  }
}
