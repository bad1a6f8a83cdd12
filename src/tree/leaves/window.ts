import { BRIEF } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import { Chunk } from './chunk.ts';
import type { ClosedLeaf, Leaf } from './leaf.ts';

/** Some rows, a vector a column. */
export interface Rows {
  column(slot: number): Vector;
}

/** Some rows of a packed leaf. A column is unpacked when it is first asked for. */
class Unpacking implements Rows {
  readonly #leaf: ClosedLeaf;
  readonly #from: number;
  readonly #to: number;
  readonly #vectors: Vector[] = [];

  constructor(leaf: ClosedLeaf, from: number, to: number) {
    this.#leaf = leaf;
    this.#from = from;
    this.#to = to;
  }

  column(slot: number): Vector {
    this.#vectors[slot] ??= unpackColumn(this.#leaf, slot, this.#from, this.#to);
    return this.#vectors[slot];
  }
}

export function unpackColumn(leaf: ClosedLeaf, slot: number, from: number, to: number): Vector {
  const vector = leaf.packed.layout.newVector(slot, to - from, BRIEF);
  leaf.copyRows(slot, from, to, vector, 0);
  return vector;
}

const NO_ROWS = Chunk.empty([], 0);

/** Shows rows of any leaf as vectors, unpacking no more than are wanted. What it has shown stays valid when it moves. */
export class Window {
  /** Null while it shows nothing. */
  rows: Rows | null = null;
  /** Where in `rows` the row is that was asked for. */
  row = 0;
  #leaf: Leaf = NO_ROWS;
  #shown: Rows = NO_ROWS;
  #from = 0;
  #to = 0;

  /** `wanted` rows will be read from this one on, by `step`. Returns how many `rows` has, which is at least one. */
  show(leaf: Leaf, row: number, wanted: number, step: 1 | -1): number {
    if (leaf !== this.#leaf || row < this.#from || row >= this.#to) {
      const isWhole = leaf.chunk !== null;
      this.#leaf = leaf;
      this.#from = isWhole ? 0 : step === 1 ? row : Math.max(0, row + 1 - wanted);
      this.#to = isWhole ? leaf.length : step === 1 ? Math.min(leaf.length, row + wanted) : row + 1;
      this.#shown = isWhole ? leaf.chunk : new Unpacking(leaf, this.#from, this.#to);
    }
    this.rows = this.#shown;
    this.row = row - this.#from;
    return step === 1 ? this.#to - row : this.row + 1;
  }
}
