import { Vector } from '../../columns/vector.ts';
import type { ExactSum } from '../../types/exact-sum.ts';
import { decodeDoubles, floatAt } from '../../types/float-type.ts';
import { MAGNITUDE, SIGN } from '../../types/words.ts';
import type { BlockWriter } from './block-writer.ts';
import { kernels } from './kernels/kernels.ts';
import type { LaneRows } from './kernels/plain-kernels.ts';
import { LANE_LIMIT } from './lane.ts';
import type { Marking } from './marking.ts';
import {
  type ColumnPlace,
  type ColumnToPack,
  type Encoding,
  PackedColumn,
  PLACED_TOGETHER,
  setDetail,
  writeValues,
} from './packed-column.ts';

const POWERS = Float64Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));
const SAMPLES = 16;
/** Of the rows, at most this share are exceptions. */
const EXCEPTIONS_SHARE = 1 / 8;
/** An exception is its row and two words, of which a float32 uses one. */
const EXCEPTION_WORDS = 3;
const NONE = -1;
const NO_WORDS = new Int32Array(0);

const EXCEPTIONS = ([1, 2] as const).map((width) => new Vector({ width, kind: 'fixed' }, 1));

const doubles = new Float64Array(1);
const singles = new Float32Array(doubles.buffer);
const bits = new Int32Array(doubles.buffer);
const probes = new Float64Array(PLACED_TOGETHER);
const probeWords = new Int32Array(probes.buffer);

/**
 * Floats that were written with a few decimals, as a lane of whole numbers and one power of ten. A value is held so only
 * if dividing gives back its very bits. The others, NaN and the infinities among them, are listed as exceptions.
 */
export const decimalEncoding: Encoding = {
  pack(out, column): boolean {
    if (column.storage.isFloat !== true) return false;
    const needed = sampleExponents(column);
    if (needed.length < SAMPLES * 0.75) return false;
    // The greatest may be that of one odd value.
    const [usual, greatest] = needed.slice(-2);
    return packAt(out, column, usual) || (greatest > usual && packAt(out, column, greatest));
  },
  newReader: () => new DecimalColumn(),
};

function unitsOf(value: number, power: number): number {
  return Math.floor(value * power + 0.5);
}

function floatOf(units: number, power: number, width: number): number {
  return width === 1 ? Math.fround(units / power) : units / power;
}

/** Rounding keeps the order, and a stored value rounds to its own units: so only those units can equal the value. */
function placeOf(value: number, power: number, width: number): number {
  const units = unitsOf(value, power);
  if (!(Math.abs(units) < LANE_LIMIT)) return Number.isNaN(value) ? Number.POSITIVE_INFINITY : units;
  const held = floatOf(units, power, width);
  return units + (Number(value > held) - Number(value < held)) * 0.5;
}

function isDecimal(value: number, units: number, power: number, width: number): boolean {
  return Math.abs(units) < LANE_LIMIT && floatOf(units, power, width) === value;
}

/** Ascending, for those samples that have one. With more digits than these limits, a float is smaller as it is. */
function sampleExponents({ vector, count }: ColumnToPack): number[] {
  const { width } = vector;
  const limit = width === 1 ? 1e7 : 1e14;
  const exponents: number[] = [];
  for (let sample = 0; sample < SAMPLES && sample - exponents.length <= SAMPLES / 4; sample++) {
    let row = Math.floor((sample * count) / SAMPLES);
    while (row < count && vector.isNull(row)) row++;
    const value = row < count ? floatAt(vector, row) : 0;
    for (let exponent = 0; exponent < POWERS.length && Math.abs(value) * POWERS[exponent] < limit; exponent++) {
      if (!isDecimal(value, unitsOf(value, POWERS[exponent]), POWERS[exponent], width)) continue;
      exponents.push(exponent);
      break;
    }
  }
  return exponents.sort((a, b) => a - b);
}

