import type { Memory } from '../base/memory.ts';
import { endsStep, inSlices, type Steps, WORK } from '../base/steps.ts';
import type { Vector } from '../columns/vector.ts';
import { type IdLookup, NOT_FOUND } from '../dataset/id-lookup.ts';
import type { Order } from '../dataset/order.ts';
import { newSpans } from '../dataset/passing-spans.ts';
import { groupAround } from '../dataset/selection.ts';
import { take } from '../dataset/selection-walk.ts';
import type { Span, Spans } from '../dataset/spans.ts';
import type { Batch } from '../tree/leaves/chunk.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';

export interface Standing {
  readonly position: number;
  /** 1 plus the rows of the group with an earlier key. */
  readonly rank: number;
  /** The rows of the group. */
  readonly count: number;
  readonly group: Span;
}

/** For each id, or -1 if no row has it. */
export interface Standings {
  readonly positions: Float64Array;
  readonly ranks: Float64Array;
  /** The size of its group. */
  readonly counts: Float64Array;
}

export const STANDING_BYTES = 24;

export function* standingOf(order: Order, id: readonly Vector[], groupLength: number): Steps<Standing | null> {
  const standing = standingAt(order.lookUp(id), 0, groupLength);
  return standing === null || order.passing === null ? standing : yield* amongPassing(order.passing, standing);
}

export function* standingsOf(order: Order, ids: Batch, groupLength: number, memory: Memory): Steps<Standings> {
  const { passing } = order;
  const lookup = order.lookUp(ids.vectors);
  const [positions, ranks, counts] = [memory.floats(ids.count), memory.floats(ids.count), memory.floats(ids.count)];
  const note = (row: number, standing: Standing | null): void => {
    positions[row] = standing?.position ?? NOT_FOUND;
    ranks[row] = standing?.rank ?? NOT_FOUND;
    counts[row] = standing?.count ?? NOT_FOUND;
  };
  if (passing === null) {
    yield* inSlices(0, ids.count, WORK.search, (from, to) => {
      for (let row = from; row < to; row++) note(row, standingAt(lookup, row, groupLength));
    });
  } else {
    for (let row = 0; row < ids.count; row++) {
      const standing = standingAt(lookup, row, groupLength);
      note(row, standing && (yield* amongPassing(passing, standing)));
      if (endsStep(row + 1, WORK.visit)) yield;
    }
  }
  return { positions, ranks, counts };
}

/** Up to `most` rows of the group on one side of a row, in stored order. */
export function* neighboursOf(
  { passing }: Order,
  { position, group }: Standing,
  side: 1 | -1,
  most: number,
): Steps<Spans> {
  const rows = side === 1 ? { start: position + 1, end: group.end } : { start: group.start, end: position };
  const spans = newSpans(passing, 1, null);
  if (passing === null) {
    const { start, end } = take(rows, { reverse: side === -1, skip: 0, limit: most });
    spans.add(start, end);
  } else {
    const { start, end, count } = yield* passing.take(rows.start, rows.end, side, most);
    spans.add(start, end, count);
  }
  return spans;
}

function* amongPassing(passing: PassingRows, { position, rank, group }: Standing): Steps<Standing | null> {
  if (!passing.has(position)) return null;
  const firstEqual = group.start + rank - 1;
  const { count: before } = yield* passing.take(group.start, firstEqual, 1);
  const { count: rest } = yield* passing.take(firstEqual, group.end, 1);
  return { position, rank: before + 1, count: before + rest, group };
}

function standingAt(lookup: IdLookup, row: number, groupLength: number): Standing | null {
  const position = lookup.position(row);
  if (position === NOT_FOUND) return null;
  const firstEqual = lookup.firstWithKey(position);
  const group = groupAround(lookup.rows, position, groupLength);
  return { position, rank: firstEqual - group.start + 1, count: group.end - group.start, group };
}
