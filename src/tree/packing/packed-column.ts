import type { Dictionary } from '../../columns/dictionary.ts';
import { Mask } from '../../columns/mask.ts';
import type { TextView } from '../../columns/text-view.ts';
import { compareValues, FLAG_NULL, type Storage, Vector } from '../../columns/vector.ts';
import type { ExactSum } from '../../types/exact-sum.ts';
import type { BlockWriter } from './block-writer.ts';
import { kernels } from './kernels/kernels.ts';
import type { LaneRows } from './kernels/plain-kernels.ts';
import { Lane, writeLane } from './lane.ts';
import type { Marking } from './marking.ts';
import type { Slab } from './slab.ts';

// A block starts with a record for each column: its encoding, its lane of flags or 0, and five words for the encoding,
// of which the first is its main lane.

/** Even, as the lane after the records starts with floats. */
export const RECORD_WORDS = 8;
export const FLAGS_WORD = 1;
export const DETAILS_WORD = 2;

/** One column of a leaf that is being packed. */
export interface ColumnToPack {
  readonly storage: Storage;
  readonly vector: Vector;
  readonly count: number;
  readonly dictionary: Dictionary | null;
  /** Where the five words of its record go. */
  readonly detailsAt: number;
}

/** A way to hold a column. Adding one is a file like the others here, and a line in `encodings.ts`. */
export interface Encoding {
  /** Returns false, having written nothing, if it does not suit these values. */
  pack(out: BlockWriter, column: ColumnToPack): boolean;
  newReader(): PackedColumn;
}

/** One column of a packed leaf. */
export interface ColumnPlace {
  readonly slab: Slab;
  readonly blockAt: number;
  readonly recordAt: number;
  readonly count: number;
  readonly storage: Storage;
  readonly dictionary: Dictionary | null;
}

/** Each cut of a test may cost a pass over a lane. With more, it is quicker to unpack it and look each value up. */
const MOST_MARKED_CUTS = 8;

/** How many keys a leaf holds is known only once one is placed past it. */
export const PLACED_TOGETHER = 16;

let nulls = new Mask(0);
let kept = new Mask(0);
let numbers = new Float64Array(1024);
const [ONE_WORD, TWO_WORDS] = ([1, 2] as const).map((width) => new Vector({ width, kind: 'fixed' }, 1));

/** Reads the column that it was last aimed at, in place. */
export abstract class PackedColumn {
  protected readonly lane = new Lane();
  protected count = 0;
  protected width = 1;
  protected isFloat = false;
  protected probe = ONE_WORD;
  protected probeRow = 0;
  readonly #flags = new Lane();
  #hasFlags = false;
  #isProbeNull = false;
  #sign = 1;
  /** Where the probe stands among the lane's numbers, or NaN if they alone do not settle it. */
  #place = Number.NaN;

  protected abstract aimAtDetails(place: ColumnPlace, detailsAt: number): void;
  /** Rows that are null may get any value. */
  protected abstract unpackValues(from: number, to: number, target: Vector, at: number): void;
  /** The lane's number for the probe, or one that ends in .5 if it has none, or NaN. The probe is not null. */
  protected abstract placeProbe(): number;

  aim(place: ColumnPlace): void {
    const { slab, blockAt, recordAt, count } = place;
    const flagsAt = slab.words[recordAt + FLAGS_WORD];
    this.count = count;
    this.width = place.storage.width;
    this.isFloat = place.storage.isFloat === true;
    this.#hasFlags = flagsAt !== 0;
    if (flagsAt !== 0) this.#flags.aim(slab, blockAt + flagsAt, count);
    this.lane.aim(slab, blockAt + slab.words[recordAt + DETAILS_WORD], count);
    this.aimAtDetails(place, recordAt + DETAILS_WORD);
  }

  get hasFlags(): boolean {
    return this.#hasFlags;
  }

  /** Whether the lane's numbers alone put the values in order. */
  protected get isInLane(): boolean {
    return false;
  }

  isNull(row: number): boolean {
    return this.#hasFlags && this.#flags.get(row) === FLAG_NULL;
  }

