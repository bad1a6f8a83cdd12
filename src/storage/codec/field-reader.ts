import { copyBytes } from '../../base/byte-writer.ts';
import { BULK } from '../../base/memory.ts';
import type { Steps } from '../../base/steps.ts';
import { sizeOf } from './field-writer.ts';
import { MalformedData } from './format.ts';

const COPIED_AT_ONCE = 1024 * 1024;
const COPIED_WORDS = 16;
const NO_BYTES = new Uint8Array(0);

/**
 * Reads fields from bytes that may be cut into pieces anywhere. The arrays it returns own their buffers.
 * Large ones are filled only by `end`, so that parsing itself never needs to pause.
 */
export class FieldReader {
  readonly #pieces: readonly Uint8Array[];
  readonly #postponed: { readonly source: Uint8Array; readonly target: Uint8Array; readonly at: number }[] = [];
  #nextPiece = 0;
  #piece: Uint8Array = NO_BYTES;
  #at = 0;
  #remaining: number;

  constructor(pieces: readonly Uint8Array[]) {
    this.#pieces = pieces;
    this.#remaining = sizeOf(pieces);
  }

  get remaining(): number {
    return this.#remaining;
  }

  byte(): number {
    this.#claim(1);
    if (this.#at === this.#piece.length) this.#advance();
    return this.#piece[this.#at++];
  }

  flag(): boolean {
    return this.choice([false, true]);
  }

  choice<Option>(options: readonly Option[]): Option {
    const index = this.byte();
    if (index >= options.length) throw new MalformedData(`a code is ${index}, and must be below ${options.length}`);
    return options[index];
  }

  count(): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new MalformedData('a count is too long');
  }

  float(): number {
    return Buffer.concat(this.views(8)).readDoubleLE();
  }

  text(): string {
    return Buffer.concat(this.views(this.count())).toString();
  }

  list<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.count(); left > 0; left--) items.push(read());
    return items;
  }

  bytes(length: number): Uint8Array {
    this.#claim(length);
    return this.#fill(BULK.bytes(length));
  }

  words(length: number): Int32Array {
    if (length > COPIED_WORDS) {
      const { buffer, byteOffset } = this.bytes(length * 4);
      return new Int32Array(buffer, byteOffset, length);
    }
    // Small arrays stay on the V8 heap as long as nobody asks for their buffer.
    const words = new Int32Array(length);
    for (let index = 0; index < length; index++) {
      words[index] = this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24);
    }
    return words;
  }

  /** Fills an array of numbers that the caller has made. */
  numbers(target: Int32Array | Float64Array): void {
    this.#claim(target.byteLength);
    this.#fill(new Uint8Array(target.buffer, target.byteOffset, target.byteLength));
  }

  /** Throws unless that many bytes are left, so that a damaged count allocates nothing. */
  expect(length: number): void {
    this.#claim(length);
    this.#remaining += length;
  }

  floats(length: number): Float64Array {
    const { buffer, byteOffset } = this.bytes(length * 8);
    return new Float64Array(buffer, byteOffset, length);
  }

  /** The next `length` bytes where they lie. */
  views(length: number): Uint8Array[] {
    this.#claim(length);
    const views: Uint8Array[] = [];
    for (let left = length; left > 0; ) {
      const size = this.#step(left);
      views.push(this.#piece.subarray(this.#at - size, this.#at));
      left -= size;
    }
    return views;
  }

  /** Checks that nothing is left over, and fills the large arrays. */
  *end(): Steps {
    if (this.#remaining > 0) throw new MalformedData(`${this.#remaining} bytes are left over`);
    for (const { source, target, at } of this.#postponed) {
      target.set(source, at);
      yield;
    }
  }

  #fill(target: Uint8Array): Uint8Array {
    for (let at = 0; at < target.length; ) {
      const size = this.#step(Math.min(COPIED_AT_ONCE, target.length - at));
      if (target.length <= COPIED_AT_ONCE) copyBytes(this.#piece, this.#at - size, this.#at, target, at);
      else this.#postponed.push({ source: this.#piece.subarray(this.#at - size, this.#at), target, at });
      at += size;
    }
    return target;
  }

  /** Moves over up to `most` bytes within one piece, and returns how many. */
  #step(most: number): number {
    if (this.#at === this.#piece.length) this.#advance();
    const size = Math.min(most, this.#piece.length - this.#at);
    this.#at += size;
    return size;
  }

  #advance(): void {
    do this.#piece = this.#pieces[this.#nextPiece++];
    while (this.#piece.length === 0);
    this.#at = 0;
  }

  #claim(length: number): void {
    if (length > this.#remaining) throw new MalformedData('the data ends in the middle of a field');
    this.#remaining -= length;
  }
}
