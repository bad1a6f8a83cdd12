import { LASTING, type Memory, OPEN } from '../../base/memory.ts';
import { compareValues, type Storage, Vector } from '../../columns/vector.ts';

/** Rows as columns, a vector each. */
export interface Batch {
  readonly vectors: readonly Vector[];
  readonly count: number;
}

/** Tiebreaks that put a probe before, or after, every row with its key. */
export const BEFORE_EQUALS = Number.NEGATIVE_INFINITY;
export const AFTER_EQUALS = Number.POSITIVE_INFINITY;

/** A place in the order: the first `length` key values of `vectors` at `row`, and an arrival number among equals. */
export interface Probe {
  vectors: readonly Vector[];
  row: number;
  length: number;
  tiebreak: number;
}

/** What rows can be copied from: a chunk, or a packed leaf. */
export interface RowHolder {
  copyRows(slot: number, from: number, to: number, target: Vector, at: number): void;
  copyArrivals(from: number, to: number, target: Chunk, at: number): void;
}

const OVERHEAD_BYTES = 360;
/** Below this it is not worth asking how often a dictionary's texts repeat. */
const LIGHT_HEAP_BYTES = 16 * 1024;
/** V8 keeps typed arrays this small on its own heap, where they are cheap. */
const ROWS_ON_HEAP = 8;
const SINGLE_STEPS = 24;

/** A run of rows in order, key columns first: an open leaf of the tree, or the separators of a branch. */
export class Chunk {
  readonly chunk: Chunk = this;
  readonly packed = null;
  readonly isOpen: boolean = true;
  readonly leafCount = 1;
  readonly vectors: Vector[];
  /** Each row's arrival number, which orders equal keys. 32 bits wide until one needs more. */
  arrivals: Int32Array | Float64Array;
  length = 0;
  /** That of the writer that made it. It is changed in place only while no reader has pinned that generation. */
  readonly generation: number;
  /** Whether it has been written to since the last look for idle leaves. */
  isTouched = true;
  /** Whether it was made only to be packed, in memory that must not be kept. */
  isBrief = false;
  /** The words of all its columns, if they are one array. */
  block: Int32Array | null = null;
  /** Its `memoryBytes` while it rests in a tree, as adding them up misses the cache for each column; or else 0. */
  settledBytes = 0;

  constructor(vectors: Vector[], arrivals: Int32Array | Float64Array, generation: number) {
    this.vectors = vectors;
    this.arrivals = arrivals;
    this.generation = generation;
  }

  static empty(storages: readonly Storage[], capacity: number, generation = 0, memory: Memory = LASTING): Chunk {
    if (capacity <= ROWS_ON_HEAP) {
      const vectors = storages.map((storage) => new Vector(storage, capacity, memory));
      return new Chunk(vectors, new Int32Array(capacity), generation);
    }
    // Allocating and collecting a buffer costs several microseconds, so all the columns share one.
    const block = memory.words(storages.reduce((words, { width }) => words + width, 1) * capacity);
    const { buffer, byteOffset } = block;
    let offset = byteOffset;
    const take = (width: number): Int32Array => {
      offset += width * capacity * 4;
      return new Int32Array(buffer, offset - width * capacity * 4, width * capacity);
    };
    const vectors = storages.map((storage) => new Vector(storage, take(storage.width), memory));
    const chunk = new Chunk(vectors, take(1), generation);
    chunk.block = block;
    return chunk;
  }

  get capacity(): number {
    return this.arrivals.length;
  }