function packAt(out: BlockWriter, column: ColumnToPack, exponent: number): boolean {
  const { vector, count } = column;
  const { width, words } = vector;
  const power = POWERS[exponent];
  const values = out.numbers(count);
  const exceptions: number[] = [];
  let firstHeld = NONE;
  if (width === 2) decodeDoubles(words, count, new Int32Array(values.buffer));
  for (let row = 0; row < count; row++) {
    if (vector.isNull(row)) continue;
    const value = width === 2 ? values[row] : floatAt(vector, row);
    values[row] = unitsOf(value, power);
    if (!isDecimal(value, values[row], power, width)) {
      if (exceptions.push(row) > count * EXCEPTIONS_SHARE) return false;
    } else if (firstHeld === NONE) firstHeld = row;
  }
  const exceptionsAt = out.take(exceptions.length * EXCEPTION_WORDS);
  for (const [index, row] of exceptions.entries()) {
    out.words.set([row, words[row * width], words[row * width + width - 1]], exceptionsAt + index * EXCEPTION_WORDS);
    values[row] = firstHeld === NONE ? 0 : values[row > firstHeld && !vector.isNull(row - 1) ? row - 1 : firstHeld];
  }
  const details = [writeValues(out, values, column), exponent, exceptionsAt, exceptions.length];
  for (const [index, detail] of details.entries()) setDetail(out, column, index, detail);
  return true;
}

class DecimalColumn extends PackedColumn {
  #power = Number.NaN;
  #words: Int32Array = NO_WORDS;
  #exceptionsAt = 0;
  #exceptionsEnd = 0;

  protected override get isInLane(): boolean {
    return this.#exceptionsEnd === this.#exceptionsAt;
  }

  protected aimAtDetails({ slab: { words }, blockAt }: ColumnPlace, detailsAt: number): void {
    this.#power = POWERS[words[detailsAt + 1]];
    this.#words = words;
    this.#exceptionsAt = blockAt + words[detailsAt + 2];
    this.#exceptionsEnd = this.#exceptionsAt + words[detailsAt + 3] * EXCEPTION_WORDS;
  }

  protected unpackValues(from: number, to: number, { words, width }: Vector, at: number): void {
    const values = this.numbersOf(this.lane, from, to);
    const power = this.#power;
    for (let index = 0; index < to - from; index++) {
      if (width === 1) {
        singles[0] = values[index] / power;
        words[at + index] = bits[0] ^ ((bits[0] >> 31) & MAGNITUDE);
      } else {
        doubles[0] = values[index] / power;
        const negative = bits[1] >> 31;
        words[(at + index) * 2] = bits[1] ^ (negative & MAGNITUDE);
        words[(at + index) * 2 + 1] = bits[0] ^ SIGN ^ negative;
      }
    }
    const block = this.#words;
    for (let next = this.#exceptionsAt; next < this.#exceptionsEnd && block[next] < to; next += EXCEPTION_WORDS) {
      if (block[next] < from) continue;
      for (let word = 0; word < width; word++) words[(at + block[next] - from) * width + word] = block[next + 1 + word];
    }
  }

  override addTo(sum: ExactSum, rows: LaneRows): boolean {
    const { width } = this;
    let { mask, count } = rows;
    if (!this.isInLane) {
      const block = this.#words;
      const exception = EXCEPTIONS[width - 1];
      mask = this.maskOf(rows);
      for (let next = this.#exceptionsAt; next < this.#exceptionsEnd; next += EXCEPTION_WORDS) {
        if (!mask.has(block[next])) continue;
        mask.set(block[next], false);
        count--;
        for (let word = 0; word < width; word++) exception.words[word] = block[next + 1 + word];
        sum.add(floatAt(exception, 0));
      }
    }
    kernels.addDecimals(sum, this.lane, this.#power, width === 1, { from: rows.from, to: rows.to, mask, count });
    return true;
  }

  protected override markValues(marking: Marking): boolean {
    for (let next = this.#exceptionsAt; next < this.#exceptionsEnd; next += EXCEPTION_WORDS)
      marking.doubtful.set(this.#words[next], true);
    return super.markValues(marking);
  }

  protected placeProbe(): number {
    return this.isInLane ? this.placeInLane() : Number.NaN;
  }

  protected override placeProbes(first: number, count: number, sign: number, targets: Float64Array, at: number): void {
    if (this.width === 1) {
      super.placeProbes(first, count, sign, targets, at);
      return;
    }
    const power = this.#power;
    decodeDoubles(this.probe.words, count, probeWords, first);
    for (let index = 0; index < count; index++) targets[at + index] = placeOf(probes[index], power, 2) * sign;
  }

  protected override placeInLane(): number {
    return placeOf(floatAt(this.probe, this.probeRow), this.#power, this.width);
  }
}
