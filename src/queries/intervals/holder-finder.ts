import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Order } from '../../dataset/order.ts';
import type { Probes } from '../../dataset/probes.ts';
import { groupAround, groupOf } from '../../dataset/selection.ts';
import type { Span } from '../../dataset/spans.ts';
import { AFTER_EQUALS, type Probe } from '../../tree/leaves/chunk.ts';
import type { PassingRows } from '../../tree/scan/passing-rows.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { SummarySearch } from '../../tree/summaries/summaries.ts';
import { NO_POSITION } from '../../tree/summaries/summary.ts';
import { isIpv4 } from '../../types/address-text.ts';
import { EndIndex } from './end-index.ts';
import type { EndSummary } from './end-summary.ts';
import type { IntervalEnds } from './interval-ends.ts';
import { PassingHolders } from './passing-holders.ts';
import { Reach } from './reach.ts';

/** Of the intervals that hold a point, finds the innermost: the one that starts last, then ends first, then stands last. */
export class HolderFinder implements SummarySearch<EndSummary> {
  readonly reach: Reach;
  /** Chooses among `rivals`. */
  readonly index: EndIndex;
  /** After `find`, all the rows that start where its answer does. Null if it is the only one. */
  rivals: Span | null = null;
  readonly #probes: Probes;
  readonly #part: number;
  readonly #isNetwork: boolean;
  /** Toward the intervals that start earlier. */
  readonly #step: 1 | -1;
  readonly #finger: Finger;
  readonly #prefix: Probe;
  readonly #passing: PassingRows | null;
  readonly #holders: PassingHolders | null;
  // Sorted keys come to one leaf after another, and what was found past it stays right for as long as it reaches them.
  #leafStart = 0;
  #leafEnd = 0;
  #leafSummary: EndSummary | null = null;
  #beyond: number | null = null;
  #beyondEnd: Vector | null = null;

  constructor({ tree, passing }: Order, probes: Probes, start: Column, ends: IntervalEnds, reservation: Reservation) {
    this.reach = new Reach(tree, ends, reservation);
    this.index = new EndIndex(this.reach, ends, passing, reservation);
    this.#probes = probes;
    this.#passing = passing;
    this.#holders = passing && new PassingHolders(this.reach, passing, ends.step, reservation);
    this.#part = start.slot;
    this.#isNetwork = start.type.family === 'cidr';
    this.#step = ends.step;
    this.#finger = new Finger(tree);
    this.#prefix = { vectors: probes.vectors, row: 0, length: start.slot, tiebreak: 0 };
  }

  /** One of the holders that start last, for a key with these bounds. */
  find(index: number, lower: number, upper: number): number {
    if (!this.reach.aim(this.#probes, index)) this.#beyond = null;
    return this.#accept(index, this.#nearestFrom(this.#step === -1 ? upper - 1 : lower));
  }

  /** As `find`, where there is a filter. */
  *findPassing(index: number, lower: number, upper: number): Steps<number> {
    this.reach.aim(this.#probes, index);
    const { start, end } = groupOf(this.#finger.tree, this.#probes.vectors, this.#part, index);
    const rows = this.#step === -1 ? { start, end: upper } : { start: lower, end };
    const nearest = yield* (this.#holders as PassingHolders).nearestIn(rows);
    const found = this.#accept(index, nearest);
    // The last row of a network may be one that fails.
    return found <= nearest ? found : (yield* (this.#passing as PassingRows).take(nearest, found + 1, -1, 1)).start;
  }

  /** Goes on from the nearest row that reaches the point. */
  #accept(index: number, found: number): number {
    const finger = this.#finger;
    const part = this.#part;
    this.rivals = null;
    if (found === NO_POSITION) return found;
    // The nearest row that reaches the point may be past the start of the group, or of the IPv4 networks.
    this.#prefix.row = index;
    if (part > 0 && finger.moveTo(found).leaf.compareKey(finger.row, this.#prefix, finger.tree.shape.signs) !== 0)
      return NO_POSITION;
    if (this.#isNetwork) return this.#lastOfNetwork(index, found);
    const { start, end } = groupAround(finger, found, part + 1);
    if (end - start > 1) this.rivals = { start, end };
    return found;
  }

  mayHold(summary: EndSummary, start: number): boolean {
    return this.reach.isReachedIn(summary, start);
  }

  findIn(from: number, to: number, summary: EndSummary | null): number {
    const { reach } = this;
    const { reader } = reach;
    const step = this.#step;
    for (let row = step === 1 ? from : to - 1; row >= from && row < to; row = summary?.after(row) ?? row + step) {
      if (reach.isReachedBy(reader.one(row), 0)) return reader.finger.leafStart + row;
    }
    return NO_POSITION;
  }

  /** The nearest row that reaches the point, from this one on toward earlier starts. */
  #nearestFrom(position: number): number {
    const { reach } = this;
    const { reader, summaries } = reach;
    const { count } = this.#finger.tree;
    const isBackward = this.#step === -1;
    if (position < 0 || position >= count) return NO_POSITION;
    const { leaf, leafStart, row } = reader.finger.moveTo(position);
    if (position < this.#leafStart || position >= this.#leafEnd) {
      this.#leafStart = leafStart;
      this.#leafEnd = leafStart + leaf.length;
      this.#leafSummary = summaries.ofLeafAt(position);
      this.#beyond = null;
    }
    const near = this.findIn(isBackward ? 0 : row, isBackward ? row + 1 : leaf.length, this.#leafSummary);
    if (near !== NO_POSITION) return near;
    if (this.#beyond === NO_POSITION) return NO_POSITION;
    if (this.#beyond !== null) {
      this.#beyondEnd ??= reader.copyAt(this.#beyond);
      if (reach.isReachedBy(this.#beyondEnd, 0)) return this.#beyond;
    }
    this.#beyond = summaries.find(isBackward ? 0 : this.#leafEnd, isBackward ? leafStart : count, this.#step, this);
    this.#beyondEnd = null;
    return this.#beyond;
  }

  #lastOfNetwork(index: number, found: number): number {
    const finger = this.#finger.moveTo(found);
    const { words, width } = this.#probes.vectors[this.#part];
    if (isIpv4(words, index * width) && !isIpv4(finger.value(this.#part).words, 0)) return NO_POSITION;
    return this.#step === -1 ? found : finger.searchAhead(finger.probe(this.#part + 1, AFTER_EQUALS)) - 1;
  }
}
