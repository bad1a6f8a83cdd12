import type { Vector } from '../../columns/vector.ts';
import type { ExactSum } from '../../types/exact-sum.ts';
import { kernels } from './kernels/kernels.ts';
import type { LaneRows } from './kernels/plain-kernels.ts';
import { Lane } from './lane.ts';
import type { Marking } from './marking.ts';
import { type ColumnPlace, type Encoding, PackedColumn, setDetail, writeValues } from './packed-column.ts';

/** A lane for each word of a value. It holds any fixed-width column. */
export const wordsEncoding: Encoding = {
  pack(out, column): boolean {
    const { words, width, heap } = column.vector;
    const { count } = column;
    if (heap !== null) return false;
    const values = out.numbers(count);
    for (let word = 0; word < width; word++) {
      for (let row = 0; row < count; row++) values[row] = words[row * width + word];
      setDetail(out, column, word, writeValues(out, values, column));
    }
    return true;
  },
  newReader: () => new WordsColumn(),
};

class WordsColumn extends PackedColumn {
  readonly #lanes = [this.lane, new Lane(), new Lane(), new Lane(), new Lane()];

  protected override get isInLane(): boolean {
    return this.width === 1;
  }

  protected aimAtDetails({ slab, blockAt, count }: ColumnPlace, detailsAt: number): void {
    for (let word = 1; word < this.width; word++) {
      this.#lanes[word].aim(slab, blockAt + slab.words[detailsAt + word], count);
    }
  }

  protected unpackValues(from: number, to: number, { words, width }: Vector, at: number): void {
    if (to - from === 1) {
      for (let word = 0; word < width; word++) words[at * width + word] = this.#lanes[word].get(from);
      return;
    }
    for (let word = 0; word < width; word++) {
      const values = this.numbersOf(this.#lanes[word], from, to);
      for (let index = 0; index < to - from; index++) words[(at + index) * width + word] = values[index];
    }
  }

  override addTo(sum: ExactSum, rows: LaneRows): boolean {
    if (this.width > 1) return this.isFloat && kernels.addFloat64s(sum, this.lane, this.#lanes[1], rows);
    return this.isFloat ? kernels.addFloat32s(sum, this.lane, rows) : kernels.addNumbers(sum, this.lane, rows);
  }

  protected placeProbe(): number {
    return this.width === 1 ? this.probe.words[this.probeRow] : Number.NaN;
  }

  /** The first word settles all rows but those that share it with a cut. */
  protected override markValues(marking: Marking): boolean {
    if (!super.markValues(marking)) return false;
    const { cuts, count } = marking.set;
    for (let cut = 0; cut < count && this.width > 1; cut++) {
      const word = cuts.words[cut * this.width];
      if (cut === 0 || word !== cuts.words[(cut - 1) * this.width])
        kernels.flipInRange(this.lane, word, word, marking.doubtful);
    }
    return true;
  }

  protected override placeInLane(): number {
    return this.probe.words[this.probeRow * this.width];
  }

  protected override compareValue(row: number): number {
    for (let word = 0; word < this.width; word++) {
      const difference = this.#lanes[word].get(row) - this.probe.words[this.probeRow * this.width + word];
      if (difference !== 0) return difference < 0 ? -1 : 1;
    }
    return 0;
  }
}
