import { allocations } from '../../base/memory.ts';

const SLAB_BYTES = 1024 * 1024;
/** A larger block gets a slab of its own, so that little is lost at the end of one. */
const MOST_SHARED_BYTES = SLAB_BYTES / 8;
/** A lane is read two words at a time. */
const PADDING_BYTES = 8;

let filling: Slab | null = null;

/** Holds the blocks of packed leaves, end to end. The collector frees it once all have died or been moved out. */
export class Slab {
  /** The bytes of all blocks that were ever put in any slab. */
  static placedBytes = 0;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly floats: Float64Array;
  usedBytes = 0;

  constructor(size: number) {
    // It is never resized. V8 maps a resizable buffer by itself, so the system gets it back, which from malloc is rare.
    const buffer = new ArrayBuffer(size, { maxByteLength: size });
    // Views with a length of their own are quicker than those that follow the buffer's.
    this.bytes = new Uint8Array(buffer, 0, size);
    this.words = new Int32Array(buffer, 0, size / 4);
    this.floats = new Float64Array(buffer, 0, size / 8);
  }

  get isFilling(): boolean {
    return this === filling;
  }
}

/** Bytes that never change, in a slab that may. */
export class SlabBlock {
  slab: Slab;
  /** In words, and even. */
  at = 0;
  readonly wordCount: number;

  /** Copies the first `wordCount` words, an even number. */
  constructor(words: Int32Array, wordCount: number) {
    this.wordCount = wordCount;
    this.slab = this.#place(words.subarray(0, wordCount));
  }

  /** Whoever is reading it where it was may go on. */
  move(): void {
    this.slab = this.#place(this.slab.words.subarray(this.at, this.at + this.wordCount));
  }

  #place(words: Int32Array): Slab {
    const bytes = this.wordCount * 4;
    const slab = slabFor(bytes);
    this.at = slab.usedBytes >> 2;
    slab.words.set(words, this.at);
    slab.usedBytes += bytes;
    Slab.placedBytes += bytes;
    allocations.mappedBytes += bytes;
    return slab;
  }
}

function slabFor(bytes: number): Slab {
  if (bytes > MOST_SHARED_BYTES) return new Slab(bytes + PADDING_BYTES);
  if (filling === null || filling.usedBytes + bytes + PADDING_BYTES > SLAB_BYTES) filling = new Slab(SLAB_BYTES);
  return filling;
}
