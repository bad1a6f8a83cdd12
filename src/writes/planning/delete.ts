import type { Reservation } from '../../base/reservation.ts';
import { finish, inSlices, type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { Contents, Dataset } from '../../dataset/dataset.ts';
import { IdLookup, NOT_FOUND, positionsOfIds } from '../../dataset/id-lookup.ts';
import { Order } from '../../dataset/order.ts';
import { PassingSpans } from '../../dataset/passing-spans.ts';
import { type Runs, Spans } from '../../dataset/spans.ts';
import { StaleIds } from '../../dataset/stale-ids.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { Tree } from '../../tree/tree.ts';
import { TreeWriter } from '../../tree/writing/tree-writer.ts';
import { findIds } from '../applying/draft.ts';
import { type Applied, type ApplyContext, edit } from '../applying/edit.ts';
import { areFewIds, isSmallDelete } from '../applying/in-place.ts';
import { looseRows } from '../applying/leaf-maker.ts';
import { Plan } from '../applying/plan.ts';
import { PlacedRows, spansAt } from '../applying/positions.ts';
import { sameRows } from '../applying/same-rows.ts';
import type { Delete, Deleted, DeleteIds, LooseRows } from '../command.ts';
import { chosenRows } from './chosen-rows.ts';
import { expectedPosition } from './expectations.ts';
import { runsOf } from './masked-runs.ts';

/** The rows that a delete removes, by their positions in the order that it chooses them in. */
interface Doomed {
  readonly stored: Runs;
  /** In the order of the answer, or against it. */
  readonly listed: Runs;
  readonly reverse: boolean;
}

export function* applyDelete(
  dataset: Dataset,
  command: Delete,
  version: number,
  context: ApplyContext,
): Steps<Applied> {
  const order = new Order(dataset, command.kind === 'deleteSelection' ? command.order : null);
  const doomed = yield* doomedRows(dataset, order, command, context.meter);
  const rows = command.returning ? yield* returnedRows(order, doomed) : null;
  const stored =
    order.tree === dataset.rows
      ? doomed.stored
      : yield* sameRows(doomed.stored, order, new Order(dataset), dataset.nextArrival);
  const plan = new Plan([], 0, () => 0);
  plan.leaving = stored;
  if (!areFewIds(dataset, stored.count)) {
    const stale = new StaleIds(dataset.count);
    yield* findIds(dataset.definition, dataset, stored, (entry) => stale.mark(entry));
    plan.staleIds = stale;
  }
  const isSmall = isSmallDelete(dataset, stored);
  // A delete must work when memory is full. With no room for a second version, readers wait until it is done in place.
  const isCramped = !isSmall && !context.makeRoom(copiedBytesOf(dataset, stored));
  const outcome: Deleted = { kind: 'deleted', version, deleted: stored.count, rows };
  return yield* edit(dataset, 0, isSmall || isCramped, (draft) =>
    carryOut(draft.apply(plan), isCramped ? context : null, outcome),
  );
}

/** In named orders the rows are scattered. */
function copiedBytesOf({ rows, orders }: Dataset, { length, count }: Runs): number {
  const share = ({ root }: Tree, places: number): number =>
    root.memoryBytes * Math.min(1, (2 * places) / root.leafCount);
  return orders.reduce((bytes, tree) => bytes + share(tree, count), share(rows, length));
}

function* carryOut(steps: Steps, cramped: ApplyContext | null, outcome: Deleted): Steps<Deleted> {
  for (const _ of steps) {
    if (cramped === null) yield;
    else cramped.makeRoom(0);
  }
  return outcome;
}

function* doomedRows(dataset: Dataset, order: Order, command: Delete, reservation: Reservation | null): Steps<Doomed> {
  if (command.kind === 'deleteIds') return yield* rowsWithIds(dataset, command, reservation);
  if (command.kind === 'deleteSelection') {
    const rows = yield* chosenRows(dataset, order, command, reservation);
    const stored = yield* rows instanceof PassingSpans ? runsOf(rows, reservation) : inStoredOrder(rows, reservation);
    return { stored, listed: stored, reverse: command.paging.reverse };
  }
  const { definition } = dataset;
  const stored = yield* spansAt(
    [expectedPosition(definition, new IdLookup(definition, dataset, command.id), command)],
    null,
  );
  return { stored, listed: stored, reverse: false };
}

function* inStoredOrder(spans: Spans, reservation: Reservation | null): Steps<Spans> {
  if (spans.step === 1) return spans;
  const stored = new Spans(1, reservation);
  yield* inSlices(1, spans.length + 1, WORK.value, (from, to) => {
    for (let back = from; back < to; back++)
      stored.add(spans.start(spans.length - back), spans.end(spans.length - back));
  });
  return stored;
}

function* rowsWithIds(dataset: Dataset, { ids, returning }: DeleteIds, reservation: Reservation | null): Steps<Doomed> {
  const given = yield* positionsOfIds(dataset.definition, dataset, ids);
  const found = new PlacedRows(ids.count);
  yield* inSlices(0, ids.count, WORK.value, (from, to) => {
    for (let row = from; row < to; row++) found.add(row, given[row]);
  });
  yield* found.sort();
  // The sort is stable, so of a repeated id the first mention stays.
  const { rows, positions } = found;
  let last = NOT_FOUND;
  yield* inSlices(0, ids.count, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) {
      if (positions[at] === last) given[rows[at]] = positions[at] = NOT_FOUND;
      else last = positions[at];
    }
  });
  const stored = yield* spansAt(positions, reservation);
  return { stored, listed: returning ? yield* spansAt(given, reservation) : stored, reverse: false };
}

function* returnedRows({ definition, tree }: Order, { listed, reverse }: Doomed): Steps<LooseRows> {
  if (!(listed instanceof Spans) || listed.length !== 1) return yield* looseRows(definition, tree, listed, reverse);
  // The whole leaves of a lone span leave the tree unchanged, so the answer can keep them.
  return { definition, leaves: [...tree.leaves(listed.start(0), listed.end(0))], reverse };
}

/** The same version with a step's worth of its stale ids taken out. It changes the index in place. */
export function withFewerStaleIds(dataset: Dataset, stale: StaleIds): Contents {
  const finger = new Finger(dataset.ids as Tree);
  let entries: number[] = [];
  let last = stale.lastBefore(stale.end);
  for (let bytes = 0; last >= 0 && bytes < WORK_PER_STEP; last = stale.lastBefore(finger.leafStart)) {
    bytes += finger.moveTo(last).leaf.rawBytes;
    entries = stale.between(finger.leafStart, last + 1).concat(entries);
  }
  const writer = new TreeWriter(finger.tree, dataset.ownership);
  finish(writer.removeAt(entries));
  return { ...dataset.with(writer.tree), staleIds: last < 0 ? undefined : stale.before(last + 1) };
}
