import type { Vector } from '../columns/vector.ts';
import type { Column } from '../dataset/definition.ts';
import type { Order } from '../dataset/order.ts';
import type { Span } from '../dataset/spans.ts';
import { columnValues, ValueReader } from '../tree/summaries/value-reader.ts';
import { FloatType } from '../types/float-type.ts';
import { WORD } from '../types/words.ts';
import { type Distance, exactOf, type Measurable, unitsIn } from './distance.ts';

/** Whether a value is some distance below a finite one. Neither is null. */
export type Gap = (own: Vector, ownRow: number, other: Vector, otherRow: number) => boolean;

export function gapOf(type: Measurable, distance: Distance, comparison: 'atLeast' | 'over'): Gap {
  if (type instanceof FloatType) {
    const limit = distance as number;
    return (own, ownRow, other, otherRow) => {
      const gap = type.read(own, ownRow) - type.read(other, otherRow);
      return gap > limit || (gap === limit && comparison === 'atLeast');
    };
  }
  const { units, remainder } = unitsIn(type, exactOf(distance));
  const least = remainder || comparison === 'over' ? units + 1n : units;
  const roughly = Number(least);
  const { width } = type.storage;
  return (own, ownRow, other, otherRow) => {
    let gap = 0;
    for (let word = 0; word < width; word++) {
      gap = gap * WORD + (own.words[ownRow * width + word] - other.words[otherRow * width + word]);
    }
    if (Math.abs(gap) <= Number.MAX_SAFE_INTEGER) return gap >= roughly;
    return type.read(own, ownRow) - type.read(other, otherRow) >= least;
  };
}

/** Whether distances can be measured from a value. */
export function isFinitePoint(type: Measurable, values: Vector, row: number): boolean {
  return !values.isNull(row) && (!(type instanceof FloatType) || Number.isFinite(type.read(values, row)));
}

/** For rows in stored order, finds where their group parts into the rows that are a gap below them, and the others. */
export class Lookback {
  readonly #reader: ValueReader;
  readonly #descends: boolean;
  readonly #gap: Gap;
  #position = 0;

  constructor(order: Order, { slot }: Column, gap: Gap) {
    this.#reader = new ValueReader(order.tree, columnValues(order.tree, slot));
    this.#descends = order.signs[slot] < 0;
    this.#gap = gap;
  }

  /** It steps on from its last answer by 1, 1, 2, 4 and so on, so it is quick whether the next is near or far. */
  find(own: Vector, ownRow: number, { start, end }: Span): number {
    const reader = this.#reader;
    const first = Math.max(start, this.#position);
    let low = first;
    let high = end;
    for (let stride = 1; low < high; ) {
      const position = stride === 0 ? Math.floor((low + high) / 2) : Math.min(low + stride, high) - 1;
      const row = reader.rowAt(position);
      const { vector } = reader;
      if (vector.isNull(row) || this.#gap(own, ownRow, vector, row) === this.#descends) {
        high = position;
        stride = 0;
      } else {
        low = position + 1;
        if (stride > 0) stride = low - first;
      }
    }
    this.#position = low;
    return low;
  }
}
