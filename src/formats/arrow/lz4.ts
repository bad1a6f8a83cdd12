import xxhash, { type XXHashAPI } from 'xxhash-wasm';
import { copyBytes } from '../../base/byte-writer.ts';
import type { Refusal } from '../../base/errors.ts';
import { type Steps, WORK_PER_STEP } from '../../base/steps.ts';
import { damaged } from './faults.ts';

const MAGIC = 0x184d2204;
const Flag = { contentChecksum: 4, contentSize: 8, blockChecksums: 16 } as const;
/** The bits that must say version 1, with no dictionary. */
const FIXED_FLAGS = 0b1100_0011;
const MAX_BLOCK_BYTES = 4 * 1024 * 1024;
const LONG_MATCH = 64;

let hashing: Promise<XXHashAPI> | undefined;

/**
 * Gives a function that fills `output` exactly from LZ4 frames.
 *
 * `lz4js` checks no bounds or checksums and misplaces those of blocks, and the native and WebAssembly packages
 * take no limit on their output and cannot pause.
 */
export async function lz4Decoder(): Promise<(input: Uint8Array, output: Uint8Array) => Steps> {
  hashing ??= xxhash();
  const hasher = await hashing;
  return (input, output) => new Frames(input, output, hasher).decode();
}

function broken(): Refusal {
  return damaged('a buffer does not decompress as LZ4 to its stated size');
}

class Frames {
  readonly #input: Uint8Array;
  readonly #output: Uint8Array;
  readonly #hasher: XXHashAPI;
  #read = 0;
  #written = 0;

  constructor(input: Uint8Array, output: Uint8Array, hasher: XXHashAPI) {
    this.#input = input;
    this.#output = output;
    this.#hasher = hasher;
  }

  *decode(): Steps {
    do yield* this.#frame();
    while (this.#written < this.#output.length);
  }

  *#frame(): Steps {
    const flags = this.#header();
    const first = this.#written;
    const content = flags & Flag.contentChecksum ? this.#hasher.create32() : null;
    for (let head = this.#word(); head !== 0; head = this.#word()) {
      const block = this.#take(head & 0x7fff_ffff);
      if (block.length > MAX_BLOCK_BYTES) throw broken();
      if (flags & Flag.blockChecksums && this.#word() !== (this.#hasher.h32Raw(block) | 0)) throw broken();
      const start = this.#written;
      if (head < 0) this.#copy(block);
      else for (let at = 0; at < block.length; yield) at = this.#sequences(block, at, first, start + MAX_BLOCK_BYTES);
      content?.update(this.#output.subarray(start, this.#written));
      yield;
    }
    if (content !== null && this.#word() !== (content.digest() | 0)) throw broken();
    yield;
  }

  #header(): number {
    if (this.#word() !== MAGIC) throw broken();
    const flags = this.#input[this.#read];
    const descriptor = this.#take(flags & Flag.contentSize ? 10 : 2);
    const checksum = (this.#hasher.h32Raw(descriptor) >>> 8) & 0xff;
    if ((flags & FIXED_FLAGS) !== 0x40 || this.#take(1)[0] !== checksum) throw broken();
    return flags;
  }

  #copy(block: Uint8Array): void {
    if (block.length > this.#output.length - this.#written) throw broken();
    this.#output.set(block, this.#written);
    this.#written += block.length;
  }

  /** Decodes a step's worth of the block from `from` on, within `[first, limit)` of the output. Says how far it read. */
  #sequences(block: Uint8Array, from: number, first: number, limit: number): number {
    const output = this.#output;
    const end = Math.min(limit, output.length);
    const pause = this.#written + WORK_PER_STEP / 2;
    let written = this.#written;
    let at = from;
    while (at < block.length && written < pause) {
      const token = block[at++];
      let literals = token >> 4;
      if (literals === 15)
        do literals += block[at];
        while (block[at++] === 255);
      // Reading past the block makes a length NaN, which fails these tests too.
      if (!(at + literals <= block.length && written + literals <= end)) throw broken();
      copyBytes(block, at, at + literals, output, written);
      at += literals;
      written += literals;
      if (at === block.length) break;
      const source = written - (block[at] + block[at + 1] * 256);
      at += 2;
      let length = (token & 15) + 4;
      if (length === 19)
        do length += block[at];
        while (block[at++] === 255);
      const stop = written + length;
      if (!(source >= first && source < written && stop <= end)) throw broken();
      if (length < LONG_MATCH) for (let next = source; written < stop; ) output[written++] = output[next++];
      // A match may overlap what it writes, so each copy takes only what is there already.
      for (let size = 0; written < stop; written += size) {
        size = Math.min(written - source, stop - written);
        output.copyWithin(written, source, source + size);
      }
    }
    this.#written = written;
    return at;
  }

  #word(): number {
    const [a, b, c, d] = this.#take(4);
    return a | (b << 8) | (c << 16) | (d << 24);
  }

  #take(count: number): Uint8Array {
    if (count > this.#input.length - this.#read) throw broken();
    this.#read += count;
    return this.#input.subarray(this.#read - count, this.#read);
  }
}
