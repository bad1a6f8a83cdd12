import type { Mask } from '../../../columns/mask.ts';
import { Vector } from '../../../columns/vector.ts';
import type { ExactSum } from '../../../types/exact-sum.ts';
import { floatAt } from '../../../types/float-type.ts';
import { SIGN, WORD } from '../../../types/words.ts';
import type { Lane } from '../lane.ts';

/** The rows `[from, to)` of a lane, or those of a mask, which has none outside them. There are `count`. */
export interface LaneRows {
  readonly from: number;
  readonly to: number;
  readonly mask: Mask | null;
  readonly count: number;
}

const [FLOAT32, FLOAT64] = ([1, 2] as const).map((width) => new Vector({ width, kind: 'fixed' }, 1));
const lists = [new Float64Array(0), new Float64Array(0)];

/** A list that starts with the rows' numbers. Valid until the next call for that list. */
function numbersOf(lane: Lane, { from, to, mask, count }: LaneRows, list = 0): Float64Array {
  if (count > lists[list].length) lists[list] = new Float64Array(2 * count);
  const numbers = lists[list];
  if (mask === null) lane.read(from, to, numbers);
  else for (let at = 0, rows = mask.rows(); at < count; at++) numbers[at] = lane.get(rows[at]);
  return numbers;
}

/** No number of the lane is larger in size. */
export function boundOf({ base, step, slope, count, mask, lowsAt }: Lane): number {
  return Math.abs(base) + step * (Math.abs(slope) * count + ((mask >>> 0) + 1) * (lowsAt === 0 ? 1 : WORD));
}

/**
 * The inner loops of scans, a row at a time. They serve any lane, and say what `SimdKernels` must answer.
 * Those that add return false, having added nothing, if they cannot do it exactly.
 */
export class PlainKernels {
  /** Inverts the bit of each row whose number is from `low` to `high`. Each is whole or infinite. */
  flipInRange(lane: Lane, low: number, high: number, { words }: Mask): void {
    const { count } = lane;
    const numbers = numbersOf(lane, { from: 0, to: count, mask: null, count });
    for (let row = 0; row < count; row++)
      words[row >> 5] ^= (Number(numbers[row] >= low) & Number(numbers[row] <= high)) << row;
  }

  /** Writes the first of the rows, at least one, that has the least number, and the first that has the greatest. */
  findExtremes(lane: Lane, rows: LaneRows, found: Int32Array): void {
    const numbers = numbersOf(lane, rows);
    let least = 0;
    let greatest = 0;
    for (let at = 1; at < rows.count; at++) {
      if (numbers[at] < numbers[least]) least = at;
      if (numbers[at] > numbers[greatest]) greatest = at;
    }
    const listed = rows.mask?.rows();
    found[0] = listed === undefined ? rows.from + least : listed[least];
    found[1] = listed === undefined ? rows.from + greatest : listed[greatest];
  }

  /** As the lane's method of this name. */
  findEach(
    lane: Lane,
    targets: Float64Array,
    count: number,
    sign: number,
    from: number,
    to: number,
    rows: Int32Array,
  ): void {
    lane.findEach(targets, count, sign, from, to, rows);
  }

  addNumbers(sum: ExactSum, lane: Lane, rows: LaneRows): boolean {
    if (boundOf(lane) * rows.count > Number.MAX_SAFE_INTEGER) return false;
    const numbers = numbersOf(lane, rows);
    let total = 0;
    for (let at = 0; at < rows.count; at++) total += numbers[at];
    sum.add(total);
    return true;
  }

  /** Adds the float nearest to each number divided by `power`. That is not what dividing the numbers' sum would give. */
  addDecimals(sum: ExactSum, lane: Lane, power: number, isFloat32: boolean, rows: LaneRows): void {
    const numbers = numbersOf(lane, rows);
    for (let at = 0; at < rows.count; at++) sum.add(isFloat32 ? Math.fround(numbers[at] / power) : numbers[at] / power);
  }

  /** Adds the floats whose one word is the lane's number. */
  addFloat32s(sum: ExactSum, lane: Lane, rows: LaneRows): boolean {
    const numbers = numbersOf(lane, rows);
    for (let at = 0; at < rows.count; at++) {
      FLOAT32.words[0] = numbers[at];
      sum.add(floatAt(FLOAT32, 0));
    }
    return true;
  }

  /** Adds the floats whose words are the numbers of two lanes, or that lie at a lane's distances from one high word. */
  addFloat64s(sum: ExactSum, high: Lane | number, low: Lane, rows: LaneRows): boolean {
    const lows = numbersOf(low, rows);
    const highs = typeof high === 'number' ? null : numbersOf(high, rows, 1);
    for (let at = 0; at < rows.count; at++) {
      FLOAT64.words[0] = highs === null ? (high as number) + Math.floor(lows[at] / WORD) : highs[at];
      FLOAT64.words[1] = highs === null ? lows[at] ^ SIGN : lows[at];
      sum.add(floatAt(FLOAT64, 0));
    }
    return true;
  }
}
