import { BULK } from '../../base/memory.ts';
import { inSlices, type Steps, WORK } from '../../base/steps.ts';
import type { Definition } from '../../dataset/definition.ts';
import { RowFinder, type SortedRows } from '../../dataset/row-finder.ts';
import { Finger } from '../../tree/search/finger.ts';
import { sortRows } from '../../tree/sorting/sort.ts';
import { Incoming } from '../../tree/writing/incoming.ts';
import type { TreeWriter } from '../../tree/writing/tree-writer.ts';
import { areEqual } from '../planning/conflicts.ts';
import { type Plan, pick } from './plan.ts';
import { asKeys, firstOf, PlacedRows } from './positions.ts';

/**
 * Brings the plan's rows into one named order. `main` is the tree of `sortBy` before the plan changes it, and the plan's
 * lists of stored rows are sorted. A row that stays there keeps its arrival number, and moves here only if this key changes.
 */
export function* followPlan(plan: Plan, main: SortedRows, definition: Definition, writer: TreeWriter): Steps {
  const { count, arriving } = plan;
  const vectors = pick(plan.vectors, definition.stored);
  const keys = vectors.slice(0, definition.key.length);
  const [staying, moving] = [new PlacedRows(count), new PlacedRows(count)];
  const stored = new Finger(main.tree);
  const finder = RowFinder.between(main.definition, { definition, tree: writer.tree });
  let coming = BULK.rowNumbers(arriving.length + plan.staying.length);
  coming.set(arriving);
  let comers = arriving.length;
  /** By row. It is needed only if some that come keep their numbers; the others are in the order of theirs. */
  const arrivals = plan.staying.length > 0 ? BULK.floats(count) : null;
  for (const placed of [plan.staying, plan.moving]) {
    if (placed.length === 0) continue;
    yield* inSlices(0, placed.length, WORK.visit, (from, to) => {
      for (let at = from; at < to; at++) {
        const row = placed.rows[at];
        const position = finder.positionOf(stored.moveTo(placed.positions[at]));
        const keepsArrival = arrivals !== null && placed === plan.staying;
        const stays = keepsArrival && areEqual(keys, row, finder.key.vectors, 0);
        (stays ? staying : moving).add(row, position);
        if (stays || !keepsArrival) continue;
        arrivals[row] = stored.arrival;
        coming[comers++] = row;
      }
    });
  }
  if (count > 1) for (const placed of [staying, moving]) yield* placed.sort();
  if (staying.length > 0) yield* writer.overwriteAt(staying.positions, vectors, staying.rows);
  if (moving.length > 0) yield* writer.removeAt(moving.positions);
  if (comers === 0) return;
  coming = firstOf(coming, comers);
  let { arrivalOf } = plan;
  let { signs } = definition;
  if (arrivals !== null && comers > arriving.length) {
    yield* inSlices(0, arriving.length, WORK.value, (from, to) => {
      for (let at = from; at < to; at++) arrivals[arriving[at]] = plan.arrivalOf(arriving[at]);
    });
    arrivalOf = (row): number => arrivals[row];
    if (comers > 1) keys.push(yield* asKeys(arrivals));
    signs = [...signs, 1];
  }
  if (comers > 1) yield* sortRows(coming, keys, signs);
  yield* writer.insert(new Incoming(vectors, coming, arrivalOf));
}
