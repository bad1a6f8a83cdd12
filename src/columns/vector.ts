import { BULK, type Memory } from '../base/memory.ts';
import { NO_ROOM, TextHeap, textEnd, textStart } from './text-heap.ts';

/** How a column's values are held. */
export interface Storage {
  /** 32-bit words a value. */
  readonly width: number;
  /** With `text` and `dictionary` the word is an offset into a heap; a dictionary's equal values share an entry. */
  readonly kind: 'fixed' | 'text' | 'dictionary';
  /** Whether the words are those of a float, which may pack better as a decimal. No answer depends on it. */
  readonly isFloat?: boolean;
}

export const FLAG_NULL = 1;
/** The words hold 0, so that the two zeros compare equal. */
export const FLAG_NEGATIVE_ZERO = 2;

/** What V8 and the allocator take for a typed array with its owner, and for a buffer beyond its bytes. */
const VIEW_BYTES = 168;
const BUFFER_OVERHEAD_BYTES = 320;
const TOLERATED_DEAD_BYTES = 256;
const ROOM_FOR_LONGER_TEXTS = 1.125;
const MOST_WISHED_BYTES = 32 * 1024;

/**
 * The values of one column for some rows. Its owner knows how many rows are in use.
 *
 * Every fixed-width type is encoded so that comparing its words as signed integers, first to last, gives its order.
 * So one class serves all types, and the tree's loops stay monomorphic whatever a process holds.
 */
export class Vector {
  readonly storage: Storage;
  readonly width: number;
  words: Int32Array;
  /** A byte a row, or null while no row has a flag. A null's words are 0. */
  flags: Uint8Array | null = null;
  heap: TextHeap | null;
  readonly #memory: Memory;

  constructor(storage: Storage, capacity: number | Int32Array, memory: Memory = BULK) {
    this.storage = storage;
    this.width = storage.width;
    this.#memory = memory;
    this.words = typeof capacity === 'number' ? memory.words(capacity * storage.width) : capacity;
    this.heap = storage.kind === 'fixed' ? null : new TextHeap(undefined, 0, memory);
  }

  get capacity(): number {
    return this.words.length / this.width;
  }

  get memoryBytes(): number {
    const flags = this.flags === null ? 0 : this.flags.length + BUFFER_OVERHEAD_BYTES;
    const heap = this.heap === null || this.heap.isShared ? 0 : this.heap.bytes.length + VIEW_BYTES;
    return this.words.length * 4 + VIEW_BYTES + flags + heap;
  }

  isNull(row: number): boolean {
    return this.flags !== null && this.flags[row] === FLAG_NULL;
  }

  setFlag(row: number, flag: number): void {
    if (this.flags === null) {
      if (flag === 0) return;
      this.flags = this.#memory.bytes(this.capacity);
    }
    this.flags[row] = flag;
  }

  setNull(row: number): void {
    for (let word = 0; word < this.width; word++) this.words[row * this.width + word] = 0;
    this.setFlag(row, FLAG_NULL);
  }

  setText(row: number, text: Uint8Array, start: number, end: number): void {
    const heap = this.heap as TextHeap;
    const entry = this.storage.kind === 'text' ? heap.add(text, start, end) : heap.intern(text, start, end);
    this.words[row] = entry === NO_ROOM ? this.#ownHeap().intern(text, start, end) : entry;
    this.setFlag(row, 0);
  }

  /** Gives a row of a dictionary vector the text of another heap's entry. */
  adoptText(row: number, source: TextHeap, sourceEntry: number): void {
    const entry = (this.heap as TextHeap).adopt(source, sourceEntry);
    this.words[row] = entry === NO_ROOM ? this.#ownHeap().adopt(source, sourceEntry) : entry;
    this.setFlag(row, 0);
  }

  /** A text value is `textBytes[textStart(row), textEnd(row))`. */
  get textBytes(): Uint8Array {
    return (this.heap as TextHeap).bytes;
  }

  textStart(row: number): number {
    return textStart(this.textBytes, this.words[row]);
  }

