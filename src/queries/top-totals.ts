import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import { MAX_SORTED_EMPTY_BUCKETS } from '../base/limits.ts';
import type { Reservation } from '../base/reservation.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { type Column, sortColumnName } from '../dataset/definition.ts';
import type { Order } from '../dataset/order.ts';
import { columnValues, ValueReader } from '../tree/summaries/value-reader.ts';
import { CELL_BYTES, type Cell } from './answer-columns.ts';
import type { Asked } from './measures/measures.ts';
import { Top } from './top.ts';
import { Totals } from './totals.ts';

/** Where a row has its cells: those of a group's key, its count and the start of its bucket, and then its results. */
export const [KEY_CELL, COUNT_CELL, START_CELL, FIRST_RESULT_CELL] = [0, 1, 2, 3];

/** A column of the answer. */
export interface Heading {
  readonly name: string;
  readonly cell: number;
  /** The column that it shows a value of, if its cell is that value's position. */
  readonly stored?: Column;
  /** The same for the same cells, in every version of the tree. */
  readonly source: string;
  readonly asked?: Asked;
}

export interface Sorting {
  readonly by: readonly (Heading & { readonly sign: number })[];
  readonly limit: number;
}

export function sortingOf(sortBy: readonly string[], headings: readonly Heading[], limit: number): Sorting {
  if (sortBy.length === 0) throw invalidRequest('sortBy is empty; name a column of the answer, or leave it out.');
  const seen = new Set<string>();
  const by = sortBy.map((entry) => {
    const name = sortColumnName(entry);
    const heading = headings.find((each) => each.name === name);
    if (heading === undefined) {
      const names = quoteList(headings.map((each) => each.name));
      throw invalidRequest(`sortBy names ${quote(name)}, but the answer's columns are ${names}.`, { column: name });
    }
    if (heading.stored?.type.family === 'json')
      throw invalidRequest(`sortBy names ${quote(name)}, which is json and has no order.`, { column: name });
    if (seen.has(name)) throw invalidRequest(`sortBy names ${quote(name)} twice.`, { column: name });
    seen.add(name);
    return { ...heading, sign: entry.startsWith('-') ? -1 : 1 };
  });
  return { by, limit };
}

/** Totals of any number of groups, of which it holds a batch and those that would be answered if there were no more. */
export class TopTotals extends Totals {
  readonly sorting: Sorting;
  /** The lists of all cells, in the order that a row has them. A row ends with its number, which settles ties. */
  readonly #lists: Cell[][];
  readonly #keys: readonly { cell: number; sign: number; reader: ValueReader | null }[];
  readonly #top: Top<Cell[]>;
  #offered = 0;
  #emptyCount = 0;

  constructor(order: Order, asked: readonly Asked[], isInterleaved: boolean, reservation: Reservation, sort: Sorting) {
    super(order, asked, isInterleaved, reservation);
    this.sorting = sort;
    this.#lists = [this.keyPositions, this.counts, this.starts, ...this.results];
    this.#keys = sort.by.map(({ cell, sign, stored }) => {
      const reader = stored === undefined ? null : new ValueReader(order.tree, columnValues(order.tree, stored.slot));
      return { cell, sign, reader };
    });
    this.#top = new Top(sort.limit, (a, b) => this.#compare(a, b));
  }

  override *settle(areAllComplete: boolean): Steps {
    yield* super.settle(areAllComplete);
    const lists = this.#lists;
    const top = this.#top;
    const row = new Array<Cell>(lists.length + 1).fill(null);
    for (let group = 0; group < this.complete; group++) {
      if (this.counts[group] === 0 && ++this.#emptyCount > MAX_SORTED_EMPTY_BUCKETS) {
        throw invalidRequest(
          `fill makes more empty buckets than the ${MAX_SORTED_EMPTY_BUCKETS} that sortBy goes through; give narrower bounds or a wider every.`,
        );
      }
      for (const { cell } of this.#keys) row[cell] = lists[cell][group];
      row[lists.length] = this.#offered++;
      if (top.admits(row)) {
        for (let cell = 0; cell < lists.length; cell++) row[cell] = lists[cell].at(group) ?? null;
        top.work += lists.length * WORK.value;
        // Twice over, as `finish` copies it.
        if (top.add(row.slice()) === undefined) this.hold((row.length + 1) * (CELL_BYTES + 8));
      }
      if (top.isPauseDue()) yield;
    }
    for (const list of lists) list.splice(0, this.complete);
    this.complete = 0;
  }

  /** Once all groups are complete, makes the rows that it kept its groups. */
  override *finish(): Steps {
    yield* super.finish();
    const rows = yield* this.#top.sorted();
    yield* inSlices(0, rows.length, this.#lists.length * WORK.value, (from, to) => {
      for (const [cell, list] of this.#lists.entries()) for (let at = from; at < to; at++) list.push(rows[at][cell]);
    });
  }

  /** Completes all groups, answers the first sort column's cell of the one that comes first, and starts afresh. */
  *takeFirst(): Steps<Cell> {
    yield* this.settle(true);
    const [row] = yield* this.#top.sorted();
    return row[this.#keys[0].cell];
  }

  /** Two cells of the first sort column. */
  compareFirst(a: Cell, b: Cell): number {
    const [{ sign, reader }] = this.#keys;
    return reader === null ? compareCells(a, b, sign) : this.#compareStored(reader, a, b, sign);
  }

  #compare(a: readonly Cell[], b: readonly Cell[]): number {
    for (const { cell, sign, reader } of this.#keys) {
      const x = a[cell];
      const y = b[cell];
      if (x === y) continue;
      const order = reader === null ? compareCells(x, y, sign) : this.#compareStored(reader, x, y, sign);
      if (order !== 0) return order;
    }
    return (a[this.#lists.length] as number) - (b[this.#lists.length] as number);
  }

  #compareStored(reader: ValueReader, a: Cell, b: Cell, sign: number): number {
    if (a === null || b === null) return compareCells(a, b, sign);
    const order = reader.compareRows(a as number, b as number, sign);
    this.#top.work += reader.work * WORK.value;
    reader.work = 0;
    return order;
  }
}

/** Nulls are last in either direction, and NaN is the greatest. */
function compareCells(a: Cell, b: Cell, sign: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return sign * (a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b)));
}
