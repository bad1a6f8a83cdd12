import type { Vector } from '../columns/vector.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import { ReadAhead } from '../tree/search/read-ahead.ts';
import type { Tree } from '../tree/tree.ts';
import type { Span } from './spans.ts';

/** Finds places within one group after another, where a group is the rows that are equal in the first `depth` columns. */
export class GroupSearch {
  /** The group's values, each as row 0, and after them the last value that was looked for. */
  readonly #values: Vector[] = [];
  readonly #depth: number;
  readonly #finger: Finger;
  readonly #ahead: ReadAhead;
  readonly #probe: Probe = { vectors: this.#values, row: 0, length: 0, tiebreak: 0 };
  /** The row of the finger's leaf where the group ends, if `#endsInLeaf` found it; or -1. */
  #endInLeaf = -1;

  constructor(tree: Tree, depth: number) {
    this.#finger = new Finger(tree);
    this.#ahead = new ReadAhead(tree, depth);
    this.#depth = depth;
  }

  /** Goes to the group of the row at this position. */
  enter(position: number): void {
    this.#endInLeaf = -1;
    if (this.#depth > 0) this.#finger.moveTo(position);
    for (let slot = 0; slot < this.#depth; slot++) this.#values[slot] = this.#finger.value(slot);
  }

  /** Enters the first group of the rows, or the last, and returns as much of it as is among them. */
  enterAtEnd({ start, end }: Span, isLast: boolean): Span {
    if (this.#depth === 0) return { start, end };
    if (!isLast && this.#endsInLeaf(start))
      return { start, end: Math.min(end, this.#finger.leafStart + this.#endInLeaf) };
    this.enter(isLast ? end - 1 : start);
    const probe = this.#aim(this.#depth, !isLast);
    if (isLast) return { start: Math.max(start, this.#finger.searchBehind(probe)), end };
    return { start, end: Math.min(end, this.#finger.searchAhead(probe)) };
  }

  /**
   * The position just before, or just after, the group's rows that have this value in the next column. After
   * `enterAtEnd` it may be brought within the rows given there.
   */
  edge(value: Vector, after: boolean): number {
    const depth = this.#depth;
    const { leaf, leafStart, row, tree } = this.#finger;
    const column = this.#endInLeaf < 0 ? undefined : leaf.reader?.(depth);
    if (column !== undefined) {
      column.seek(value, 0, tree.shape.signs[depth]);
      return leafStart + column.bound(row, this.#endInLeaf, after, false);
    }
    this.#values[depth] = value;
    const position = this.#finger.search(this.#aim(depth + 1, after));
    this.#ahead.visit(this.#finger.leafStart);
    return position;
  }

  /** Whether the group that has this row ends within a packed leaf, where it is found without reading its values. */
  #endsInLeaf(position: number): boolean {
    const { leaf, row } = this.#finger.moveTo(position);
    let end = leaf.length;
    for (let slot = 0; slot < this.#depth && end > 0; slot++) end = leaf.reader?.(slot).endOfTies(row, end) ?? -1;
    this.#endInLeaf = end < leaf.length ? end : -1;
    return this.#endInLeaf >= 0;
  }

  #aim(length: number, after: boolean): Probe {
    this.#probe.length = length;
    this.#probe.tiebreak = after ? AFTER_EQUALS : BEFORE_EQUALS;
    return this.#probe;
  }
}
