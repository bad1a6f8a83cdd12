import { BRIEF } from '../../base/memory.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import { compareValues, Vector } from '../../columns/vector.ts';
import type { Span } from '../../dataset/spans.ts';
import { Branch, lowestBranch } from '../../tree/branch.ts';
import type { PassingRows } from '../../tree/scan/passing-rows.ts';
import { rowNumbers, sortRows } from '../../tree/sorting/sort.ts';
import { LEAST } from '../../tree/summaries/extremes.ts';
import { keptKindOf, type SummarySearch } from '../../tree/summaries/summaries.ts';
import { NO_POSITION } from '../../tree/summaries/summary.ts';
import type { EndSummary } from './end-summary.ts';
import type { IntervalEnds } from './interval-ends.ts';
import type { Reach } from './reach.ts';

/** Where summaries leave no more undecided, as when ends come in order, nothing is sorted. */
const MOST_SCANNED_LEAVES = 2;
/** A list is for over a leaf's rows, or for those at one end of a branch. */
const LIST_BYTES_PER_LEAF = 320;
/** An end in a vector, and what sorting takes for it. */
const SORTING_BYTES_PER_ROW = 64;
/** A filter's way past failing rows is noted once for so many. */
const ROWS_PER_SKIP = 32;

/** Rows as offsets from the first, by rising end, the last of equals first. Those that hold nothing are left out. */
type List = Uint16Array | Uint32Array;

/** What a branch over leaves keeps: a list for each run of equal starts that was asked about, by where that begins. */
class Lists extends Map<number, List> {
  readonly bytes = 0;
}

/**
 * Finds the interval that ends first among those that share a start and reach a point. Where summaries do not settle
 * that, a branch over leaves sorts its part of them, and keeps the order until it changes. Higher branches keep none, as
 * each write would then cost the next read a sort of them all.
 */
export class EndIndex implements SummarySearch<EndSummary> {
  readonly #reach: Reach;
  readonly #ends: IntervalEnds;
  readonly #passing: PassingRows | null;
  readonly #reservation: Reservation;
  /** For each list and each block of it, the first place from there on whose row passes, plus 1; or 0 if not known. */
  readonly #skips = new Map<List, Uint32Array>();
  readonly #name: string;
  #sortingBytes = 0;
  // The rows that are left to search, from the last, and the best of the others.
  #start = 0;
  #end = 0;
  #best = NO_POSITION;
  #bestEnd: Vector | null = null;

  constructor(reach: Reach, ends: IntervalEnds, passing: PassingRows | null, reservation: Reservation) {
    this.#reach = reach;
    this.#ends = ends;
    this.#name = `order of ${ends.name}`;
    this.#passing = passing;
    this.#reservation = reservation;
  }

