import { allocations, BULK, MAPPED_BYTES, type Memory } from './memory.ts';

const PAD_BYTES = 3 * MAPPED_BYTES;
const LEAST_ARRAY_BYTES = 32 * 1024;
const MOST_PADS = 2;

interface Pad {
  readonly buffer: ArrayBuffer;
  /** Past this it has never been used, and so is zero and not resident. */
  dirtyBytes: number;
}

const sparePads: Pad[] = [];
let lentPads = 0;
let usedMs = 0;

/**
 * Memory that one read borrows, and the next uses again. A large batch of keys took longer to get fresh pages from the
 * system than to be answered. Unlike all other memory this is handed back by a call, after which no array of it may be used.
 */
export class Scratchpad implements Memory {
  #pad: Pad | null = null;
  #usedBytes = 0;

  /** Unless one was used within `keptMs`. Returns how many bytes that leaves to the collector. */
  static dropSpare(keptMs = 0): number {
    if (performance.now() - usedMs < keptMs) return 0;
    return sparePads.splice(0).reduce((bytes, pad) => bytes + pad.dirtyBytes, 0);
  }

  bytes(count: number): Uint8Array {
    const offset = this.#take(count);
    return offset < 0 ? BULK.bytes(count) : new Uint8Array(this.#buffer, offset, count);
  }

  words(count: number): Int32Array {
    const offset = this.#take(count * 4);
    return offset < 0 ? BULK.words(count) : new Int32Array(this.#buffer, offset, count);
  }

  floats(count: number): Float64Array {
    const offset = this.#take(count * 8);
    return offset < 0 ? BULK.floats(count) : new Float64Array(this.#buffer, offset, count);
  }

  rowNumbers(count: number): Uint32Array {
    const offset = this.#take(count * 4);
    return offset < 0 ? BULK.rowNumbers(count) : new Uint32Array(this.#buffer, offset, count);
  }

  handBack(): void {
    if (this.#pad === null) return;
    sparePads.push(this.#pad);
    lentPads--;
    usedMs = performance.now();
    this.#pad = null;
    this.#usedBytes = 0;
  }

  get #buffer(): ArrayBuffer {
    return (this.#pad as Pad).buffer;
  }

  /** The offset of so many zeros, or -1 if they are too few to matter or there is no room. */
  #take(bytes: number): number {
    const [start, end] = [this.#usedBytes, this.#usedBytes + Math.ceil(bytes / 8) * 8];
    if (bytes < LEAST_ARRAY_BYTES || end > PAD_BYTES) return -1;
    if (this.#pad === null) {
      if (lentPads === MOST_PADS) return -1;
      this.#pad = sparePads.pop() ?? { buffer: new ArrayBuffer(PAD_BYTES), dirtyBytes: 0 };
      lentPads++;
    }
    const pad = this.#pad;
    new Uint8Array(pad.buffer).fill(0, start, Math.min(end, pad.dirtyBytes));
    allocations.mappedBytes += Math.max(0, end - pad.dirtyBytes);
    pad.dirtyBytes = Math.max(pad.dirtyBytes, end);
    this.#usedBytes = end;
    return start;
  }
}
