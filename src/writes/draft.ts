import { BULK } from '../base/memory.ts';
import { type Steps, WORK } from '../base/steps.ts';
import type { Vector } from '../columns/vector.ts';
import type { Contents } from '../dataset/dataset.ts';
import type { Column, Definition } from '../dataset/definition.ts';
import type { StaleIds } from '../dataset/stale-ids.ts';
import { BEFORE_EQUALS } from '../tree/leaves/chunk.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import { type Rows, Window } from '../tree/leaves/window.ts';
import { Finger } from '../tree/search/finger.ts';
import { sortRows } from '../tree/sorting/sort.ts';
import type { Tree } from '../tree/tree.ts';
import type { Ownership } from '../tree/writing/balance.ts';
import { Incoming } from '../tree/writing/incoming.ts';
import { TreeWriter } from '../tree/writing/tree-writer.ts';
import { ascending } from './positions.ts';
import { type Stretches, stretchesOf, visitLeaves } from './stretches.ts';

/** The rows of short runs are removed so many at a time. */
const ROWS_PER_ROUND = 65_536;

/** The next version of a dataset while a write makes it. Keeps the rows and the id index in step. */
export class Draft {
  readonly definition: Definition;
  readonly #rows: TreeWriter;
  readonly #ids: TreeWriter | null;
  #nextArrival: number;
  #staleIds: StaleIds | undefined;

  constructor(definition: Definition, contents: Contents, ownership: Ownership) {
    this.definition = definition;
    this.#rows = new TreeWriter(contents.rows, ownership);
    this.#ids = contents.ids === null ? null : new TreeWriter(contents.ids, ownership);
    this.#nextArrival = contents.nextArrival;
  }

  /** Valid until the next change. */
  get contents(): Contents {
    return {
      rows: this.#rows.tree,
      ids: this.#ids?.tree ?? null,
      nextArrival: this.#nextArrival,
      staleIds: this.#staleIds,
    };
  }

  /** See `TreeWriter.recycle`. */
  recycle(pinnedUpTo: number): void {
    this.#rows.recycle(pinnedUpTo);
    this.#ids?.recycle(pinnedUpTo);
  }

  /** Uses up `count` arrival numbers, and returns the first. */
  takeArrivals(count: number): number {
    this.#nextArrival += count;
    return this.#nextArrival - count;
  }

  /** Inserts the given rows of a batch. They must be listed by ascending arrival number; the list is taken over. */
  *insert(batch: readonly Vector[], rows: Uint32Array, arrivalOf: (row: number) => number): Steps {
    if (rows.length === 0) return;
    const { stored, signs } = this.definition;
    const vectors = pick(batch, stored);
    yield* sortRows(rows, vectors, signs);
    yield* this.#rows.insert(new Incoming(vectors, rows, arrivalOf));
    if (this.#ids === null) return;
    const entries = pick(batch, this.definition.indexed as Column[]);
    yield* sortRows(rows, entries, this.#ids.tree.shape.signs);
    yield* this.#ids.insert(new Incoming(entries, rows, arrivalOf));
  }

  /** Gives the rows at these ascending positions the values of a batch's `rows`, which have equal keys and ids. */
  overwriteAt(positions: ArrayLike<number>, batch: readonly Vector[], rows: Uint32Array): Steps {
    return this.#rows.overwriteAt(positions, pick(batch, this.definition.stored), rows);
  }

  /** The runs are in stored order. With `staleIds`, which must mark just these rows, their ids stay for now. */
  *remove(runs: Stretches, staleIds?: StaleIds): Steps {
    const { rows, ids } = this.contents;
    this.#staleIds = staleIds;
    if (ids !== null && runs.count === rows.count) this.#ids?.remove(0, ids.count);
    else if (staleIds === undefined) yield* this.#removeIds(runs);
    // From the last on, so that the positions of the others stay true. Short runs are quicker to remove together.
    let positions: number[] = [];
    for (let run = runs.length - 1; run >= 0; run--) {
      const [start, end] = [runs.start(run), runs.end(run)];
      const isShort = runs.length > 1 && end - start < rows.shape.leafCapacity;
      if (isShort) for (let position = end - 1; position >= start; position--) positions.push(position);
      if (isShort && run > 0 && positions.length < ROWS_PER_ROUND) continue;
      if (positions.length > 0) yield* this.#rows.removeAt(positions.reverse());
      positions = [];
      if (!isShort) this.#rows.remove(start, end);
      if (run > 0) yield;
    }
  }

  /** The positions ascend. `entries` spares the search for those of the same rows in the id index, in any order. */
  *removeAt(positions: ArrayLike<number>, entries?: ArrayLike<number>): Steps {
    if (positions.length === 0) return;
    if (this.#ids !== null) {
      if (entries === undefined) yield* this.#removeIds(yield* stretchesOf(positions));
      else yield* this.#ids.removeAt(yield* ascending(entries));
    }
    yield* this.#rows.removeAt(positions);
  }

  *#removeIds(rows: Stretches): Steps {
    if (this.#ids === null) return;
    const entries = BULK.floats(rows.count);
    let count = 0;
    yield* findEntries(this.definition, this.contents, rows, (entry) => {
      entries[count++] = entry;
    });
    yield* this.#ids.removeAt(yield* ascending(entries));
  }
}

/** Shows where in the id index each of the rows is. */
export function findEntries(
  { id }: Definition,
  contents: Contents,
  rows: Stretches,
  found: (entry: number) => void,
): Steps {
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

/** A batch's vectors for the given columns. */
export function pick(batch: readonly Vector[], columns: readonly Column[]): Vector[] {
  return columns.map((column) => batch[column.index]);
}
