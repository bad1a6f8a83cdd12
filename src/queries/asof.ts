import { invalidRequest, quote } from '../base/errors.ts';
import type { Reservation } from '../base/reservation.ts';
import type { Steps } from '../base/steps.ts';
import { compareValues } from '../columns/vector.ts';
import type { Column } from '../dataset/definition.ts';
import type { Literal } from '../dataset/literal.ts';
import type { Order } from '../dataset/order.ts';
import type { Probes } from '../dataset/probes.ts';
import { groupAround } from '../dataset/selection.ts';
import type { Span } from '../dataset/spans.ts';
import { PositionSource, type RowSource } from '../dataset/table.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { PAUSED, type PassingRows } from '../tree/scan/passing-rows.ts';
import { Finger } from '../tree/search/finger.ts';
import { Fit } from '../types/column-type.ts';
import { holdsNaN } from '../types/float-type.ts';
import { CopiedRows, copiedBytesPerRow } from './copied-rows.ts';
import { compareDistances, type Distance, Ruler } from './distance.ts';
import { HolderFinder } from './intervals/holder-finder.ts';
import {
  checkComparable,
  type EndColumn,
  type EndRequest,
  endColumnOf,
  intervalEnds,
} from './intervals/interval-ends.ts';
import { isPoint } from './point.ts';
import { inTreeOrder } from './probe-order.ts';
import { BatchSearcher, PROBES_PER_SLICE, putBack } from './search.ts';

export interface AsofRequest extends EndRequest {
  readonly direction?: 'backward' | 'forward' | 'nearest';
  readonly exact?: boolean;
  readonly tolerance?: Literal;
  readonly nested?: boolean;
}

const NO_MATCH = -1;

export interface Matches {
  /** The position of the row in force for each key, or -1. */
  readonly positions: Float64Array;
  /** Those rows. */
  readonly source: RowSource;
}

/** `shown` are the columns that will be read from the matches. */
export function* asof(
  order: Order,
  probes: Probes,
  request: AsofRequest,
  shown: readonly Column[],
  reservation: Reservation,
): Steps<Matches> {
  const { keys, order: places } = yield* inTreeOrder(order.tree, probes);
  const finders = holderFinders(order, keys, request, reservation);
  const matcher = new Matcher(order, keys, request);
  const searcher = new BatchSearcher(order.tree, keys, { isSorted: places !== null, needsUpper: true });
  const positions = keys.memory.floats(keys.count);
  const isCopied = keys.count > 1 && copiedBytesPerRow(shown) > 0;
  const copies = isCopied ? new CopiedRows(order.tree, shown, positions, keys.memory) : null;
  for (const finder of finders) if (finder !== undefined) yield* finder.reach.prepare();
  for (let from = 0; from < keys.count; from += PROBES_PER_SLICE) {
    if (from > 0) yield;
    const to = Math.min(keys.count, from + PROBES_PER_SLICE);
    searcher.search(from, to);
    const { lowers: found, uppers } = searcher;
    if (finders.length === 0 && order.passing === null) matcher.matchAll(from, to, found, uppers);
    else yield* matchInSteps(order, keys, finders, matcher, from, to, searcher);
    putBack(found, places, from, to, positions);
    copies?.add(found, places, from, to);
  }
  return { positions, source: copies ?? new PositionSource(order.tree, positions) };
}

/** By the key column that holds the point, for those where the answer is the innermost of all that hold it. */
function holderFinders(
  order: Order,
  probes: Probes,
  request: AsofRequest,
  reservation: Reservation,
): (HolderFinder | undefined)[] {
  const finders: (HolderFinder | undefined)[] = [];
  for (let part = 0; part < probes.vectors.length; part++) {
    const column = order.key[part];
    const isNetwork = column.type.family === 'cidr';
    if (!(isNetwork || request.nested === true) || !probes.hasKeyOfLength(part + 1)) continue;
    const stray = (['direction', 'exact', 'tolerance'] as const).find((name) => request[name] !== undefined);
    if (stray !== undefined) {
      const search = isNetwork
        ? `A lookup in the cidr column ${quote(column.name)} finds the longest prefix`
        : 'nested finds the innermost interval';
      throw invalidRequest(`${search} that holds the point, so it takes no ${stray}.`);
    }
    const ends = intervalEnds(order, column, endColumnOf(order, request), 'nested');
    finders[part] = new HolderFinder(order, probes, column, ends, reservation);
  }
  return finders;
}

