import type { Tree } from '../tree/tree.ts';
import { GroupSearch } from './group-search.ts';
import { type Keep, type Selection, spanOf } from './selection.ts';
import type { Span } from './spans.ts';

export interface Paging {
  readonly reverse: boolean;
  readonly skip: number;
  readonly limit: number;
}

export const ALL_ROWS: Paging = { reverse: false, skip: 0, limit: Number.MAX_SAFE_INTEGER };

/** Gives a selection's runs in turn, a run being its span in one group. Each costs a few searches, whatever its size. */
export class SelectionWalk {
  readonly reverse: boolean;
  readonly #tree: Tree;
  readonly #selection: Selection;
  readonly #groups: GroupSearch | null;
  /** The rows of the groups that are still to come. */
  #start: number;
  #end: number;

  constructor(tree: Tree, selection: Selection, reverse: boolean) {
    this.reverse = reverse;
    this.#tree = tree;
    this.#selection = selection;
    this.#groups = selection.across === undefined ? null : new GroupSearch(tree, selection.across.depth);
    ({ start: this.#start, end: this.#end } = spanOf(tree, selection));
  }

  get isDone(): boolean {
    return this.#start >= this.#end;
  }

  /** Passes over the groups that lie wholly before this position, or in reverse wholly from it on. */
  resumeAt(position: number): void {
    const row = this.reverse ? position - 1 : position;
    if (this.#groups === null || row < 0 || row >= this.#tree.count) return;
    // The whole of its group, as head and tail count from the ends.
    if (this.reverse)
      this.#end = Math.min(this.#end, this.#groups.enterAtEnd({ start: row, end: this.#tree.count }, false).end);
    else this.#start = Math.max(this.#start, this.#groups.enterAtEnd({ start: 0, end: row + 1 }, true).start);
  }

  /** The next run, which may be empty. */
  next(): Span {
    const { across, keep } = this.#selection;
    const groups = this.isDone ? null : this.#groups;
    let run = { start: this.#start, end: this.#end };
    if (groups !== null) run = groups.enterAtEnd(run, this.reverse);
    let { start, end } = run;
    if (this.reverse) this.#end = start;
    else this.#start = end;
    if (groups !== null && across !== undefined) {
      for (const { values, after } of across.from) start = Math.max(start, groups.edge(values[0], after));
      for (const { values, after } of across.to) if (start < end) end = Math.min(end, groups.edge(values[0], after));
    }
    return kept({ start, end: Math.max(start, end) }, keep);
  }
}

function kept(run: Span, keep: Keep | undefined): Span {
  if (keep === undefined) return run;
  const limit = keep.count < 0 ? Math.max(0, run.end - run.start + keep.count) : keep.count;
  return take(run, { reverse: keep.end === 'tail', skip: 0, limit });
}

/** The part of the span that is left after skipping, up to the limit. */
export function take({ start, end }: Span, { reverse, skip, limit }: Paging): Span {
  const skipped = Math.min(skip, end - start);
  const count = Math.min(limit, end - start - skipped);
  const first = reverse ? end - skipped - count : start + skipped;
  return { start: first, end: first + count };
}
