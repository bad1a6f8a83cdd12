import type { Memory } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import type { Vector } from '../columns/vector.ts';
import { type IdLookup, NOT_FOUND } from '../dataset/id-lookup.ts';
import type { Order } from '../dataset/order.ts';
import { groupAround } from '../dataset/selection.ts';
import type { Span } from '../dataset/spans.ts';
import type { Batch } from '../tree/leaves/chunk.ts';

export interface Standing {
  readonly position: number;
  /** 1 plus the rows of the group with an earlier key. */
  readonly rank: number;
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

export function standingOf(order: Order, id: readonly Vector[], groupLength: number): Standing | null {
  return standingAt(order.lookUp(id), 0, groupLength);
}

export function* standingsOf(order: Order, ids: Batch, groupLength: number, memory: Memory): Steps<Standings> {
  const lookup = order.lookUp(ids.vectors);
  const [positions, ranks, counts] = [memory.floats(ids.count), memory.floats(ids.count), memory.floats(ids.count)];
  yield* inSlices(0, ids.count, WORK.search, (from, to) => {
    for (let row = from; row < to; row++) {
      const standing = standingAt(lookup, row, groupLength);
      positions[row] = standing?.position ?? NOT_FOUND;
      ranks[row] = standing?.rank ?? NOT_FOUND;
      counts[row] = standing === null ? NOT_FOUND : standing.group.end - standing.group.start;
    }
  });
  return { positions, ranks, counts };
}

function standingAt(lookup: IdLookup, row: number, groupLength: number): Standing | null {
  const position = lookup.position(row);
  if (position === NOT_FOUND) return null;
  const firstEqual = lookup.firstWithKey(position);
  const group = groupAround(lookup.rows, position, groupLength);
  return { position, rank: firstEqual - group.start + 1, group };
}
