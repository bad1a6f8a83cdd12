import type { Mask } from '../../../columns/mask.ts';
import type { ExactSum } from '../../../types/exact-sum.ts';
import { SIGN, WORD } from '../../../types/words.ts';
import type { Lane } from '../lane.ts';
import { boundOf, type LaneRows, PlainKernels } from './plain-kernels.ts';
import { binary } from './simd-binary.ts';
import { AT, MOST_ROWS, MOST_TARGETS } from './simd-memory.ts';

/** `simd-source.ts` says what each does. */
interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  unpack(rows: number, bits: number): void;
  addLine(rows: number, first: number, slope: number, lift: number): void;
  mark(rows: number, low: number, width: number): void;
  sum(rows: number): number;
  extremes(rows: number): void;
  search(count: number, from: number, size: number, first: number, base: number, step: number, sign: number): void;
  sumDecimals32(rows: number, base: number, step: number, power: number, splitter: number): void;
  sumDecimals64(rows: number, base: number, step: number, power: number, splitter: number): void;
  fill(rows: number, number: number): void;
  widenSteps(rows: number, base: number, step: number): void;
  widenLongs(rows: number, base: number, step: number, first: number, slope: number): void;
  decode32(rows: number): void;
  decode64(rows: number): void;
  sumFloats(rows: number, splitter: number): void;
}

// TypeScript declares this global only with the browser's.
declare const WebAssembly: {
  readonly Module: new (binary: Uint8Array) => object;
  readonly Instance: new (module: object) => { readonly exports: Exports };
};

/** Fewer are quicker to read one by one. */
const FEWEST_ROWS = 12;
/** Unpacking so many rows takes about as long as one search in place. */
const ROWS_PER_SEARCH = 64;
/**
 * Floats of up to size `s` are split at the last bit of `SPLITTER * s`. `MOST_ROWS` of the upper parts then add
 * up within 53 bits, and so do the lower parts if no float but 0 is more than `WIDEST_RATIO` times smaller than `s`.
 */
const SPLITTER = 4 * MOST_ROWS;
const WIDEST_RATIO = 2 ** 29;
/** Larger floats might overflow on the way. */
const GREATEST_SIZE = 1e290;
const MASK = AT.mask >> 2;
const RESULTS = AT.results >> 2;

const doubles = new Float64Array(1);
const doubleWords = new Int32Array(doubles.buffer);

function floatWithHighWord(word: number): number {
  doubleWords[1] = word;
  return doubles[0];
}

/** What makes a falling line start so high that it ends at 0. */
const liftOf = ({ slope, count }: Lane): number => (slope < 0 ? -Math.floor((count - 1) * slope) : 0);

/** Whether a word holds each row's *steps*: its offset, plus the line and the lift. */
function isNarrow({ lowsAt, slope, count, mask }: Lane): boolean {
  return lowsAt === 0 && count <= MOST_ROWS && (mask >>> 0) + Math.ceil(Math.abs(slope) * count) < WORD;
}

/**
 * The kernels in WebAssembly, four rows at a time. Each copies the packed rows in, unpacks them to words, and then goes over
 * those, all within the processor's first cache. It leaves to the plain ones few rows, wide lanes and floats far apart in size.
 */
export class SimdKernels extends PlainKernels {
  readonly #wasm = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
  readonly #words = new Int32Array(this.#wasm.memory.buffer);
  readonly #floats = new Float64Array(this.#wasm.memory.buffer);
  // The rows in hand, which start and end with a word of the mask.
  #first = 0;
  #rows = 0;

  constructor() {
    super();
    for (let word = 0; word < 64; word++) this.#words[(AT.fourMasks >> 2) + word] = -(((word >> 2) >> (word & 3)) & 1);
    for (let word = 0; word < 16; word++)
      this.#words[(AT.twoMasks >> 2) + word] = -(((word >> 2) >> ((word & 3) >> 1)) & 1);
  }

  override flipInRange(lane: Lane, low: number, high: number, mask: Mask): void {
    if (!isNarrow(lane)) {
      super.flipInRange(lane, low, high, mask);
      return;
    }
    const { count } = lane;
    const step = lane.step || 1;
    const base = lane.base - step * liftOf(lane);
    const least = Math.max(0, Math.ceil((low - base) / step));
    const greatest = Math.min(WORD - 1, Math.floor((high - base) / step));
    if (least > greatest) return;
    this.#span(0, count);
    this.#unpackSteps(lane);
    this.#wasm.mark(this.#rows, least | 0, (greatest - least) | 0);
    const words = this.#words;
    const target = mask.words;
    const end = this.#rows >> 5;
    words[MASK + end - 1] &= -1 >>> -count;
    for (let word = 0; word < end; word++) target[word] ^= words[MASK + word];
  }

  override findExtremes(lane: Lane, rows: LaneRows, found: Int32Array): void {
    if (rows.count < FEWEST_ROWS || !isNarrow(lane)) {
      super.findExtremes(lane, rows, found);
      return;
    }
    this.#take(rows);
    this.#unpackSteps(lane);
    this.#wasm.extremes(this.#rows);
    found[0] = this.#first + this.#words[RESULTS];
    found[1] = this.#first + this.#words[RESULTS + 1];
  }

