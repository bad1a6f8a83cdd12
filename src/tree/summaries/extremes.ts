import type { Mask } from '../../columns/mask.ts';
import { compareValues, FLAG_NULL, type Storage, Vector } from '../../columns/vector.ts';
import type { LaneRows } from '../packing/kernels/plain-kernels.ts';
import { NO_POSITION, type Summary, type SummaryKind } from './summary.ts';
import type { ValueReader, Values } from './value-reader.ts';

export const LEAST = 0;
export const GREATEST = 1;
export type Extreme = typeof LEAST | typeof GREATEST;

const BOTH = [LEAST, GREATEST] as const;

/** The rows that `scan` last found. */
const found = new Int32Array(2);
/** By width, what `value` last answered. */
const VALUES = [0, 1, 2, 3, 4, 5].map((width) => new Vector({ width, kind: 'fixed' }, 1));

/**
 * Where the least and the greatest of the values are that are not null. It has their words too; text can be long, and
 * is compared where the tree holds it.
 */
export class Extremes implements Summary {
  /** By extreme, `NO_POSITION` or the position; and then each extreme's words. */
  readonly #cells: number[];
  /** 0 for text. */
  readonly #width: number;
  /** Among equals the first counts, or with -1 the last. */
  readonly #tieSign: number;

  constructor({ kind, width }: Storage, tieSign: 1 | -1) {
    this.#width = kind === 'fixed' ? width : 0;
    this.#tieSign = tieSign;
    // Floats from the start, so that all have one layout.
    this.#cells = new Array<number>(2 + 2 * this.#width).fill(0.5);
    this.clear();
  }

  get bytes(): number {
    return 96 + this.#cells.length * 8;
  }

  get isEmpty(): boolean {
    return this.#cells[LEAST] === NO_POSITION;
  }

  position(extreme: Extreme): number {
    return this.#cells[extreme];
  }

  clear(): void {
    this.#cells[LEAST] = NO_POSITION;
    this.#cells[GREATEST] = NO_POSITION;
  }

