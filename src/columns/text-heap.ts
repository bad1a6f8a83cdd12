import { copyBytes } from '../base/byte-writer.ts';
import { Refusal } from '../base/errors.ts';
import { formatBytes, MAX_TEXT_BYTES_PER_COLUMN } from '../base/limits.ts';
import { BULK, type Memory } from '../base/memory.ts';
import { ABSENT, hashOf, TextIndex } from './text-index.ts';

/** An entry is its length in one byte, or this marker and four little-endian bytes; then the UTF-8. */
const LONG = 255;
const NO_BYTES = new Uint8Array(0);
/** Up to this size a heap is searched whole, and needs no index. */
const SEARCHED_BYTES = 64;
/** Past this many texts a heap may repeat an entry, which costs only space. */
const MOST_INDEXED = 65_536;

/** Which entry of which heap became which entry of which other, so that a text is hashed once and not once a row. */
const adoptions = new Float64Array(4 * 2048);
let lastSerial = 0;

/** What `intern` answers for a text that a shared heap does not take. */
export const NO_ROOM = -1;

/** The room that a text takes in a heap. */
export function entryBytes(textBytes: number): number {
  return textBytes + (textBytes < LONG ? 1 : 5);
}

export function textStart(bytes: Uint8Array, entry: number): number {
  return bytes[entry] === LONG ? entry + 5 : entry + 1;
}

export function textEnd(bytes: Uint8Array, entry: number): number {
  const length = bytes[entry];
  if (length !== LONG) return entry + 1 + length;
  return entry + 5 + (bytes[entry + 1] | (bytes[entry + 2] << 8) | (bytes[entry + 3] << 16) | (bytes[entry + 4] << 24));
}

/** Append-only storage for the texts of one vector. An entry is named by its offset. */
export class TextHeap {
  bytes: Uint8Array;
  length: number;
  /** An upper bound on the bytes that no row refers to any more. */
  deadBytes = 0;
  /** Whether it belongs to no one vector: see `Dictionary`. */
  isShared = false;
  readonly #memory: Memory;
  readonly #serial = ++lastSerial;
  #index: TextIndex | null = null;
  #lastUnindexed = 0;

  constructor(bytes: Uint8Array = NO_BYTES, length = 0, memory: Memory = BULK) {
    this.bytes = bytes;
    this.length = length;
    this.#memory = memory;
  }

  /** Shares the bytes, which is safe while only the copy is added to. */
  fork(memory: Memory = this.#memory): TextHeap {
    if (this.isShared) return this;
    const fork = new TextHeap(this.bytes, this.length, memory);
    fork.deadBytes = this.deadBytes;
    return fork;
  }

  /** A new heap that takes its room where this one does. */
  emptied(): TextHeap {
    return new TextHeap(NO_BYTES, 0, this.#memory);
  }

  /** Makes room for at least `count` more bytes. If it must grow for that, then to `wishedBytes` or more. */
  reserve(count: number, wishedBytes = 0): void {
    const needed = this.length + count;
    if (needed <= this.bytes.length) return;
    if (needed > MAX_TEXT_BYTES_PER_COLUMN) {
      const limit = formatBytes(MAX_TEXT_BYTES_PER_COLUMN);
      throw new Refusal('too_large', `One write's text in a column is over the limit of ${limit}.`);
    }
    const size = Math.min(MAX_TEXT_BYTES_PER_COLUMN, Math.max(needed, wishedBytes, Math.ceil(this.length * 1.5)));
    const grown = this.#memory.bytes(size);
    copyBytes(this.bytes, 0, this.length, grown, 0);
    this.bytes = grown;
  }

  add(text: Uint8Array, start: number, end: number): number {
    const entry = this.claim(end - start);
    copyBytes(text, start, end, this.bytes, this.length - (end - start));
    return entry;
  }

  /** Copies another heap's `entries[from, to)`, for which there must be room, and writes the new ones from `at` on. */
  addEntries(source: Uint8Array, entries: Int32Array, from: number, to: number, copies: Int32Array, at: number): void {
    const { bytes } = this;
    let { length } = this;
    for (let row = from; row < to; ) {
      // Rows that were copied in order before lie end to end, and go in one piece.
      const start = entries[row];
      let end = start;
      for (; row < to && entries[row] === end; row++) {
        copies[at + row - from] = length + end - start;
        end = textEnd(source, end);
      }
      copyBytes(source, start, end, bytes, length);
      length += end - start;
    }
    this.length = length;
  }

  /** Adds an entry whose text the caller writes into the heap's last `size` bytes. */
  claim(size: number): number {
    this.reserve(entryBytes(size));
    const { bytes, length: entry } = this;
    let at = entry;
    bytes[at++] = Math.min(size, LONG);
    if (size >= LONG) for (let shift = 0; shift < 32; shift += 8) bytes[at++] = size >>> shift;
    this.length = at + size;
    return entry;
  }

  /** As `add`, but reuses an entry with the same text. */
  intern(text: Uint8Array, start: number, end: number): number {
    if (this.length <= SEARCHED_BYTES) {
      for (let entry = 0; entry < this.length; entry = textEnd(this.bytes, entry)) {
        if (this.holds(entry, text, start, end)) return entry;
      }
      return this.add(text, start, end);
    }
    this.#index ??= this.#indexed();
    const hash = hashOf(text, start, end);
    const found = this.#index.find(this, hash, text, start, end);
    if (found >= 0) return found;
    if (found === ABSENT && this.#index.count < MOST_INDEXED) this.#index.add(this.length, hash);
    else if (this.holds(this.#lastUnindexed, text, start, end)) return this.#lastUnindexed;
    else this.#lastUnindexed = this.length;
    return this.add(text, start, end);
  }

  /** As `intern`, for an entry of another heap. */
  adopt(source: TextHeap, entry: number): number {
    if (source === this) return entry;
    const at = (Math.imul(entry + (this.#serial | 0), 0x9e3779b1) >>> 21) * 4;
    if (adoptions[at] !== this.#serial || adoptions[at + 1] !== source.#serial || adoptions[at + 2] !== entry) {
      adoptions[at + 3] = this.intern(source.bytes, textStart(source.bytes, entry), textEnd(source.bytes, entry));
      adoptions[at] = this.#serial;
      adoptions[at + 1] = source.#serial;
      adoptions[at + 2] = entry;
    }
    return adoptions[at + 3] | 0;
  }

  #indexed(): TextIndex {
    const index = new TextIndex();
    const { bytes } = this;
    for (let entry = 0; entry < this.length; entry = textEnd(bytes, entry)) {
      index.add(entry, hashOf(bytes, textStart(bytes, entry), textEnd(bytes, entry)));
    }
    return index;
  }

  holds(entry: number, text: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    const from = textStart(bytes, entry);
    if (textEnd(bytes, entry) - from !== end - start) return false;
    for (let at = end - start - 1; at >= 0; at--) if (bytes[from + at] !== text[start + at]) return false;
    return true;
  }
}