  textEnd(row: number): number {
    return textEnd(this.textBytes, this.words[row]);
  }

  /** The size of a value itself, however it is stored. */
  valueBytes(row: number): number {
    if (this.heap === null) return this.width * 4;
    return this.isNull(row) ? 0 : this.textEnd(row) - this.textStart(row);
  }

  copyValue(row: number, source: Vector, sourceRow: number): void {
    const flag = source.flags === null ? 0 : source.flags[sourceRow];
    if (this.heap !== null && flag === 0) {
      if (this.storage.kind === 'dictionary') this.adoptText(row, source.heap as TextHeap, source.words[sourceRow]);
      else this.setText(row, source.textBytes, source.textStart(sourceRow), source.textEnd(sourceRow));
      return;
    }
    const { width, words } = this;
    for (let word = 0; word < width; word++) words[row * width + word] = source.words[sourceRow * width + word];
    this.setFlag(row, flag);
  }

  /** Copies the source's rows `[from, to)` to the rows from `at` on. */
  copyRange(at: number, source: Vector, from: number, to: number): void {
    if (to - from === 1) {
      this.copyValue(at, source, from);
      return;
    }
    if (this.heap !== null && !(this.heap.isShared && this.heap === source.heap)) {
      this.reserveText(source, null, from, to);
      if (this.storage.kind === 'text' && source.flags === null && this.flags === null) {
        this.heap.addEntries(source.textBytes, source.words, from, to, this.words, at);
      } else for (let row = from; row < to; row++) this.copyValue(at + row - from, source, row);
      return;
    }
    this.words.set(source.words.subarray(from * this.width, to * this.width), at * this.width);
    if (source.flags === null) this.flags?.fill(0, at, at + to - from);
    else for (let row = from; row < to; row++) this.setFlag(at + row - from, source.flags[row]);
  }

  /** Fills the unused rows from `first` on with the source's rows `order[from, to)`. */
  gather(first: number, source: Vector, order: Uint32Array, from: number, to: number): void {
    if (this.heap === null) {
      this.gatherWords(first, source, order, from, to);
      return;
    }
    this.reserveText(source, order, from, to);
    for (let index = from; index < to; index++) this.copyValue(first + index - from, source, order[index]);
  }

  /** As `gather`, for a vector with no heap or with the source's. Four rows at once let cache misses overlap. */
  gatherWords(first: number, source: Vector, order: Uint32Array, from: number, to: number): void {
    const { words, width } = this;
    const { words: sourceWords, flags } = source;
    for (let word = 0; word < width; word++) {
      let index = from;
      let at = first * width + word;
      for (; index + 4 <= to; index += 4, at += 4 * width) {
        const a = sourceWords[order[index] * width + word];
        const b = sourceWords[order[index + 1] * width + word];
        const c = sourceWords[order[index + 2] * width + word];
        const d = sourceWords[order[index + 3] * width + word];
        words[at] = a;
        words[at + width] = b;
        words[at + 2 * width] = c;
        words[at + 3 * width] = d;
      }
      for (; index < to; index++, at += width) words[at] = sourceWords[order[index] * width + word];
    }
    if (flags !== null)
      for (let index = from; index < to; index++) this.setFlag(first + index - from, flags[order[index]]);
  }

  /** Makes room for the texts of the source's rows `order[from, to)`, or with no order `[from, to)`. */
  reserveText(source: Vector, order: Uint32Array | null, from: number, to: number): void {
    if (this.storage.kind !== 'text') return;
    let bytes = 0;
    for (let index = from; index < to; index++) {
      const row = order === null ? index : order[index];
      if (!source.isNull(row)) bytes += source.textEnd(row) - source.words[row];
    }
    // With room for all the rows that the vector can take: in a leaf, each heap that was outgrown stays as garbage.
    const spareRows = this.capacity - (to - from);
    const wishedBytes = spareRows === 0 ? 0 : Math.ceil((bytes / (to - from)) * this.capacity * ROOM_FOR_LONGER_TEXTS);
    (this.heap as TextHeap).reserve(bytes, wishedBytes <= MOST_WISHED_BYTES ? wishedBytes : 0);
  }