/** Puts the match of each of the keys `[from, to)` in place of its lower bound. Sorted keys are taken by rising value. */
function* matchInSteps(
  order: Order,
  probes: Probes,
  finders: readonly (HolderFinder | undefined)[],
  matcher: Matcher,
  from: number,
  to: number,
  { lowers, uppers }: BatchSearcher,
): Steps {
  const descends = finders.length > 0 && order.signs[finders.length - 1] < 0;
  for (let taken = 0; taken < to - from; taken++) {
    const at = descends ? to - from - 1 - taken : taken;
    const part = probes.lengths[from + at] - 1;
    const finder = finders[part];
    if (finder === undefined) {
      let found = matcher.match(from + at, lowers[at], uppers[at]);
      for (; found === PAUSED; found = matcher.match(from + at, lowers[at], uppers[at])) yield;
      lowers[at] = found;
    } else if (!isPoint(order.key[part], probes, from + at)) lowers[at] = NO_MATCH;
    else {
      lowers[at] =
        order.passing === null
          ? finder.find(from + at, lowers[at], uppers[at])
          : yield* finder.findPassing(from + at, lowers[at], uppers[at]);
      if (finder.rivals !== null) lowers[at] = yield* finder.index.innermost(finder.rivals);
      if (finder.reach.summaries.isPauseDue()) yield;
    }
  }
}

/** Finds the row nearest to the point, and then perhaps whether its own interval has ended. */
class Matcher {
  readonly #order: Order;
  readonly #probes: Probes;
  readonly #finger: Finger;
  readonly #direction: Required<AsofRequest>['direction'];
  readonly #exact: boolean;
  readonly #isFloat: readonly boolean[];
  /** By the key column that holds the point, as keys of one batch may differ in length. */
  readonly #rulers: (Ruler | undefined)[] = [];
  readonly #end: EndColumn | null;
  /** The values before the current key's point. */
  readonly #prefix: Probe;
  /** With a filter, the rows that were last found to share so many leading values. */
  #group: Span = { start: 0, end: 0 };
  #groupLength = 0;

