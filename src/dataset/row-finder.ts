import type { Vector } from '../columns/vector.ts';
import type { Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';
import type { Definition } from './definition.ts';

/** A dataset's rows in one order, and the definition that has that order as `sortBy`. */
export interface SortedRows {
  readonly definition: Definition;
  readonly tree: Tree;
}

/** Finds rows in one of a dataset's trees from their entries in another, by key and arrival number. */
export class RowFinder {
  /** Near the last row that was found. */
  readonly finger: Finger;
  /** Where that row stands. */
  readonly key: Probe & { vectors: Vector[] };
  readonly #slots: readonly number[];

  /** `slots` says where the other tree holds each of this one's sort columns. */
  constructor(tree: Tree, slots: readonly number[]) {
    this.finger = new Finger(tree);
    this.key = { vectors: [], row: 0, length: slots.length, tiebreak: 0 };
    this.#slots = slots;
  }

  static between({ columns }: Definition, { definition, tree }: SortedRows): RowFinder {
    return new RowFinder(
      tree,
      definition.key.map(({ index }) => columns[index].slot),
    );
  }

  positionOf(entry: Finger): number {
    const { key } = this;
    for (let part = 0; part < key.length; part++) key.vectors[part] = entry.value(this.#slots[part]);
    key.tiebreak = entry.arrival;
    return this.finger.search(key);
  }
}