  moveRows(target: number, from: number, to: number): void {
    this.words.copyWithin(target * this.width, from * this.width, to * this.width);
    this.flags?.copyWithin(target, from, to);
  }

  /** A copy of the first `length` rows with room for `capacity`. From then on only the copy may be changed. */
  resized(length: number, capacity: number): Vector {
    const copy = new Vector(this.storage, capacity);
    copy.succeed(this, length);
    return copy;
  }

  /** Fills this new vector with the source's first `length` rows, sharing its text. Only this one may change after. */
  succeed(source: Vector, length: number, memory?: Memory): void {
    // A view of a tiny array moves it off the V8 heap, which would be much of a one-row write's cost.
    if (length > 0) this.words.set(source.words.subarray(0, length * this.width));
    if (source.flags !== null) {
      this.flags = this.#memory.bytes(this.capacity);
      this.flags.set(source.flags.subarray(0, length));
    }
    if (source.heap !== null) this.heap = source.heap.fork(memory);
  }

  /** Notes that these rows are about to be removed or overwritten. */
  release(from: number, to: number): void {
    if (this.heap === null || this.heap.isShared) return;
    for (let row = from; row < to; row++) this.heap.deadBytes += this.valueBytes(row) + 1;
  }

  /** Moves the text of the first `length` rows to a new heap, if much of the old one has been released. */
  compact(length: number): void {
    if (this.heap === null || this.heap.deadBytes <= Math.max(TOLERATED_DEAD_BYTES, this.heap.length / 4)) return;
    const old = new Vector(this.storage, this.words);
    old.flags = this.flags;
    old.heap = this.heap;
    this.heap = this.heap.emptied();
    this.copyRange(0, old, 0, length);
  }

  /** Leaves a shared heap that is full. Unused rows come along, as their number is not known here. */
  #ownHeap(): TextHeap {
    const shared = this.heap as TextHeap;
    const heap = new TextHeap();
    const { words } = this;
    for (let row = 0; row < words.length; row++) words[row] = words[row] === 0 ? 0 : heap.adopt(shared, words[row]);
    this.heap = heap;
    return heap;
  }
}

/** Negative, zero or positive as `a`'s value stands before, with or after `b`'s. `sign` is -1 for descending. */
export function compareValues(a: Vector, aRow: number, b: Vector, bRow: number, sign: number): number {
  if (a.flags !== null || b.flags !== null) {
    const aIsNull = a.isNull(aRow);
    const bIsNull = b.isNull(bRow);
    if (aIsNull || bIsNull) return Number(aIsNull) - Number(bIsNull);
  }
  if (a.heap !== null && a.heap === b.heap && a.words[aRow] === b.words[bRow]) return 0;
  if (a.heap !== null) return compareTexts(a.heap.bytes, a.words[aRow], b.textBytes, b.words[bRow], sign);
  const { width } = a;
  for (let word = 0; word < width; word++) {
    const aWord = a.words[aRow * width + word];
    const bWord = b.words[bRow * width + word];
    if (aWord !== bWord) return aWord < bWord ? -sign : sign;
  }
  return 0;
}

export function compareTexts(a: Uint8Array, aEntry: number, b: Uint8Array, bEntry: number, sign: number): number {
  const aStart = textStart(a, aEntry);
  const bStart = textStart(b, bEntry);
  const aLength = textEnd(a, aEntry) - aStart;
  const bLength = textEnd(b, bEntry) - bStart;
  const shared = Math.min(aLength, bLength);
  for (let at = 0; at < shared; at++) {
    const aByte = a[aStart + at];
    const bByte = b[bStart + at];
    if (aByte !== bByte) return aByte < bByte ? -sign : sign;
  }
  return aLength === bLength ? 0 : aLength < bLength ? -sign : sign;
}
