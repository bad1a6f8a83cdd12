import { BULK } from '../../base/memory.ts';
import type { Meter } from '../../base/meter.ts';
import { inSlices, type Steps, WORK } from '../../base/steps.ts';
import { type Dataset, emptyContents } from '../../dataset/dataset.ts';
import { positionsOfIds } from '../../dataset/id-lookup.ts';
import type { Batch, Probe } from '../../tree/leaves/chunk.ts';
import { Finger } from '../../tree/search/finger.ts';
import { rowNumbers } from '../../tree/sorting/sort.ts';
import type { Draft } from '../applying/draft.ts';
import { type Applied, type ApplyContext, edit } from '../applying/edit.ts';
import { isSmallPlan, MOST_UNPAUSED_BYTES } from '../applying/in-place.ts';
import { looseRows } from '../applying/leaf-maker.ts';
import { Plan, pick } from '../applying/plan.ts';
import { spansAt } from '../applying/positions.ts';
import type { Insert, Inserted } from '../command.ts';
import { ConflictPlanner } from './conflicts.ts';

export function* applyInsert(
  stored: Dataset,
  command: Insert,
  version: number,
  { leaves, meter }: ApplyContext,
): Steps<Applied> {
  const { definition, nextArrival } = stored;
  const { rows } = command;
  const dataset = command.replaceAll
    ? stored.next(stored.version, { ...emptyContents(definition, leaves), nextArrival })
    : stored;
  // Negated, later rows stand before earlier ones, and before all that came with ties=last.
  const sign = command.ties === 'first' ? -1 : 1;
  const arrivalOf = (row: number): number => sign * (nextArrival + row);
  const planner = definition.id.length === 0 ? null : new ConflictPlanner(dataset, command, arrivalOf);
  const plan = planner?.plan ?? new Plan(rows.vectors, rows.count, arrivalOf);
  if (planner === null) plan.arriving = yield* rowNumbers(rows.count, sign < 0);
  else yield* planner.run();
  const isSmall = (planner?.shownBytes ?? 0) <= MOST_UNPAUSED_BYTES && (yield* isSmallPlan(dataset, plan));
  const conflicts = planner?.conflicts ?? 0;
  const replaced = planner?.replaced ?? 0;
  const counts = { version, inserted: rows.count - conflicts, replaced, ignored: conflicts - replaced };
  return yield* edit(dataset, rows.count, isSmall, (draft) => carryOut(draft, plan, command, counts, arrivalOf, meter));
}

function* carryOut(
  draft: Draft,
  plan: Plan,
  { rows, wantsPositions, returning, warnings }: Insert,
  { version, inserted, replaced, ignored }: Pick<Inserted, 'version' | 'inserted' | 'replaced' | 'ignored'>,
  arrivalOf: (row: number) => number,
  meter: Meter | null,
): Steps<Inserted> {
  yield* draft.apply(plan);
  const found = wantsPositions || returning ? yield* positionsOf(draft, rows, arrivalOf) : null;
  const spans = returning && found !== null ? yield* spansAt(found, meter) : null;
  const shown = spans && (yield* looseRows(draft.definition, draft.contents.rows, spans));
  const positions = wantsPositions ? found : null;
  return { kind: 'inserted', version, inserted, replaced, ignored, positions, rows: shown, warnings };
}

function* positionsOf(
  draft: Draft,
  { vectors, count }: Batch,
  arrivalOf: (row: number) => number,
): Steps<Float64Array> {
  const { definition, contents } = draft;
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
