import type { Vector } from '../../columns/vector.ts';
import type { ExactSum } from '../../types/exact-sum.ts';
import { SIGN, WORD } from '../../types/words.ts';
import { kernels } from './kernels/kernels.ts';
import type { LaneRows } from './kernels/plain-kernels.ts';
import { LANE_LIMIT } from './lane.ts';
import { type ColumnPlace, type Encoding, PackedColumn, setDetail, writeValues } from './packed-column.ts';

/** Two-word values that lie close together, as one lane of their distances from the first one's high word. */
export const pairEncoding: Encoding = {
  pack(out, column): boolean {
    const { vector, count } = column;
    const { words } = vector;
    if (vector.width !== 2) return false;
    let first = 0;
    while (first < count - 1 && vector.isNull(first)) first++;
    const high = words[first * 2];
    const values = out.numbers(count);
    for (let row = 0; row < count; row++) {
      const distance = distanceOf(words, row, high);
      if (Math.abs(distance) >= LANE_LIMIT && !vector.isNull(row)) return false;
      values[row] = distance;
    }
    setDetail(out, column, 0, writeValues(out, values, column));
    setDetail(out, column, 1, high);
    return true;
  },
  newReader: () => new PairColumn(),
};

/** Far away it is rounded, which keeps its order against all that a lane holds. */
function distanceOf(words: Int32Array, row: number, high: number): number {
  return (words[row * 2] - high) * WORD + ((words[row * 2 + 1] ^ SIGN) >>> 0);
}

class PairColumn extends PackedColumn {
  #high = 0;

  protected override get isInLane(): boolean {
    return true;
  }

  protected aimAtDetails({ slab }: ColumnPlace, detailsAt: number): void {
    this.#high = slab.words[detailsAt + 1];
  }

  protected unpackValues(from: number, to: number, { words }: Vector, at: number): void {
    const values = this.numbersOf(this.lane, from, to);
    const high = this.#high;
    for (let index = 0, word = at * 2; index < to - from; index++, word += 2) {
      const distance = values[index];
      words[word] = high + Math.floor(distance * (1 / WORD));
      words[word + 1] = distance ^ SIGN;
    }
  }

  override addTo(sum: ExactSum, rows: LaneRows): boolean {
    if (this.isFloat) return kernels.addFloat64s(sum, this.#high, this.lane, rows);
    if (!kernels.addNumbers(sum, this.lane, rows)) return false;
    sum.add(this.#high * WORD * rows.count);
    return true;
  }

  protected placeProbe(): number {
    return distanceOf(this.probe.words, this.probeRow, this.#high);
  }
}
