import { decodeUtf8 } from '../base/byte-writer.ts';
import { invalidRequest, quoteList, type Refusal } from '../base/errors.ts';
import { BULK, type Memory } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { Vector } from '../columns/vector.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { Fit } from '../types/column-type.ts';
import { EpochType, withEpoch } from '../types/epoch-type.ts';
import { excerpt, misfit } from '../types/misfit.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';
import type { Column, SortKey } from './definition.ts';
import { type Literal, spell } from './literal.ts';

/** Which of a key's two bounds: before the rows that equal it, or after them. */
export type Side = 'lower' | 'upper';

const MISFITS = [Fit.above, Fit.below, Fit.notANumber];

/**
 * Keys to look up, as columns. Give each key's values in order, with `parse`, `setNull` or `markExact`.
 *
 * A value that its column cannot store equals no row. It is held as a storable neighbour with the side that it lies
 * on, and the values after it no longer count.
 */
export class Probes {
  readonly count: number;
  /** One for each key column that any key has a value for. */
  readonly vectors: Vector[] = [];
  /** How many values each key has. */
  readonly lengths: Uint8Array;
  /** How many of them decide its place. */
  readonly decidingLengths: Uint8Array;
  /** The fit of the last deciding value. */
  readonly fits: Uint8Array;
  /** For whatever else is as long as the keys. */
  readonly memory: Memory;
  readonly #order: SortKey;
  /** What each unstorable value really was, for distances. */
  #spellings: Vector | null = null;

  constructor(order: SortKey, count: number, memory: Memory = BULK) {
    this.memory = memory;
    this.#order = order;
    this.count = count;
    this.lengths = memory.bytes(count);
    this.decidingLengths = memory.bytes(count);
    this.fits = memory.bytes(count);
  }

  static of(order: SortKey, key: readonly Literal[]): Probes {
    if (key.length === 0) throw badKeyLength(order, 0);
    const probes = new Probes(order, 1);
    for (let part = 0; part < key.length; part++) {
      const column = probes.column(part);
      if (key[part].kind === 'null') {
        probes.setNull(0, part);
      } else {
        const { buffer, length } = spell(column, key[part]);
        probes.parse(0, part, buffer, 0, length, key[part].epoch);
      }
    }
    return probes;
  }

  column(part: number): Column {
    if (part >= this.#order.key.length) throw badKeyLength(this.#order, part + 1);
    return this.#order.key[part];
  }

  vector(part: number): Vector {
    if (part === this.vectors.length)
      this.vectors.push(new Vector(this.column(part).type.storage, this.count, this.memory));
    return this.vectors[part];
  }

  parse(index: number, part: number, text: Uint8Array, start: number, end: number, epoch?: TimeUnit): void {
    const column = this.column(part);
    const type = withEpoch(column.type, epoch);
    const fit = type.parse(text, start, end, this.vector(part), index);
    if (fit === Fit.invalid || fit === Fit.tooLong) throw misfit({ ...column, type }, excerpt(text, start, end), fit);
    const isFirstMisfit = fit !== Fit.exact && fit !== Fit.overflow && this.fits[index] === Fit.exact;
    this.markExact(index, part);
    if (!isFirstMisfit) return;
    this.fits[index] = fit;
    this.#spellings ??= new Vector({ width: 1, kind: 'text' }, this.count);
    if (type instanceof EpochType) {
      const measurable = Buffer.from(type.measurable(decodeUtf8(text, start, end)));
      this.#spellings.setText(index, measurable, 0, measurable.length);
    } else this.#spellings.setText(index, text, start, end);
  }

  setNull(index: number, part: number): void {
    this.vector(part).setNull(index);
    this.markExact(index, part);
  }

  /** Counts in a value that was written straight into `vector(part)`. */
  markExact(index: number, part: number): void {
    this.lengths[index] = part + 1;
    if (this.fits[index] === Fit.exact) this.decidingLengths[index] = part + 1;
  }

  /** Whether every key has a deciding value in every vector. */
  get isUniform(): boolean {
    return this.vectors.every((_, part) => !includes(this.decidingLengths, part));
  }

  get hasMisfits(): boolean {
    return MISFITS.some((fit) => includes(this.fits, fit));
  }

  /** A copy of uniform keys that shares their text, in which key `index` is this one's `order[index]`. */
  *reordered(order: Uint32Array): Steps<Probes> {
    const copy = new Probes(this.#order, this.count, this.memory);
    copy.spelling = (index): string => this.spelling(order[index]);
    copy.lengths.fill(this.vectors.length);
    copy.decidingLengths.fill(this.vectors.length);
    const { hasMisfits } = this;
    for (const [part, { heap }] of this.vectors.entries()) copy.vector(part).heap = heap;
    yield* inSlices(0, this.count, WORK.value, (from, to) => {
      for (const [part, vector] of this.vectors.entries()) copy.vector(part).gatherWords(from, vector, order, from, to);
      if (hasMisfits) for (let index = from; index < to; index++) copy.fits[index] = this.fits[order[index]];
    });
    return copy;
  }

  hasKeyOfLength(length: number): boolean {
    return includes(this.lengths, length);
  }

  isExact(index: number): boolean {
    return this.fits[index] === Fit.exact;
  }

  /** The text of a key's first unstorable value. */
  spelling(index: number): string {
    const spellings = this.#spellings as Vector;
    return decodeUtf8(spellings.textBytes, spellings.textStart(index), spellings.textEnd(index));
  }

  /** Whether an unstorable key stands after the rows that equal its storable neighbour. */
  followsNeighbour(index: number): boolean {
    return (this.fits[index] !== Fit.below) === this.#order.signs[this.decidingLengths[index] - 1] > 0;
  }

  /** The probe that finds a key's lower or upper bound. */
  bound(index: number, side: Side): Probe {
    const after = this.isExact(index) ? side === 'upper' : this.followsNeighbour(index);
    const tiebreak = after ? AFTER_EQUALS : BEFORE_EQUALS;
    return { vectors: this.vectors, row: index, length: this.decidingLengths[index], tiebreak };
  }
}

/** A buffer's search is many times as fast as a typed array's, but has to be set up. */
function includes(bytes: Uint8Array, value: number): boolean {
  return bytes.length <= 64
    ? bytes.includes(value)
    : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes(value);
}

export function badKeyLength(order: SortKey, length: number): Refusal {
  const names = quoteList(order.key.map((column) => column.name));
  const given = length === 0 ? 'no value' : `${length} values or more`;
  return invalidRequest(`The key has ${given}; it takes 1 to ${order.key.length}, for the sort columns ${names}.`);
}
