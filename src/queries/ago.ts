import type { Steps } from '../base/steps.ts';
import type { Literal } from '../dataset/literal.ts';
import type { Order } from '../dataset/order.ts';
import type { Span } from '../dataset/spans.ts';
import { AFTER_EQUALS } from '../tree/leaves/chunk.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';
import { Finger } from '../tree/search/finger.ts';
import type { PresentIndex } from '../tree/summaries/present-index.ts';
import { NO_POSITION } from '../tree/summaries/summary.ts';
import { columnValues, ValueReader } from '../tree/summaries/value-reader.ts';
import { addDistances, distanceColumn, distanceOf } from './distance.ts';
import type { Horizon, HorizonRequest } from './horizon.ts';
import { gapOf, isFinitePoint, Lookback } from './lookback.ts';

export interface AgoRequest extends HorizonRequest {
  readonly ago: Literal;
  readonly tolerance?: Literal;
}

/** Writes for each row of a page the position of the row that long before it. With `among`, only its rows count. */
export function findAgo(
  order: Order,
  horizon: Horizon,
  request: AgoRequest,
  among: PresentIndex | PassingRows | null,
  positions: Float64Array,
): Steps {
  const { tree } = order;
  const { column, type } = distanceColumn(order, request, 'ago');
  const { slot } = column;
  const ago = distanceOf('ago', type, request.ago);
  const furthest =
    request.tolerance === undefined ? null : addDistances(ago, distanceOf('tolerance', type, request.tolerance));
  const isTooFar = furthest === null ? null : gapOf(type, furthest, 'over');
  const lookback = new Lookback(order, column, gapOf(type, ago, 'atLeast'));
  const own = new ValueReader(tree, columnValues(tree, slot));
  const other = new ValueReader(tree, columnValues(tree, slot));
  const finger = new Finger(tree);

  const find = (start: number, end: number, step: 1 | -1): number =>
    among?.find(start, end, step) ?? (start >= end ? NO_POSITION : step === 1 ? start : end - 1);
  /** Descending, the greatest value comes first, and the last row that has it is further on. */
  const lastOfFirst = (start: number, { end }: Span): number => {
    const first = find(start, end, 1);
    if (first < 0) return first;
    if (finger.moveTo(first).leaf.isNull(slot, finger.row)) return NO_POSITION;
    return find(first, Math.min(end, finger.searchAhead(finger.probe(slot + 1, AFTER_EQUALS))), -1);
  };
  return horizon.findForRows(positions, false, (position) => {
    const ownRow = own.rowAt(position);
    if (!isFinitePoint(type, own.vector, ownRow)) return NO_POSITION;
    const edge = lookback.find(own.vector, ownRow, horizon);
    const source = order.signs[slot] > 0 ? find(horizon.start, edge, -1) : lastOfFirst(edge, horizon);
    if (source < 0 || isTooFar === null) return source;
    const otherRow = other.rowAt(source);
    return isTooFar(own.vector, ownRow, other.vector, otherRow) ? NO_POSITION : source;
  });
}
