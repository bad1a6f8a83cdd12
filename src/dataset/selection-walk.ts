import type { Steps } from '../base/steps.ts';
import { PassingRows } from '../tree/scan/passing-rows.ts';
import { NO_POSITION } from '../tree/summaries/summary.ts';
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
  /** If it is not null, runs come from `nextPassing`. */
  readonly passing: PassingRows | null;
  readonly #tree: Tree;
  readonly #selection: Selection;
  readonly #groups: GroupSearch | null;
  /** The rows of the groups that are still to come. */
  #start: number;
  #end: number;

  constructor(rows: Tree | PassingRows, selection: Selection, reverse: boolean) {
    const tree = rows instanceof PassingRows ? rows.tree : rows;
    this.passing = rows instanceof PassingRows ? rows : null;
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
    return kept(this.#nextWhole(), this.#selection.keep);
  }

  /** As `next`, where `head` and `tail` count the rows that pass. It leaves out groups that are seen to have none. */
  *nextPassing(passing: PassingRows): Steps<Span> {
    if (this.#groups !== null) {
      const first = yield* passing.firstPossible(this.#start, this.#end, this.reverse ? -1 : 1);
      if (first === NO_POSITION) this.#start = this.#end;
      else if (this.reverse) this.#end = first + 1;
      else this.#start = first;
    }
    const { start, end } = this.#nextWhole();
    const { keep } = this.#selection;
    if (keep === undefined) return { start, end };
    const step = keep.end === 'head' ? 1 : -1;
    if (keep.count >= 0) return yield* passing.take(start, end, step, keep.count);
    const left = yield* passing.take(start, end, step === 1 ? -1 : 1, -keep.count);
    return step === 1 ? { start, end: left.start } : { start: left.end, end };
  }

  #nextWhole(): Span {
    const { across } = this.#selection;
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
    return { start, end: Math.max(start, end) };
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