  override findEach(
    lane: Lane,
    targets: Float64Array,
    count: number,
    sign: number,
    from: number,
    to: number,
    rows: Int32Array,
  ): void {
    if ((count - 2) * ROWS_PER_SEARCH < to - from || count > MOST_TARGETS || !isNarrow(lane)) {
      super.findEach(lane, targets, count, sign, from, to, rows);
      return;
    }
    const words = this.#words;
    const floats = this.#floats;
    this.#span(from, to);
    const base = this.#unpackSteps(lane);
    for (let index = 0; index < count; index++) floats[(AT.targets >> 3) + index] = targets[index];
    this.#wasm.search(count, from - this.#first, to - from, this.#first, base * sign, lane.step || 1, sign);
    for (let index = 0; index < count; index++) rows[index] = words[(AT.found >> 2) + index];
  }

  override addNumbers(sum: ExactSum, lane: Lane, rows: LaneRows): boolean {
    if (rows.count < FEWEST_ROWS || !isNarrow(lane)) return super.addNumbers(sum, lane, rows);
    if (2 * boundOf(lane) * rows.count > Number.MAX_SAFE_INTEGER) return super.addNumbers(sum, lane, rows);
    this.#take(rows);
    const base = this.#unpackSteps(lane);
    sum.add(base * rows.count + lane.step * this.#wasm.sum(this.#rows));
    return true;
  }

  override addDecimals(sum: ExactSum, lane: Lane, power: number, isFloat32: boolean, rows: LaneRows): void {
    const greatest = boundOf(lane);
    const least = Math.max(1, 2 * Math.abs(lane.base) - greatest);
    if (rows.count < FEWEST_ROWS || !isNarrow(lane) || greatest > least * WIDEST_RATIO) {
      super.addDecimals(sum, lane, power, isFloat32, rows);
      return;
    }
    this.#take(rows);
    const base = this.#unpackSteps(lane);
    const splitter = (SPLITTER * greatest) / power;
    if (isFloat32) this.#wasm.sumDecimals32(this.#rows, base, lane.step, power, splitter);
    else this.#wasm.sumDecimals64(this.#rows, base, lane.step, power, splitter);
    this.#addResults(sum);
  }

  override addFloat32s(sum: ExactSum, lane: Lane, rows: LaneRows): boolean {
    if (rows.count < FEWEST_ROWS || !isNarrow(lane)) return super.addFloat32s(sum, lane, rows);
    this.#take(rows);
    this.#widen(lane, 0);
    this.#wasm.decode32(this.#rows);
    return this.#addDecoded(sum) || super.addFloat32s(sum, lane, rows);
  }

  override addFloat64s(sum: ExactSum, high: Lane | number, low: Lane, rows: LaneRows): boolean {
    const isPair = typeof high === 'number';
    const fits = (isPair || isNarrow(high)) && (isNarrow(low) || (low.lowsAt !== 0 && low.count <= MOST_ROWS));
    if (rows.count < FEWEST_ROWS || !fits) return super.addFloat64s(sum, high, low, rows);
    this.#take(rows);
    if (isPair) this.#wasm.fill(this.#rows, high);
    else this.#widen(high, 0);
    this.#widen(low, isPair ? 0 : -SIGN);
    this.#wasm.decode64(this.#rows);
    return this.#addDecoded(sum) || super.addFloat64s(sum, high, low, rows);
  }

  #span(from: number, to: number): void {
    this.#first = from & ~31;
    this.#rows = ((to + 31) & ~31) - this.#first;
  }

  #take({ from, to, mask }: LaneRows): void {
    const words = this.#words;
    this.#span(from, to);
    const end = this.#rows >> 5;
    if (mask === null) for (let word = 0; word < end; word++) words[MASK + word] = -1;
    else for (let word = 0, source = mask.words; word < end; word++) words[MASK + word] = source[(from >> 5) + word];
    words[MASK] &= -1 << from;
    words[MASK + end - 1] &= -1 >>> -to;
  }

  #unpackFields({ words, fieldsAt, bits }: Lane): void {
    const start = fieldsAt + (this.#first >> 5) * bits;
    this.#words.set(words.subarray(start, start + (this.#rows >> 5) * bits), AT.fields >> 2);
    this.#wasm.unpack(this.#rows, bits);
  }

  /** Returns the number of a row with no steps. */
  #unpackSteps(lane: Lane): number {
    this.#unpackFields(lane);
    if (lane.slope === 0) return lane.base;
    this.#wasm.addLine(this.#rows, this.#first, lane.slope, liftOf(lane));
    return lane.base - lane.step * liftOf(lane);
  }

  #widen(lane: Lane, excess: number): void {
    if (lane.lowsAt === 0) {
      this.#wasm.widenSteps(this.#rows, this.#unpackSteps(lane) + excess, lane.step);
      return;
    }
    const start = lane.lowsAt + this.#first;
    this.#words.set(lane.words.subarray(start, start + this.#rows), AT.lows >> 2);
    this.#unpackFields(lane);
    this.#wasm.widenLongs(this.#rows, lane.base + excess, lane.step, this.#first, lane.slope);
  }

  #addDecoded(sum: ExactSum): boolean {
    const greatest = floatWithHighWord(this.#words[RESULTS] + 1);
    // It is NaN if all are 0.
    const least = floatWithHighWord(this.#words[RESULTS + 1]);
    if (!(greatest > 0 && greatest < GREATEST_SIZE) || greatest > least * WIDEST_RATIO) return false;
    this.#wasm.sumFloats(this.#rows, SPLITTER * greatest);
    this.#addResults(sum);
    return true;
  }

  #addResults(sum: ExactSum): void {
    sum.add(this.#floats[RESULTS >> 1]);
    sum.add(this.#floats[(RESULTS >> 1) + 1]);
  }
}
