// Where arrays come from. The collector frees them all. What differs is
// whether the system gets the memory back: malloc keeps what is freed below the top of its heap.
import { kept } from './kept.ts';

/** glibc maps a block of this size by itself, and unmaps it when it is freed. Pages that are not used cost nothing. */
export const MAPPED_BYTES = 32 * 1024 * 1024;
/** V8 keeps typed arrays this small on its own heap, where they are cheap. */
const ON_HEAP_BYTES = 64;
const BRIEF_BUFFER_BYTES = 256 * 1024;
/** Enough for a leaf of the widest rows. */
const MOST_BRIEF_BYTES = 2 * 1024 * 1024;
const LEAST_BULK_BYTES = 32 * 1024;
/** So much of a region's small arrays may come from malloc in a moment. A thousand columns make a large write of small ones. */
const OWN_BYTES_PER_MOMENT = 4 * 1024 * 1024;
const LEAST_COUNTED_BYTES = 1024;
const CHURN_PER_NOTICE_BYTES = 4 * 1024 * 1024;

/** Makes arrays of zeros. */
export interface Memory {
  bytes(count: number): Uint8Array;
  words(count: number): Int32Array;
  floats(count: number): Float64Array;
  rowNumbers(count: number): Uint32Array;
}

/** What the whole process has allocated, for whoever decides when to collect. */
export const allocations = {
  /** Mapped memory, freed or not. */
  mappedBytes: 0,
  /** Memory from malloc that is garbage almost at once. */
  churnedBytes: 0,
  /** How much of a mapped buffer is used. One array can keep all that alive, so a small budget wants less. */
  sharedBytes: MAPPED_BYTES,
  /** Called for every few MiB of `churnedBytes`. */
  onChurn: (): void => {},
};

export function noteChurn(bytes: number): void {
  const isDue = (allocations.churnedBytes % CHURN_PER_NOTICE_BYTES) + bytes >= CHURN_PER_NOTICE_BYTES;
  allocations.churnedBytes += bytes;
  if (isDue) allocations.onChurn();
}

const NO_BUFFER = new ArrayBuffer(0);

/** Cuts arrays from one buffer after another. A buffer lives as long as any of its arrays, so they should age alike. */
export class Region implements Memory {
  /** All that it has handed out. */
  totalBytes = 0;
  readonly #bufferBytes: number;
  readonly #ownBytes: number;
  /** By length. */
  readonly #spare = new Map<number, Int32Array[]>();
  /** Those since it was last retired. */
  #recentBuffers = new WeakSet<ArrayBufferLike>();
  #buffer = NO_BUFFER;
  #usedBytes = 0;
  #ownRoom = OWN_BYTES_PER_MOMENT;

  /** An array of up to `ownBytes` gets a buffer of its own. */
  constructor(bufferBytes: number, ownBytes: number) {
    this.#bufferBytes = bufferBytes;
    this.#ownBytes = ownBytes;
  }

