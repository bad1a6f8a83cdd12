import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { decodeCursor, encodeCursor } from '../dataset/cursor.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Span } from '../dataset/selection.ts';
import { AFTER_EQUALS } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';

export interface GroupsRequest {
  /** How many leading sort columns make a group. */
  readonly length: number;
  readonly minCount: number;
  readonly limit: number;
  readonly cursor?: string;
}

export interface GroupsPage {
  readonly starts: readonly number[];
  readonly counts: readonly number[];
  readonly next: string | null;
}

/** Runs of equal keys, clipped to the selection. Each is jumped over, in time logarithmic in its size. */
export function* groupsOf({ definition, rows }: Dataset, selection: Span, request: GroupsRequest): Steps<GroupsPage> {
  const { length, minCount, limit, cursor } = request;
  const finger = new Finger(rows);
  let start = selection.start;
  if (cursor !== undefined) {
    const probe = decodeCursor(definition, cursor, 'group', length);
    probe.tiebreak = AFTER_EQUALS;
    start = Math.max(start, finger.search(probe));
  }
  const starts: number[] = [];
  const counts: number[] = [];
  for (let seen = 1; limit > 0 && start + Math.max(1, minCount) <= selection.end; seen++) {
    const end = Math.min(selection.end, finger.searchAhead(finger.moveTo(start).probe(length, AFTER_EQUALS)));
    if (end - start >= minCount) {
      if (starts.length === limit) {
        return { starts, counts, next: encodeCursor(definition, finger.moveTo(starts[limit - 1]).probe(length, 0)) };
      }
      starts.push(start);
      counts.push(end - start);
    }
    start = end;
    if (endsStep(seen, WORK.row)) yield;
  }
  return { starts, counts, next: null };
}