  /** The rows are all that have one start. Of those that end first it answers the last. */
  *innermost({ start, end }: Span): Steps<number> {
    const { reader, summaries } = this.#reach;
    const { root } = reader.finger.tree;
    this.#start = start;
    this.#end = end;
    this.#bestEnd = null;
    this.#best = NO_POSITION;
    for (let scans = 0; ; ) {
      const undecided = summaries.find(start, this.#end, -1, this);
      if (undecided === NO_POSITION) return this.#best;
      const { leaf, leafStart } = reader.finger;
      const lowest = root instanceof Branch ? lowestBranch(root, undecided) : null;
      if (lowest === null || (!this.#isSorted(...lowest) && scans++ < MOST_SCANNED_LEAVES)) {
        this.#offer(this.#scan(undecided - leafStart, Math.min(leaf.length, this.#end - leafStart)));
        this.#end = undecided;
      } else {
        const [branch, branchStart] = lowest;
        const first = Math.max(start, branchStart);
        const lists = this.#listsOf(branch);
        const list =
          lists.get(first - branchStart) ?? (yield* this.#sort(first, Math.min(end, branchStart + branch.length)));
        lists.set(first - branchStart, list);
        let place = this.#firstReaching(list, first);
        if (this.#passing !== null) place = yield* this.#firstPassing(this.#passing, list, first, place);
        if (place < list.length) this.#offer(first + list[place]);
        this.#end = first;
      }
      if (summaries.isPauseDue()) yield;
    }
  }

  /** Only a node with ends on both sides of the point, or whose least end fails a filter, is left to be looked at. */
  mayHold(summary: EndSummary, start: number, end: number): boolean {
    const reach = this.#reach;
    if (!reach.isReachedIn(summary, start)) return false;
    if (this.#bestEnd !== null && summary.compare(LEAST, this.#bestEnd, 0, start, reach.reader) >= 0) return false;
    if (start < this.#start || end > this.#end || !reach.isReachedIn(summary, start, LEAST)) return true;
    if (this.#passing?.has(start + summary.position(LEAST)) === false) return true;
    this.#offer(start + summary.position(LEAST));
    return false;
  }

  findIn(from: number): number {
    return this.#reach.reader.finger.leafStart + from;
  }

  /** Of rows that end together, the last is offered first. */
  #offer(position: number): void {
    if (position === NO_POSITION) return;
    const end = this.#reach.reader.copyAt(position);
    if (this.#bestEnd !== null && compareValues(end, 0, this.#bestEnd, 0, 1) >= 0) return;
    this.#best = position;
    this.#bestEnd = end;
  }

  /** Among rows of the reader's leaf. */
  #scan(from: number, to: number): number {
    const reach = this.#reach;
    const { reader } = reach;
    const { leafStart } = reader.finger;
    const ends = reader.load(from, to);
    const mask = this.#passing?.maskOf(leafStart, leafStart + from, leafStart + to);
    reader.work += to - from;
    let least = -1;
    for (let row = to - 1 - reader.offset; row >= from - reader.offset; row--) {
      if (mask?.has(row + reader.offset) === false) continue;
      if (reach.isReachedBy(ends, row) && (least < 0 || compareValues(ends, row, ends, least, 1) < 0)) least = row;
    }
    return least < 0 ? NO_POSITION : leafStart + reader.offset + least;
  }

  #isSorted({ summaries }: Branch, branchStart: number): boolean {
    const kind = this.#reach.reader.finger.tree.shape.summaries.get(this.#name);
    const lists = (kind && summaries?.get(kind)?.all) as Lists | undefined;
    return lists?.has(Math.max(0, this.#start - branchStart)) === true;
  }

  #listsOf(branch: Branch): Lists {
    const { tree } = this.#reach.reader.finger;
    const bytes = tree.shape.leafCapacity * Uint16Array.BYTES_PER_ELEMENT + LIST_BYTES_PER_LEAF;
    const known = branch.summariesOf(keptKindOf(tree, this.#name, { bytes }, this.#reservation));
    known.all ??= new Lists();
    return known.all as Lists;
  }

  *#sort(start: number, end: number): Steps<List> {
    const { reader, summaries } = this.#reach;
    const count = end - start;
    let bytes = this.#holdForSorting(count * SORTING_BYTES_PER_ROW);
    const ends = new Vector(this.#ends.storage, count, BRIEF);
    for (let at = start; at < end; ) {
      const { leaf, row } = reader.finger.moveTo(at);
      const to = Math.min(leaf.length, row + end - at);
      // In a heap that has room to grow.
      if (ends.heap !== null) bytes = this.#holdForSorting(bytes + 2 * leaf.textBytes);
      ends.copyRange(at - start, reader.load(row, to), row - reader.offset, to - reader.offset);
      reader.work += to - row;
      at += to - row;
      if (summaries.isPauseDue()) yield;
    }
    const order = yield* rowNumbers(count, true, BRIEF);
    yield* sortRows(order, [ends], [1], BRIEF);
    let length = count;
    while (length > 0 && ends.isNull(order[length - 1])) length--;
    return new (count > 2 ** 16 ? Uint32Array : Uint16Array)(order.subarray(0, length));
  }

  /** One sort is over before the next begins. */
  #holdForSorting(bytes: number): number {
    if (bytes > this.#sortingBytes) this.#reservation.reserve(bytes - this.#sortingBytes);
    this.#sortingBytes = Math.max(this.#sortingBytes, bytes);
    return bytes;
  }

  #firstReaching(list: List, start: number): number {
    const reach = this.#reach;
    const { reader } = reach;
    let low = 0;
    for (let high = list.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (reach.isReachedBy(reader.one(reader.finger.moveTo(start + list[middle]).row), 0)) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** From a place in a list on. The keys of a batch go over each block of failing rows only once. */
  *#firstPassing(passing: PassingRows, list: List, start: number, from: number): Steps<number> {
    const { reader, summaries } = this.#reach;
    let skips = this.#skips.get(list);
    if (skips === undefined) {
      skips = new Uint32Array(Math.ceil(list.length / ROWS_PER_SKIP));
      this.#reservation.reserve(skips.byteLength + LIST_BYTES_PER_LEAF);
      this.#skips.set(list, skips);
    }
    let place = from;
    let found = list.length;
    for (; place < list.length; place++) {
      const skip = place % ROWS_PER_SKIP === 0 ? skips[place / ROWS_PER_SKIP] : 0;
      if (skip > 0 || passing.has(start + list[place])) {
        found = skip > 0 ? skip - 1 : place;
        break;
      }
      reader.work += ROWS_PER_SKIP;
      if (summaries.isPauseDue()) yield;
    }
    skips.fill(found + 1, Math.ceil(from / ROWS_PER_SKIP), Math.ceil(place / ROWS_PER_SKIP));
    return found;
  }
}
