import type { Reservation } from '../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { decodeCursor, encodeCursor } from '../dataset/cursor.ts';
import { GroupSearch } from '../dataset/group-search.ts';
import type { Order } from '../dataset/order.ts';
import { newSpans } from '../dataset/passing-spans.ts';
import { groupOf } from '../dataset/selection.ts';
import type { SelectionWalk } from '../dataset/selection-walk.ts';
import type { Spans } from '../dataset/spans.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';
import { Finger } from '../tree/search/finger.ts';

const GROUPS_PER_RESERVATION = 1024;
/** Two numbers here, and elsewhere its count and the start of its bucket. */
const BYTES_PER_GROUP = 88;

/** A page of groups or buckets: spans, and which of them make each row of the answer. */
export class Groups {
  readonly spans: Spans;
  /** For each group, where its spans start. */
  readonly firstSpans: number[] = [];
  /** For each group, the position of its first row, or if it is empty of one that has its key. */
  readonly keyPositions: number[] = [];
  next: string | null = null;
  readonly #reservation: Reservation;

  constructor(passing: PassingRows | null, reservation: Reservation) {
    this.#reservation = reservation;
    this.spans = newSpans(passing, 1, reservation);
  }

  get count(): number {
    return this.firstSpans.length;
  }

  begin(keyPosition: number): void {
    this.firstSpans.push(this.spans.length);
    if (this.keyPositions.push(keyPosition) % GROUPS_PER_RESERVATION === 0)
      this.#reservation.reserve(GROUPS_PER_RESERVATION * BYTES_PER_GROUP);
  }

  /** Adds rows to the last group, of which `count` pass. */
  add(start: number, end: number, count: number): void {
    this.spans.add(start, end, count);
    const last = this.count - 1;
    this.keyPositions[last] = Math.min(this.keyPositions[last], start);
  }

  /** Where the spans of a group end. */
  endSpan(group: number): number {
    return group + 1 < this.count ? this.firstSpans[group + 1] : this.spans.length;
  }

  rowCount(group: number): number {
    return this.spans.rowsBefore(this.endSpan(group)) - this.spans.rowsBefore(this.firstSpans[group]);
  }
}

interface GroupsRequest {
  /** How many leading sort columns make a group. */
  readonly length: number;
  /** Only for a selection that is one run. */
  readonly minCount?: number;
  readonly limit: number;
  readonly cursor?: string;
}

/** Finds a page of groups, each by one search for its far end. A group may be part of a run, or many runs. */
export function* findGroups(
  order: Order,
  walk: SelectionWalk,
  { length, minCount = 0, limit, cursor }: GroupsRequest,
  groups: Groups,
): Steps {
  const { tree } = order;
  const { reverse, passing } = walk;
  const search = new GroupSearch(tree, length);
  // What the pages before have left.
  const left = { start: 0, end: tree.count };
  if (cursor !== undefined) {
    const passed = groupOf(tree, decodeCursor(order, cursor, 'group', length).vectors, length);
    if (reverse) left.end = passed.start;
    else left.start = passed.end;
    walk.resumeAt(reverse ? left.end : left.start);
  }
  let group = { start: 0, end: 0 };
  let { start, end } = group;
  for (let work = 1; limit > 0 && (end - start >= Math.max(1, minCount) || !walk.isDone); work++) {
    if (endsStep(work, WORK.visit)) yield;
    if (start >= end) {
      const run = passing === null ? walk.next() : yield* walk.nextPassing(passing);
      start = Math.max(run.start, left.start);
      end = Math.min(run.end, left.end);
    }
    if (passing !== null) ({ start, end } = yield* passing.trim(reverse ? -1 : 1, { start, end }));
    if (start >= end) continue;
    const isNew = start >= group.end || end <= group.start;
    if (isNew) group = search.enterAtEnd(reverse ? { start: 0, end } : { start, end: tree.count }, reverse);
    const from = Math.max(start, group.start);
    const to = Math.min(end, group.end);
    if (reverse) end = group.start;
    else start = group.end;
    // Of a group past the page, it matters only whether it is there.
    const isPast = isNew && groups.count === limit;
    const count =
      passing === null ? to - from : (yield* passing.take(from, to, 1, isPast ? minCount : undefined)).count;
    if (count < minCount) continue;
    if (isPast) {
      groups.next = encodeCursor(order, new Finger(tree).moveTo(groups.keyPositions[limit - 1]).probe(length, 0));
      return;
    }
    // The key is shown as the first row that passes has it.
    const first = passing?.find(from, to, 1) ?? from;
    if (isNew) groups.begin(first);
    groups.add(first, to, count);
  }
  if (length === 0 && limit > 0 && cursor === undefined && groups.count === 0) groups.begin(0);
}