  bytes(count: number): Uint8Array {
    if (this.#isOwn(count)) return new Uint8Array(count);
    if (this.#isBulk(count)) return BULK.bytes(count);
    const offset = this.#take(count);
    return new Uint8Array(this.#buffer, offset, count);
  }

  words(count: number): Int32Array {
    if (this.#isOwn(count * 4)) return new Int32Array(count);
    if (this.#isBulk(count * 4)) return BULK.words(count);
    const spare = this.#spare.size === 0 ? undefined : this.#spare.get(count)?.pop();
    if (spare !== undefined) return spare.fill(0);
    const offset = this.#take(count * 4);
    return new Int32Array(this.#buffer, offset, count);
  }

  floats(count: number): Float64Array {
    if (this.#isOwn(count * 8)) return new Float64Array(count);
    if (this.#isBulk(count * 8)) return BULK.floats(count);
    const offset = this.#take(count * 8);
    return new Float64Array(this.#buffer, offset, count);
  }

  rowNumbers(count: number): Uint32Array {
    if (this.#isOwn(count * 4)) return new Uint32Array(count);
    const { buffer, byteOffset } = this.words(count);
    return new Uint32Array(buffer, byteOffset, count);
  }

  /** Takes back an array that nothing will use again, which spares the next of its length the page faults. */
  reuse(words: Int32Array): void {
    if (!this.isRetired(words)) kept(this.#spare, words.length, () => []).push(words);
  }

  /** Whether one of its arrays keeps a buffer alive that it has let go. */
  isRetired(array: Int32Array | Uint8Array): boolean {
    return array.byteLength > this.#ownBytes && !this.#recentBuffers.has(array.buffer);
  }

  /** Lets each buffer so far go with its last array. */
  retire(): void {
    this.#spare.clear();
    this.#recentBuffers = new WeakSet();
    this.#buffer = NO_BUFFER;
    this.#usedBytes = 0;
  }

  /** Call it many times a second. */
  startMoment(): void {
    this.#ownRoom = OWN_BYTES_PER_MOMENT;
  }

  #isOwn(bytes: number): boolean {
    if (bytes > this.#ownBytes) return false;
    if (bytes < LEAST_COUNTED_BYTES || this.#bufferBytes < MAPPED_BYTES) return true;
    this.#ownRoom -= bytes;
    return this.#ownRoom >= 0;
  }

  #isBulk(bytes: number): boolean {
    return bytes > MOST_BRIEF_BYTES && this.#bufferBytes < MAPPED_BYTES;
  }

  #take(bytes: number): number {
    const size = Math.ceil(bytes / 8) * 8;
    const isMapped = this.#bufferBytes >= MAPPED_BYTES;
    if (this.#usedBytes + size > Math.min(this.#buffer.byteLength, allocations.sharedBytes)) {
      if (!isMapped) noteChurn(Math.max(size, this.#bufferBytes));
      this.#buffer = new ArrayBuffer(Math.max(size, this.#bufferBytes));
      if (isMapped) this.#recentBuffers.add(this.#buffer);
      this.#usedBytes = 0;
    }
    if (isMapped) allocations.mappedBytes += size;
    this.totalBytes += size;
    this.#usedBytes += size;
    return this.#usedBytes - size;
  }
}

/** For what is kept for long: a buffer an array. */
export const LASTING = new Region(0, Number.POSITIVE_INFINITY);
/** For the arrays of a request. The large ones share mapped buffers. */
export const BULK: Region = new Region(MAPPED_BYTES, LEAST_BULK_BYTES);
/** For what is garbage within milliseconds. malloc hands these buffers out again, which spares the page faults. */
export const BRIEF = new Region(BRIEF_BUFFER_BYTES, ON_HEAP_BYTES);
/** For the leaves that are being written to. */
export const OPEN = new Region(MAPPED_BYTES, ON_HEAP_BYTES);

/** For large arrays that all live equally long. */
export function ownMappedMemory(): Memory {
  return new Region(MAPPED_BYTES, ON_HEAP_BYTES);
}

export function bufferFrom(memory: Memory, count: number): Buffer {
  if (count <= LEAST_BULK_BYTES) return Buffer.allocUnsafe(count);
  const { buffer, byteOffset } = memory.bytes(count);
  return Buffer.from(buffer, byteOffset, count);
}

const NO_BYTES = new Uint8Array(0);
const cursors: { bytes: Uint8Array }[] = [];

/** For an object that a module keeps and points at one text after another. The last would keep its whole buffer alive. */
export function sharedCursor<Cursor extends { bytes: Uint8Array }>(cursor: Cursor): Cursor {
  cursors.push(cursor);
  return cursor;
}

/** Lets every buffer go that no array of a request or a leaf needs. */
export function retireSharedBuffers(): void {
  for (const cursor of cursors) cursor.bytes = NO_BYTES;
  BULK.retire();
  BRIEF.retire();
}
