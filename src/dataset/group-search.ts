import type { Vector } from '../columns/vector.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import { ReadAhead } from '../tree/search/read-ahead.ts';
import type { Tree } from '../tree/tree.ts';
import type { Span } from './spans.ts';

/** Finds places within one group after another, where a group is the rows that are equal in the first `depth` columns. */
export class GroupSearch {
  /** The group's values, each as row 0, and after them the last value that was looked for. */
  readonly values: Vector[] = [];
  readonly #depth: number;
  readonly #finger: Finger;
  readonly #ahead: ReadAhead;
  readonly #probe: Probe = { vectors: this.values, row: 0, length: 0, tiebreak: 0 };

  constructor(tree: Tree, depth: number) {
    this.#finger = new Finger(tree);
    this.#ahead = new ReadAhead(tree, depth);
    this.#depth = depth;
  }

  /** Goes to the group of the row at this position. */
  enter(position: number): void {
    if (this.#depth > 0) this.#finger.moveTo(position);
    for (let slot = 0; slot < this.#depth; slot++) this.values[slot] = this.#finger.value(slot);
  }

  /** Enters the first group of the rows, or the last, and returns as much of it as is among them. */
  enterAtEnd({ start, end }: Span, isLast: boolean): Span {
    if (this.#depth === 0) return { start, end };
    this.enter(isLast ? end - 1 : start);
    const probe = this.#aim(this.#depth, !isLast);
    if (isLast) return { start: Math.max(start, this.#finger.searchBehind(probe)), end };
    return { start, end: Math.min(end, this.#finger.searchAhead(probe)) };
  }

  /** As `enterAtEnd`, for callers who then look for no `edge`. In a packed leaf it reads no value. */
  groupAtEnd(rows: Span, isLast: boolean): Span {
    if (isLast || this.#depth === 0) return this.enterAtEnd(rows, isLast);
    const { leaf, leafStart, row } = this.#finger.moveTo(rows.start);
    let end = leaf.length;
    for (let slot = 0; slot < this.#depth && end > 0; slot++) end = leaf.reader?.(slot).endOfTies(row, end) ?? -1;
    if (end < 0 || end === leaf.length) return this.enterAtEnd(rows, false);
    return { start: rows.start, end: Math.min(rows.end, leafStart + end) };
  }

  /** The position just before, or just after, the group's rows that have this value in the next column. */
  edge(value: Vector, after: boolean): number {
    this.values[this.#depth] = value;
    const position = this.#finger.search(this.#aim(this.#depth + 1, after));
    this.#ahead.visit(this.#finger.leafStart);
    return position;
  }

  #aim(length: number, after: boolean): Probe {
    this.#probe.length = length;
    this.#probe.tiebreak = after ? AFTER_EQUALS : BEFORE_EQUALS;
    return this.#probe;
  }
}
