import type { Reservation } from '../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { GroupSearch } from '../dataset/group-search.ts';
import type { Order } from '../dataset/order.ts';
import { SelectionWalk } from '../dataset/selection-walk.ts';
import type { Span } from '../dataset/spans.ts';
import { Branch, lowestBranch } from '../tree/branch.ts';
import { keptKindOf } from '../tree/summaries/summaries.ts';
import type { Cell } from './answer-columns.ts';
import { findGroups } from './groups.ts';
import { Top } from './top.ts';
import { FIRST_RESULT_CELL, type Sorting, TopTotals } from './top-totals.ts';

/** A leaf's share of what its branch keeps. */
const KEPT = { bytes: 8 };
const BYTES_PER_BRANCH = 160;

/** The groups of a branch over leaves, but for its first and last, which may reach past it. */
interface Inner extends Span {
  /** The cell of theirs that comes first in the sort. */
  readonly best: Cell;
}

/**
 * Hands `totals` those groups of a run that may be among the first. Each branch over leaves keeps the best value of its
 * inner groups until it changes. Once `limit` branches have a better one, its own groups need not be totalled.
 */
export function* findContenders(
  order: Order,
  run: Span,
  length: number,
  totals: TopTotals,
  reservation: Reservation,
): Steps {
  const { by, limit } = totals.sorting;
  const inners = yield* innersOf(order, run, length, totals.sorting, reservation);
  const compare = (a: Inner, b: Inner): number =>
    totals.compareFirst(a.best, b.best) || (by.length === 1 ? a.start - b.start : 0);
  const top = new Top<Inner>(limit, (a, b) => compare(a, b) || a.start - b.start);
  for (const inner of inners) {
    if (top.admits(inner)) top.add(inner);
    if (top.isPauseDue()) yield;
  }
  const bar = (yield* top.sorted()).at(limit - 1);
  let { start } = run;
  for (const [index, inner] of inners.entries()) {
    if (endsStep(index + 1, 4 * WORK.visit)) yield;
    if (bar === undefined || compare(inner, bar) <= 0) continue;
    yield* findAll(order, { start, end: inner.start }, length, totals);
    start = inner.end;
  }
  yield* findAll(order, { start, end: run.end }, length, totals);
}

function* innersOf(
  order: Order,
  run: Span,
  length: number,
  { by, limit }: Sorting,
  reservation: Reservation,
): Steps<Inner[]> {
  const { tree } = order;
  const { root, shape } = tree;
  const inners: Inner[] = [];
  // With too few branches, none could be left out.
  if (!(root instanceof Branch) || run.end - run.start <= limit * shape.fanout * shape.leafCapacity) return inners;
  const [{ source, sign, stored, asked, cell }] = by;
  const kind = keptKindOf(tree, `best ${sign} ${source} by ${length}`, KEPT, reservation);
  const alone = { by: [{ ...by[0], cell: Math.min(cell, FIRST_RESULT_CELL) }], limit: 1 };
  const totals = new TopTotals(order, asked === undefined ? [] : [asked], false, reservation, alone);
  const search = new GroupSearch(tree, length);
  for (let at = run.start, visits = 1; at < run.end; visits++) {
    if (endsStep(visits, 4 * WORK.visit)) yield;
    const [branch, branchStart] = lowestBranch(root, at);
    const branchEnd = branchStart + branch.length;
    const start = search.enterAtEnd({ start: branchStart, end: tree.count }, false).end;
    at = Math.max(start, branchEnd);
    const end = start < branchEnd ? search.enterAtEnd({ start, end: branchEnd }, true).start : start;
    if (start === end || start < run.start || end > run.end) continue;
    // A position is kept from the branch's start, so that it stays true when earlier rows come and go.
    const moved = (best: Cell, rows: number): Cell =>
      stored === undefined || best === null ? best : Number(best) + rows;
    const known: { all: (typeof KEPT & { best?: Cell }) | undefined } = branch.summariesOf(kind);
    if (known.all === undefined) {
      yield* findAll(order, { start, end }, length, totals);
      known.all = { ...KEPT, best: moved(yield* totals.takeFirst(), -branchStart) };
      yield;
    }
    inners.push({ start, end, best: moved(known.all.best ?? null, branchStart) });
    totals.hold(BYTES_PER_BRANCH);
  }
  return inners;
}

function findAll(order: Order, rows: Span, length: number, totals: TopTotals): Steps {
  const walk = new SelectionWalk(order.tree, { from: [], to: [], ...rows }, false);
  return findGroups(order, walk, { length, limit: Number.POSITIVE_INFINITY }, totals);
}
