import type { Mask } from '../../columns/mask.ts';
import { FLAG_NULL, type Vector } from '../../columns/vector.ts';
import type { CountingType } from '../../types/counting-type.ts';
import { ExactSum } from '../../types/exact-sum.ts';
import { FloatType } from '../../types/float-type.ts';
import { SIGN, WORD } from '../../types/words.ts';
import type { LaneRows } from '../packing/kernels/plain-kernels.ts';
import type { Tree } from '../tree.ts';
import type { Summary, SummaryKind } from './summary.ts';
import { columnValues, type ValueReader } from './value-reader.ts';

/** How many values are not null, and their exact sum. For a decimal, that counts its units. */
export class Total implements Summary {
  count = 0;
  readonly sum = new ExactSum();
  readonly #type: CountingType | FloatType;

  constructor(type: CountingType | FloatType) {
    this.#type = type;
  }

  get bytes(): number {
    return 152 + this.sum.restBytes;
  }

  clear(): void {
    this.count = 0;
    this.sum.clear();
  }

  addRows(reader: ValueReader, from: number, to: number): void {
    if (this.#addInPlace(reader, { from, to, mask: null, count: to - from })) return;
    const vector = reader.load(from, to);
    this.#addValues(vector, from - reader.offset, to - reader.offset, reader);
  }

  addMasked(reader: ValueReader, mask: Mask, count: number): void {
    if (this.#addInPlace(reader, { from: 0, to: reader.finger.leaf.length, mask, count })) return;
    this.#addValues(reader.pick(mask.rows(), count), 0, count, reader);
  }

  #addValues(vector: Vector, first: number, end: number, reader: ValueReader): void {
    const { flags } = vector;
    let count = end - first;
    if (flags !== null) for (let row = first; row < end; row++) count -= Number(flags[row] === FLAG_NULL);
    this.count += count;
    const type = this.#type;
    if (!(type instanceof FloatType)) {
      this.#addWords(vector, first, end, count, type.min < 0n);
      return;
    }
    const { sum } = this;
    for (let row = first; row < end; row++) if (flags === null || flags[row] === 0) sum.add(type.read(vector, row));
    // Values of very different sizes take the slow way.
    reader.work += ((end - first) * sum.restBytes) / 8;
  }

  merge(other: Total): void {
    this.count += other.count;
    this.sum.merge(other.sum);
  }

  rebase(): void {}

  #addInPlace(reader: ValueReader, rows: LaneRows): boolean {
    const column = reader.packedColumn(rows.to - rows.from);
    if (column === null) return false;
    const present = column.withoutNulls(rows);
    if (!column.addTo(this.sum, present)) return false;
    const type = this.#type;
    this.count += present.count;
    if (type instanceof FloatType) reader.work += (present.count * this.sum.restBytes) / 8;
    else if (type.min >= 0n) this.sum.add(-SIGN * (type.storage.width === 1 ? 1 : WORD) * present.count);
    return true;
  }

  /** One word of a leaf's values adds up within a float's exact range. A null's words are 0, and add nothing. */
  #addWords({ words, width }: Vector, from: number, to: number, count: number, isSigned: boolean): void {
    for (let word = width - 1, worth = 1; word >= 0; word--, worth *= WORD) {
      let sum = word === 0 && isSigned ? 0 : -count * SIGN;
      for (let at = from * width + word; at < to * width; at += width) sum += words[at];
      this.sum.add(sum * worth);
    }
  }
}

export function totalKind(tree: Tree, slot: number, type: CountingType | FloatType): SummaryKind<Total> {
  return {
    name: `total ${slot} ${type.name}`,
    values: columnValues(tree, slot),
    readsInPlace: true,
    create: () => new Total(type),
  };
}
