import { Dictionary } from '../../columns/dictionary.ts';
import { NO_ROOM, textEnd, textStart } from '../../columns/text-heap.ts';
import type { TextView } from '../../columns/text-view.ts';
import { compareTexts, type Vector } from '../../columns/vector.ts';
import { kernels } from './kernels/kernels.ts';
import type { Marking } from './marking.ts';
import { type ColumnPlace, type Encoding, PackedColumn, setDetail, writeValues } from './packed-column.ts';

/** Texts that the tree's dictionary has or takes, as a lane of their numbers there. */
export const dictionaryEncoding: Encoding = {
  pack(out, column): boolean {
    const { vector, count, dictionary } = column;
    const { heap, words } = vector;
    if (dictionary === null || heap === null) return false;
    const values = out.numbers(count);
    for (let row = 0; row < count; row++) {
      if (vector.isNull(row)) continue;
      const entry = dictionary.adopt(heap, words[row]);
      if (entry === NO_ROOM) return false;
      values[row] = dictionary.numberOf(entry);
    }
    setDetail(out, column, 0, writeValues(out, values, column));
    return true;
  },
  newReader: () => new DictionaryColumn(),
};

const NO_DICTIONARY = new Dictionary();

class DictionaryColumn extends PackedColumn {
  #dictionary = NO_DICTIONARY;
  /** The last entry that was compared with the probe, and how it stood. Rows in order come in runs of one entry. */
  #comparedNumber = -1;
  #comparedOrder = 0;

  protected aimAtDetails({ dictionary }: ColumnPlace): void {
    this.#dictionary = dictionary as Dictionary;
  }

  override showText(row: number, view: TextView): void {
    const { bytes, entries } = this.#dictionary;
    const entry = entries[this.lane.get(row) | 0];
    view.show(bytes, textStart(bytes, entry), textEnd(bytes, entry));
  }

  protected unpackValues(from: number, to: number, target: Vector, at: number): void {
    const numbers = this.numbersOf(this.lane, from, to);
    const dictionary = this.#dictionary;
    const { entries } = dictionary;
    if (target.heap === dictionary && !this.hasFlags) {
      for (let index = 0; index < to - from; index++) target.words[at + index] = entries[numbers[index] | 0];
      return;
    }
    for (let index = 0; index < to - from; index++) {
      if (!this.isNull(from + index)) target.adoptText(at + index, dictionary, entries[numbers[index] | 0]);
    }
  }

  protected override markValues(marking: Marking): boolean {
    const verdicts = marking.verdictsOf(this.#dictionary);
    const { passing } = marking;
    if (verdicts.ranges !== null) {
      for (const [low, high] of verdicts.ranges) kernels.flipInRange(this.lane, low, high, passing);
      return true;
    }
    const numbers = this.numbersOf(this.lane, 0, this.count);
    for (let row = 0; row < this.count; row++) passing.words[row >> 5] |= verdicts.passes(numbers[row] | 0) << row;
    return true;
  }

  protected placeProbe(): number {
    this.#comparedNumber = -1;
    return Number.NaN;
  }

  protected override compareValue(row: number): number {
    const number = this.lane.get(row) | 0;
    if (number !== this.#comparedNumber) {
      const { bytes, entries } = this.#dictionary;
      const { probe } = this;
      this.#comparedOrder = compareTexts(bytes, entries[number], probe.textBytes, probe.words[this.probeRow], 1);
      this.#comparedNumber = number;
    }
    return this.#comparedOrder;
  }
}