  /** Where the rows end that tie with this one, in sorted rows up to `to`; or -1 if its lane cannot tell. */
  endOfTies(row: number, to: number): number {
    if (this.#hasFlags || !(this.isInLane || this.showText !== undefined)) return -1;
    const number = this.lane.get(row);
    let start = row + 1;
    for (let end = to; start < end; ) {
      const middle = (start + end) >>> 1;
      if (this.lane.get(middle) === number) start = middle + 1;
      else end = middle;
    }
    return start;
  }

  /** For a column of text, and a row that is not null. */
  showText?(row: number, view: TextView): void;

  /** Copies the rows `[from, to)` to the target's rows from `at` on. */
  unpack(from: number, to: number, target: Vector, at: number): void {
    this.unpackValues(from, to, target, at);
    if (!this.#hasFlags) {
      target.flags?.fill(0, at, at + to - from);
      return;
    }
    const flags = this.numbersOf(this.#flags, from, to);
    for (let index = 0; index < to - from; index++) {
      if (flags[index] === FLAG_NULL) target.setNull(at + index);
      else target.setFlag(at + index, flags[index] | 0);
    }
  }

  /** Those of the rows that are not null. Valid until the next call on any column. */
  withoutNulls(rows: LaneRows): LaneRows {
    if (!this.#hasFlags) return rows;
    const present = this.maskOf(rows);
    const { words } = this.#nulls(present.words.length);
    for (let word = 0; word < present.words.length; word++) present.words[word] &= ~words[word];
    return { from: rows.from, to: rows.to, mask: present, count: present.count() };
  }

  /**
   * Adds up some rows, none null, without unpacking them: floats as they are, and other values as their words read as one
   * signed number. False, with nothing added, if it cannot do that exactly.
   */
  addTo(_sum: ExactSum, _rows: LaneRows): boolean {
    return false;
  }

  /** As the kernel of this name, for rows that are not null. False if it would have to unpack them. */
  findExtremes(rows: LaneRows, found: Int32Array): boolean {
    if (this.isInLane) kernels.findExtremes(this.lane, rows, found);
    return this.isInLane;
  }

  /** The rows as a mask that may be changed. Valid until the next call on any column. */
  protected maskOf({ from, to, mask }: LaneRows): Mask {
    const wordCount = mask?.words.length ?? (this.count + 31) >> 5;
    if (kept.words.length !== wordCount) kept = new Mask(wordCount * 32);
    kept.setRange(from, to, mask);
    return kept;
  }

  #nulls(wordCount: number): Mask {
    if (nulls.words.length < wordCount) nulls = new Mask(wordCount * 32);
    nulls.setRange(0, 0);
    kernels.flipInRange(this.#flags, FLAG_NULL, FLAG_NULL, nulls);
    return nulls;
  }

  /** Sets the value that `order` and `bound` compare with. `sign` is -1 for a descending column. */
  seek(probe: Vector, row: number, sign: number): void {
    this.probe = probe;
    this.probeRow = row;
    this.#sign = sign;
    this.#isProbeNull = probe.isNull(row);
    const place = this.#isProbeNull ? Number.NaN : this.placeProbe();
    this.#place = this.#hasFlags ? Number.NaN : place;
  }

  /** Negative, zero or positive as the row stands before, with or after the probe. */
  order(row: number): number {
    let order: number;
    if (Number.isNaN(this.#place)) {
      const isNull = this.isNull(row);
      if (isNull || this.#isProbeNull) return Number(isNull) - Number(this.#isProbeNull);
      order = this.compareValue(row);
    } else {
      const value = this.lane.get(row);
      order = Number(value > this.#place) - Number(value < this.#place);
    }
    return Math.imul(order, this.#sign);
  }

  /** The first of the sorted rows `[from, to)` that is not before the probe, or with `isUpper` that is after it. */
  bound(from: number, to: number, isUpper: boolean, isNear: boolean): number {
    const sign = this.#sign;
    if (!Number.isNaN(this.#place)) {
      return this.lane.firstPast(this.#place + (isUpper ? 0.25 : -0.25) * sign, sign, from, to, isNear);
    }
    const least = isUpper ? 1 : 0;
    let start = from;
    let end = to;
    for (let stride = isNear ? 1 : 0; start < end; ) {
      const row = stride === 0 ? (start + end) >>> 1 : Math.min(start + stride, end) - 1;
      if (this.order(row) < least) {
        start = row + 1;
        stride *= 2;
      } else {
        end = row;
        stride = 0;
      }
    }
    return start;
  }

  /**
   * Finds the sorted keys `[first, stop)`, which are not null, among the rows `[from, to)`: each one's lower bound, and
   * its upper unless `uppers` is null. Returns how many stand before the last of these rows, which are all that it finds;
   * or -1 if the lane's numbers do not settle the order.
   */
  boundsOf(
    keys: Vector,
    first: number,
    stop: number,
    sign: number,
    from: number,
    to: number,
    lowers: Int32Array,
    uppers: Int32Array | null,
  ): number {
    this.seek(keys, first, sign);
    if (Number.isNaN(this.#place)) return -1;
    if (stop - first > numbers.length) numbers = new Float64Array(stop - first);
    const { lane } = this;
    const targets = numbers;
    const last = lane.get(to - 1) * sign;
    let count = 0;
    while (first + count < stop && (count === 0 || targets[count - 1] < last)) {
      const more = Math.min(stop - first - count, PLACED_TOGETHER);
      this.placeProbes(first + count, more, sign, targets, count);
      count += more;
    }
    while (count > 0 && targets[count - 1] >= last) count--;
    kernels.findEach(lane, targets, count, sign, from, to, lowers);
    for (let index = 0, past = from; index < count; index++) {
      const isEqual = lowers[index] < 0;
      const row = lowers[index] ^ (lowers[index] >> 31);
      lowers[index] = row;
      if (uppers === null) continue;
      if (past <= row) past = isEqual ? lane.firstPast((targets[index] + 0.25) * sign, sign, row + 1, to, true) : row;
      uppers[index] = past;
    }
    return count;
  }

  /** Writes `sign` times the place of each of `count` rows of the probe, which have one, to the targets from `at` on. */
  protected placeProbes(first: number, count: number, sign: number, targets: Float64Array, at: number): void {
    for (let index = 0; index < count; index++) {
      this.probeRow = first + index;
      targets[at + index] = this.placeProbe() * sign;
    }
  }

  /** Finds the rows that pass a test, without unpacking them. False if it is not one for that. */
  mark(marking: Marking): boolean {
    const { set, passing, doubtful } = marking;
    doubtful.setRange(0, 0);
    passing.setRange(0, set.count === 0 && set.regions[0] === 1 ? this.count : 0);
    if (set.count > 0 && !this.markValues(marking)) return false;
    if (!this.#hasFlags) return true;
    const { words } = this.#nulls(passing.words.length);
    for (let word = 0; word < passing.words.length; word++)
      passing.words[word] = set.hasNull ? passing.words[word] | words[word] : passing.words[word] & ~words[word];
    return true;
  }

  /** As `mark`, as if no row were null; both masks are empty. This way turns the set into ranges of the lane's numbers. */
  protected markValues({ set: { cuts, count, regions }, passing }: Marking): boolean {
    if (count > MOST_MARKED_CUTS) return false;
    this.probe = cuts;
    let low = Number.NEGATIVE_INFINITY;
    for (let region = 0; region < 2 * count; region++) {
      if (regions[region] === regions[region + 1]) continue;
      this.probeRow = region >> 1;
      const place = this.placeInLane();
      const next = region % 2 === 0 ? Math.ceil(place) : Math.floor(place) + 1;
      if (regions[region] === 1) kernels.flipInRange(this.lane, low, next - 1, passing);
      low = next;
    }
    if (regions[2 * count] === 1) kernels.flipInRange(this.lane, low, Number.POSITIVE_INFINITY, passing);
    return true;
  }

  /** As `placeProbe`, for the rows that `markValues` does not call doubtful. */
  protected placeInLane(): number {
    return this.placeProbe();
  }

  /** -1, 0 or 1 as for an ascending column, where neither is null. This way serves values of one or two words. */
  protected compareValue(row: number): number {
    const value = this.width === 1 ? ONE_WORD : TWO_WORDS;
    this.unpackValues(row, row + 1, value, 0);
    return compareValues(value, 0, this.probe, this.probeRow, 1);
  }

  /** Valid until the next call on any column. */
  protected numbersOf(lane: Lane, from: number, to: number): Float64Array {
    if (to - from > numbers.length) numbers = new Float64Array(2 * (to - from));
    lane.read(from, to, numbers);
    return numbers;
  }
}

/** Writes a lane of values in which those of null rows mean nothing, and so must not widen it. */
export function writeValues(out: BlockWriter, values: Float64Array, { vector, count }: ColumnToPack): number {
  if (vector.flags !== null) {
    let first = 0;
    while (first < count && vector.isNull(first)) first++;
    let last = first < count ? values[first] : 0;
    for (let row = 0; row < count; row++) {
      if (vector.isNull(row)) values[row] = last;
      else last = values[row];
    }
  }
  return writeLane(out, values, count);
}

/** Sets a word of the column's record. The value is worked out first, as that may replace the writer's arrays. */
export function setDetail(out: BlockWriter, { detailsAt }: ColumnToPack, index: number, value: number): void {
  out.words[detailsAt + index] = value;
}
