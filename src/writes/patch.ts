import { Refusal } from '../base/errors.ts';
import { finish } from '../base/steps.ts';
import { Vector } from '../columns/vector.ts';
import { describeId, IdLookup, NOT_FOUND, rowNotFound } from '../dataset/id-lookup.ts';
import { checkKeySizes } from '../dataset/key-size.ts';
import { copyOf } from '../tree/leaves/leaf.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Patch, Patched } from './command.ts';
import { areEqual } from './conflicts.ts';
import { type Draft, pick } from './draft.ts';
import { expectedPosition } from './expectations.ts';
import { addTo, amountOf } from './sums.ts';

export function applyPatch(draft: Draft, command: Patch, version: number): Patched {
  const { definition, contents } = draft;
  const lookup = new IdLookup(definition, contents, command.id);
  const oldPosition = expectedPosition(definition, lookup, command);
  if (oldPosition === NOT_FOUND) throw rowNotFound(definition, command.id);
  const { leaf, row, arrival } = lookup.rows.moveTo(oldPosition);
  const changed = copyOf(leaf, row, row + 1, contents.rows.shape.layout);
  const oldKey = changed.vectors.slice(0, definition.key.length);
  for (const { column, value } of command.set) changed.vectors[definition.columns[column].slot] = value;
  for (const increment of command.add) {
    const column = definition.columns[increment.column];
    const sum = new Vector(column.type.storage, 1);
    sum.copyValue(0, changed.vectors[column.slot], 0);
    addTo(column, sum, 0, amountOf(column, increment));
    changed.vectors[column.slot] = sum;
  }
  const batch = definition.columns.map((column) => changed.vectors[column.slot]);
  checkKeySizes(definition, batch, 0, 1, command.maxKeyBytes);
  const id = pick(batch, definition.id);
  const keepsId = areEqual(id, 0, command.id, 0);
  if (!keepsId && new IdLookup(definition, contents, id).entry(0) !== NOT_FOUND) {
    throw new Refusal('duplicate_id', `The id ${describeId(definition, id, 0)} is taken by another row.`);
  }

  const keepsKey = areEqual(pick(batch, definition.key), 0, oldKey, 0);
  const nextArrival = draft.takeArrivals(1);
  if (keepsKey && keepsId) {
    finish(draft.overwriteAt([oldPosition], batch, Uint32Array.of(0)));
  } else {
    finish(draft.removeAt([oldPosition], [lookup.lastEntry]));
    finish(draft.insert(batch, Uint32Array.of(0), () => (keepsKey ? arrival : nextArrival)));
  }
  const place = { vectors: changed.vectors, row: 0, length: definition.key.length, tiebreak: nextArrival };
  const position = keepsKey ? oldPosition : new Finger(draft.contents.rows).search(place);
  return { kind: 'patched', version, position, rows: { definition, leaves: [changed], reverse: false } };
}
