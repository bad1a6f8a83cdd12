import { MAX_LISTED_VALUES } from '../base/limits.ts';
import { BULK } from '../base/memory.ts';
import type { Reservation } from '../base/reservation.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { isList, type ValueSet } from '../columns/value-set.ts';
import { Vector } from '../columns/vector.ts';
import { ColumnTest } from '../tree/scan/column-test.ts';
import { PassingRows } from '../tree/scan/passing-rows.ts';
import type { Column } from './definition.ts';
import type { Filter } from './filter.ts';
import { type IdLookup, NOT_FOUND } from './id-lookup.ts';
import type { SortedRows } from './row-finder.ts';

interface Scanned extends SortedRows {
  lookUp(ids: readonly Vector[]): IdLookup;
}

/** Begins a scan of an order's rows. If the filter lists their ids, it looks those up, and only they are scanned. */
export function* scanOf(
  order: Scanned,
  id: readonly Column[],
  filter: Filter,
  reservation: Reservation,
): Steps<PassingRows> {
  const { tree, definition } = order;
  const lists = id.map(({ index }) => filter.find(({ column, passes }) => column === index && isList(passes)));
  const count = lists.reduce((product, list) => product * (list?.passes.count ?? Number.NaN), 1);
  const isListed = id.length > 0 && count <= MAX_LISTED_VALUES;
  const sets = lists.flatMap((list) => list?.passes ?? []);
  if (isListed) reservation.reserve(count * Float64Array.BYTES_PER_ELEMENT);
  const candidates = isListed ? yield* positionsOf(order, sets, count) : null;
  const tests = filter
    .filter((test) => !(isListed && lists.includes(test)))
    .map(({ column, passes }) => new ColumnTest(tree, definition.columns[column], passes, reservation));
  return new PassingRows(tree, tests, candidates, reservation);
}

/** Ascending, for the `count` ids that have a value from each list. */
function* positionsOf(order: Scanned, lists: readonly ValueSet[], count: number): Steps<Float64Array> {
  const id = lists.map(({ cuts }) => Object.assign(new Vector(cuts.storage, 1), { heap: cuts.heap }));
  const lookup = order.lookUp(id);
  const positions = BULK.floats(count);
  const cut = new Uint32Array(1);
  let found = 0;
  yield* inSlices(0, count, 2 * WORK.search, (from, to) => {
    for (let number = from; number < to; number++) {
      for (let part = lists.length - 1, rest = number; part >= 0; rest = Math.floor(rest / lists[part--].count)) {
        cut[0] = rest % lists[part].count;
        id[part].gatherWords(0, lists[part].cuts, cut, 0, 1);
      }
      positions[found] = lookup.position(0);
      if (positions[found] !== NOT_FOUND) found++;
    }
  });
  return positions.subarray(0, found).sort();
}
