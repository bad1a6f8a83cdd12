import { finish, inSlices, type Steps, WORK, WORK_PER_STEP } from '../base/steps.ts';
import type { Contents, Dataset } from '../dataset/dataset.ts';
import { IdLookup, NOT_FOUND, positionsOfIds } from '../dataset/id-lookup.ts';
import { pageOf } from '../dataset/page.ts';
import { Spans } from '../dataset/spans.ts';
import { StaleIds } from '../dataset/stale-ids.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';
import { TreeWriter } from '../tree/writing/tree-writer.ts';
import type { Delete, Deleted, DeleteIds, LooseRows } from './command.ts';
import { findEntries } from './draft.ts';
import { type Applied, edit, type Site } from './edit.ts';
import { expectedPosition } from './expectations.ts';
import { looseRows } from './leaf-maker.ts';
import { sortPositions } from './positions.ts';
import { areFewIds, isSmallDelete, scatteredBytes } from './scale.ts';
import { inStoredOrder, type Stretches, stretchesOf } from './stretches.ts';

/** The rows that a delete removes. */
export interface Doomed {
  readonly stored: Stretches;
  /** In the order of the answer, or against it. */
  readonly listed: Stretches;
  readonly reverse: boolean;
}

export function* applyDelete(dataset: Dataset, command: Delete, version: number, site: Site): Steps<Applied> {
  const doomed = yield* doomedRows(dataset, command);
  const { stored } = doomed;
  const rows = command.returning ? yield* returnedRows(dataset, doomed) : null;
  const staleIds = areFewIds(dataset, stored.count) ? undefined : yield* markIds(dataset, stored);
  const isSmall = isSmallDelete(dataset, stored);
  // A delete must work when memory is full. With no room for a second version, readers wait until it is done in place.
  const isCramped = !isSmall && !site.makeRoom(scatteredBytes(dataset.rows, stored.length));
  return yield* edit(dataset, version, isSmall || isCramped, function* (draft): Steps<Deleted> {
    for (const _ of draft.remove(stored, staleIds)) {
      if (isCramped) site.makeRoom(0);
      else yield;
    }
    return { kind: 'deleted', version, deleted: stored.count, rows };
  });
}

export function* doomedRows(dataset: Dataset, command: Delete): Steps<Doomed> {
  if (command.kind === 'deleteIds') return yield* rowsWithIds(dataset, command);
  if (command.kind === 'deleteSelection') {
    const stored = inStoredOrder((yield* pageOf(dataset.rows, command.selection, command.paging)).rows);
    return { stored, listed: stored, reverse: command.paging.reverse };
  }
  const { definition } = dataset;
  const position = expectedPosition(definition, new IdLookup(definition, dataset, command.id), command);
  const stored = new Spans(1);
  if (position !== NOT_FOUND) stored.add(position, position + 1);
  return { stored, listed: stored, reverse: false };
}

function* rowsWithIds(dataset: Dataset, { ids, returning }: DeleteIds): Steps<Doomed> {
  const given = yield* positionsOfIds(dataset.definition, dataset, ids);
  const { sorted, order } = yield* sortPositions(given);
  // The sort is stable, so of a repeated id the first mention stays.
  yield* inSlices(0, ids.count, WORK.value, (from, to) => {
    for (let at = Math.max(1, from); at < to; at++) if (sorted[at] === sorted[at - 1]) given[order[at]] = NOT_FOUND;
  });
  const stored = yield* stretchesOf(yield* distinctFound(sorted));
  return { stored, listed: returning ? yield* stretchesOf(yield* distinctFound(given)) : stored, reverse: false };
}

/** Drops, in place, the positions that were not found and those that repeat the one before. */
function* distinctFound(positions: Float64Array): Steps<Float64Array> {
  let count = 0;
  yield* inSlices(0, positions.length, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) {
      const isNew = count === 0 || positions[at] !== positions[count - 1];
      if (isNew && positions[at] !== NOT_FOUND) positions[count++] = positions[at];
    }
  });
  return positions.subarray(0, count);
}

function* returnedRows({ definition, rows }: Dataset, { listed, reverse }: Doomed): Steps<LooseRows> {
  if (listed.length !== 1) return yield* looseRows(definition, rows, listed, reverse);
  // The whole leaves of a lone run leave the tree unchanged, so the answer can keep them.
  return { definition, leaves: [...rows.leaves(listed.start(0), listed.end(0))], reverse };
}

function* markIds(dataset: Dataset, rows: Stretches): Steps<StaleIds> {
  const stale = new StaleIds(dataset.count);
  yield* findEntries(dataset.definition, dataset, rows, (entry) => stale.mark(entry));
  return stale;
}

/** The same version with a step's worth of its stale ids taken out. It changes the index in place. */
export function withFewerStaleIds({ rows, ids, nextArrival, ownership }: Dataset, stale: StaleIds): Contents {
  const finger = new Finger(ids as Tree);
  let entries: number[] = [];
  let last = stale.lastBefore(stale.end);
  for (let bytes = 0; last >= 0 && bytes < WORK_PER_STEP; last = stale.lastBefore(finger.leafStart)) {
    bytes += finger.moveTo(last).leaf.rawBytes;
    entries = stale.between(finger.leafStart, last + 1).concat(entries);
  }
  const writer = new TreeWriter(finger.tree, ownership);
  finish(writer.removeAt(entries));
  return { rows, ids: writer.tree, nextArrival, staleIds: last < 0 ? undefined : stale.before(last + 1) };
}