  /** A vector whose row 0 is one extreme's value, until the next call. Its positions count from `start`. */
  value(extreme: Extreme, start: number, reader: ValueReader): Vector {
    const width = this.#width;
    if (width === 0) return reader.copyAt(start + this.#cells[extreme]);
    const { words } = VALUES[width];
    for (let word = 0; word < width; word++) words[word] = this.#cells[2 + extreme * width + word];
    return VALUES[width];
  }

  /** Negative, zero or positive as one extreme's value is below, at or above another. Its positions count from `start`. */
  compare(extreme: Extreme, values: Vector, row: number, start: number, reader: ValueReader): number {
    const width = this.#width;
    if (width === 0) return reader.compareText(start + this.#cells[extreme], values, row);
    return this.#compareWords(extreme, values.words, row * width);
  }

  addRows(reader: ValueReader, from: number, to: number): void {
    const { leafStart } = reader.finger;
    const { isEmpty } = this;
    if (this.#addInPlace(reader, { from, to, mask: null, count: to - from })) return;
    const vector = reader.load(from, to);
    const { offset } = reader;
    if (!scan(vector, from - offset, to - offset, this.#tieSign)) return;
    this.#addValue(LEAST, isEmpty, vector, found[LEAST], leafStart + offset + found[LEAST], reader);
    this.#addValue(GREATEST, isEmpty, vector, found[GREATEST], leafStart + offset + found[GREATEST], reader);
  }

  addMasked(reader: ValueReader, mask: Mask, count: number): void {
    if (this.#addInPlace(reader, { from: 0, to: reader.finger.leaf.length, mask, count })) return;
    const { isEmpty } = this;
    const rows = mask.rows();
    const vector = reader.pick(rows, count);
    if (!scan(vector, 0, count, this.#tieSign)) return;
    for (const extreme of BOTH)
      this.#addValue(extreme, isEmpty, vector, found[extreme], reader.finger.leafStart + rows[found[extreme]], reader);
  }

  merge(other: Extremes, start: number, reader: ValueReader): void {
    if (other.isEmpty) return;
    const { isEmpty } = this;
    this.#mergeExtreme(LEAST, isEmpty, other, start, reader);
    this.#mergeExtreme(GREATEST, isEmpty, other, start, reader);
  }

  rebase(start: number): void {
    if (this.isEmpty) return;
    this.#cells[LEAST] -= start;
    this.#cells[GREATEST] -= start;
  }

  #addInPlace(reader: ValueReader, rows: LaneRows): boolean {
    const column = this.#tieSign === 1 ? reader.packedColumn(rows.to - rows.from) : null;
    if (column === null) return false;
    const present = column.withoutNulls(rows);
    if (present.count === 0) return true;
    if (!column.findExtremes(present, found)) return false;
    const { isEmpty } = this;
    const { leafStart } = reader.finger;
    this.#addValue(LEAST, isEmpty, reader.one(found[LEAST]), 0, leafStart + found[LEAST], reader);
    this.#addValue(GREATEST, isEmpty, reader.one(found[GREATEST]), 0, leafStart + found[GREATEST], reader);
    return true;
  }

  #addValue(
    extreme: Extreme,
    isEmpty: boolean,
    values: Vector,
    row: number,
    position: number,
    reader: ValueReader,
  ): void {
    const lead = isEmpty ? 1 : this.compare(extreme, values, row, 0, reader) * (1 - 2 * extreme);
    this.#offer(extreme, lead, position, values.words, row * this.#width);
  }

  #mergeExtreme(extreme: Extreme, isEmpty: boolean, other: Extremes, start: number, reader: ValueReader): void {
    const position = start + other.#cells[extreme];
    const at = 2 + extreme * this.#width;
    let order = 1 - 2 * extreme;
    if (!isEmpty) {
      order =
        this.#width === 0
          ? reader.compareRows(this.#cells[extreme], position, 1)
          : this.#compareWords(extreme, other.#cells, at);
    }
    this.#offer(extreme, extreme === LEAST ? order : -order, position, other.#cells, at);
  }

  #compareWords(extreme: Extreme, words: Int32Array | readonly number[], at: number): number {
    const width = this.#width;
    for (let word = 0; word < width; word++) {
      const order = this.#cells[2 + extreme * width + word] - words[at + word];
      if (order !== 0) return order;
    }
    return 0;
  }

  /** `lead` is positive if the value offered is further toward that extreme than the one held. */
  #offer(extreme: Extreme, lead: number, position: number, words: Int32Array | readonly number[], at: number): void {
    const cells = this.#cells;
    if (lead < 0 || (lead === 0 && (position - cells[extreme]) * this.#tieSign > 0)) return;
    cells[extreme] = position;
    for (let word = 0; word < this.#width; word++) cells[2 + extreme * this.#width + word] = words[at + word];
  }
}

/** Fills `found`, unless all the rows are null. */
function scan(vector: Vector, from: number, to: number, tieSign: number): boolean {
  const { flags } = vector;
  if (flags === null && vector.heap === null && vector.width <= 2 && tieSign === 1) {
    scanWords(vector.words, vector.width - 1, from, to);
    return true;
  }
  let least = -1;
  let greatest = -1;
  const tie = tieSign === 1 ? 0 : 1;
  for (let row = from; row < to; row++) {
    if (flags !== null && flags[row] === FLAG_NULL) continue;
    if (least < 0 || compareValues(vector, row, vector, least, 1) < tie) least = row;
    if (greatest < 0 || compareValues(vector, greatest, vector, row, 1) < tie) greatest = row;
  }
  found[LEAST] = least;
  found[GREATEST] = greatest;
  return least >= 0;
}

/** As `scan` for most columns: one or two words, of which `last` is the last, and no flags. */
function scanWords(words: Int32Array, last: number, from: number, to: number): void {
  let least = from;
  let greatest = from;
  let leastHigh = words[from << last];
  let leastLow = words[(from << last) + last];
  let greatestHigh = leastHigh;
  let greatestLow = leastLow;
  for (let row = from + 1; row < to; row++) {
    const high = words[row << last];
    const low = words[(row << last) + last];
    if (high <= leastHigh && (high < leastHigh || low < leastLow)) {
      least = row;
      leastHigh = high;
      leastLow = low;
    } else if (high >= greatestHigh && (high > greatestHigh || low > greatestLow)) {
      greatest = row;
      greatestHigh = high;
      greatestLow = low;
    }
  }
  found[LEAST] = least;
  found[GREATEST] = greatest;
}

export function extremesKind(values: Values, storage: Storage): SummaryKind<Extremes> {
  const readsInPlace = values.slot !== undefined && storage.kind === 'fixed';
  return { name: `extremes ${values.name}`, values, readsInPlace, create: () => new Extremes(storage, 1) };
}
