import { ByteWriter } from '../../base/byte-writer.ts';
import { Pacer, pace } from '../../base/pace.ts';
import { FieldReader } from './field-reader.ts';
import { sizeOf } from './field-writer.ts';
import { checkVersion, MalformedData, NEWEST_ENCODING } from './format.ts';

// A stream is the version byte, then sections that each follow their length. A reader holds one section at a time.

export type Section = readonly Uint8Array[];

export const PIECE_BYTES = 512 * 1024;
const LENGTH_BYTES = 6;

/** `kept` pieces are the caller's. A `lent` one is valid until the next is asked for, and leaves no garbage. */
export type PieceUse = 'kept' | 'lent';

/** Joins the sections, and cuts them into pieces of at most `PIECE_BYTES`. */
export async function* streamSections(
  format: number,
  sections: Iterable<Section>,
  use: PieceUse,
): AsyncGenerator<Uint8Array> {
  const pacer = new Pacer();
  const out = new ByteWriter();
  const length = Buffer.alloc(LENGTH_BYTES);
  out.byte(format);
  for (const section of sections) {
    length.writeUIntLE(sizeOf(section), 0, LENGTH_BYTES);
    for (const piece of [length, ...section]) {
      for (let at = 0; at < piece.length; ) {
        if (out.length === PIECE_BYTES) {
          yield use === 'kept' ? out.take() : out.buffer.subarray(0, PIECE_BYTES);
          out.length = 0;
        }
        const end = Math.min(piece.length, at + PIECE_BYTES - out.length);
        out.bytes(piece, at, end);
        at = end;
        if (pacer.due) await pacer.rest();
      }
    }
  }
  yield out.take();
}

export class SectionReader {
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #pacer = new Pacer();
  #unread: Uint8Array = new Uint8Array(0);

  constructor(source: AsyncIterator<Uint8Array>) {
    this.#source = source;
  }

  /** Resolves to the stream's format. */
  async begin(): Promise<number> {
    const [[format]] = await this.#take(1);
    checkVersion(format, NEWEST_ENCODING);
    return format;
  }

  /** Gives the next section to `parse`, which must read all of it. */
  async read<Result>(parse: (input: FieldReader) => Result): Promise<Result> {
    if (this.#pacer.due) await this.#pacer.rest();
    const length = Buffer.concat(await this.#take(LENGTH_BYTES)).readUIntLE(0, LENGTH_BYTES);
    const input = new FieldReader(await this.#take(length));
    const result = parse(input);
    await pace(input.end());
    return result;
  }

  /** Reads the source to its end, where it may have checks of its own. */
  async end(): Promise<void> {
    if (await this.#hasMore()) throw new MalformedData('bytes follow the last section');
  }

  async #take(length: number): Promise<Uint8Array[]> {
    const pieces: Uint8Array[] = [];
    for (let left = length; left > 0; ) {
      if (this.#unread.length === 0 && !(await this.#hasMore())) throw new MalformedData('the data ends early');
      const piece = this.#unread.subarray(0, left);
      this.#unread = this.#unread.subarray(piece.length);
      pieces.push(piece);
      left -= piece.length;
    }
    return pieces;
  }

  async #hasMore(): Promise<boolean> {
    while (this.#unread.length === 0) {
      const next = await this.#source.next();
      if (next.done) return false;
      this.#unread = next.value;
    }
    return true;
  }
}
