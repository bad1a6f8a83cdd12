import type { Mask } from '../../columns/mask.ts';
import type { Tree } from '../tree.ts';
import { NO_POSITION, type Summary, type SummaryKind, type TreeSummarizer } from './summary.ts';
import { columnValues, type ValueReader } from './value-reader.ts';

/** How many values of a column are not null, and where the first and the last of those are. */
export class Presence implements Summary {
  count = 0;
  first = NO_POSITION;
  last = NO_POSITION;
  readonly #slot: number;

  constructor(slot: number) {
    this.#slot = slot;
  }

  get bytes(): number {
    return 104;
  }

  clear(): void {
    this.count = 0;
    this.first = NO_POSITION;
    this.last = NO_POSITION;
  }

  addRows({ finger: { leaf, leafStart } }: ValueReader, from: number, to: number): void {
    if (!leaf.mayHaveNulls(this.#slot)) {
      this.addValues(to - from, leafStart + from, leafStart + to - 1);
      return;
    }
    for (let row = from; row < to; row++) {
      if (!leaf.isNull(this.#slot, row)) this.addValues(1, leafStart + row, leafStart + row);
    }
  }

  addMasked({ finger: { leaf, leafStart } }: ValueReader, mask: Mask, count: number): void {
    const rows = mask.rows();
    if (!leaf.mayHaveNulls(this.#slot)) {
      this.addValues(count, leafStart + rows[0], leafStart + rows[count - 1]);
      return;
    }
    for (let at = 0; at < count; at++) {
      if (!leaf.isNull(this.#slot, rows[at])) this.addValues(1, leafStart + rows[at], leafStart + rows[at]);
    }
  }

  merge({ count, first, last }: Presence, start: number): void {
    this.addValues(count, start + first, start + last);
  }

  rebase(start: number): void {
    this.first -= start;
    this.last -= start;
  }

  addValues(count: number, first: number, last: number): void {
    if (count <= 0) return;
    if (this.count === 0 || first < this.first) this.first = first;
    if (last > this.last) this.last = last;
    this.count += count;
  }
}

export function presenceKind(tree: Tree, slot: number): SummaryKind<Presence> {
  return { name: `presence ${slot}`, values: columnValues(tree, slot), create: () => new Presence(slot) };
}

/** For a column that cannot be null, where nothing has to be read or kept. */
export const EVERY_ROW: TreeSummarizer<Presence> = {
  create: () => new Presence(0),
  prepare: () => true,
  add: (summary, start, end) => summary.addValues(end - start, start, end - 1),
  addMasked(summary, { length }, start, mask): void {
    summary.addValues(mask.count(), start + mask.nth(0, length, 1, 1), start + mask.nth(0, length, -1, 1));
  },
  isPauseDue: () => false,
  merge: (summary, other) => summary.merge(other, 0),
};
