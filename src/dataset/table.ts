import { Vector } from '../columns/vector.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import { type Rows, Window } from '../tree/leaves/window.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';
import type { ColumnType } from '../types/column-type.ts';
import type { Column } from './definition.ts';
import type { Spans } from './spans.ts';

/** Says which stored row each row of an answer shows. */
export interface RowSource {
  /** Null when the answer's row shows no stored one. */
  rows: Rows | null;
  row: number;
  /** How `row` moves from one row of the answer to the next. */
  readonly step: 1 | -1;
  /**
   * Sets `rows` and `row` for the answer's row `index`, from which on `wanted` will be read. Returns for how many, at
   * least this one and perhaps more than are wanted, `rows` stays the same and `row` moves by `step`.
   */
  seek(index: number, wanted: number): number;
}

export interface TableColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  /** Often shared with other columns. The value is in `source.rows.column(slot)`. */
  readonly source: RowSource;
  readonly slot: number;
  /** Its row 0 is the value where the source has no rows. */
  readonly fallback: Vector;
}

/** The rows of an answer. Formats print them from the leaves, a few at a time. */
export interface Table {
  readonly count: number;
  readonly columns: readonly TableColumn[];
  /** Where this has no rows, the whole row is null. */
  readonly source: RowSource;
}

export const NULL_VALUE: Vector = new Vector({ width: 4, kind: 'fixed' }, 1);
NULL_VALUE.setNull(0);

export function tableOf(columns: readonly Column[], source: RowSource, count: number, mayMiss = false): Table {
  const shown = columns.map(({ name, type, nullable, slot }) => {
    return { name, type, nullable: nullable || mayMiss, source, slot, fallback: NULL_VALUE };
  });
  return { count, columns: shown, source };
}

/** The rows of a tree in some spans. */
export class SpansSource extends Window implements RowSource {
  readonly step: 1 | -1;
  readonly #finger: Finger;
  readonly #spans: Spans;
  #span = 0;

  constructor(tree: Tree, spans: Spans) {
    super();
    this.#finger = new Finger(tree);
    this.#spans = spans;
    this.step = spans.step;
  }

  seek(index: number, wanted: number): number {
    const spans = this.#spans;
    this.#span = spans.spanAt(index, this.#span);
    const left = spans.rowsBefore(this.#span + 1) - index;
    const { leaf, row } = this.#finger.moveTo(spans.positionAt(index, this.#span));
    return Math.min(left, this.show(leaf, row, Math.min(wanted, left), this.step));
  }
}

/** All the rows of one leaf, in either direction. */
export class LeafSource extends Window implements RowSource {
  readonly step: 1 | -1;
  readonly #leaf: Leaf;

  constructor(leaf: Leaf, step: 1 | -1) {
    super();
    this.#leaf = leaf;
    this.step = step;
  }

  seek(index: number, wanted: number): number {
    return this.show(this.#leaf, this.step === 1 ? index : this.#leaf.length - 1 - index, wanted, this.step);
  }
}

/** The rows of a tree at given positions, where -1 stands for none. */
export class PositionSource extends Window implements RowSource {
  readonly step = 1;
  readonly #finger: Finger;
  readonly #positions: ArrayLike<number>;

  constructor(tree: Tree, positions: ArrayLike<number>) {
    super();
    this.#finger = new Finger(tree);
    this.#positions = positions;
  }

  seek(index: number): number {
    const position = this.#positions[index];
    if (position < 0) this.rows = null;
    else this.show(this.#finger.moveTo(position).leaf, this.#finger.row, 1, 1);
    return 1;
  }
}
