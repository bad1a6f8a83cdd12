import { FLAG_NULL, type Vector } from '../../columns/vector.ts';
import type { CountingType } from '../../types/counting-type.ts';
import { ExactSum } from '../../types/exact-sum.ts';
import { FloatType } from '../../types/float-type.ts';
import { SIGN, WORD } from '../../types/words.ts';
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
    if (this.#addInPlace(reader, from, to)) return;
    const vector = reader.load(from, to);
    const first = from - reader.offset;
    const end = to - reader.offset;
    const { flags } = vector;
    let count = to - from;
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
    reader.work += ((to - from) * sum.restBytes) / 8;
  }

  merge(other: Total): void {
    this.count += other.count;
    this.sum.merge(other.sum);
  }

  rebase(): void {}

  /** Whole numbers are mostly packed so that they can be added without unpacking them. */
  #addInPlace(reader: ValueReader, from: number, to: number): boolean {
    const type = this.#type;
    if (type instanceof FloatType) return false;
    const column = reader.packedColumn(to - from);
    const sum = column?.orderedLane?.sum(from, to) ?? Number.NaN;
    if (column === null || Number.isNaN(sum)) return false;
    const flipped = type.min < 0n ? 0 : -SIGN * (type.storage.width === 1 ? 1 : WORD);
    this.count += to - from;
    this.sum.add(sum);
    this.sum.add((column.excess + flipped) * (to - from));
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
    readsInPlace: !(type instanceof FloatType),
    create: () => new Total(type),
  };
}