  constructor(order: Order, probes: Probes, request: AsofRequest) {
    this.#order = order;
    this.#probes = probes;
    this.#finger = new Finger(order.tree);
    this.#direction = request.direction ?? 'backward';
    this.#exact = request.exact ?? true;
    this.#isFloat = order.key.map(({ type }) => type.family === 'float');
    this.#end = endColumnOf(order, request);
    this.#prefix = { vectors: probes.vectors, row: 0, length: 0, tiebreak: 0 };
    for (const [part, column] of order.key.slice(0, probes.vectors.length).entries()) {
      if (!probes.hasKeyOfLength(part + 1)) continue;
      if (this.#end !== null) checkComparable(order, column, this.#end.column);
      const needsRuler = this.#direction === 'nearest' || request.tolerance !== undefined;
      if (needsRuler) this.#rulers[part] = new Ruler(column, request.tolerance);
    }
  }

  /** Puts the match of each of the keys `[from, to)` in place of its lower bound. */
  matchAll(from: number, to: number, lowers: Float64Array, uppers: Float64Array): void {
    const { key, signs } = this.#order;
    const probes = this.#probes;
    const isFirstColumn = probes.vectors.length === 1 && this.#rulers.length === 0 && this.#end === null;
    // The row before a point is then its match, and none need be read. For the first row that makes `NO_MATCH`.
    if (isFirstColumn && this.#direction === 'backward' && signs[0] > 0) {
      const bounds = this.#exact ? uppers : lowers;
      for (let at = 0; at < to - from; at++)
        lowers[at] = isPoint(key[0], probes, from + at) ? bounds[at] - 1 : NO_MATCH;
    } else for (let at = 0; at < to - from; at++) lowers[at] = this.match(from + at, lowers[at], uppers[at]);
  }

  /** With a filter it may be `PAUSED`. */
  match(index: number, lower: number, upper: number): number {
    const probes = this.#probes;
    const part = probes.lengths[index] - 1;
    if (!isPoint(this.#order.key[part], probes, index)) return NO_MATCH;
    this.#prefix.row = index;
    this.#prefix.length = part;
    const backward = this.#direction === 'forward' ? NO_MATCH : this.#candidate(part, true, lower, upper);
    const forward = this.#direction === 'backward' ? NO_MATCH : this.#candidate(part, false, lower, upper);
    if (backward === PAUSED || forward === PAUSED) return PAUSED;
    const position = this.#choose(index, part, backward, forward);
    return position === NO_MATCH || this.#hasEnded(index, part, position) ? NO_MATCH : position;
  }

  #isAtPoint(part: number): boolean {
    const finger = this.#finger;
    return !finger.leaf.isNull(part, finger.row) && !(this.#isFloat[part] && holdsNaN(finger.value(part), 0));
  }

  #candidate(part: number, isBackward: boolean, lower: number, upper: number): number {
    const { signs, passing } = this.#order;
    const finger = this.#finger;
    const ascends = signs[part] > 0;
    const standsEarlier = isBackward === ascends;
    let position = standsEarlier ? (this.#exact ? upper : lower) - 1 : this.#exact ? lower : upper;
    if (position < 0 || position >= this.#order.tree.count) return NO_MATCH;
    if (passing !== null) position = this.#nearestPassing(passing, part, position, standsEarlier ? -1 : 1);
    if (position < 0) return position;
    // Nulls and NaN are greatest, so no row before a point has one.
    const isKnownPoint = isBackward && ascends;
    if (isKnownPoint && part === 0) return position;
    const { leaf, row } = finger.moveTo(position);
    if (leaf.compareKey(row, this.#prefix, signs) !== 0 || !(isKnownPoint || this.#isAtPoint(part))) return NO_MATCH;
    if (ascends) return position;
    // Descending, the neighbour is at the wrong end of its run of equals.
    if (isBackward) {
      const end = finger.searchAhead(finger.probe(part + 1, AFTER_EQUALS));
      return passing?.find(position, end, -1) ?? end - 1;
    }
    const start = finger.searchBehind(finger.probe(part + 1, BEFORE_EQUALS));
    return passing?.find(start, position + 1, 1) ?? start;
  }

  /** From a row on, and no further than the key's group reaches. */
  #nearestPassing(passing: PassingRows, part: number, position: number, step: 1 | -1): number {
    const finger = this.#finger.moveTo(position);
    if (finger.leaf.compareKey(finger.row, this.#prefix, this.#order.signs) !== 0) return NO_MATCH;
    if (part !== this.#groupLength || position < this.#group.start || position >= this.#group.end) {
      this.#group = groupAround(finger, position, part);
      this.#groupLength = part;
    }
    return step === 1 ? passing.find(position, this.#group.end, 1) : passing.find(this.#group.start, position + 1, -1);
  }

  #choose(index: number, part: number, backward: number, forward: number): number {
    const ruler = this.#rulers[part];
    let position = backward === NO_MATCH ? forward : backward;
    if (ruler === undefined || position === NO_MATCH) return position;
    let distance = this.#distance(ruler, index, part, position);
    if (forward !== NO_MATCH && forward !== position) {
      const ahead = this.#distance(ruler, index, part, forward);
      if (compareDistances(ahead, distance) < 0) [position, distance] = [forward, ahead];
    }
    return ruler.tolerates(distance) ? position : NO_MATCH;
  }

  #distance(ruler: Ruler, index: number, part: number, position: number): Distance {
    return ruler.distance(this.#probes, index, part, this.#finger.moveTo(position).value(part), 0);
  }

  #hasEnded(index: number, part: number, position: number): boolean {
    if (this.#end === null) return false;
    const end = this.#finger.moveTo(position).value(this.#end.column.slot);
    // A null end compares as greatest, which makes it open.
    const lead = compareValues(this.#probes.vectors[part], index, end, 0, 1);
    if (lead !== 0) return lead > 0;
    return this.#probes.isExact(index) ? !this.#end.isInclusive : this.#probes.fits[index] === Fit.above;
  }
}
