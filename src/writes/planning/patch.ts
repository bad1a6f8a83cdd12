import { Refusal } from '../../base/errors.ts';
import type { Steps } from '../../base/steps.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { describeId, IdLookup, NOT_FOUND, rowNotFound } from '../../dataset/id-lookup.ts';
import { checkKeySizes } from '../../dataset/key-size.ts';
import { Spans } from '../../dataset/spans.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { Draft } from '../applying/draft.ts';
import { type Applied, edit } from '../applying/edit.ts';
import { isSmallPlan } from '../applying/in-place.ts';
import { chunkOf } from '../applying/leaf-maker.ts';
import { Plan, pick } from '../applying/plan.ts';
import type { Patch, Patched } from '../command.ts';
import { areEqual } from './conflicts.ts';
import { expectedPosition } from './expectations.ts';
import { RowEditor } from './row-editor.ts';

export function* applyPatch(dataset: Dataset, command: Patch, version: number): Steps<Applied> {
  const { definition, nextArrival } = dataset;
  const lookup = new IdLookup(definition, dataset, command.id);
  const position = expectedPosition(definition, lookup, command);
  if (position === NOT_FOUND) throw rowNotFound(definition, command.id);
  const stored = lookup.rows.moveTo(position);
  const editor = RowEditor.forPatch(dataset, 1, command);
  editor.startAsStored(0, stored.leaf, stored.row, stored.row + 1);
  const moves = editor.edit(0, 0);
  const { vectors } = editor;
  checkKeySizes(definition, vectors, 0, 1, command.maxKeyBytes);
  const arrival = moves ? nextArrival : stored.arrival;
  const plan = new Plan(vectors, 1, () => arrival);
  const id = pick(vectors, definition.id);
  if (!areEqual(id, 0, command.id, 0)) {
    if (new IdLookup(definition, dataset, id).entry(0) !== NOT_FOUND)
      throw new Refusal('duplicate_id', `The id ${describeId(definition, id, 0)} is taken by another row.`);
    const leaving = new Spans(1);
    leaving.add(position, position + 1);
    plan.leaving = leaving;
    plan.arriving = plan.newIds = new Uint32Array(1);
  } else if (moves) {
    plan.moving.add(0, position);
    plan.movingIds.add(0, lookup.lastEntry);
    plan.arriving = new Uint32Array(1);
  } else plan.staying.add(0, position);
  const isSmall = yield* isSmallPlan(dataset, plan);
  return yield* edit(dataset, 1, isSmall, (draft) => carryOut(draft, plan, version, moves ? null : position));
}

/** `position` is the row's, unless it moves. */
function* carryOut(draft: Draft, plan: Plan, version: number, position: number | null): Steps<Patched> {
  const { definition } = draft;
  yield* draft.apply(plan);
  const row = chunkOf(definition, plan);
  const place = { vectors: row.vectors, row: 0, length: definition.key.length, tiebreak: plan.arrivalOf(0) };
  return {
    kind: 'patched',
    version,
    position: position ?? new Finger(draft.contents.rows).search(place),
    rows: { definition, leaves: [row], reverse: false },
  };
}
