import { BULK } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { type Dataset, emptyContents } from '../dataset/dataset.ts';
import { positionsOfIds } from '../dataset/id-lookup.ts';
import type { Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import { rowNumbers } from '../tree/sorting/sort.ts';
import type { Insert, Inserted } from './command.ts';
import { type Plan, planConflicts } from './conflicts.ts';
import { type Draft, pick } from './draft.ts';
import { type Applied, edit } from './edit.ts';
import { looseRows } from './leaf-maker.ts';
import { ascending, sortPositions } from './positions.ts';
import { isSmallInsert } from './scale.ts';
import { stretchesOf } from './stretches.ts';

export function* applyInsert(dataset: Dataset, command: Insert, version: number): Steps<Applied> {
  const { definition, nextArrival } = dataset;
  const base = command.replaceAll
    ? dataset.next(dataset.version, { ...emptyContents(definition, dataset.rows.shape.store), nextArrival })
    : dataset;
  return yield* edit(base, version, yield* isSmallInsert(base, command), (draft) =>
    insertRows(draft, command, version),
  );
}

function* insertRows(draft: Draft, command: Insert, version: number): Steps<Inserted> {
  const { vectors, count } = command.rows;
  const plan =
    draft.definition.id.length === 0 ? null : yield* planConflicts(draft.definition, draft.contents, command);
  const first = draft.takeArrivals(count);
  // Negated, later rows stand before earlier ones, and before all that came with ties=last.
  const sign = command.ties === 'first' ? -1 : 1;
  const arrivalOf = (row: number): number => sign * (first + row);
  const conflicts = plan?.conflicts ?? 0;
  if (plan !== null && conflicts > 0) {
    yield* applyPlan(draft, command, plan, arrivalOf);
  } else {
    yield* draft.insert(vectors, yield* rowNumbers(count, sign < 0), arrivalOf);
  }
  const replaced = plan?.replaced ?? 0;
  const positions = command.wantsPositions || command.returning ? yield* positionsOf(draft, command, arrivalOf) : null;
  const shown = command.returning && positions !== null ? yield* stretchesOf(positions) : null;
  return {
    kind: 'inserted',
    version,
    inserted: count - conflicts,
    replaced,
    ignored: conflicts - replaced,
    positions: command.wantsPositions ? positions : null,
    rows: shown && (yield* looseRows(draft.definition, draft.contents.rows, shown)),
    warnings: command.warnings,
  };
}

function* applyPlan(draft: Draft, command: Insert, plan: Plan, arrivalOf: (row: number) => number): Steps {
  const { count } = command.rows;
  const { vectors, arriving, overwritten, overwrittenBy } = plan;
  if (overwritten.length > 0) {
    const { sorted, order } = yield* sortPositions(overwritten);
    yield* inSlices(0, order.length, WORK.value, (from, to) => {
      for (let at = from; at < to; at++) order[at] = overwrittenBy[order[at]];
    });
    yield* draft.overwriteAt(sorted, vectors, order);
  }
  yield* draft.removeAt(yield* ascending(plan.leaving), plan.leavingEntries);

  const rows = BULK.rowNumbers(count);
  const arrivedAs = BULK.rowNumbers(count);
  let arrivals = 0;
  yield* inSlices(0, count, WORK.value, (from, to) => {
    for (let at = from; at < to; at++) {
      const row = command.ties === 'first' ? count - 1 - at : at;
      if (arriving[row] === 0) continue;
      rows[arrivals++] = arriving[row] - 1;
      arrivedAs[arriving[row] - 1] = row;
    }
  });
  yield* draft.insert(vectors, arrivals === count ? rows : rows.subarray(0, arrivals), (row) =>
    arrivalOf(arrivedAs[row]),
  );
}

function* positionsOf(draft: Draft, command: Insert, arrivalOf: (row: number) => number): Steps<Float64Array> {
  const { definition, contents } = draft;
  const { vectors, count } = command.rows;
  if (definition.id.length > 0)
    return yield* positionsOfIds(definition, contents, { vectors: pick(vectors, definition.id), count });
  const finger = new Finger(contents.rows);
  const probe: Probe = { vectors: pick(vectors, definition.key), row: 0, length: definition.key.length, tiebreak: 0 };
  const positions = BULK.floats(count);
  yield* inSlices(0, count, WORK.search, (from, to) => {
    for (let row = from; row < to; row++) {
      probe.row = row;
      probe.tiebreak = arrivalOf(row);
      positions[row] = finger.search(probe);
    }
  });
  return positions;
}
