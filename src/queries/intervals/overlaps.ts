import { invalidRequest, quote } from '../../base/errors.ts';
import type { Reservation } from '../../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import { compareValues } from '../../columns/vector.ts';
import { cursorAt, positionPast } from '../../dataset/cursor.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Literal } from '../../dataset/literal.ts';
import type { Order } from '../../dataset/order.ts';
import { Probes } from '../../dataset/probes.ts';
import { checkNextColumn, depthOf, padded, selectionOf } from '../../dataset/selection.ts';
import { SelectionWalk } from '../../dataset/selection-walk.ts';
import type { Span } from '../../dataset/spans.ts';
import type { PassingRows } from '../../tree/scan/passing-rows.ts';
import { NO_POSITION } from '../../tree/summaries/summary.ts';
import { isIpv4 } from '../../types/address-text.ts';
import { Fit } from '../../types/column-type.ts';
import type { CountingType } from '../../types/counting-type.ts';
import { compareDistances } from '../distance.ts';
import { isPoint } from '../point.ts';
import { type EndRequest, endColumnOf, intervalEnds } from './interval-ends.ts';
import { Reach } from './reach.ts';

export interface OverlapsRequest extends EndRequest {
  readonly key?: readonly Literal[];
  readonly on?: string;
  readonly at?: Literal;
  readonly from?: Literal;
  readonly to?: Literal;
  readonly limit: number;
  readonly cursor?: string;
}

export interface OverlapsPage {
  readonly positions: readonly number[];
  readonly next: string | null;
}

const ALL_OF_IPV4: Literal = { kind: 'text', text: '0.0.0.0/0' };

/** In each group, the rows that start early enough are one run. Those that end late enough are found by their summaries. */
export function* overlaps(order: Order, request: OverlapsRequest, reservation: Reservation): Steps<OverlapsPage> {
  const { tree, passing } = order;
  const { key, on, at, limit, cursor } = request;
  const depth = depthOf(order, request);
  checkNextColumn(order, depth, '/overlaps');
  const column = order.key[depth];
  checkPoints(column, request);
  const reach = new Reach(tree, intervalEnds(order, column, endColumnOf(order, request), '/overlaps'), reservation);
  const [from, to] = [at ?? request.from, request.to].map((value) =>
    value === undefined ? null : Probes.of(order, [...padded(key ?? [], depth), value]),
  );
  const isVersion4 = column.type.family === 'cidr' && from !== null && isIpv4(from.vectors[depth].words, 0);
  const selection = selectionOf(order, { key, on, gte: isVersion4 ? ALL_OF_IPV4 : undefined, lte: at, lt: request.to });
  const start = cursor === undefined ? 0 : positionPast(order, cursor, false);
  const positions: number[] = [];
  const hasPoints = [from, to].every((probes) => probes === null || isPoint(column, probes, 0));
  if (!hasPoints || limit === 0 || (from !== null && to !== null && !isBelow(column, from, to)))
    return { positions, next: null };

  yield* reach.prepare();
  if (from !== null) reach.aim(from, 0);
  const walk = new SelectionWalk(passing ?? tree, { ...selection, start }, false);
  for (let runs = 1; !walk.isDone && positions.length <= limit; runs++) {
    const run = passing === null ? walk.next() : yield* walk.nextPassing(passing);
    yield* addReaching(reach, passing, run, positions, limit + 1);
    if (endsStep(runs, WORK.visit) || reach.summaries.isPauseDue()) yield;
  }
  reservation.reserve(positions.length * 8);
  if (positions.length <= limit) return { positions, next: null };
  positions.pop();
  return { positions, next: cursorAt(order, positions[limit - 1]) };
}

/** Adds the rows of a run that reach the point, until there are `most` positions. */
function* addReaching(reach: Reach, passing: PassingRows | null, run: Span, positions: number[], most: number): Steps {
  const { reader, summaries } = reach;
  for (let { start } = run; ; yield) {
    if (passing !== null) start = yield* passing.firstPossible(start, run.end, 1);
    if (start === NO_POSITION) return;
    start = summaries.find(start, run.end, 1, {
      mayHold: (summary, nodeStart) => reach.isReachedIn(summary, nodeStart),
      findIn(first, end): number {
        const { leafStart } = reader.finger;
        const mask = passing?.maskOf(leafStart, leafStart + first, leafStart + end);
        const ends = mask?.count() === 0 ? null : reader.load(first, end);
        reader.work += end - first;
        for (let row = first; row < end && ends !== null && positions.length < most; row++) {
          if (mask?.has(row) !== false && reach.isReachedBy(ends, row - reader.offset)) positions.push(leafStart + row);
        }
        return positions.length === most || summaries.isPauseDue() ? leafStart + end : NO_POSITION;
      },
    });
    if (start === NO_POSITION || positions.length === most) return;
  }
}

function checkPoints({ name, type }: Column, { at, from, to }: OverlapsRequest): void {
  if (at !== undefined && (from !== undefined || to !== undefined)) {
    throw invalidRequest('Give at for one point, or from and to for a stretch, not both.');
  }
  if (type.family !== 'cidr' || at !== undefined) return;
  throw invalidRequest(
    `${quote(name)} is a cidr column, so give an address or a network as at; it takes no from or to.`,
    { column: name },
  );
}

/** By their true values, which may both lie between the same two that the column can store. */
function isBelow({ slot, type }: Column, from: Probes, to: Probes): boolean {
  const leanOf = ({ fits }: Probes): number => (fits[0] === Fit.exact ? 0 : fits[0] === Fit.below ? -1 : 1);
  const order = compareValues(from.vectors[slot], 0, to.vectors[slot], 0, 1) || leanOf(from) - leanOf(to);
  if (order !== 0 || from.isExact(0)) return order < 0;
  const [low, high] = [from, to].map((probes) => (type as CountingType).measure(probes.spelling(0)));
  if (low === Number.NEGATIVE_INFINITY || high === Number.NEGATIVE_INFINITY) return high !== Number.NEGATIVE_INFINITY;
  return compareDistances(low, high) < 0;
}
