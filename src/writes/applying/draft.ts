import { type Steps, WORK } from '../../base/steps.ts';
import type { Contents, Dataset } from '../../dataset/dataset.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { SortedRows } from '../../dataset/row-finder.ts';
import type { Runs } from '../../dataset/spans.ts';
import type { StaleIds } from '../../dataset/stale-ids.ts';
import { BEFORE_EQUALS } from '../../tree/leaves/chunk.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import { type Rows, Window } from '../../tree/leaves/window.ts';
import { Finger } from '../../tree/search/finger.ts';
import { sortRows } from '../../tree/sorting/sort.ts';
import type { Tree } from '../../tree/tree.ts';
import { Incoming } from '../../tree/writing/incoming.ts';
import { TreeWriter } from '../../tree/writing/tree-writer.ts';
import { followPlan } from './follow-plan.ts';
import { type Plan, pick } from './plan.ts';
import { PlacedRows, visitLeaves } from './positions.ts';
import { sameRows } from './same-rows.ts';

/** The rows of short spans are removed so many at a time. */
const ROWS_PER_REMOVAL = 65_536;

/** The next version of a dataset while a write makes it. Keeps the rows, the id index and the named orders in step. */
export class Draft {
  readonly definition: Definition;
  readonly #rows: TreeWriter;
  readonly #ids: TreeWriter | null;
  readonly #orders: readonly TreeWriter[];
  readonly #nextArrival: number;
  #staleIds: StaleIds | undefined;

  /** The write uses up so many arrival numbers. */
  constructor({ definition, rows, ids, orders, nextArrival, ownership }: Dataset, arrivals: number) {
    this.definition = definition;
    this.#rows = new TreeWriter(rows, ownership);
    this.#ids = ids === null ? null : new TreeWriter(ids, ownership);
    this.#orders = orders.map((tree) => new TreeWriter(tree, ownership));
    this.#nextArrival = nextArrival + arrivals;
  }

  /** Valid until the next change. */
  get contents(): Contents {
    return {
      rows: this.#rows.tree,
      ids: this.#ids?.tree ?? null,
      orders: this.#orders.map(({ tree }) => tree),
      nextArrival: this.#nextArrival,
      staleIds: this.#staleIds,
    };
  }

  /** The rows by `sortBy`. Valid until the next change. */
  get main(): SortedRows {
    return { definition: this.definition, tree: this.#rows.tree };
  }

  /** See `TreeWriter.recycle`. */
  recycle(pinnedUpTo: number): void {
    this.#rows.recycle(pinnedUpTo);
    this.#ids?.recycle(pinnedUpTo);
    for (const writer of this.#orders) writer.recycle(pinnedUpTo);
  }

  /** It takes over the plan's lists. The named orders go first, as they find their rows by what the main tree has. */
  *apply(plan: Plan): Steps {
    const { stored, signs, indexed, orders } = this.definition;
    const { leaving, staying, moving, movingIds, arriving, newIds, arrivalOf } = plan;
    if (leaving !== null) yield* this.#remove(leaving, plan.staleIds);
    if (plan.count === 0) return;
    if (plan.count > 1) for (const placed of [staying, moving]) yield* placed.sort();
    for (let at = 0; at < orders.length; at++) yield* followPlan(plan, this.main, orders[at], this.#orders[at]);
    const vectors = pick(plan.vectors, stored);
    if (staying.length > 0) yield* this.#rows.overwriteAt(staying.positions, vectors, staying.rows);
    if (moving.length > 0) yield* this.#rows.removeAt(moving.positions);
    if (arriving.length > 1) yield* sortRows(arriving, vectors, signs);
    if (arriving.length > 0) yield* this.#rows.insert(new Incoming(vectors, arriving, arrivalOf));
    if (this.#ids === null || indexed === null) return;
    const entries = pick(plan.vectors, indexed);
    if (movingIds.length > 0) {
      if (plan.count > 1) yield* movingIds.sort();
      yield* this.#ids.overwriteAt(movingIds.positions, entries, movingIds.rows, arrivalOf);
    }
    if (newIds.length > 0) yield* this.#ids.insert(new Incoming(entries, newIds, arrivalOf));
  }

  *#remove(spans: Runs, staleIds: StaleIds | undefined): Steps {
    const { contents } = this;
    const { rows } = contents;
    this.#staleIds = staleIds;
    if (spans.count === rows.count) this.#ids?.remove(0, rows.count);
    else if (this.#ids !== null && staleIds === undefined) {
      const entries = new PlacedRows(spans.count);
      yield* findIds(this.definition, contents, spans, (entry) => entries.add(entries.length, entry));
      yield* entries.sort();
      yield* this.#ids.removeAt(entries.positions);
    }
    for (const [at, writer] of this.#orders.entries()) {
      const order = { definition: this.definition.orders[at], tree: writer.tree };
      yield* removeRuns(writer, yield* sameRows(spans, this.main, order, this.#nextArrival));
    }
    yield* removeRuns(this.#rows, spans);
  }
}

/** From the last on, so that the positions of the others stay true. Short spans are quicker to remove together. */
function* removeRuns(writer: TreeWriter, runs: Runs): Steps {
  const { leafCapacity } = writer.tree.shape;
  let batches = 0;
  for (const spans of runs.batches(-1)) {
    if (batches++ > 0) yield;
    let positions: number[] = [];
    for (let span = spans.length - 1; span >= 0; span--) {
      const [start, end] = [spans.start(span), spans.end(span)];
      const isShort = spans.length > 1 && end - start < leafCapacity;
      if (isShort) for (let position = end - 1; position >= start; position--) positions.push(position);
      if (isShort && span > 0 && positions.length < ROWS_PER_REMOVAL) continue;
      if (positions.length > 0) yield* writer.removeAt(positions.reverse());
      positions = [];
      if (!isShort) writer.remove(start, end);
      if (span > 0) yield;
    }
  }
}

/** Shows where in the id index each of the stored rows is. */
export function findIds({ id }: Definition, contents: Contents, rows: Runs, found: (entry: number) => void): Steps {
  const index = new Finger(contents.ids as Tree);
  const window = new Window();
  const visit = (leaf: Leaf, from: number, to: number): void => {
    window.show(leaf, from, to - from, 1);
    const vectors = id.map(({ slot }) => (window.rows as Rows).column(slot));
    const probe = { vectors, row: window.row, length: id.length, tiebreak: BEFORE_EQUALS };
    for (; probe.row < window.row + to - from; probe.row++) found(index.search(probe));
  };
  return visitLeaves(contents.rows, rows, visit, WORK.search);
}
