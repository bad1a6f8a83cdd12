import type { Reservation } from '../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { decodeCursor, encodeCursor } from '../dataset/cursor.ts';
import { GroupSearch } from '../dataset/group-search.ts';
import type { Order } from '../dataset/order.ts';
import { groupOf } from '../dataset/selection.ts';
import type { SelectionWalk } from '../dataset/selection-walk.ts';
import { Finger } from '../tree/search/finger.ts';

const BYTES_PER_RESERVATION = 64 * 1024;
/** Two numbers here, and elsewhere the start of its bucket. */
const BYTES_PER_GROUP = 72;

/** A page of groups or buckets, as a walk finds them. */
export class Groups {
  /** For each group, the position of its first row, or if it is empty of one that has its key. */
  readonly keyPositions: number[] = [];
  /** For each group, how many rows it has. */
  readonly counts: number[] = [];
  next: string | null = null;
  readonly #reservation: Reservation;
  readonly #bytesPerGroup: number;
  #mostGroups = 0;
  #unreservedBytes = 0;

  /** `extraBytes` are held elsewhere for each group. */
  constructor(reservation: Reservation, extraBytes = 0) {
    this.#reservation = reservation;
    this.#bytesPerGroup = BYTES_PER_GROUP + extraBytes;
  }

  get count(): number {
    return this.counts.length;
  }

  /** Whether the walk should `settle` before it goes on. */
  get isFull(): boolean {
    return false;
  }

  begin(keyPosition: number): void {
    this.keyPositions.push(keyPosition);
    if (this.counts.push(0) <= this.#mostGroups) return;
    this.#mostGroups++;
    this.hold(this.#bytesPerGroup);
  }

  /** Adds the rows `[start, end)` to a group, of which `count` pass. */
  add(group: number, start: number, _end: number, count: number): void {
    this.counts[group] += count;
    if (start < this.keyPositions[group]) this.keyPositions[group] = start;
  }

  /** Does what is to be done with the rows that were added. Unless all groups are complete, more may come. */
  *settle(_areAllComplete: boolean): Steps {}

  /** Counts memory that is held until the request ends. */
  hold(bytes: number): void {
    this.#unreservedBytes += bytes;
    if (this.#unreservedBytes < BYTES_PER_RESERVATION) return;
    this.#reservation.reserve(this.#unreservedBytes);
    this.#unreservedBytes = 0;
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
    groups.add(groups.count - 1, first, to, count);
    if (groups.isFull) yield* groups.settle(false);
  }
  if (length === 0 && limit > 0 && cursor === undefined && groups.count === 0) groups.begin(0);
}