  get #storages(): Storage[] {
    return this.vectors.map((vector) => vector.storage);
  }

  get memoryBytes(): number {
    if (this.settledBytes > 0) return this.settledBytes;
    let bytes = OVERHEAD_BYTES + this.arrivals.byteLength;
    for (const vector of this.vectors) bytes += vector.memoryBytes;
    return bytes;
  }

  get openBytes(): number {
    return this.isOpen ? this.memoryBytes : 0;
  }

  get rawBytes(): number {
    return this.memoryBytes;
  }

  get heaviestLeafBytes(): number {
    return this.rawBytes;
  }

  /** Whether some of an open leaf is in a buffer that is to be freed. */
  get needsMoving(): boolean {
    if (this.block !== null && OPEN.isRetired(this.block)) return true;
    return this.vectors.some(({ heap }) => heap !== null && !heap.isShared && OPEN.isRetired(heap.bytes));
  }

  /** The text that cutting the chunk in two would divide. */
  get textBytes(): number {
    let bytes = 0;
    for (const vector of this.vectors) {
      if (vector.heap !== null && this.dividesText(vector))
        bytes += Math.max(0, vector.heap.length - vector.heap.deadBytes);
    }
    return bytes;
  }

  /** Each part would have its own copy of a dictionary's texts, which is worse than a heavy leaf if they repeat much. */
  dividesText(vector: Vector): boolean {
    const { heap } = vector;
    if (heap === null || heap.isShared) return false;
    if (vector.storage.kind === 'text' || heap.length < LIGHT_HEAP_BYTES) return true;
    let bytes = 0;
    for (let row = 0; row < this.length; row++) bytes += vector.valueBytes(row);
    return bytes <= 2 * heap.length;
  }

  column(slot: number): Vector {
    return this.vectors[slot];
  }

  arrivalAt(row: number): number {
    return this.arrivals[row];
  }

  isNull(slot: number, row: number): boolean {
    return this.vectors[slot].isNull(row);
  }

  mayHaveNulls(slot: number): boolean {
    return this.vectors[slot].flags !== null;
  }

  /** Copies one column of the rows `[from, to)` to the target's rows from `at` on. */
  copyRows(slot: number, from: number, to: number, target: Vector, at: number): void {
    target.copyRange(at, this.vectors[slot], from, to);
  }

  copyArrivals(from: number, to: number, target: Chunk, at: number): void {
    for (let row = from; row < to; row++) target.setArrival(at + row - from, this.arrivals[row]);
  }

  setArrival(row: number, arrival: number): void {
    if ((arrival | 0) !== arrival && this.arrivals instanceof Int32Array)
      this.arrivals = Float64Array.from(this.arrivals);
    this.arrivals[row] = arrival;
  }

  /** Takes as many leading columns from the source as this chunk has. */
  setRow(row: number, source: readonly Vector[], sourceRow: number, arrival: number): void {
    const { vectors } = this;
    for (let column = 0; column < vectors.length; column++) vectors[column].copyValue(row, source[column], sourceRow);
    this.setArrival(row, arrival);
  }

  /** For a source row with the same key. The key's texts stay where they are, so an id index makes no garbage. */
  overwriteRow(row: number, source: readonly Vector[], sourceRow: number, keyLength: number): void {
    const { vectors } = this;
    for (let slot = 0; slot < vectors.length; slot++) {
      if (slot < keyLength && vectors[slot].heap !== null) continue;
      vectors[slot].release(row, row + 1);
      vectors[slot].copyValue(row, source[slot], sourceRow);
    }
  }

  /** Inserts the source's rows `[from, to)` at `at`. There must be room. Columns past its own are left out. */
  insertRows(at: number, source: RowHolder, from: number, to: number): void {
    this.moveRows(at + to - from, at, this.length);
    const { vectors } = this;
    for (let slot = 0; slot < vectors.length; slot++) source.copyRows(slot, from, to, vectors[slot], at);
    source.copyArrivals(from, to, this, at);
    this.length += to - from;
  }

  moveRows(target: number, from: number, to: number): void {
    if (from === to) return;
    for (const vector of this.vectors) vector.moveRows(target, from, to);
    this.arrivals.copyWithin(target, from, to);
  }

  removeRows(from: number, to: number): void {
    if (from === to) return;
    for (const vector of this.vectors) vector.release(from, to);
    this.moveRows(from, to, this.length);
    this.length -= to - from;
    this.compactText();
  }

  /** Removes the rows at `positions[from, to)`, which ascend and count from `start`. */
  removeEach(positions: ArrayLike<number>, from: number, to: number, start: number): void {
    for (let index = from; index < to; index++) {
      const row = (positions[index] - start) | 0;
      for (const vector of this.vectors) vector.release(row, row + 1);
      this.moveRows(row - (index - from), row + 1, index + 1 < to ? (positions[index + 1] - start) | 0 : this.length);
    }
    this.length -= to - from;
    this.compactText();
  }

  compactText(): void {
    for (const vector of this.vectors) vector.compact(this.length);
  }

  /** A copy with room for `capacity` rows. From then on only the copy may be changed. */
  resized(capacity: number, generation: number, memory: Memory): Chunk {
    const copy = Chunk.empty(this.#storages, capacity, generation, memory);
    if (this.arrivals instanceof Float64Array) copy.arrivals = new Float64Array(capacity);
    copy.arrivals.set(this.arrivals.subarray(0, this.length));
    for (const [column, vector] of copy.vectors.entries()) vector.succeed(this.vectors[column], this.length, memory);
    copy.length = this.length;
    return copy;
  }

  /** An independent copy of rows `[from, to)`, with no dead or shared text. */
  slice(from: number, to: number, memory: Memory): Chunk {
    const copy = Chunk.empty(this.#storages, to - from, 0, memory);
    copy.insertRows(0, this, from, to);
    return copy;
  }

  /** Compares the row's leading key values with the probe's, ignoring the tiebreak. */
  compareKey(row: number, probe: Probe, signs: readonly number[]): number {
    const { vectors } = this;
    for (let column = 0; column < probe.length; column++) {
      const order = compareValues(vectors[column], row, probe.vectors[column], probe.row, signs[column]);
      if (order !== 0) return order;
    }
    return 0;
  }

  isBefore(row: number, probe: Probe, signs: readonly number[]): boolean {
    const order = this.compareKey(row, probe, signs);
    return order === 0 ? this.arrivals[row] < probe.tiebreak : order < 0;
  }

  /** The first row of `[from, to)` that is not before the probe, or `to`. */
  partition(probe: Probe, signs: readonly number[], from = 0, to = this.length): number {
    const isText =
      this.vectors[0].heap !== null && this.vectors[0].flags === null && !probe.vectors[0].isNull(probe.row);
    return isText ? this.#searchText(probe, signs, from, to) : this.#search(probe, signs, from, to, 0);
  }

  /** As `partition` from `from` on, in time logarithmic in the distance. */
  gallop(probe: Probe, signs: readonly number[], from: number): number {
    return this.#search(probe, signs, from, this.length, 1);
  }

  /** What both ends of the range share with the probe, every row between them does, so it is not compared again. */
  #searchText(probe: Probe, signs: readonly number[], from: number, to: number): number {
    const keys = this.vectors[0];
    const bytes = keys.textBytes;
    const wanted = probe.vectors[0].textBytes;
    const wantedStart = probe.vectors[0].textStart(probe.row);
    const wantedLength = probe.vectors[0].textEnd(probe.row) - wantedStart;
    let sharedBefore = 0;
    let sharedAfter = 0;
    let start = from;
    let end = to;
    while (start < end) {
      const row = (start + end) >>> 1;
      const first = keys.textStart(row);
      const length = keys.textEnd(row) - first;
      const limit = Math.min(length, wantedLength);
      let shared = Math.min(sharedBefore, sharedAfter);
      while (shared < limit && bytes[first + shared] === wanted[wantedStart + shared]) shared++;
      const order = shared < limit ? bytes[first + shared] - wanted[wantedStart + shared] : length - wantedLength;
      if (order === 0 ? this.isBefore(row, probe, signs) : order * signs[0] < 0) {
        start = row + 1;
        sharedBefore = shared;
      } else {
        end = row;
        sharedAfter = shared;
      }
    }
    return start;
  }

  /** With a stride it steps ahead, twice as far each time, until it has passed the probe; then it halves. */
  #search(probe: Probe, signs: readonly number[], from: number, to: number, firstStride: number): number {
    const keys = this.vectors[0];
    const values = probe.vectors[0];
    // Most first columns are one or two words with no flag, and settle nearly every step without a call.
    const isPlain = keys.heap === null && keys.flags === null && keys.width <= 2 && !values.isNull(probe.row);
    const { words } = keys;
    const last = isPlain ? keys.width - 1 : 0;
    const flip = signs[0] >> 1;
    const wantedHigh = values.words[probe.row << last] ^ flip;
    const wantedLow = values.words[(probe.row << last) + last] ^ flip;
    let start = from;
    let end = to;
    for (let stride = firstStride; start < end; ) {
      const row = stride === 0 ? (start + end) >>> 1 : Math.min(start + stride, end) - 1;
      const high = words[row << last] ^ flip;
      const low = words[(row << last) + last] ^ flip;
      let isBefore = high === wantedHigh ? low < wantedLow : high < wantedHigh;
      if (!isPlain || (high === wantedHigh && low === wantedLow)) isBefore = this.isBefore(row, probe, signs);
      if (isBefore) {
        start = row + 1;
        // Single steps at first: they are well predicted, and the processor fetches ahead of them.
        if (start - from > SINGLE_STEPS || !isPlain) stride *= 2;
      } else {
        end = row;
        stride = 0;
      }
    }
    return start;
  }
}
