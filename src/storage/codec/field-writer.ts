import { ByteWriter } from '../../base/byte-writer.ts';

/** From this size on, bytes are handed out as a view instead of being copied. */
const VIEWED_BYTES = 1024;
const COPIED_WORDS = 16;

/** Writes the fields that all encodings are made of. `FieldReader` mirrors it. */
export class FieldWriter {
  readonly #out = new ByteWriter();
  #pieces: Uint8Array[] = [];

  byte(value: number): void {
    this.#out.byte(value);
  }

  flag(value: boolean): void {
    this.#out.byte(Number(value));
  }

  /** One of a fixed list, by its index. */
  choice<Option>(options: readonly Option[], value: Option): void {
    this.#out.byte(options.indexOf(value));
  }

  /** A safe integer from 0 up, as LEB128. */
  count(value: number): void {
    if (!Number.isSafeInteger(value) || value < 0) throw new RangeError(`${value} is not a count.`);
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.#out.byte(128 + (rest % 128));
    this.#out.byte(rest);
  }

  /** For what a caller chose, and so may be of any size. */
  float(value: number): void {
    const out = this.#out;
    out.length = out.reserve(8).writeDoubleLE(value, out.length);
  }

  text(value: string): void {
    const size = Buffer.byteLength(value);
    this.count(size);
    if (size === value.length) this.#out.ascii(value);
    else this.#out.text(value);
  }

  list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.count(items.length);
    for (const item of items) write(item);
  }

  /** The first `length` bytes, which must not change while the pieces are in use. */
  bytes(source: Uint8Array, length: number): void {
    if (length < VIEWED_BYTES) this.#out.bytes(source, 0, length);
    else this.#pieces.push(this.#out.take(), source.subarray(0, length));
  }

  /** As `bytes`, for the first `length` numbers. Little-endian, like every platform that the service starts on. */
  numbers(source: Int32Array | Float64Array, length: number): void {
    if (length > COPIED_WORDS || !(source instanceof Int32Array)) {
      const size = length * source.BYTES_PER_ELEMENT;
      this.bytes(new Uint8Array(source.buffer, source.byteOffset, size), size);
      return;
    }
    // Asking a small array for its buffer moves it off the V8 heap, which costs more than a whole one-row command.
    const out = this.#out;
    const buffer = out.reserve(length * 4);
    for (let index = 0; index < length; index++) out.length = buffer.writeInt32LE(source[index], out.length);
  }

  /** Moves here all that `source` holds, after a count of its bytes, which it returns. */
  counted(source: FieldWriter): number {
    const size = sizeOf(source.#pieces) + source.#out.length;
    this.count(size);
    if (size < VIEWED_BYTES) this.#out.bytes(source.#out.buffer, 0, size);
    else this.#pieces.push(this.#out.take(), ...source.take());
    source.#out.length = 0;
    return size;
  }

  /** Hands over what was written, and starts again. */
  take(): Uint8Array[] {
    const pieces = this.#pieces;
    pieces.push(this.#out.take());
    this.#pieces = [];
    return pieces;
  }
}

export function sizeOf(pieces: readonly Uint8Array[]): number {
  let size = 0;
  for (const piece of pieces) size += piece.length;
  return size;
}
